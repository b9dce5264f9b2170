import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import Papa from 'papaparse';
import { describe, expect, test } from 'vitest';
import { draw } from '../../../metrics/report/draw.js';
import { chartsOf } from '../../../metrics/report/page.js';
import { keyWords, valueWords } from '../../../metrics/report/sweep/words.js';
import { sweepPage } from '../../../metrics/report/sweep-page.js';
import { sweep } from '../../../scenarios/index.js';
import { planSweep } from '../../../scenarios/sweep/plan.js';
import { command } from '../../support/command.js';
import { SLOW } from '../../support/effort.js';
import { fileWith, folderWith, ROOT } from '../../support/files.js';

const text = (folder, name) => readFileSync(join(folder, name), 'utf8');
const table = (folder, name) => Papa.parse(text(folder, name), { header: true, skipEmptyLines: true }).data;
/** Each text of a drawing, with its lines joined. */
const textsIn = (svg) =>
  [...svg.matchAll(/<text[^>]*>(.*?)<\/text>/g)].map(([, inner]) =>
    inner.replaceAll('</tspan><tspan', '</tspan> <tspan').replace(/<[^>]*>/g, ''),
  );

function runAt(point, { names, collisionRate = 0, dropped } = {}) {
  const queries = { count: 5, traffic: { mean: 7 }, latency: {}, dropped };
  const step = { collisionRate, cost: { messages: 0 }, table: { entries: { mean: 3 }, bytes: {} }, queries };
  return { point, names, seed: 1, outcome: { result: { failures: [], steps: [step] } } };
}

function pageOf(runs, presentation = {}) {
  const keys = [...new Set(runs.flatMap(({ point }) => Object.keys(point)))];
  return sweepPage({ name: 's', keys, runs, total: runs.length, ...presentation });
}

const namesOf = (charts) => charts.map(({ name }) => name);
const shownOf = (page) => chartsOf(page).filter(({ isFileOnly }) => !isFileOnly);
const chartNamed = (page, name) => shownOf(page).find((chart) => chart.name === name);

test(
  'naming a finished sweep runs nothing, keeps every file and column, and is stored for dbnsim report',
  SLOW,
  async () => {
    const scenario = 'scenario: {network: {nodes: 20}, streams: {count: 40}, timeline: [{query: {count: 10}}]}';
    const folder = folderWith({
      'plain.yaml': `${scenario}\nlist: [{routing.scheme: hash}, {routing.scheme: flood}]\ngrid: {streams.placement: [random]}`,
      'named.yaml': `${scenario}
list: [{name: "=Ours <b>", routing.scheme: hash}, {name: Flooding, routing.scheme: flood}]
grid: {streams.placement: {At random: random}}
axes: {variant: Method}
measures: [availability, upkeepBytes, capacity]`,
    });
    const out = join(folder, 'out');
    await sweep(join(folder, 'plain.yaml'), { out, jobs: 1 });
    expect(text(out, 'report.html')).toContain('charts/1-availability-by-routing-scheme.svg');
    expect(text(out, 'report.html')).toContain('<th>Availability (share of all matches found)</th>');
    const files = readdirSync(join(out, 'charts'));
    const chartTables = () => files.filter((name) => name.endsWith('.csv')).map((name) => text(out, `charts/${name}`));
    const before = { charts: chartTables(), runs: table(out, 'runs.csv') };

    expect(await sweep(join(folder, 'named.yaml'), { out })).toMatchObject({ resumed: 2, outdated: 0 });
    expect(readdirSync(join(out, 'charts'))).toEqual(expect.arrayContaining(files));
    expect(chartTables()).toEqual(before.charts);
    expect(table(out, 'runs.csv')).toMatchObject(before.runs);
    expect(table(out, 'summary.csv').filter(({ metric }) => metric === 'availability')).toMatchObject([
      { variant: "'=Ours <b>", 'streams.placement_name': 'At random', mean: '1' },
      { variant: 'Flooding', 'streams.placement_name': 'At random', mean: '1' },
    ]);
    const page = text(out, 'report.html');
    expect(page.match(/(?<=charts\/)[\w-]+(?=\.svg)/g)).toEqual([
      'variants-1-availability-by-variant',
      'variants-1-upkeepbytes-by-variant',
    ]);
    expect(textsIn(page)).toEqual(expect.arrayContaining(['Method', '=Ours &lt;b&gt;', 'Flooding']));
    expect(page).not.toContain('Ours <b>');
    expect(page).toContain('No run has a figure for &#34;capacity&#34;');

    writeFileSync(join(folder, 'named.yaml'), '');
    expect((await command(folder, 'report', 'out')).status).toBe(0);
    expect(text(out, 'report.html')).toBe(page);
  },
  120_000,
);

test.each([
  ['measures: [trafic]', /:1:12: unknown measure "trafic". Did you mean "traffic"\?/],
  ['measures: [entries_mean]', /Did you mean "meanTable"\?/],
  ['measures: [recall, recall]', /:1:20: the measure "recall" is listed twice/],
  ['measures: []', /"measures" must have at least 1 item/],
  [
    'grid: {network.nodes: [9]}\naxes: {network.node: N}',
    /:2:8: .* no axis "network.node". Did you mean "network.nodes"/,
  ],
  ['grid: {network.nodes: [9]}\naxes: {network.nodes: [N]}', /"axes.network.nodes" must be text/],
  ['axes: {variant: V}', /needs an item of "list" that has a "name"/],
  ['list: [{name: A}, {name: A, network.nodes: 9}]', /:1:20: the name "A" is used twice/],
  ['list: [{label: A}]', /unknown key "label". An item of "list" is named by "name"/],
  ['list: [{name: " "}]', /"list.0.name" must have at least 1 character/],
  ['grid: {network.nodes: 9}', /must be a list of values, or a mapping of names to values/],
  ['grid: {network.nodes: []}', /must have at least 1 item/],
  ['grid:\n  routing.coverage: {Low: 0.5, High: 2}', /:2:32: "routing.coverage" must be at most 1/],
])('%j is refused', async (content, message) => {
  await expect(planSweep(fileWith('sweep.yaml', content))).rejects.toThrow(message);
});

