import { join } from 'node:path';
import fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { run, Simulation } from '../../../scenarios/index.js';
import { command } from '../../support/command.js';
import { effort, SLOW, seeded } from '../../support/effort.js';
import { folderWith, lacksSharedData, SHARED } from '../../support/files.js';
import { anyWhere, caseArbitrary, expectedFound, routingArbitrary, scenarioOf } from '../../support/model.js';

const alpha = fc.constantFrom(1, 1, 0.7, 0.5, 0.3, 0);

test('under every policy, limit and kind of term, the streams found are exactly the matching ones', async () => {
  const property = fc.asyncProperty(caseArbitrary(anyWhere(), alpha), routingArbitrary, async (given, routing) => {
    const { result, queries } = await run(scenarioOf(given, routing), { workers: 1 });
    const expected = given.queries.map((query) => expectedFound(given, query, routing.matching));
    expect(queries.map(({ found }) => found)).toEqual(expected);
    expect(queries.map(({ matching }) => matching)).toEqual(expected.map(({ length }) => length));
    const { table, queries: summary } = result.steps[1];
    if (routing.scheme === 'per-stream') expect(summary.misled).toBe(0);
    else if (routing.scheme !== 'none') expect(table.entries.max).toBeLessThanOrEqual(routing.budget ?? Infinity);
    expect(Object.values(summary.misledBy).reduce((sum, share) => sum + share)).toBeCloseTo(summary.misled);
  });
  await fc.assert(property, { seed: seeded(1), numRuns: effort(20, 100) });
});

test('under hop bounds, every match within both bounds is found, and none beyond the query bound', async () => {
  const hops = fc.record({ advertHops: fc.integer({ min: 1, max: 4 }), queryHops: fc.integer({ min: 0, max: 6 }) });
  const property = fc.asyncProperty(
    caseArbitrary(anyWhere(), alpha),
    routingArbitrary,
    hops,
    async (drawn, routing, bounds) => {
      // On a tree, the routes are the shortest paths that the model measures.
      const links = Array.from({ length: drawn.nodes - 1 }, (_, node) => [
        `${node + 1}`,
        `${Math.max(0, node - (node % 3))}`,
      ]);
      const given = { ...drawn, links };
      const { queries } = await run(scenarioOf(given, { ...routing, ...bounds }), { workers: 1 });
      for (const [index, query] of given.queries.entries()) {
        const within = (most) => expectedFound(given, query, routing.matching, most);
        expect(queries[index].found).toEqual(
          expect.arrayContaining(within(Math.min(bounds.advertHops, bounds.queryHops))),
        );
        expect(within(bounds.queryHops)).toEqual(expect.arrayContaining(queries[index].found));
      }
    },
  );
  await fc.assert(property, { seed: seeded(2), numRuns: effort(5, 25) });
});

const line = (nodes) => Array.from({ length: nodes - 1 }, (_, node) => [`${node}`, `${node + 1}`]);

test.each(['tree', 'paper'])('with routes: %s, an advertisement stops at its bound', async (routes) => {
  const queries = ['2', '3'].map((from) => ({ from, where: { kind: 'co' } }));
  const given = { nodes: 5, links: line(5), rows: [{ id: 's', node: '0', kind: 'co' }], queries };
  expect((await run(scenarioOf(given, { routes, advertHops: 2 }))).queries.map(({ found }) => found)).toEqual([
    ['s'],
    [],
  ]);
});

test('at coverage 1 with exact counts, alphabetical and meaning send the same messages as none', async () => {
  const scenario = {
    network: { nodes: 200 },
    streams: { numeric: ['elevation_m'] },
    timeline: [{ query: { count: 500, lists: 0.2, ranges: 0.5 } }, { query: { count: 100, terms: 4, alpha: 0.75 } }],
  };
  const [none, ...others] = await Promise.all(
    ['none', 'alphabetical', 'meaning'].map((scheme) => run({ ...scenario, routing: { scheme } }, { workers: 1 })),
  );
  for (const { result, queries } of others) {
    expect(queries).toEqual(none.queries);
    expect(result.steps[0].collisionRate).toBe(0);
    expect(result.steps[0].table.entries.mean).toBeLessThan(none.result.steps[0].table.entries.mean);
  }
});

test.each([
  [{ scheme: 'hash', budget: 60, masterBits: 0, siblings: 'estimate' }],
  [{ scheme: 'meaning', summarizeAbove: 100, advertHops: 4 }],
  [{ scheme: 'alphabetical', budget: 100, coverage: 0.75, matching: 'paper' }],
  [{ scheme: 'per-stream' }],
])('%j gives the same results on 1 and 3 workers', async (routing) => {
  const scenario = {
    network: { nodes: 120 },
    streams: { placement: 'region', replicas: 1.5 },
    routing,
    timeline: [{ query: { count: 100 } }],
  };
  const [one, three] = await Promise.all([1, 3].map((workers) => run(scenario, { workers })));
  expect(three.result.steps).toEqual(one.result.steps);
  expect(three.result.fingerprint).toBe(one.result.fingerprint);
});

test('a budget that cannot be met is refused, naming the least that can', async () => {
  const scenario = (budget) => ({
    network: { nodes: 100 },
    routing: { budget, masterBits: 2 },
    timeline: [{ query: { count: 50 } }],
  });
  const error = await run(scenario(10)).catch((error) => error);
  const least = Number(/a budget of 10 cannot be met. The least is (\d+)/.exec(error.message)[1]);
  expect(error.name).toBe('InputError');
  await expect(run(scenario(least - 1))).rejects.toThrow('cannot be met');
  expect((await run(scenario(least))).result.steps[1]).toMatchObject({
    table: { entries: { max: least } },
    queries: { recall: 1 },
  });
});

