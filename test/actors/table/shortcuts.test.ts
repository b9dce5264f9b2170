// Bundles, sets of leaves and the answers kept for common keywords are there for speed, and must change no result.

import { expect, test } from 'vitest';
import { run } from '../../../scenarios/index.js';
import { effort } from '../../support/effort.js';
import { fileWith } from '../../support/files.js';
import { drawCase } from '../../support/timelines/case.js';

const timeline = [
  { query: { count: 300 } },
  { grow: effort({ nodes: 50, streams: 500 }, { nodes: 150, streams: 1500 }) },
  { crash: { fraction: 0.1 } },
  { query: { count: 300 } },
  { restart: {} },
  { reestablish: {} },
  { query: { count: 100, alpha: 0.6 } },
];

/** Under a budget, stale entries cannot be told from wide ones. */
const stepsOf = ({ result }) =>
  JSON.parse(JSON.stringify(result.steps, (key, value) => (key === 'stale' ? undefined : value)));

test.each([
  ['mesh', {}],
  ['mesh', { coverage: 0.5, siblings: 'estimate' }],
  ['scale-free', { masterBits: 10, degree: 2 }],
])('on a %s with %j, bundled tables give the steps of plain ones', async (topology, routing) => {
  const scenario = { network: { nodes: effort(150, 400), topology }, streams: { count: 2000 }, routing, timeline };
  const bundled = await run(scenario, { workers: 1 });
  // A budget turns bundles off, even one that is never reached.
  const plain = await run(scenario, { workers: 1, set: ['routing.budget=100000000'] });
  expect(stepsOf(bundled)).toEqual(stepsOf(plain));
  expect(bundled.queries).toEqual(plain.queries);
  expect(bundled.result.fingerprint).toBe(plain.result.fingerprint);
});

test.each([
  [{ scheme: 'hash' }, []],
  [{ scheme: 'hash', masterBits: 0, coverage: 0.75, trees: 2 }, []],
  [{ scheme: 'hash', degree: 8, density: 1 }, [{ grow: { nodes: 30, streams: 300 } }, { reestablish: {} }]],
  [{ scheme: 'hash' }, [{ branches: { more: [{ add: { count: 50 } }] } }]],
  [{ scheme: 'alphabetical' }, []],
])('with %j after %j, bundles of blocked summaries give the steps of plain tables', async (routing, first) => {
  const unheard = Array.from({ length: 30 }, (_, word) => ({ from: '3', where: { measures: `unheard ${word}` } }));
  const scenario = {
    network: { nodes: effort(120, 300), topology: 'scale-free' },
    streams: { count: 1500 },
    routing: { ...routing, siblings: 'estimate' },
    timeline: [...first, { query: { list: unheard } }, ...timeline.filter(({ grow }) => !grow)],
  };
  const bundled = await run(scenario, { workers: 1 });
  const plain = await run(scenario, { workers: 1, set: ['routing.budget=100000000'] });
  expect(stepsOf(bundled)).toEqual(stepsOf(plain));
  expect(bundled.result.fingerprint).toBe(plain.result.fingerprint);
});

test.each(['hash', 'meaning'])(
  'under %s, an unreached budget keeps the fingerprint, even with a hub',
  async (scheme) => {
    // The root's links are all in the tree.
    const spokes = Array.from({ length: 40 }, (_, spoke) => `0 ${spoke + 1}\n${spoke + 1} ${spoke + 41}\n`);
    const network = { file: fileWith('hub.txt', spokes.join('')) };
    const scenario = { network, streams: { count: effort(200, 1000) }, routing: { scheme }, timeline };
    const bundled = await run(scenario, { workers: 1 });
    const plain = await run(scenario, { workers: 1, set: ['routing.budget=100000000'] });
    expect(bundled.result.fingerprint).toBe(plain.result.fingerprint);
  },
);

const PRINTED = [
  { scheme: 'hash' },
  { scheme: 'hash', masterBits: 0, density: 2, advertHops: 3 },
  { scheme: 'alphabetical' },
  { scheme: 'meaning', masterBits: 2 },
];

test.each(PRINTED)('under the printed rule with %j, sets of leaves give the results of ranges', async (routing) => {
  const spokes = Array.from({ length: 40 }, (_, spoke) => `0 ${spoke + 1}\n${spoke + 1} ${((7 * spoke) % 40) + 1}\n`);
  const scenario = {
    network: { file: fileWith('hub.txt', spokes.join('')) },
    streams: { count: 120 },
    routing: { ...routing, routes: 'paper' },
    timeline: [
      { query: { count: 100 } },
      {
        together: [{ grow: { nodes: 6, streams: 60 } }, { at: 2, add: { count: 30 } }, { at: 3, query: { count: 50 } }],
      },
      { crash: { fraction: 0.1 } },
      { branches: { more: [{ add: { count: 1 } }, { query: { count: 50 } }] } },
      { restart: {} },
      { add: { count: 1 } },
      { query: { count: 100, alpha: 0.6 } },
      { reestablish: {} },
    ],
  };
  const sets = await run(scenario, { workers: 2 });
  // A budget turns the sets off too.
  const ranges = await run(scenario, { workers: 1, set: ['routing.budget=100000000'] });
  expect(sets.result.steps).toEqual(ranges.result.steps);
  expect(sets.result.fingerprint).toBe(ranges.result.fingerprint);
});

test('so they do in random timelines, with ranges, loss and a physical layer', async () => {
  for (let seed = 1; seed <= effort(3, 60); seed++) {
    const scheme = ['hash', 'alphabetical', 'meaning'][seed % 3];
    const { scenario, steps, queries } = drawCase(seed, { scheme, routes: 'paper' });
    const routing = { scheme, routes: 'paper', masterBits: seed % 4, density: 1 };
    const timeline = steps.flatMap(({ step }) => [step, { query: { list: queries } }]);
    const fingerprintWith = async (more) =>
      (await run({ ...scenario, routing: { ...routing, ...more }, timeline }, { workers: 1 })).result.fingerprint;
    expect(await fingerprintWith({}), `seed ${seed}`).toBe(await fingerprintWith({ budget: 1e8 }));
  }
});
