import { expect, test } from 'vitest';
import { run } from '../../../scenarios/index.js';
import { effort } from '../../support/effort.js';
import { fileWith } from '../../support/files.js';

const ofC = expect.stringMatching(/^c/);
const ask = (limit) => ({ query: { list: [{ from: 'hub', where: { kind: 'co' }, limit }] } });
/** The hub has one stream, its three neighbours 1, 1 and 3, and one lies beyond the first. */
const star = (timeline, more) => ({
  network: { file: fileWith('map.txt', 'hub a\nhub b\nhub c\na far') },
  streams: {
    file: fileWith(
      'streams.csv',
      [
        'id,node,kind',
        ...['hub', 'a', 'b', 'c', 'c', 'c', 'far'].map((node, index) => `${node}${index},${node},co`),
      ].join('\n'),
    ),
  },
  timeline,
  ...more,
});

test.each([
  [1, 0, ['hub0']],
  [3, 4, ['a1', 'b2', 'hub0']],
  // Shares of 2, 2 and 1 come back with 2, 1 and 1, and c is asked again.
  [6, 10, ['a1', 'b2', ofC, ofC, 'far6', 'hub0']],
])('a limit of %i takes %i messages', async (limit, traffic, found) => {
  const { queries, result } = await run(star([ask(limit)]), { workers: 1 });
  expect(queries[0]).toMatchObject({ traffic, found, matching: limit, recalled: limit });
  expect(result.steps[1].queries.misled).toBe(0);
});

test.each(['direct', 'retrace'])('a %s reply to a later share takes only the way back', async (replies) => {
  const { queries } = await run(star([ask(6)], { routing: { replies }, physical: { links: [{ delayMs: 10 }] } }), {
    workers: 1,
  });
  // The reports of b and c are back after 20 ms, so the second share reaches c after 30. The reply of far takes 40 too.
  expect(queries[0]).toMatchObject({ firstMs: 0, lastMs: 40 });
});

test('a hop bound counts the links from the asker, and a baseline that cannot stop keeps the first answers', async () => {
  expect((await run(star([ask(7)], { routing: { queryHops: 1 } }), { workers: 1 })).queries[0].recalled).toBe(6);
  const { queries } = await run(star([ask(6)], { routing: { scheme: 'flood' } }), { workers: 1 });
  expect(queries[0].found).toEqual(['a1', 'b2', 'c3', 'c4', 'c5', 'hub0']);
});

test('it ends on routes with cycles, and finds what a query without a limit would', async () => {
  const found = async (limit) =>
    (
      await run(
        { network: { nodes: 60 }, routing: { routes: 'paper' }, timeline: [{ query: { count: 100, limit } }] },
        { workers: 1 },
      )
    ).queries;
  const [all, some] = [await found(undefined), await found(4)];
  expect(some.map(({ recalled }) => recalled)).toEqual(all.map(({ recalled }) => Math.min(4, recalled)));
});

test('under loss and full queues every message is accounted for, on any number of workers', async () => {
  const scenario = {
    network: { nodes: effort(100, 300) },
    routing: { preset: 'resilient', trees: 2 },
    physical: { nodes: [{ messagesPerSecond: 500, queueMessages: 4 }] },
    timeline: [{ loss: { probability: 0.01 } }, { query: { count: 500, perSecond: 300, limit: 5 } }],
  };
  const [{ result, queries }, shared] = [await run(scenario, { workers: 1 }), await run(scenario, { workers: 3 })];
  const { traffic, delivered, lost, dropped } = result.steps[2].queries;
  expect(delivered + lost + dropped).toBe(500 + Math.round(500 * traffic.mean));
  expect(Math.min(lost, dropped)).toBeGreaterThan(0);
  expect(shared.queries).toEqual(queries);
});
