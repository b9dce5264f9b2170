// Times whole processes, in turns, and prints medians. Only ratios from one sitting mean anything on a shared machine.
//   npm run bench -- [JOB...] [--catalogue FILE] [--repeats N]
import { execFileSync } from 'node:child_process';
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';

const here = (path) => fileURLToPath(new URL(path, import.meta.url));
const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { catalogue: { type: 'string' }, repeats: { type: 'string', default: '3' } },
});
const usual = here('../../../shared/data/catalogue/streams.csv.gz');
const file = values.catalogue ? resolve(values.catalogue) : existsSync(usual) ? usual : undefined;

const query = { query: { count: 10_000 } };
const paperScale = { network: { nodes: 30_000 }, streams: { file, count: 100_000 }, timeline: [query] };
const grow = { grow: { nodes: 30_000, streams: 37_059 } };
const JOBS = {
  'paper-scale': paperScale,
  growth: { ...paperScale, timeline: [query, grow, query, { reestablish: {} }, query] },
};

const folder = mkdtempSync(join(tmpdir(), 'dbnsim-bench-'));
const median = (numbers) => numbers.toSorted((first, second) => first - second)[numbers.length >> 1];

function time(scenario, workers) {
  writeFileSync(join(folder, 'job.json'), JSON.stringify(scenario));
  const words = ['run', 'job.json', '--workers', String(workers), '--out', 'out', '--overwrite'];
  const start = performance.now();
  execFileSync(process.execPath, [here('../../dist/scenarios/cli/main.js'), ...words], { cwd: folder, stdio: 'pipe' });
  const seconds = (performance.now() - start) / 1000;
  const { fingerprint, timing } = JSON.parse(readFileSync(join(folder, 'out/result.json'), 'utf8'));
  return { seconds, fingerprint, gibibytes: timing.peakMemoryBytes / 2 ** 30 };
}

try {
  console.log(`Catalogue: ${file ?? 'synthetic'}. Medians of ${values.repeats}.`);
  for (const name of positionals.length > 0 ? positionals : Object.keys(JOBS)) {
    if (!(name in JOBS)) throw new Error(`unknown job ${name}. Choose from ${Object.keys(JOBS).join(', ')}.`);
    const rounds = Array.from({ length: Number(values.repeats) }, () =>
      [1, 2].map((workers) => time(JOBS[name], workers)),
    );
    if (new Set(rounds.flat().map(({ fingerprint }) => fingerprint)).size > 1)
      throw new Error('the fingerprints differ');
    const [one, two] = [0, 1].map((index) => ({
      seconds: median(rounds.map((round) => round[index].seconds)),
      gibibytes: median(rounds.map((round) => round[index].gibibytes)),
    }));
    const show = ({ seconds, gibibytes }) => `${seconds.toFixed(1)} s, ${gibibytes.toFixed(2)} GiB`;
    console.log(
      `${name}: 1 worker ${show(one)}; 2 workers ${show(two)}; gain ${(one.seconds / two.seconds).toFixed(2)}`,
    );
  }
} finally {
  rmSync(folder, { recursive: true });
}
