import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Ring } from '../../../runtime/mail/ring.js';
import { effort } from '../../support/effort.js';

test.each([
  [16, 40, 100],
  [256, 600, effort(200, 1000)],
  [65536, 3000, effort(2000, 20000)],
])('between two threads, a ring of %i bytes loses, repeats and reorders nothing', async (capacity, longest, count) => {
  const lengths = fc.sample(fc.integer({ min: 1, max: longest }), { seed: capacity, numRuns: count });
  const buffer = Ring.allocate(capacity);
  const producer = new Worker(new URL('./ring-producer.mjs', import.meta.url), { workerData: { buffer, lengths } });
  const exited = once(producer, 'exit');
  const ring = new Ring(buffer);
  const seen = [];
  let damaged = 0;
  const accept = (frame) => {
    if (frame.some((byte, at) => byte !== (seen.length * 31 + at) % 256)) damaged++;
    seen.push(frame.length);
  };
  while (seen.length < count) if (!ring.read(accept)) await new Promise(setImmediate);
  await exited;
  ring.read(accept);
  expect(seen).toEqual(lengths);
  expect(damaged).toBe(0);
});

test('a ring goes on when its positions wrap around', () => {
  const buffer = Ring.allocate(64);
  new Int32Array(buffer, 0, 32).fill(2 ** 31 - 16);
  const ring = new Ring(buffer);
  const seen = [];
  for (let round = 0; round < 20; round++) {
    expect(ring.write(Uint8Array.of(round, 1, 2, 3, 4), 0)).toBe(5);
    ring.read((frame) => seen.push(frame[0]));
  }
  expect(seen).toEqual([...Array(20).keys()]);
});
