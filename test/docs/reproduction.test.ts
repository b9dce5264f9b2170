// The tables of docs/reproduction.md, against the stored runs that they come from.
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { CLAIMS } from '../../scenarios/paper/claims.js';
import { readFindings } from '../../scenarios/paper/folder.js';
import { codeColumnsTable, routesTable } from '../../scenarios/paper/tables.js';
import { UNKNOWN, verdictsOn, verdictTable } from '../../scenarios/paper/verdicts.js';
import { command } from '../support/command.js';
import { SLOW } from '../support/effort.js';
import { folderWith, ROOT } from '../support/files.js';
import { readPage } from './page.js';

const PAGE = readPage('reproduction.md');
const home = folderWith();
execFileSync('tar', ['-xzf', join(ROOT, 'test/docs/paper-runs.tar.gz')], { cwd: home });
const findings = await readFindings(join(home, 'paper'));

function rowsUnder(head) {
  const [table] = PAGE.slice(PAGE.indexOf(`| ${head.join(' | ')} |`)).split('\n\n');
  return table
    .split('\n')
    .slice(2)
    .map((line) => line.slice(2, -2).split(' | '));
}

test("the page has the runs' verdicts on the main claims, every unknown cause, and their counts", () => {
  const { head, rows } = verdictTable(verdictsOn(CLAIMS, findings));
  const judged = (row) => [...row.slice(0, -1), row.at(-1).startsWith(UNKNOWN)];
  const shown = rowsUnder(head).map(judged);
  const count = (outcome) => rows.filter((row) => row.at(-2) === outcome).length;
  expect(findings.problems).toEqual([]);
  expect(rows).toHaveLength(CLAIMS.length);
  expect(rows.map(judged)).toEqual(expect.arrayContaining(shown));
  expect(shown).toEqual(expect.arrayContaining(rows.map(judged).filter((row) => row[0] === 'Abstract' || row.at(-1))));
  expect(PAGE).toContain(
    `Of ${rows.length} claims, ${count('holds')} hold, ${count('unclear')} are unclear and ${count('differs')} differ.`,
  );
});

test.each([codeColumnsTable, routesTable])('the page has the rows of %o', (tableOf) => {
  const { head, rows } = tableOf(findings);
  expect(rowsUnder(head)).toEqual(rows.filter((row) => !row.includes('region')));
});

test('the stored runs give a report, without their catalogue', SLOW, async () => {
  expect((await command(home, 'report', 'paper')).status).toBe(0);
  expect(readFileSync(join(home, 'paper/report.html'), 'utf8')).toContain('<h2>Figure 22</h2>');
});
