// Records the guard's fixtures from a built checkout.
//   node test/guard/record.mjs CHECKOUT          all of them, from a release
//   node test/guard/record.mjs CHECKOUT NAME...  only these scenarios, after a wrong result was corrected
import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { SCENARIOS } from './scenarios.mjs';
import { dbnsimOf, packageOf, surfaceOf } from './surface.mjs';

const [checkout, ...names] = process.argv.slice(2);
const root = resolve(checkout);
const fixtures = fileURLToPath(new URL('fixtures/6572001', import.meta.url));
const linesOf = (values) => values.map((value) => `${JSON.stringify(value)}\n`).join('');

const { run } = await packageOf(root);
mkdirSync(join(fixtures, 'results'), { recursive: true });
for (const name of names.length > 0 ? names : Object.keys(SCENARIOS)) {
  const { result, queries } = await run(SCENARIOS[name]);
  writeFileSync(join(fixtures, 'results', `${name}.steps.jsonl`), linesOf(result.steps));
  writeFileSync(join(fixtures, 'results', `${name}.queries.jsonl`), linesOf(queries));
}

if (names.length === 0) {
  writeFileSync(join(fixtures, 'surface.json'), `${JSON.stringify(await surfaceOf(root), null, 1)}\n`);
  const folders = join(fixtures, 'folders');
  rmSync(folders, { recursive: true, force: true });
  mkdirSync(folders);
  process.chdir(folders);
  const scenario = { network: { nodes: 20 }, timeline: [{ crash: { count: 2 } }, { query: { count: 5 } }] };
  writeFileSync('scenario.json', JSON.stringify(scenario));
  writeFileSync('sweep.json', JSON.stringify({ scenario, grid: { 'routing.scheme': ['hash', 'central'] }, seeds: 2 }));
  await dbnsimOf(root, 'run', 'scenario.json', '--out', 'run', '--no-report');
  await dbnsimOf(root, 'sweep', 'sweep.json', '--out', 'sweep', '--no-report');
  await dbnsimOf(root, 'profile', 'scenario.json', '--out', 'profile', '--no-report', '--repeats', '1');
  await dbnsimOf(root, 'paper', '--quick', '--figure', '23', '--seeds', '1', '--out', 'paper');
  for (const made of ['paper/report.html', 'paper/charts', 'profile/trace.json']) rmSync(made, { recursive: true });
}
