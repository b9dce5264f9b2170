import { expect, onTestFinished, test } from 'vitest';
import { Engine } from '../../runtime/engine.js';
import { Network } from '../../runtime/network/network.js';
import { LINK_DOWN, LINK_UP } from '../../runtime/program/actor.js';
import { effort } from '../support/effort.js';
import { CALENDAR, EXIT, GOSSIP, NOTE, SEND, SEND_RELIABLY, THROW, TIMER } from './scripted-program.mjs';

function start(nodes, links, options = {}) {
  const network = new Network();
  for (let node = 0; node < nodes; node++) network.addNode();
  for (const link of links) network.addLink(...link);
  const program = new URL('./scripted-program.mjs', import.meta.url);
  const engine = new Engine(network, { workers: 2, seed: 1, program, settings: {}, ...options });
  onTestFinished(() => engine.close());
  return {
    network,
    engine,
    post: (node, kind, words = []) => engine.post(node, kind, { words: Int32Array.from(words), length: words.length }),
    diary: async () => (await engine.call('diary')).flat().sort((first, second) => first.node - second.node),
  };
}

test('mail takes the delay of its link, and idle ticks are skipped', async () => {
  const { engine, post, diary } = start(2, [[0, 1, 1_000_000]]);
  post(0, SEND, [0, 42]);
  expect(await engine.run()).toMatchObject({ now: 1_000_001, quiet: true });
  expect(await diary()).toEqual([{ node: 1, tick: 1_000_001, kind: NOTE, sender: 0, words: [42] }]);
});

test('mail of one tick is ordered by when it was sent, by sender, and then as sent', async () => {
  const { engine, post, diary } = start(
    5,
    [
      [0, 4, 2],
      [0, 3],
      [0, 2],
      [0, 1],
    ],
    { workers: 3 },
  );
  post(4, SEND, [0, 1]);
  await engine.run({ until: 1 });
  for (const [node, word] of [
    [3, 5],
    [1, 2],
    [2, 4],
    [1, 3],
  ])
    post(node, SEND, [0, word]);
  await engine.run();
  expect((await diary()).map(({ tick, words }) => [tick, ...words])).toEqual([1, 2, 3, 4, 5].map((word) => [3, word]));
});

test('every node sees the same mail on any number of workers, with loss, delays and rings that fill', async () => {
  const links = Array.from({ length: 30 }, (_, node) => [
    [node, (node + 1) % 30, 1 + (node % 3)],
    [node, (node + 7) % 30],
  ]).flat();
  const diaries = [];
  for (const options of [{ workers: 1 }, { workers: 2, ringBytes: 16 }, { workers: effort(3, 5), ringBytes: 200 }]) {
    const { network, engine, post, diary } = start(30, links, options);
    for (let node = 0; node < 30; node++) network.setLoss(node, 0, 0.3);
    post(0, GOSSIP, [7]);
    await engine.run();
    diaries.push(await diary());
  }
  expect(diaries[0].length).toBeGreaterThan(5000);
  expect(diaries[1]).toEqual(diaries[0]);
  expect(diaries[2]).toEqual(diaries[0]);
});

test('messages larger than the ring cross in both directions at once', async () => {
  const { engine, post, diary } = start(2, [[0, 1]], { ringBytes: 4096 });
  const words = [...Array(100_000).keys()];
  for (const node of [0, 1]) post(node, SEND, [0, ...words]);
  await engine.run();
  expect((await diary()).map((entry) => entry.words.join())).toEqual([words.join(), words.join()]);
});

test('a failure destroys mail in flight, and both ends are told of it and of the return', async () => {
  const { network, engine, post, diary } = start(2, [[0, 1, 10]]);
  post(0, SEND, [0]);
  await engine.run({ until: 3 });
  network.setCut(0, 0, true);
  network.setCut(0, 0, false);
  await engine.run();
  expect((await diary()).map(({ kind }) => kind)).toEqual([LINK_DOWN, LINK_UP, LINK_DOWN, LINK_UP]);
});

test('a node can join in mid-run, and a crash cancels its timers', async () => {
  const { network, engine, post, diary } = start(1, []);
  post(0, TIMER, [50]);
  await engine.run({ until: 5 });
  network.setAlive(0, false);
  network.setAlive(0, true);
  network.addLink(0, network.addNode());
  await engine.run();
  expect((await diary()).map(({ node, kind }) => [node, kind])).toEqual([
    [0, LINK_UP],
    [1, LINK_UP],
  ]);
});

test('reliable mail arrives whole and in order over a lossy link, and each try is counted', async () => {
  const { network, engine, post, diary } = start(2, [[0, 1]]);
  network.setLoss(0, 0, 0.5);
  for (let word = 0; word < 1000; word++) post(0, SEND_RELIABLY, [0, word]);
  await engine.run();
  expect((await diary()).map(({ words }) => words[0])).toEqual([...Array(1000).keys()]);
  // Two tries each on average, give or take 45 in all.
  expect(Math.abs(engine.counts().messages() - 2000)).toBeLessThan(200);
  expect(engine.counts().resent()).toBe(engine.counts().messages() - 1000);
});

test('a calendar timer leaves the network quiet, and fires when time passes', async () => {
  const { engine, post, diary } = start(1, []);
  post(0, CALENDAR, [100]);
  expect(await engine.run()).toMatchObject({ now: 1, quiet: true });
  await engine.run({ until: 500, stopWhenQuiet: false });
  expect(await diary()).toMatchObject([{ tick: 101 }]);
});

test.each([
  [THROW, /worker 1 failed: the actor tripped/],
  [EXIT, /worker 1 died: .*code: 3/],
])('a worker that throws or dies ends the run with its cause', async (kind, cause) => {
  const { engine, post } = start(3, [], { workers: 3 });
  post(1, kind);
  await expect(engine.run()).rejects.toThrow(cause);
});
