// The figures that an engineer acts on. Each case of test/cases/runs says in EXPECTED.txt how its value comes about.
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { run } from '../../../scenarios/index.js';
import { command } from '../../support/command.js';
import { SLOW } from '../../support/effort.js';
import { fileWith, folderWith, lacksSharedData, ROOT, SHARED } from '../../support/files.js';
import { fromA, line, QUERY_BYTES, runLine } from '../../support/line.js';

const caseFile = (name, file = 'scenario.yaml') => join(ROOT, 'test/cases/runs', name, file);
const resultOf = async (name, ...set) => (await run(caseFile(name), { workers: 1, set })).result;
const printed = (scenario) =>
  command(folderWith(), 'run', fileWith('scenario.json', JSON.stringify(scenario)), '--workers', '1', '--no-report');
const CATALOGUE = `streams.file=${join(SHARED, 'catalogue/streams.csv.gz')}`;

describe('availability', () => {
  test('counts the streams behind a failed gateway, which recall leaves out', async () => {
    const { steps } = await resultOf('16-recall-hides-outage');
    expect(steps[2].queries).toMatchObject({ recall: 1, availability: 0.5 });
    expect(steps[2].measures.availability).toBe(0.5);
  });

  test('leaves out retired streams, counts ranges on hosts that are down, and is 0 for an asker that is down', async () => {
    const file = fileWith('streams.csv', 'id,node,height\nnear,b,1\nfar,c,2\nold,b,3');
    const ask = { query: { list: [{ from: 'a', where: { height: { min: 0 } } }] } };
    const timeline = [
      { retire: { streams: ['old'] } },
      { crash: { nodes: ['c'] } },
      ask,
      { crash: { nodes: ['a'] } },
      ask,
    ];
    const { result } = await run(
      { ...line('abc', undefined, timeline), streams: { file, numeric: ['height'] } },
      { workers: 1 },
    );
    expect([3, 5].map((step) => result.steps[step].queries.availability)).toEqual([1 / 2, 0]);
  });

  test('ranks failures, and the sentence names the worst', async () => {
    const failEach = { nodes: ['d', 'b'], by: 'availability', query: { list: [fromA] } };
    const { stdout } = await printed(
      line('abcd', undefined, [{ cut: { links: [['c', 'd']] } }, { mend: {} }, { failEach }]),
    );
    expect(stdout).toContain('availability is 0 under each');
    const star = `timeline=[{failEach: {nodes: [core, gwB], by: availability, query: {list: [{from: gwA, where: {measures: [rain, wind]}}, {from: core, where: {measures: rain}}]}}}]`;
    return expect(resultOf('16-recall-hides-outage', star)).resolves.toMatchObject({
      steps: [
        {},
        {
          ranking: [
            { target: 'core', availability: 0.25 },
            { target: 'gwB', availability: 0.75 },
          ],
        },
      ],
    });
  });
});