const fork = {
  nodes: 3,
  links: [
    ['0', '1'],
    ['0', '2'],
  ],
  rows: [
    { id: 'a', node: '1', kind: 'co2' },
    { id: 'b', node: '2', kind: 'co3' },
  ],
  queries: [{ from: '0', where: { kind: 'co2' } }],
};

test('a summary wider than its content is named as the cause', async () => {
  const { result } = await run(scenarioOf(fork, { scheme: 'alphabetical', coverage: 0.5 }));
  expect(result.steps[1].queries).toMatchObject({ misled: 0.5, misledBy: { wideSummary: 0.5 }, busiestShare: 1 });
});

test('collisions are named as the cause when nine keywords share two codes', async () => {
  const hosts = Array.from({ length: 9 }, (_, index) => `${index + 1}`);
  const star = {
    nodes: 10,
    links: hosts.map((host) => ['0', host]),
    rows: hosts.map((node) => ({ id: node, node, kind: `k${node}` })),
    queries: hosts.map((node) => ({ from: '0', where: { kind: `k${node}` } })),
  };
  const { steps } = (await run(scenarioOf(star, { degree: 2, density: 5 }))).result;
  expect(steps[1].collisionRate).toBeGreaterThanOrEqual(8 / 9);
  expect(steps[1].queries.misledBy.collision).toBe(steps[1].queries.misled);
  expect(steps[1].queries.misled).toBeGreaterThan(0.75);
});

test('a detour over the tree shows as stretch', async () => {
  // The tree of a ring of five leaves out the link between 2 and 3.
  const ring = {
    nodes: 5,
    links: [...line(5), ['4', '0']],
    rows: [{ id: 's', node: '3', kind: 'co' }],
    queries: [{ from: '2', where: { kind: 'co' } }],
  };
  expect((await run(scenarioOf(ring))).result.steps[1].queries.stretch).toBe(4);
});

test('a stream with three replicas answers three times, and is found once', async () => {
  const timeline = [{ query: { count: 40 } }];
  const { result, queries } = await run({ network: { nodes: 400 }, streams: { count: 1, replicas: 3 }, timeline });
  expect(result.steps[1]).toMatchObject({ streams: 1, queries: { recall: 1, replies: { p50: 3, max: 3 } } });
  expect(new Set(queries.map(({ recalled }) => recalled))).toEqual(new Set([1]));
});

test('under nCAC each stream has its own entries', async () => {
  const rows = ['a', 'b'].map((id) => ({ id, node: '1', kind: 'co', place: 'p' }));
  const runs = await Promise.all(
    ['none', 'per-stream'].map((scheme) => run(scenarioOf({ ...fork, rows }, { scheme }))),
  );
  expect(runs.map(({ result }) => result.steps[0].table.entries.max)).toEqual([2, 4]);
});

test.skipIf(lacksSharedData)(
  'placement by region keeps similar streams together, so queries travel less',
  SLOW,
  async () => {
    const file = join(SHARED, 'catalogue/streams-5k.csv');
    const runs = await Promise.all(
      ['random', 'region'].map((placement) => run({ streams: { file, placement } }, { workers: 1 })),
    );
    const [random, region] = runs.map(({ result }) => result.steps[1].queries);
    expect(region.recall).toBe(1);
    expect(region.traffic.mean).toBeLessThan(0.7 * random.traffic.mean);
  },
);

test('a table and a trace show the entries by name', async () => {
  const rows = [
    ...fork.rows,
    { id: 'c', node: '1', kind: 'co' },
    { id: 'd', node: '1', kind: '温度' },
    { id: 'e', node: '1', kind: '温室' },
  ];
  const simulation = await Simulation.start(scenarioOf({ ...fork, rows }, { scheme: 'alphabetical' }));
  onTestFinished(() => simulation.close());
  expect(
    (await simulation.table('0')).map(({ entry, neighbours, keywords }) => [entry, ...neighbours, keywords]),
  ).toEqual([
    ['co$', '1', 1],
    ['co2$', '1', 1],
    ['co3$', '2', 1],
    ['温*', '1', 2],
  ]);
  const entries = [{ attribute: 'kind', entry: '温*' }];
  expect((await simulation.trace({ from: '2', where: { kind: '温度' } })).hops).toEqual([
    { hop: 1, from: '2', to: '0', entries, fate: 'served', found: [], misled: false },
    { hop: 2, from: '0', to: '1', entries, fate: 'served', found: ['d'], misled: false },
  ]);
});

test.each([
  ['none', 'kind co2'],
  ['per-stream', 'kind co2 of a'],
])('the commands print a table and a trace under %s', async (scheme, entry) => {
  const folder = folderWith({ 's.json': JSON.stringify(scenarioOf(fork, { scheme })) });
  expect((await command(folder, 'table', 's.json', '0')).stdout).toMatch(/kind +co3.* A +2 +co3\nNode 0 has 2 entries/);
  expect((await command(folder, 'trace', 's.json', JSON.stringify(fork.queries[0]))).stdout).toContain(
    `1. 0 -> 1  [${entry}]  found a`,
  );
});
