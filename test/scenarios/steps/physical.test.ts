import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { report } from '../../../scenarios/cli/report-folders.js';
import { run } from '../../../scenarios/index.js';
import { SLOW } from '../../support/effort.js';
import { fileWith, folderWith, ROOT } from '../../support/files.js';
import { fromA, line, runLine } from '../../support/line.js';

const once = { query: { list: [fromA] } };
const LIMITS = { links: [{ delayMs: 3, bitsPerSecond: 200_000 }], nodes: [{ messagesPerSecond: 3000 }] };

test.each([
  [{ links: [{ bitsPerSecond: 0 }] }, [], 2, 'bitsPerSecond" must be more than 0, not 0'],
  [{ nodes: [{ messagesPerSecond: 0 }] }, [], 2, 'messagesPerSecond" must be more than 0, not 0'],
  [{ links: [{ preset: 'zigbee' }] }, [], 2, 'must be one of ethernet, wifi, cellular, 802.15.4, lora'],
  [{ links: [{ preset: 'lora' }, { queueBytes: 60 }] }, [], 2, 'drop every query. The smallest takes 77 bytes'],
  [{ links: [{ nodes: ['1'], preset: 'lora' }, { queueBytes: 60 }] }, [], 2, 'The smallest takes 77 bytes'],
  [{ links: [{ bitsPerSecond: '1Mbps' }] }, [], 2, 'must be a number, or unlimited'],
  [{ links: [{ region: 1 }] }, [], 2, 'sets nothing'],
  [{ nodes: [{ role: 'root', idleWatts: 1 }] }, [], 2, 'Put this rule in a physical step'],
  [{ nodes: [{ tier: 'core', idleWatts: 1 }] }, [], 2, 'only the topology three-tier has tiers'],
  [{}, [{ wait: { years: 101 } }], 3, 'at most 100 years'],
  [{}, [{ query: { seconds: 5 } }], 3, 'there is no "perSecond" beside it'],
  [{}, [{ query: { perSecond: 1e6, years: 1 } }], 3, 'the most in a step is 100000000'],
  [{}, [{ churn: { years: 1 } }], 3, 'Space them with "every"'],
  [undefined, [{ query: { perSecond: 5 } }], 3, 'perSecond needs real time'],
  [undefined, [{ wait: { ms: 5 } }], 3, 'ms needs real time'],
  [undefined, [{ physical: { nodes: [{ idleWatts: 1 }] } }], 3, 'the step physical needs real time'],
  [undefined, [{ expect: { deaths: { max: 0 } } }], 3, 'deaths needs real time'],
])('%j with %j is refused at its place', async (physical, timeline, lineNumber, reason) => {
  const section = physical ? `physical: ${JSON.stringify(physical)}` : '';
  const file = fileWith('bad.yaml', `network: {nodes: 9}\n${section}\ntimeline: ${JSON.stringify(timeline)}`);
  const error = await run(file).catch((thrown) => thrown);
  expect(error.message).toContain(reason);
  expect(error.message).toContain(`bad.yaml:${lineNumber}:`);
});

test('upkeep takes the bytes that cost.bytes counts, under every scheme, with loss', async () => {
  const physical = { ...LIMITS, nodes: [{ sendJoulesPerByte: 1 }] };
  const timeline = [{ loss: { probability: 0.2 } }, { reestablish: {} }];
  for (const scheme of ['hash', 'none', 'central', 'mkey', 'pskey']) {
    const { steps } = (await run({ network: { nodes: 40 }, routing: { scheme }, physical, timeline })).result;
    for (const { physical: used, cost } of steps) expect(40 * used.joules.mean).toBeCloseTo(cost.bytes, 3);
    expect(steps[2].cost.resentMessages).toBeGreaterThan(0);
  }
});

test.each(['hash', 'none', 'central', 'pskey', 'mkey', 'flood'])(
  'without limits, %s sends the messages that it sends without a physical layer',
  async (scheme) => {
    const scenario = { network: { nodes: 60 }, routing: { scheme }, timeline: [{ query: { count: 300 } }] };
    const plain = await run(scenario, { workers: 2 });
    const physical = await run({ ...scenario, physical: {} }, { workers: 2 });
    expect(physical.queries).toMatchObject(plain.queries);
    expect(physical.result.steps.map(({ cost }) => cost)).toEqual(plain.result.steps.map(({ cost }) => cost));
  },
);

