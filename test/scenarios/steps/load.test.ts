// Rates by part of the day, popular queries, chosen nodes, and streams that change at a rate.

import { describe, expect, test } from 'vitest';
import { run, Simulation } from '../../../scenarios/index.js';
import { fileWith } from '../../support/files.js';
import { fromA, line, runLine } from '../../support/line.js';

/** A count of a Poisson process, or of draws, is within four deviations. */
function expectAbout(count, mean) {
  expect(Math.abs(count - mean)).toBeLessThanOrEqual(4 * Math.sqrt(mean));
}

const countsBy = (items, keyOf) =>
  items.reduce((counts, one) => counts.set(keyOf(one), (counts.get(keyOf(one)) ?? 0) + 1), new Map());
const city = (timeline, streams = {}) => ({
  network: { topology: 'three-tier', nodes: 100 },
  streams: { count: 200, ...streams },
  physical: {},
  timeline,
});

test('minutes, hours and days are durations, and a step may start at 0 seconds', async () => {
  const waits = [{ minutes: 2 }, { hours: 1.5 }, { days: 2 }].map((wait) => ({
    together: [{ at: { seconds: 0 }, wait }],
  }));
  const { steps } = await runLine('ab', {}, waits);
  expect(steps.slice(1).map(({ tick }, index) => tick - steps[index].tick)).toEqual([120_000, 5_400_000, 172_800_000]);
});

describe('queries', () => {
  test('a list of rates gives those of equal parts, and the series has the offered load', async () => {
    const { steps, last, queries } = await runLine('ab', {}, [
      { query: { list: [fromA], perSecond: [10, 0, 40], minutes: 3 } },
    ]);
    const counts = countsBy(queries, ({ askedMs }) => Math.ceil((askedMs - steps[0].tick) / 60_000));
    expect([...counts.keys()]).toEqual([1, 3]);
    expectAbout(counts.get(1), 600);
    expectAbout(counts.get(3), 2400);
    const { interval, points } = last.series;
    expect(interval).toBe(5000);
    expect(points.map(({ offered }) => offered)).toEqual(points.map((point) => point.queries / 5));
    expect(points.at(-1)).toMatchObject({ misled: 0, meanTable: 0.5 });
  });

  test('the series ends with its step, inside the last interval', async () => {
    const { last } = await runLine('ab', {}, [
      { together: [{ query: { list: [fromA], perSecond: 10, seconds: 122 } }, { wait: { seconds: 123 } }] },
    ]);
    expect(last.series).toMatchObject({ interval: 5000, end: 123_000 });
  });

  test('an interval ends with its last tick, however many it has', async () => {
    // Intervals are of 10^9 ms. The last query comes a millisecond after the first of them.
    const list = [1, 1e6, 1e6 + 0.001, 5e7].map((at) => ({ ...fromA, at }));
    const { series } = (await runLine('ab', {}, [{ query: { list } }])).last;
    expect(series.interval).toBe(1e9);
    expect(series.points.slice(0, 3).map(({ queries }) => queries)).toEqual([2, 1, 0]);
  });

  test('the series follows the tables and the misled share', async () => {
    const timeline = [
      {
        together: [
          { query: { list: [fromA], perSecond: 50, seconds: 59 } },
          { at: { seconds: 30.5 }, retire: { count: 1 } },
        ],
      },
    ];
    const pointsUnder = async (withdraw) =>
      (await runLine('abcd', {}, timeline, { routing: { withdraw } })).last.series.points;
    const [stale, following] = [await pointsUnder(false), await pointsUnder(true)];
    expect([stale[29], stale[31]]).toMatchObject([
      { misled: 0, meanTable: 0.75 },
      { misled: 1, meanTable: 0.75 },
    ]);
    expect([following[29], following[31]]).toMatchObject([
      { misled: 0, meanTable: 0.75 },
      { misled: null, meanTable: 0 },
    ]);
  });

  test('written query r is asked with weight r^-zipf', async () => {
    const list = [...'abc'].map((from) => ({ ...fromA, from }));
    const { queries } = await runLine('abc', undefined, [{ query: { list, zipf: 1, count: 11_000 } }]);
    const counts = countsBy(queries, ({ from }) => from);
    for (const [index, mean] of [6000, 3000, 2000].entries()) expectAbout(counts.get('abc'[index]), mean);
  });

  test('a pool of one is the same query from ever new askers, who are of the target', async () => {
    const { queries } = await run(
      city([{ query: { pool: 1, perSecond: 100, count: 300, from: { nodes: ['50', '60', '70'] } } }]),
      { workers: 1 },
    );
    expect(countsBy(queries, ({ matching }) => matching).size).toBe(1);
    expect([...countsBy(queries, ({ from }) => from).keys()].sort()).toEqual(['50', '60', '70']);
  });

  test('askers that are all down draw a warning', async () => {
    const { last } = await runLine('ab', {}, [
      { crash: { nodes: ['a'] } },
      { query: { count: 5, from: { nodes: ['a'] } } },
    ]);
    expect([last.queries.count, last.warnings]).toEqual([
      0,
      ['none of its askers is alive, so queries could not be asked'],
    ]);
  });

  test('written queries are asked at their times, in that order', async () => {
    const list = [{ ...fromA, at: 2.5 }, { ...fromA, from: 'b', at: 1 }, fromA];
    const file = fileWith('asked.json', JSON.stringify(list).replace('2.5', '2.50'));
    const { steps, queries } = await runLine('ab', {}, [{ query: { file } }]);
    expect(queries.map(({ from, askedMs }) => [from, askedMs - steps[0].tick])).toEqual([
      ['a', 1],
      ['b', 1000],
      ['a', 2500],
    ]);
  });
});

