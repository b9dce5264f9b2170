import { readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { chartsOf } from '../../../metrics/report/page.js';
import { checkScenario } from '../../../scenarios/config/check.js';
import { loadScenario } from '../../../scenarios/config/load.js';
import { CLAIMS } from '../../../scenarios/paper/claims.js';
import { characterSets } from '../../../scenarios/paper/estimators.js';
import { EXPERIMENT_NAMES, EXPERIMENTS } from '../../../scenarios/paper/experiments.js';
import { Findings, paperRunOf } from '../../../scenarios/paper/findings.js';
import { paperPage } from '../../../scenarios/paper/page.js';
import { evenCatalogue } from '../../../scenarios/paper/readings/even-catalogue.js';
import { readingsTable } from '../../../scenarios/paper/readings/outcomes.js';
import { outcomeOf, verdictsOn } from '../../../scenarios/paper/verdicts.js';
import { planSweep } from '../../../scenarios/sweep/plan.js';
import { command } from '../../support/command.js';
import { SLOW } from '../../support/effort.js';
import { folderWith } from '../../support/files.js';

test.each([
  [10, [11.9, 12, 12.1], 'holds'],
  [10, [8, 10, 12], 'unclear'],
  [10, [7.5, 7.5], 'holds'],
  [10, [10], 'unclear'],
  [10, [12, 13, 14], 'unclear'],
  [10, [13.9, 14, 14.1], 'differs'],
  [[2, 4], [4.9, 4.9], 'holds'],
  [[2, 4], [1.4, 1.4], 'differs'],
  [0, [0, 0], 'holds'],
  [{ band: [1, 2] }, [0.9, 0.9], 'differs'],
])('against %j, the values %j give: %s', (paper, values, outcome) => {
  expect(outcomeOf(paper, values)).toBe(outcome);
});

test('a trie of characters has a sibling set for each prefix', () => {
  // The prefixes "", "a", "ab", "ac" and "b" have 2, 2, 1, 1 and 1 children, with the end of a word as one.
  expect([...characterSets(['ab', 'b', 'ac'])].map(([, truth]) => truth).sort()).toEqual([1, 1, 1, 2, 2]);
});

test("the even catalogue has the paper's counts", () => {
  const [head, ...rows] = evenCatalogue(10_000).trim().split('\n');
  const keywords = rows.flatMap((row) => row.split(',').filter(Boolean));
  expect([head.split(',').length, rows.length]).toEqual([15, 10_000]);
  expect(keywords.length / 87_900).toBeCloseTo(1, 1);
  expect(new Set(keywords).size / 5500).toBeCloseTo(1, 1);
});

const ROWS = 500;
const scale = { sizes: [30, 100, 300], printedSizes: [30], queries: 5, rows: ROWS, codeColumns: ['station'] };
const lines = Array.from({ length: ROWS }, (_, row) => `s${row >> 1},m${row % 7}`);
const home = folderWith({ 'streams.csv': ['station,measures', ...lines].join('\n') });

async function plansOf(name) {
  const { list, grid, catalogue, timeline = [{ query: {} }] } = EXPERIMENTS[name](scale);
  writeFileSync(
    join(home, 'sweep.json'),
    JSON.stringify({ scenario: { streams: catalogue ? {} : { file: 'streams.csv' }, timeline }, list, grid }),
  );
  return (await planSweep(join(home, 'sweep.json'))).runs;
}

test('every experiment fits a catalogue that is short of rows, and says so where it grows', async () => {
  for (const name of EXPERIMENT_NAMES) {
    const last = (await plansOf(name)).at(-1);
    const { plan, loaded } = await checkScenario(await loadScenario(last.scenario));
    expect([name, loaded.warnings, !last.scenario.streams.file || plan.streamCount <= ROWS]).toEqual([name, [], true]);
  }
  expect(EXPERIMENTS['growth-density'](scale).supply).toContain('a smaller sample, 250 streams in place of 1,000');
});

test('every figure has charts and every claim a verdict, reckoned from the runs that it names', async () => {
  const sizes = { none: 1290, hash: 100, meaning: 50 };
  const runs = [];
  for (const name of EXPERIMENT_NAMES) {
    for (const planned of await plansOf(name)) {
      const { scenario } = await loadScenario(planned.scenario);
      const { scheme, coverage } = scenario.routing;
      const isEven = name === 'even' && scheme === 'meaning';
      const mean = name === 'no-masters' ? 5 : isEven ? 100 : (sizes[scheme] ?? 10) * coverage;
      const misledBy = { differentStreams: 0, wideSummary: 0, collision: 0 };
      const queries = {
        count: 1,
        recall: name === 'even' ? 0.5 : 1,
        misled: coverage < 0.5 ? 0.9 : 0.1,
        misledBy,
        traffic: { mean: 1, p50: 1 },
        latency: { mean: 1 },
      };
      const reestablishments = [{ perStream: { messages: 1, entries: 1 } }];
      const step = {
        table: { entries: { mean }, bytes: { mean } },
        queries,
        cost: { advertMessages: 18 },
        reestablishments,
        collisionRate: 0,
        pressure: { density: 1 },
      };
      const steps = [{ ...step, pressure: { density: 0.3 } }, step];
      for (const seed of [1, 2]) runs.push(paperRunOf(name, { scenario: { ...scenario, seed }, steps }));
    }
  }
  const errors = { absolute: 1, percent: 1 };
  const estimators = [{ hash: errors, alphabetical: errors, character: errors }];
  const findings = new Findings(
    { scale, seeds: 2, set: [], catalogue: null, experiments: EXPERIMENT_NAMES, estimators },
    runs,
  );
  const verdicts = verdictsOn(CLAIMS, findings);
  expect(verdicts).toHaveLength(CLAIMS.length);
  const on = (what) => verdicts.find((verdict) => verdict.what === what);
  expect(on('hash, random: times fewer entries than none')).toMatchObject({
    values: [12.9, 12.9],
    outcome: 'holds',
    cause: '',
  });
  expect(on('meaning, random: times fewer entries than none')).toMatchObject({
    values: [25.8, 25.8],
    outcome: 'differs',
    cause: expect.stringMatching(/^How keywords are spread.*an even catalogue it is 12.9, at recall 0.5/),
  });
  const readings = readingsTable(verdicts, findings).rows;
  const under = (what) => readings.find((row) => row[1] === what)?.at(-1);
  expect(under('meaning, random: times fewer entries than none')).toBe('an even catalogue: 12.9, at recall 0.5');
  expect(under('gsd: times the latency of hash')).toBe('None');
  expect(under('gsd: times the traffic of hash')).toBe('the messages that relearn entries counted: 19, at recall 1');
  expect(under('hash, random: times fewer entries than none')).toBeUndefined();
  expect(on('meaning, region: times fewer entries than none').outcome).toBe('holds');
  expect(on('hash: times fewer bytes than none').cause).toMatch(/^Master tables.*95% fewer/);
  expect(on('hash: best coverage').values).toEqual([0.5, 0.5]);
  expect(on('gsd: times the latency of hash').cause).toMatch(/^Unknown/);
  const page = paperPage(findings);
  const charted = page.sections.filter((section) => chartsOf({ opening: [], sections: [section] }).length > 0);
  expect(charted.map(({ title }) => title).slice(0, 16)).toEqual([
    ...Array.from({ length: 15 }, (_, index) => `Figure ${index + 9}`),
    'Table 1',
  ]);
  const names = chartsOf(page).map(({ name }) => name);
  expect(new Set(names).size).toBe(names.length);
});

test('the estimators alone show the cause of their differences', () => {
  const far = { absolute: 2, percent: 60 };
  const errors = { hash: far, alphabetical: far, character: { absolute: 0.2, percent: 6 } };
  const record = { scale: { sizes: [100] }, seeds: 2, experiments: [], estimators: [errors, errors] };
  const findings = new Findings(record, []);
  const verdicts = verdictsOn(CLAIMS, findings);
  expect(readingsTable(verdicts, findings).rows.at(-1).at(-1)).toBe('a trie of characters: 6');
  expect(verdicts.map(({ cause }) => cause)).toEqual([
    'Unknown.',
    'Unknown.',
    'The formula is for another shape of tree: with a trie of characters it is 0.2.',
    'The formula is for another shape of tree: with a trie of characters it is 6.',
  ]);
});

test('the command runs one figure as a sweep that can be run by itself, and resumes', SLOW, async () => {
  const words = [
    'paper',
    '--quick',
    '--figure',
    '23',
    '--seeds',
    '1',
    '--set',
    'streams.file=streams.csv',
    '--out',
    'out',
  ];
  expect((await command(home, ...words)).status).toBe(0);
  const results = join(home, 'out/reestablishment/results');
  const times = () => readdirSync(results).map((name) => statSync(join(results, name)).mtimeMs);
  const before = times();
  expect(before).toHaveLength(2);
  expect((await command(home, ...words)).stderr).toContain('reestablishment: 2 of 2 done');
  expect((await command(home, 'sweep', 'out/reestablishment.yaml', '--out', 'out/reestablishment')).stderr).toContain(
    '2 run(s) are in',
  );
  expect(times()).toEqual(before);
  expect(readFileSync(join(home, 'out/reestablishment/report.html'), 'utf8')).toContain('<h2>By network.nodes</h2>');
  expect(
    [...readFileSync(join(home, 'out/report.html'), 'utf8').matchAll(/<h2>(.*?)</g)].map(([, title]) => title),
  ).toEqual(['Figure 23', 'Verdicts']);
});

test.each([
  [['--figure', '8'], '--figure: there is no figure "8"'],
  [['--set', 'routing.coverage=0.5'], 'the experiments set this key themselves'],
  [['--out', '.'], 'it has other files'],
])('dbnsim paper %j is refused', async (words, message) => {
  expect(await command(home, 'paper', ...words)).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
});