test('every bundled sweep is valid, and names each item of its list', async () => {
  const folder = join(ROOT, 'scenarios/examples');
  for (const file of readdirSync(folder).filter((name) => name.endsWith('.sweep.yaml'))) {
    const { runs } = await planSweep(join(folder, file));
    const hasList = /^list:/m.test(text(folder, file));
    expect(runs.filter(({ names }) => names?.variant).length, file).toBe(hasList ? runs.length : 0);
  }
});

describe('labels', () => {
  test.each([
    [
      [{ minutes: 5 }, { hours: 1 }, null],
      ['5 minutes', '1 hour', 'default'],
    ],
    [
      [[{ delayMs: 5, queueBytes: 9 }], [{ delayMs: 50, bitsPerSecond: 250000, queueBytes: 9 }]],
      ['delay 5 ms', 'delay 50 ms, 250,000 bits per second'],
    ],
    [
      [{ 'streams.count': 5, 'routing.withdraw': true }, {}],
      ['streams count 5, withdraw on', 'default'],
    ],
    [
      [
        [{ delayMs: 1 }, { delayMs: 2 }],
        [{ delayMs: 2 }, { delayMs: 1 }],
      ],
      ['#1 delay 1 ms, #2 delay 2 ms', '#1 delay 2 ms, #2 delay 1 ms'],
    ],
    [
      [['a', 'b'], []],
      ['a + b', 'none'],
    ],
  ])('%j is put into words', (values, words) => {
    expect(valueWords(values)).toEqual(words);
  });

  test('a key takes as many words as tell it from the others', () => {
    const keys = ['routing.masterBits', 'timeline.0.query.count', 'timeline.1.query.count'];
    expect(keys.map((key) => keyWords(key, keys))).toEqual(['routing master bits', '#1 query count', '#2 query count']);
  });

  test('mappings are drawn as words, and stay JSON in the CSV file', async () => {
    const links = [[{ delayMs: 5 }], [{ preset: 'cellular' }]];
    const page = pageOf([1, 2].flatMap((nodes) => links.map((one) => runAt({ nodes, 'physical.links': one }))));
    const chart = chartNamed(page, '1-traffic-by-nodes');
    expect(textsIn(await draw(chart))).toEqual(
      expect.arrayContaining(['physical links', 'delay 5 ms', 'preset cellular']),
    );
    expect(chart.data[1].slice(0, 2)).toEqual(['[{"delayMs":5}]', 1]);
  });

  test('long names are whole in legends and beside rows, also that of a series alone in its chart', async () => {
    const names = Array.from(
      { length: 9 },
      (_, at) => `Summaries with "eight" master bits and a coverage of three quarters, take ${at}`,
    );
    const runs = names.flatMap((variant, bits) =>
      ['x', 'y'].map((place) => runAt({ bits, place }, { names: { variant } })),
    );
    const page = pageOf(runs, { variantKeys: ['bits'] });
    const textsOf = async (name) => textsIn(await draw(chartNamed(page, name)));
    expect(await textsOf('variants-1-traffic-by-variant')).toEqual(expect.arrayContaining(names));
    expect(await textsOf('variants-2-traffic-1-by-place')).toEqual(expect.arrayContaining(names.slice(0, 8)));
    expect(await textsOf('variants-2-traffic-2-by-place')).toContain(names[8]);
  });
});

describe('a measure that some variants lack', () => {
  const runsWith = (figuresOf) =>
    [10, 20].flatMap((nodes) => ['a', 'b', 'c'].map((scheme) => runAt({ nodes, scheme }, figuresOf[scheme])));
  const lonely = runsWith({ a: { collisionRate: 0.1, dropped: 4 } });

  test('has files but no place on the page if only one has it', () => {
    const page = pageOf(lonely);
    expect(namesOf(shownOf(page)).join()).not.toMatch(/collisions|dropped/);
    expect(namesOf(chartsOf(page).filter(({ isFileOnly }) => isFileOnly))).toEqual([
      '1-collisions-by-nodes',
      '1-dropped-by-nodes',
      '2-collisions-by-scheme',
      '2-dropped-by-scheme',
    ]);
  });

  test('is on the page if it is chosen', () => {
    expect(namesOf(shownOf(pageOf(lonely, { measures: ['dropped'] })))).toEqual([
      '1-dropped-by-nodes',
      '2-dropped-by-scheme',
    ]);
  });

  test('is on the page if another has 0 of it, and each series keeps its colour', async () => {
    const page = pageOf(runsWith({ b: { dropped: 4 }, c: { dropped: 0 } }));
    const svg = await draw(chartNamed(page, '1-dropped-by-nodes'));
    // The first three colours are those of a, b and c.
    expect(['#0072b2', '#d55e00', '#009e73'].map((colour) => svg.includes(colour))).toEqual([false, true, true]);
  });
});