describe('capacity', () => {
  test('is not fooled by a deep queue', async () => {
    const { steps, failures } = await resultOf('07-capacity-above-line-rate');
    expect(steps[1].capacity).toMatchObject({ verdict: 'found', samples: 4, followsRate: true });
    expect(steps[1].capacity.perSecond).toBeGreaterThan(90);
    expect(steps[1].capacity.perSecond).toBeLessThanOrEqual(102);
    expect(failures).toEqual([]);
  });

  const limited = [50, 1000, 'unlimited'].flatMap((queue) => [
    {
      links: [
        { bitsPerSecond: 8 * QUERY_BYTES * 100, queueBytes: queue === 'unlimited' ? queue : queue * QUERY_BYTES },
      ],
    },
    { nodes: [{ nodes: ['b'], messagesPerSecond: 100, queueMessages: queue }] },
  ]);

  test.each(limited)('is from 10%% below to 2%% above the 100 a second of %j', async (physical) => {
    const { capacity } = (await runLine('abc', physical, [{ capacity: { list: [fromA] } }])).last;
    expect(capacity.perSecond).toBeGreaterThan(90);
    expect(capacity.perSecond).toBeLessThanOrEqual(102);
  });

  test('asks until a percentile has ten answers beyond it, also where half of the queries match nothing', async () => {
    const list = [fromA, { from: 'a', where: { kind: 'none' } }];
    const physical = { nodes: [{ messagesPerSecond: 100 }] };
    const { last } = await runLine('ab', physical, [{ capacity: { list, zipf: 0, count: 20, lastMs: { p90: 60 } } }]);
    expect(Math.min(...last.capacity.tried.map(({ queries }) => queries))).toBeGreaterThanOrEqual(200);
  });

  test('says that less load would not help where the delays alone are too long', async () => {
    const { last } = await runLine('ab', { links: [{ delayMs: 50 }] }, [
      { capacity: { list: [fromA], lastMs: { p50: 60 } } },
    ]);
    expect(last.capacity).toMatchObject({ verdict: 'lowestFails', samplesFailed: 4, followsRate: false });
    expect(last.warnings[0]).toContain('do not improve as the rate falls');
  });

  test('fails on availability where recall sees nothing wrong', async () => {
    const timeline = [{ crash: { nodes: ['b'] } }, { capacity: { list: [fromA], availability: 0.5 } }];
    expect((await runLine('abc', {}, timeline)).last.capacity.tried[0].missed).toEqual(['availability']);
  });

  test.skipIf(lacksSharedData)('gives one verdict on a city with slow radios, under three seeds', SLOW, async () => {
    const verdicts = [];
    for (const seed of [1, 2, 3])
      verdicts.push((await resultOf('12-capacity-noise', CATALOGUE, `seed=${seed}`)).steps[1].capacity.verdict);
    expect(verdicts).toEqual(Array(3).fill('lowestFails'));
  });

  test('refuses trials of no queries, and failEach claims nothing from none', async () => {
    const file = caseFile('20-capacity-without-queries', 's.yaml');
    await expect(run(file)).rejects.toThrow('s.yaml:4:17: "timeline.0.capacity.count" must be at least 1');
    const { stdout } = await command(folderWith(), 'run', file, '--set', 'timeline.0=', '--no-report');
    expect(stdout).toContain('recall and availability are unknown');
  });
});

describe('batteries and bottlenecks', () => {
  test('one load gives a battery one life, however long the step and its queues last', async () => {
    const [, short, long] = (await resultOf('14-battery-rush')).steps.map(({ physical }) => physical.firstEmpty);
    // 50 queries a second of 79 bytes in, and replies of 51 out, beside 0.6 mW of idling.
    const seconds = 27_000 / (50 * (79 * 1.8e-6 + 51 * 1.67e-6) + 6e-4);
    expect(long.seconds / seconds).toBeCloseTo(1, 1);
    expect(Math.abs(short.seconds / seconds - 1)).toBeLessThan(0.15);
  });

  test.skipIf(lacksSharedData)('a few drops do not outrank the busiest link', SLOW, async () => {
    const { physical } = (await resultOf('17-bottleneck-idle', CATALOGUE, 'streams.count=10000')).steps[1];
    expect(physical.bottleneck).toEqual(physical.busiestLinks[0]);
  });

  test('many drops do, and the busiest is named too', async () => {
    const physical = {
      links: [{ links: [['b', 'c']], bitsPerSecond: 8 * QUERY_BYTES * 500, queueBytes: QUERY_BYTES }],
      nodes: [{ nodes: ['c'], messagesPerSecond: 200 }],
    };
    const { stdout } = await printed(
      line('abc', physical, [{ query: { list: [fromA], perSecond: 100, seconds: 10 } }]),
    );
    expect(stdout).toMatch(/The bottleneck is the link from b to c: .* The busiest is node c/);
  });

  test('an easy load names no bottleneck, a burst no battery, and 400 reestablishments take a line', async () => {
    const physical = { nodes: [{ preset: 'mote' }], links: [{ delayMs: 5 }] };
    const easy = (await printed(line('ab', physical, [{ query: { list: [fromA], perSecond: 2, seconds: 100 } }])))
      .stdout;
    expect(easy).not.toContain('bottleneck');
    expect(easy).toMatch(/first battery to run out[\s\S]*routing\.replies: retrace/);
    const burst = (await printed(line('ab', physical, [{ query: { count: 200 } }]))).stdout;
    expect(burst).not.toContain('first battery');
    expect(burst.match(/asked at once/g)).toHaveLength(1);
    const { stdout } = await printed(
      line('ab', {}, [{ wait: { seconds: 400.5 } }], { triggers: { period: { seconds: 1 } } }),
    );
    expect(stdout.match(/Reestablished.*/g)).toEqual([expect.stringMatching(/^Reestablished (399|400) times/)]);
    expect(stdout).not.toContain('tick');
  });

  test('a reply that is lost on its way back is counted', async () => {
    const together = [{ query: { list: [fromA] } }, { at: 25, cut: { links: [['a', 'b']] } }];
    const { last } = await runLine('abc', { links: [{ delayMs: 10 }] }, [{ together }], {
      routing: { replies: 'retrace' },
    });
    expect(last.queries).toMatchObject({ lostReplies: 1, lost: 0, recall: 0 });
  });
});

