import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { chromium } from 'playwright-core';
import { beforeAll, expect, test } from 'vitest';
import { parse } from 'yaml';
import { report } from '../../../scenarios/cli/report-folders.js';
import { run } from '../../../scenarios/index.js';
import { BROWSER, lacksBrowser } from '../../support/browser.js';
import { command } from '../../support/command.js';
import { SLOW } from '../../support/effort.js';
import { folderWith } from '../../support/files.js';
import { parseXml } from '../../support/xml.js';

if (lacksBrowser) console.warn('chromium is absent: skipping the test of reports in a browser');

const KEYWORD = '</script><img src=x onerror=alert(1)>';
const NAME = '=</svg><img/src=y>&\u0007';
// A line of three nodes, whose one stream is at the far end from the asker.
const home = folderWith({
  'map.gml': `graph [ node [ id "a" ] node [ id "${NAME}" ] node [ id "c" ]
    edge [ source "a" target "${NAME}" ] edge [ source "${NAME}" target "c" ] ]`,
  'streams.csv': `id,node,measures\ns,c,${KEYWORD}\n`,
  'line.json': JSON.stringify({
    network: { file: 'map.gml' },
    streams: { file: 'streams.csv' },
    timeline: [
      {
        query: {
          list: [
            { from: 'a', where: { measures: KEYWORD } },
            { from: NAME, where: { measures: KEYWORD } },
          ],
        },
      },
      { cut: { links: [['a', NAME]] } },
      { mend: {} },
    ],
  }),
});
const out = join(home, 'out');
const read = (...path) => readFileSync(join(...path), 'utf8');

beforeAll(async () =>
  expect((await command(home, 'run', 'line.json', '--out', 'out')).stdout).toContain('Report in out/report.html'),
);

test("nodes.json has each node's parent and load", () => {
  expect(JSON.parse(read(out, 'nodes.json'))).toMatchObject({
    format: 1,
    name: ['a', NAME, 'c'],
    parent: [-1, 0, 1],
    load: [1, 2, 2],
  });
});

test('each chart is saved as well-formed SVG, and as CSV in which text stays text', () => {
  const names = [...read(out, 'report.html').matchAll(/href="charts\/(.*?)"/g)].map(([, name]) => name);
  const files = readdirSync(join(out, 'charts'));
  expect(files).toEqual(expect.arrayContaining([...names, 'network.svg', 'traffic.svg']));
  // Two queries make two points.
  expect(names).not.toContain('traffic.svg');
  for (const name of files.filter((one) => one.endsWith('.svg'))) parseXml(read(out, 'charts', name));
  expect(read(out, 'charts/traffic.csv').trim().split('\n').slice(1)).toEqual(['step 1,1,100', 'step 1,2,50']);
  expect(read(out, 'charts/network.csv')).toContain(`\n"'${NAME}",a,1,2\n`);
});

test.skipIf(lacksBrowser)(
  'in a browser the charts are drawn, nothing is fetched or fails, and keywords stay text',
  SLOW,
  async () => {
    const browser = await chromium.launch({ executablePath: BROWSER });
    try {
      const page = await browser.newPage({ viewport: { width: 375, height: 700 } });
      const events = [];
      for (const event of ['console', 'pageerror', 'dialog'])
        page.on(event, (detail) => events.push(`${event}: ${detail.text?.() ?? detail}`));
      page.on('request', (request) => events.push(request.url()));
      const url = pathToFileURL(join(out, 'report.html')).href;
      await page.goto(url);
      expect(events).toEqual([url]);
      const charts = await page.$$eval('figure', (figures) =>
        figures.map((figure) => ({
          title: figure.ariaLabel,
          height: figure.querySelector('svg').getBoundingClientRect().height,
          marks: figure.querySelectorAll('.role-mark path').length,
        })),
      );
      expect(charts.map(({ title }) => title)).toEqual(expect.arrayContaining(['Mean table', 'Upkeep', 'The network']));
      expect(charts.filter(({ height, marks }) => height < 50 || marks === 0)).toEqual([]);
      expect(await page.locator('img, script').count()).toBe(0);
      const scenario = await page.locator('pre').innerText();
      expect(scenario).toContain(KEYWORD);
      expect(await page.locator('#load svg text').allTextContents()).toContainEqual(
        expect.stringContaining('=</svg><img'),
      );
      expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(375);
      expect((await run(parse(scenario))).result.fingerprint).toBe(JSON.parse(read(out, 'result.json')).fingerprint);
    } finally {
      await browser.close();
    }
  },
);

test('a report is made again as it was, and runs are compared side by side', async () => {
  const other = join(home, 'flood');
  await run(join(home, 'line.json'), { out: other, report: false, set: ['routing.scheme=flood'] });
  expect(existsSync(join(other, 'report.html'))).toBe(false);
  const first = read(out, 'report.html');
  writeFileSync(join(out, 'charts/mine.svg'), 'mine');
  expect((await command(home, 'report', 'out')).status).toBe(0);
  expect(read(out, 'report.html')).toBe(first);
  expect(read(out, 'charts/mine.svg')).toBe('mine');
  rmSync(join(out, 'charts/mine.svg'));
  const both = join(home, 'both');
  await report([out, other], both);
  // A flood from the middle goes both ways.
  expect(read(both, 'charts/traffic.csv').trim().split('\n').slice(1)).toEqual([
    'out,1,100',
    'out,2,50',
    'flood,2,100',
  ]);
});

test('a run without nodes.json still gets a report, and files that are not ours stay', async () => {
  const folder = folderWith({ 'result.json': read(out, 'result.json'), 'queries.jsonl': read(out, 'queries.jsonl') });
  expect(read(await report([folder]))).toContain('Every match was found by the 2 queries of step 1 (query).');
  writeFileSync(join(folder, 'report.html'), 'mine');
  await expect(report([folder])).rejects.toThrow('so it stays');
  expect(read(folder, 'report.html')).toBe('mine');
  await expect(run({}, { out: folder, overwrite: true })).rejects.toThrow('dbnsim did not write it');
  const other = folderWith({ 'charts/traffic.csv': 'mine' });
  await expect(report([out], other)).rejects.toThrow('traffic.csv, so it stays');
  expect(read(other, 'charts/traffic.csv')).toBe('mine');
});

test.each([
  [() => ({}), 'it is not a folder with one of result.json'],
  [(result) => ({ 'result.json': result.slice(0, 99) }), 'result.json: it is not whole JSON'],
  [
    (result) => ({ 'result.json': result.replace('"format": 1', '"format": 2') }),
    'a later dbnsim wrote it, in format 2',
  ],
  [(result) => ({ 'result.json': result.replace('"table"', '"stable"') }), '"steps.0.table" is missing'],
  [(result) => ({ 'result.json': result, 'queries.jsonl': '\n{"step":1}' }), 'queries.jsonl:2: "traffic" is missing'],
  [(result) => ({ 'result.json': result, 'queries.jsonl': '' }), 'it has 0 queries, and result.json counts 2'],
])('a damaged folder is refused with the place and the cause, %#', async (files, message) => {
  await expect(report([folderWith(files(read(out, 'result.json')))])).rejects.toMatchObject({
    name: 'InputError',
    message: expect.stringContaining(message),
  });
});
