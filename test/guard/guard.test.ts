// Holds this build to what was released. Old values stay, and new fields and names are free.
import { cpSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import Papa from 'papaparse';
import { describe, expect, test } from 'vitest';
import { run } from '../../scenarios/index.js';
import { command } from '../support/command.js';
import { SLOW } from '../support/effort.js';
import { folderWith, ROOT } from '../support/files.js';
import { readPacked } from '../support/packed-reader.js';
import { PACKED, SCENARIOS } from './scenarios.mjs';
import { surfaceOf } from './surface.mjs';

const FIXTURES = join(ROOT, 'test/guard/fixtures');

const read = (...path) => readFileSync(join(...path), 'utf8');
const rowsOf = (...path) => Papa.parse(read(...path), { header: true, skipEmptyLines: true }).data;

function storedFolders(release) {
  const copy = folderWith();
  cpSync(join(FIXTURES, release, 'folders'), copy, { recursive: true });
  return copy;
}

function timesWritten(folder) {
  return readdirSync(folder).map((name) => [name, statSync(join(folder, name)).mtimeMs]);
}

let surveyed = null;
const surfaceNow = () => (surveyed ??= surfaceOf(ROOT));

describe.each(Object.keys(SCENARIOS))('release %s', (release) => {
  const fixtures = join(FIXTURES, release);
  const linesOf = (name) => read(fixtures, 'results', name).trim().split('\n').map(JSON.parse);

  test.each(Object.keys(SCENARIOS[release]))(
    'the scenario %s gives the released steps and query lines',
    async (name) => {
      const { result, queries } = await run(SCENARIOS[release][name], { workers: 2 });
      expect(result.steps).toMatchObject(linesOf(`${name}.steps.jsonl`));
      expect(queries).toMatchObject(linesOf(`${name}.queries.jsonl`));
    },
  );

  test('every released export, method, flag and key is still there', SLOW, async () => {
    const surface = await surfaceNow();
    for (const [kind, names] of Object.entries(JSON.parse(read(fixtures, 'surface.json'))))
      expect(names.filter((name) => !surface[kind].includes(name))).toEqual([]);
  });

  test.each([
    ['run', 'nodes, with'],
    ['sweep', '4 of 4'],
    ['profile', 'speed-up, measured'],
    ['paper', 'Verdicts'],
  ])('a stored %s opens', async (name, text) => {
    const folders = storedFolders(release);
    expect(await command(folders, 'report', name)).toMatchObject({ status: 0, stderr: '' });
    expect(read(folders, name, 'report.html')).toContain(text);
  });

  test('a stored sweep resumes without running anything again, and keeps its columns and rows', async () => {
    const folders = storedFolders(release);
    const before = timesWritten(join(folders, 'sweep/results'));
    const { status, stderr } = await command(folders, 'sweep', 'sweep.json', '--out', 'sweep', '--no-report');
    expect([status, stderr]).toEqual([0, expect.stringContaining('4 run(s) are in sweep already')]);
    expect(timesWritten(join(folders, 'sweep/results'))).toEqual(before);
    expect(rowsOf(folders, 'sweep/runs.csv')).toMatchObject(rowsOf(fixtures, 'folders/sweep/runs.csv'));
    // The releases had Student's t to about ten digits, so the last digits of an interval's ends are not held.
    const rounded = ({ low95, high95, ...row }) => ({
      ...row,
      ends: [low95, high95].map((end) => end && Number(end).toPrecision(6)),
    });
    expect(rowsOf(folders, 'sweep/summary.csv').map(rounded)).toEqual(
      expect.arrayContaining(rowsOf(fixtures, 'folders/sweep/summary.csv').map(rounded)),
    );
  });

  test('a stored folder of dbnsim paper resumes without running anything again, to the same verdicts', async () => {
    const folders = storedFolders(release);
    const before = timesWritten(join(folders, 'paper/reestablishment/results'));
    expect(
      (await command(folders, 'paper', '--quick', '--figure', '23', '--seeds', '1', '--out', 'paper')).status,
    ).toBe(0);
    expect(timesWritten(join(folders, 'paper/reestablishment/results'))).toEqual(before);
    expect(rowsOf(folders, 'paper/verdicts.csv')).toMatchObject(rowsOf(fixtures, 'folders/paper/verdicts.csv'));
  });
});

test('a stored journal opens with its finished steps, and a new run does not write over them', async () => {
  const folders = storedFolders('2b046a3');
  expect(await command(folders, 'report', 'killed')).toMatchObject({ status: 0 });
  expect(read(folders, 'killed/report.html')).toContain('Time to the last reply');
  const refused = await command(folders, 'run', 'scenario.json', '--out', 'killed', '--no-report');
  expect([refused.status, refused.stderr]).toEqual([2, expect.stringContaining('results of an earlier run')]);
});

test.each(PACKED)('a stored packed table of %s opens, and is what this build writes', async (scheme) => {
  const folders = storedFolders('2b046a3');
  const stored = readFileSync(join(folders, `${scheme}.dbnt`));
  expect(readPacked(stored).node).toBe('3');
  await command(folders, 'table', 'scenario.json', '3', '--set', `routing.scheme=${scheme}`, '--packed', 'new.dbnt');
  expect(readFileSync(join(folders, 'new.dbnt')).equals(stored)).toBe(true);
});
