import { expect, test } from 'vitest';
import { intervalChart } from '../../../metrics/report/charts/intervals.js';
import { clustersOf } from '../../../metrics/report/charts/network.js';
import { stackChart } from '../../../metrics/report/charts/stack.js';
import { tailOf } from '../../../metrics/report/charts/tail.js';
import { momentsOf } from '../../../metrics/report/charts/timeline.js';
import { draw } from '../../../metrics/report/draw.js';
import { sweepPage } from '../../../metrics/report/sweep-page.js';
import { rateOf } from '../../../metrics/results/series.js';
import { intervalText } from '../../../metrics/support/interval.js';
import { ValueCounts } from '../../../metrics/support/value-counts.js';

test('a tail gives the share that reaches each value, and always ends at the largest', () => {
  expect(tailOf(ValueCounts.of([4, 1, 1, 2, 0]))).toEqual([
    [0, 100],
    [1, 80],
    [2, 40],
    [4, 20],
  ]);
  const many = tailOf(ValueCounts.of(Array(100_000).keys()));
  expect(many.length).toBeLessThan(300);
  expect(many.at(-1)).toEqual([99_999, 0.001]);
});

test('clusters are branches of at least the least size, with the rest at the root', () => {
  // a has the children b and e; b has c and d.
  const table = { name: [...'abcde'], parent: [-1, 0, 1, 1, 0], load: [5, 3, 9, 1, 7] };
  expect(clustersOf(table, 3).map(({ head, parent, nodes, load }) => [head, parent?.head, nodes, load])).toEqual([
    ['a', undefined, 2, 7],
    ['b', 'a', 3, 9],
  ]);
});

test('the timeline marks growth, faults and reestablishments, also where they are nested or triggered', () => {
  const triggered = [{ trigger: 'period' }];
  const steps = [
    { kind: 'establish' },
    { kind: 'together', members: [{ kind: 'query' }, { kind: 'cut' }] },
    {
      kind: 'grow',
      samples: [{ kind: 'sample', months: 6, reestablishments: triggered }],
      reestablishments: [...triggered, ...triggered],
    },
    { kind: 'repeat', steps: [{ kind: 'crash' }, { kind: 'restart' }] },
  ];
  expect(momentsOf(steps).map(({ label, events }) => [label, ...events].join())).toEqual([
    '0 establish',
    '1 together,fault',
    '2.1 month 6,growth,reestablishment',
    '2 end,reestablishment',
    '3.1 crash,fault',
    '3.2 restart,recovery',
  ]);
});

test('an interval keeps its true ends in the data, though the drawing stops at 0', () => {
  // The mean is 2 and the standard error 1 / √3; t is 4.303 for two degrees of freedom.
  const { data, spec } = intervalChart([{ series: 'a', x: 1, values: [1, 2, 3] }], {
    name: 'n',
    xTitle: 'x',
    unit: 'u',
  });
  expect(data[1]).toEqual(['a', 1, 3, 2, expect.closeTo(-0.484, 3), expect.closeTo(4.484, 3)]);
  expect(spec.data.values[0].low).toBe(0);
  expect([[1, 2, 3], [7, 7], [Number.NaN]].map(intervalText)).toEqual(['2 ± 2.5', '7', '']);
});

test('a sweep shows a name that moves with its axis, and takes no zeros from a step with no queries', () => {
  const table = { entries: { mean: 0, max: 0 }, bytes: { mean: 0 } };
  const asked = (count, mean) => ({ table, cost: {}, queries: { count, traffic: { mean }, latency: {} } });
  const runs = ['none', 'hash'].map((scheme, fraction) => ({
    point: { fraction, scheme },
    outcome: { result: { failures: [], steps: [asked(5, 7), asked(0, 0)] } },
  }));
  const { blocks } = sweepPage({ keys: ['fraction', 'scheme'], runs, total: 2 }).sections[0];
  const traffic = blocks[1].charts.find((chart) => chart?.title === 'Mean traffic');
  expect(traffic.data.slice(1).map(([, x, , mean]) => [x, mean])).toEqual([
    ['fraction 0, scheme none', 7],
    ['fraction 1, scheme hash', 7],
  ]);
});

test('a sweep is plotted against each key, but once for keys that move together', () => {
  const step = (mean) => ({
    kind: 'establish',
    collisionRate: 0,
    cost: { messages: 0 },
    table: { entries: { mean, max: 0 }, bytes: { mean: 0 } },
  });
  const runs = [10, 20].flatMap((nodes) =>
    ['a', 'b'].map((scheme, index) => ({
      point: { nodes, streams: 3 * nodes, scheme },
      seed: 1,
      outcome: { result: { failures: [], steps: [step(nodes + index)] } },
    })),
  );
  const { sections } = sweepPage({ name: 's', keys: ['nodes', 'streams', 'scheme'], runs, total: 4 });
  expect(sections.map(({ title }) => title)).toEqual(['By nodes', 'By scheme', 'All points']);
  const [entries] = sections[0].blocks[1].charts;
  expect(entries.data.slice(1).map(([series, x, , mean]) => [series, x, mean])).toEqual([
    ['a', 10, 10],
    ['b', 10, 11],
    ['a', 20, 20],
    ['b', 20, 21],
  ]);
});

test('a long label has room in a wide font too', async () => {
  const bars = [{ label: '4 reestablish, worker 0', values: [1] }];
  const svg = await draw(stackChart(bars, { name: 'a', title: 'A', barTitle: 'step', unit: 's', parts: ['all'] }));
  expect(svg).toContain('>4 reestablish, worker 0<');
  // In DejaVu Sans at 11 pixels, its letters come to 126.5.
  expect(Number(svg.match(/translate\(([\d.]+),/)[1])).toBeGreaterThan(126.5 + 5);
});

test.each([
  ['a whole last interval', 6000, 20],
  ['one that the step ends in', 5500, 15],
  ['a sliver', 4100, 1],
  ['a stored series without an end', undefined, 20],
])('a steady rate stays level through %s', (_, end, last) => {
  const points = [20, 20, last].map((upkeep, index) => ({ start: 2000 * index, upkeep }));
  const series = { unit: 'ms', interval: 2000, points, end };
  for (const point of points) expect(rateOf('upkeep', point, series)).toBeCloseTo(10, 9);
});