test('a window of several ticks gives the results of single ticks', async () => {
  const together = [{ query: { perSecond: 300, seconds: 1 } }, { at: { ms: 300 }, crash: { count: 5 } }];
  const scenario = { network: { nodes: 100 }, physical: LIMITS, timeline: [{ together }] };
  const wide = await run(scenario, { workers: 2 });
  // A trigger could pause the run in any tick, so it keeps the windows narrow. This one never fires.
  const narrow = await run({ ...scenario, triggers: { newDescriptors: 1e6 } }, { workers: 2 });
  expect(wide.queries).toEqual(narrow.queries);
  expect(wide.result.steps).toEqual(narrow.result.steps);
});

test('two schemes under one seed meet the same arrivals, and written queries are taken in turn', async () => {
  const timeline = [{ query: { perSecond: 200, count: 600 } }];
  const asked = async (scheme) => {
    const { queries } = await run({ network: { nodes: 30 }, routing: { scheme }, physical: LIMITS, timeline });
    return queries.map(({ from, matching, askedMs }) => [from, matching, askedMs - queries[0].askedMs]);
  };
  expect(await asked('flood')).toEqual(await asked('hash'));
  const list = [fromA, { ...fromA, from: 'b' }, { ...fromA, from: 'c' }];
  const { queries } = await runLine('abc', {}, [{ query: { list, perSecond: 100, seconds: 1 } }]);
  expect(queries.length).toBeGreaterThan(70);
  expect(queries.map(({ from }) => from)).toEqual(queries.map((_, index) => 'abc'[index % 3]));
});

test('rules without a target, or for a tier, hold for nodes that join later', async () => {
  const nodes = [{ idleWatts: 1 }, { tier: 'device', idleWatts: 2 }, { nodes: ['0'], idleWatts: 0 }];
  const grown = { links: [{ tier: 'device', delayMs: 40 }], nodes };
  const ask = { query: { list: [{ from: '42', where: { since: 1 } }] } };
  const stream = { add: { list: [{ id: 'x', node: '0', values: { since: 1 } }] } };
  const timeline = [{ grow: { nodes: 1 } }, stream, ask, { wait: { seconds: 10 } }];
  const { result, queries } = await run({ network: { nodes: 42, topology: 'three-tier' }, physical: grown, timeline });
  // One core node, 2 gateways and 39 devices. The new one hangs from a device.
  expect(43 * result.steps[4].physical.joules.mean).toBeCloseTo(10 * (2 * 1 + 40 * 2), 6);
  expect(queries[0].lastMs).toBe(2 * (40 + 40 + 1));
});

test("a map's latencies and bandwidths are used, a link may lack them, and rules override them", async () => {
  const file = fileWith('map.csv', 'source,target,latency_ms,bandwidth_kbps\na,b,7,48\nb,c,,\n');
  const lastMs = async (physical) => (await runLine('abc', physical, [once], { network: { file } })).queries[0].lastMs;
  expect(await lastMs({})).toBe(8 + 2 * (7 + 1));
  expect(await lastMs({ links: [{ bitsPerSecond: 'unlimited' }] })).toBe(2 * (7 + 1));
});

test('years are real: a period fires, and a tree is mended, long after 32 bits of ticks', async () => {
  const timeline = [
    { grow: { rate: 0.2, years: 2.5, queries: 0 } },
    { crash: { role: 'root' } },
    { query: { count: 50 } },
  ];
  const scenario = { network: { nodes: 30 }, physical: LIMITS, triggers: { period: { years: 1 } }, timeline };
  const { steps } = (await run(scenario)).result;
  expect(steps[1].physical.seconds).toBe(2.5 * 365.25 * 86_400);
  expect(steps[1].reestablishments.map(({ years }) => years)).toEqual([1, 2]);
  expect(steps[3].queries.recall).toBe(1);
});

test('without a physical layer, a series in ticks shows the dip and the recovery', async () => {
  const list = Array(50).fill(fromA);
  const together = [{ query: { list, overTicks: 50 } }, { at: 20, cut: { count: 1 } }, { at: 30, mend: {} }];
  const { last } = await runLine('ab', undefined, [{ together }]);
  const { unit, interval, points, events } = last.series;
  expect([unit, interval, events]).toEqual([
    'ticks',
    1,
    [
      { at: 20, kind: 'cut' },
      { at: 30, kind: 'mend' },
    ],
  ]);
  expect(points[0]).toMatchObject({ start: 0, queries: 1, recall: 1, response: { last: { max: 2 } }, upkeep: 0 });
  // The query in flight is lost. While the link is down nothing is within reach, and then the tables must be filled.
  expect([19, 25, 31, 49].map((point) => points[point].recall)).toEqual([0, null, 0, 1]);
  expect(points.reduce((sum, { upkeep }) => sum + upkeep, 0)).toBe(last.cost.messages);
  expect(last.physical).toBeUndefined();
});

