// Records the guard's fixtures of one release from a built checkout.
//   node test/guard/record.mjs CHECKOUT RELEASE          all of them, from that release
//   node test/guard/record.mjs CHECKOUT RELEASE NAME...  only these scenarios, after a wrong result was corrected
import { cpSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { PACKED, SCENARIOS, STORED } from './scenarios.mjs';
import { dbnsimOf, packageOf, surfaceOf } from './surface.mjs';

const [checkout, release, ...names] = process.argv.slice(2);
const root = resolve(checkout);
const fixtures = fileURLToPath(new URL(`fixtures/${release}`, import.meta.url));
const linesOf = (values) => values.map((value) => `${JSON.stringify(value)}\n`).join('');

const { run } = await packageOf(root);
mkdirSync(join(fixtures, 'results'), { recursive: true });
for (const name of names.length > 0 ? names : Object.keys(SCENARIOS[release])) {
  const { result, queries } = await run(SCENARIOS[release][name]);
  writeFileSync(join(fixtures, 'results', `${name}.steps.jsonl`), linesOf(result.steps));
  writeFileSync(join(fixtures, 'results', `${name}.queries.jsonl`), linesOf(queries));
}

/** The folder as a run leaves it when it is killed after its third step, on another machine. */
async function recordJournal(scenario) {
  const onStep = (_, index) => index === 2 && cpSync('whole/unfinished', 'killed/unfinished', { recursive: true });
  await run(scenario, { out: 'whole', report: false, onStep });
  rmSync('whole', { recursive: true });
  const journal = 'killed/unfinished/step-journal.jsonl';
  writeFileSync(journal, readFileSync(journal, 'utf8').replace(/"host":"[^"]*"/, '"host":"elsewhere"'));
}

if (names.length === 0) {
  writeFileSync(join(fixtures, 'surface.json'), `${JSON.stringify(await surfaceOf(root), null, 1)}\n`);
  const folders = join(fixtures, 'folders');
  rmSync(folders, { recursive: true, force: true });
  mkdirSync(folders);
  process.chdir(folders);
  const scenario = STORED[release];
  writeFileSync('scenario.json', JSON.stringify(scenario));
  writeFileSync('sweep.json', JSON.stringify({ scenario, grid: { 'routing.scheme': ['hash', 'central'] }, seeds: 2 }));
  await dbnsimOf(root, 'run', 'scenario.json', '--out', 'run', '--no-report');
  await dbnsimOf(root, 'sweep', 'sweep.json', '--out', 'sweep', '--no-report');
  await dbnsimOf(root, 'profile', 'scenario.json', '--out', 'profile', '--no-report', '--repeats', '1');
  await dbnsimOf(root, 'paper', '--quick', '--figure', '23', '--seeds', '1', '--out', 'paper');
  for (const made of ['paper/report.html', 'paper/charts', 'profile/trace.json']) rmSync(made, { recursive: true });
  // The first release had neither journals nor packed tables.
  if (release !== '6572001') {
    await recordJournal(scenario);
    for (const scheme of PACKED)
      await dbnsimOf(
        root,
        'table',
        'scenario.json',
        '3',
        '--set',
        `routing.scheme=${scheme}`,
        '--packed',
        `${scheme}.dbnt`,
      );
  }
}