describe('a model outside its range', () => {
  test('a delay below a tick draws one warning, with the rate that mends it', async () => {
    const { warnings } = await resultOf('08-submillisecond-delay', 'physical.links.1={preset: wifi}');
    expect(warnings).toEqual([expect.stringContaining('Raise network.ticksPerMs to 100')]);
    const mended = await resultOf('08-submillisecond-delay', 'network.ticksPerMs=100');
    expect([mended.warnings, mended.failures]).toEqual([[], []]);
  });

  test("so does a map's", async () => {
    const file = fileWith('map.csv', 'source,target,latency\na,b,0.2 ms\nb,c,30 ms');
    const { result } = await run({ network: { file }, physical: {}, timeline: [] }, { workers: 1 });
    expect(result.warnings).toEqual([expect.stringMatching(/1 of its latencies .* network\.ticksPerMs to 10\./)]);
  });

  test('a long seed is told the largest', async () => {
    const { status, stderr } = await command(
      folderWith(),
      'check',
      caseFile('09-long-seed-message'),
      '--seed',
      '1747300000123456789',
    );
    expect([status, stderr]).toEqual([2, expect.stringContaining('from 0 to 9007199254740991')]);
  });

  test('a timeline that outruns the clock is refused, and steps that overlap count once', async () => {
    const file = caseFile('19-clock-end-not-refused', 's.yaml');
    await expect(run(file)).rejects.toThrow(/s\.yaml:5:5: .* 142 years\. Lower network\.ticksPerMs/);
    const set = ['timeline=[{together: [{wait: {years: 100}}, {wait: {years: 50}}]}]'];
    expect((await run(file, { set, workers: 1 })).result.steps).toHaveLength(2);
  });
});

test.each([{}, { vectors: fileWith('vectors.txt', 'co 1 0\nrain 0 1\nsnow 0.1 1\nhail 0.2 1\nno2 1 0.1\n') }])(
  'under meaning, a branch that brings keywords equals a run of its own: %j',
  async (keys) => {
    const bring = (...kinds) => [
      { add: { list: kinds.map((kind) => ({ id: kind, node: 'b', values: { kind } })) } },
      { reestablish: {} },
      { query: { count: 30 } },
    ];
    const routing = { scheme: 'meaning', degree: 2, masterBits: 0, ...keys };
    const stepsOf = async (timeline) =>
      (await runLine('abc', undefined, [{ crash: { nodes: ['a'] } }, ...timeline], { routing })).steps.slice(2);
    const futures = { wet: bring('rain', 'snow', 'hail'), calm: [{ query: {} }], smog: bring('no2', 'rain') };
    const [{ branches }, after] = await stepsOf([{ branches: futures }, { query: {} }]);
    for (const { name, steps } of branches) expect(steps, name).toEqual(await stepsOf(futures[name]));
    expect([after]).toEqual(await stepsOf([{ query: {} }]));
  },
);

test('the example of a cache finds everything, with a fraction of the messages of a flood', async () => {
  const { queries } = (await run(join(ROOT, 'scenarios/examples/cache.yaml'), { workers: 1 })).result.steps[1];
  expect(queries.recall).toBe(1);
  // A flood of a tree of 200 nodes takes 199.
  expect(queries.traffic.mean).toBeLessThan(199 / 4);
});