test('streams.on chooses the hosts of the first streams and of later ones', async () => {
  const simulation = await Simulation.start(
    city([{ add: { count: 30 } }, { grow: { streams: 30 } }], { on: { nodes: ['7', '8'] } }),
    { workers: 1 },
  );
  const { streams } = await simulation.crash({ nodes: ['7', '8'] }).finally(() => simulation.close());
  expect([simulation.result().steps[2].streams, streams]).toEqual([260, 0]);
});

describe('streams at a rate', () => {
  test('each event adds or retires one, and may retire what was added meanwhile', async () => {
    const timeline = [
      {
        together: [
          { add: { perSecond: 20, seconds: 30 } },
          { at: { seconds: 5 }, retire: { perSecond: 20, count: 400 } },
        ],
      },
    ];
    const { streams, members } = (await run(city(timeline), { workers: 1 })).result.steps[1];
    const [added, retired] = members.map(({ changed }) => changed.streams);
    expectAbout(added, 600);
    expect([retired, streams]).toEqual([400, 200 + added - 400]);
  });

  const levels = (count) =>
    fileWith('levels.csv', ['id,level', ...Array.from({ length: count }, (_, row) => `s${row},100`)].join('\n'));
  const within = (min, max) => ({ from: '0', where: { level: { min, max } } });

  test('with a duration, a fraction chooses the streams that the events fall on', async () => {
    const timeline = [
      { update: { fraction: 0.2, perSecond: 100, seconds: 5, values: { level: 7 } } },
      { query: { list: [within(7, 7)] } },
    ];
    const { queries } = await run(city(timeline, { file: levels(50), count: 50, numeric: ['level'] }), { workers: 1 });
    expect(queries[0].found).toHaveLength(10);
  });

  test('drift is a normal step, rounded like the values that it moves', async () => {
    const list = [within(90, 110), within(100.5, 1000), within(100.1, 100.9)];
    const timeline = [{ update: { fraction: 1, drift: { level: 10 } } }, { query: { list } }];
    const { queries } = await run(city(timeline, { file: levels(4000), count: 4000, numeric: ['level'] }), {
      workers: 1,
    });
    // Within 1.05 deviations, and above 0.05.
    expectAbout(queries[0].recalled, 4000 * 0.706);
    expectAbout(queries[1].recalled, 4000 * 0.48);
    expect(queries[2].recalled).toBe(0);
  });
});

test.each([
  [{ query: { perSecond: [1, 2], count: 5 } }, 'needs one beside it, such as hours: 24'],
  [{ query: { perSecond: [1, -2], hours: 1 } }, 'must be at least 0'],
  [{ query: { perSecond: '', hours: 1 } }, 'must be a rate, or a list of rates'],
  [{ query: { list: [fromA], pool: 5 } }, 'cannot be used together with "list"'],
  [{ query: { list: [fromA], from: { count: 1 } } }, 'cannot be used together with "list"'],
  [{ query: { list: [{ ...fromA, at: 1 }], perSecond: 5 } }, 'so perSecond cannot be used'],
  [{ query: { from: { nodes: ['z'] } } }, 'unknown node "z"'],
  [{ update: { perSecond: 1, redraw: ['kind'] } }, 'needs a duration beside it, or a count of events'],
  [{ update: { count: 1, drift: { kind: 1 } } }, 'drift needs "kind" to be listed in streams.numeric'],
  [{ retire: { count: 1, hours: 1 } }, 'there is no "perSecond" beside it'],
  [{ add: { perSecond: 10, hours: 1 } }, 'has 0 rows left'],
])('%j is refused', async (step, reason) => {
  await expect(run(line('ab', {}, [step]))).rejects.toThrow(reason);
});
