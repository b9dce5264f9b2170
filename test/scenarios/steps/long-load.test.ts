// A load under which the network is never quiet, so that queries are judged while others are in flight.

import { expect, test } from 'vitest';
import { run } from '../../../scenarios/index.js';
import { Session } from '../../../scenarios/session/session.js';
import { effort, LENGTHY, testEach } from '../../support/effort.js';
import { fileWith } from '../../support/files.js';

const COUNT = 12_000;

/** A line of five, with `co` on both ends. Its last link fails after 3 s, and an answer takes some 40 ms. */
function lineUnder(routing) {
  return {
    network: { file: fileWith('line.txt', '0 1\n1 2\n2 3\n3 4') },
    streams: { file: fileWith('streams.csv', 'id,node,kind\nnear,0,co\nfar,4,co\nother,2,ozone') },
    routing,
    physical: { links: [{ delayMs: 5 }] },
    timeline: [
      {
        together: [
          { query: { list: Array(COUNT).fill({ from: '1', where: { kind: 'co' } }), perSecond: 2000 } },
          { at: { seconds: 3 }, cut: { links: [['3', '4']] } },
        ],
      },
    ],
  };
}

testEach([{ scheme: 'hash' }, { scheme: 'gsd' }], [{ scheme: 'none', replies: 'retrace' }, { scheme: 'flood' }])(
  'each query is judged against the network that it was asked in: %o',
  async (routing) => {
    const { queries, result } = await run(lineUnder(routing), { workers: 1 });
    const cutAt = result.steps[0].tick + 3000;
    expect(queries).toHaveLength(COUNT);
    const [before, after] = [
      queries.filter((one) => one.askedMs < cutAt - 100),
      queries.filter((one) => one.askedMs > cutAt + 1),
    ];
    expect(before.length + after.length).toBeGreaterThan(COUNT - 400);
    for (const line of before) expect(line).toMatchObject({ matching: 2, found: ['far', 'near'] });
    for (const line of after) expect(line).toMatchObject({ matching: 1, found: ['near'] });
    const spread = await run(lineUnder(routing), { workers: 3, partition: 'striped' });
    expect(spread.queries).toEqual(queries);
    expect(spread.result.steps).toEqual(result.steps);
  },
);

async function steppersOf(scenario, options) {
  const session = await Session.open(scenario, { workers: 2, ...options });
  await session.close();
  return new Set([0, 1, 2, 3, 4].map((node) => session.engine.workerOf(node))).size;
}

test(
  'workers that judge during the next run find what one finds between runs, while the network changes',
  LENGTHY,
  async () => {
    const seconds = 20;
    const scenario = {
      network: { topology: 'three-tier', nodes: 120, sideMetres: 1000 },
      streams: { count: 300, place: 'node' },
      routing: { withdraw: true },
      physical: { links: [{ delayMs: 20 }] },
      timeline: [
        { query: { perSecond: 100, seconds: 10 } },
        {
          together: [
            { query: { perSecond: 200, seconds } },
            { query: { perSecond: 50, seconds, near: { distance: 200 }, limit: 2 } },
            { churn: { seconds, fraction: 0.03, every: { seconds: 2 }, down: { seconds: 3 } } },
            { add: { perSecond: 1, seconds } },
            { retire: { perSecond: 1, seconds } },
            { move: { tier: 'device', count: 5, speed: 50, seconds, attach: { tier: 'gateway', within: 600 } } },
          ],
        },
      ],
    };
    expect(await steppersOf(scenario)).toBe(1);
    const [alone, helped] = [await run(scenario, { workers: 1 }), await run(scenario, { workers: 3 })];
    expect(helped.queries).toEqual(alone.queries);
    expect(helped.result.steps).toEqual(alone.result.steps);
  },
);

/** The most of something that the workers were given with any request. */
async function mostShared(scenario, sizeOf) {
  const session = await Session.open(scenario, { workers: 1 });
  const { driver } = session.stage;
  const share = driver.shared.bind(driver);
  let most = 0;
  driver.shared = () => {
    const shared = share();
    most = Math.max(most, sizeOf(shared));
    return shared;
  };
  await session.runTimeline().finally(() => session.close());
  return { most, last: session.result().steps.at(-1) };
}

test('the memory of a query is used again', async () => {
  const count = effort(60_000, 100_000);
  const scenario = { ...lineUnder({}), timeline: [{ query: { count, perSecond: 2000 } }] };
  const { most } = await mostShared(scenario, ({ queries }) => queries.words.length);
  // A query of one term takes eleven words.
  expect(most).toBeLessThan((11 * count) / 10);
});

test('a step with many reestablishments keeps only the codebooks in use', async () => {
  const scenario = {
    network: { nodes: 20 },
    triggers: { period: { ticks: 100 } },
    timeline: [{ wait: { ticks: 5000 } }],
  };
  const { most, last } = await mostShared(scenario, ({ codebooks }) => codebooks.length);
  expect(last.reestablishments.length).toBeGreaterThan(40);
  expect(most).toBeLessThanOrEqual(4);
});

test('one worker runs the nodes of a thin load, unless a partition is chosen', async () => {
  expect(await steppersOf(lineUnder({}))).toBe(1);
  expect(await steppersOf(lineUnder({}), { partition: 'striped' })).toBe(2);
  expect(await steppersOf({ network: { nodes: 1000 }, timeline: [{ query: { count: COUNT } }] })).toBe(2);
});