test.each(['central', 'mkey', 'pskey'])('under %s, a query waits for a slow link on its path', async (scheme) => {
  const ticks = async (links) => {
    const scenario = line('abc', undefined, [{ delay: { ticks: 50, links } }, once], { routing: { scheme } });
    scenario.network.file = fileWith('map.txt', 'a b\nb c\nc d');
    scenario.routing.clusterSize = 9;
    const { steps } = (await run(scenario)).result;
    expect(steps[2].queries.recall).toBe(1);
    return steps[2].tick - steps[1].tick;
  };
  expect(await ticks([['b', 'c']])).toBeGreaterThan(50);
  if (scheme === 'central') expect(await ticks([['c', 'd']])).toBeLessThan(10);
});

test('a publication that a failure catches on its way is sent again by another path', async () => {
  const file = fileWith('ring.txt', 'a b\nb c\nc d\nd e\ne a');
  const add = { add: { list: [{ id: 'new', node: 'c', values: { kind: 'co' } }] } };
  const timeline = [{ together: [add, { at: 15, cut: { links: [['a', 'b']] } }] }, once];
  const more = { network: { file }, routing: { scheme: 'central' } };
  const { queries, steps } = await runLine('abc', { links: [{ delayMs: 10 }] }, timeline, more);
  expect([queries[0].found, steps[1].cost.messages]).toEqual([['new', 's'], 2 + 3]);
});

test('the city runs, and its report names the bottleneck and is made again from its files', SLOW, async () => {
  const out = folderWith();
  const set = [
    'network.nodes=2200',
    'streams.count=1500',
    'timeline.0.query.hours=1',
    'timeline.2.together.0.query.perSecond=0.01',
    'timeline.3.capacity.count=30',
  ];
  const { result } = await run(join(ROOT, 'scenarios/examples/city.yaml'), { out, set });
  expect(result.failures).toEqual([]);
  const page = readFileSync(join(out, 'report.html'), 'utf8');
  for (const text of [
    'The bottleneck is',
    'the duty cycle of node',
    'The network bears',
    'During step 3 together',
    'Time to the last reply',
    'first battery',
  ])
    expect(page).toContain(text);
  expect(readFileSync(join(out, 'charts/during-3-together-recall.csv'), 'utf8')).toContain('event: fault,900,');
  const words = (html) => html.replace(/<[^>]*>/g, '');
  expect(words(readFileSync(await report([out]), 'utf8'))).toBe(words(page));
});

test('the sweep of the city has the network and the radios of the city', () => {
  const read = (name) => parse(readFileSync(join(ROOT, `scenarios/examples/${name}.yaml`), 'utf8'));
  const [city, { scenario }] = [read('city'), read('city.sweep')];
  expect([scenario.network, scenario.physical]).toEqual([city.network, city.physical]);
});

test('under a steady load a period goes on firing, and a reestablishment takes as long as it does alone', async () => {
  const scenario = {
    network: { nodes: 30 },
    physical: { links: [{ delayMs: 20 }] },
    triggers: { period: { seconds: 1 } },
  };
  const timeline = [{ wait: { seconds: 1.2 } }, { query: { perSecond: 200, seconds: 6 } }];
  const [, alone, loaded] = (await run({ ...scenario, timeline }, { workers: 2 })).result.steps;
  expect(loaded.reestablishments.map(({ tick, ticks }) => [tick, ticks])).toEqual(
    [2000, 3000, 4000, 5000, 6000, 7000].map((tick) => [tick, alone.reestablishments[0].ticks]),
  );
  expect(loaded.queries.recall).toBe(1);
});

test('the bottleneck is what drops messages, even if something else is busier, and a coarse delay draws a warning', async () => {
  const physical = {
    links: [{ links: [['a', 'b']], bitsPerSecond: 384_000, queueBytes: 96, delayMs: 0.2 }],
    nodes: [{ nodes: ['c'], messagesPerSecond: 10 }],
  };
  const { result } = await run(line('abc', physical, [{ query: { list: Array(5).fill(fromA) } }]));
  expect(result.steps[1].physical).toMatchObject({
    bottleneck: { link: ['a', 'b'], dropped: 3 },
    busiestNodes: [{ node: 'c' }],
  });
  expect(result.warnings).toEqual([expect.stringContaining('0.2 ms is 1 ms')]);
});
