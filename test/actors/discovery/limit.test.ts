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

test.each([
  [100, [], [expect.stringContaining('outlasted two reestablishments')]],
  [10_000, ['match'], undefined],
])(
  'under a period of %i ms, a slow query finds %j, and its step says if it lost its tables',
  async (ms, found, warnings) => {
    // Each of 40 arms has both terms, and only the last has them in one stream. Asking them in turn takes 40 × 4 × 5 ms.
    const arms = Array.from({ length: 40 }, (_, arm) => arm);
    const rows = arms.flatMap((arm) => [`co${arm},end${arm},co,north`, `south${arm},end${arm},dust,south`]);
    const scenario = {
      network: { file: fileWith('map.txt', arms.map((arm) => `hub middle${arm}\nmiddle${arm} end${arm}`).join('\n')) },
      streams: { file: fileWith('streams.csv', ['id,node,kind,side', ...rows, 'match,end39,co,south'].join('\n')) },
      physical: { links: [{ delayMs: 5 }] },
      triggers: { period: { ms } },
      timeline: [{ query: { list: [{ from: 'hub', where: { kind: 'co', side: 'south' }, limit: 1 }] } }],
    };
    const { queries, result } = await run(scenario, { workers: 1 });
    expect(queries[0].found).toEqual(found);
    expect(result.steps[1].warnings).toEqual(warnings);
  },
);
