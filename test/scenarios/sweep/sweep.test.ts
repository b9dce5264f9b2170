import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import Papa from 'papaparse';
import { describe, expect, onTestFinished, test } from 'vitest';
import { intervalOf } from '../../../metrics/support/interval.js';
import { run, sweep } from '../../../scenarios/index.js';
import { JobRunner } from '../../../scenarios/sweep/job-runner.js';
import { command } from '../../support/command.js';
import { SLOW } from '../../support/effort.js';
import { COMMAND, dbnsim, folderWith } from '../../support/files.js';
import { freePort, lacksRedis } from './redis-bench.js';

const CATALOGUE = `kind,place\n${Array.from({ length: 60 }, (_, row) => `k${row % 7},p${row % 23}`).join('\n')}\n`;
const FILES = {
  'in/base.yaml': 'network: {nodes: 30}\nstreams: {file: s.csv}\ntimeline: [{query: {count: 40}}]',
  'in/s.csv': CATALOGUE,
  'in/sweep.yaml': 'scenario: base.yaml\ngrid: {routing.scheme: [meaning, flood]}\nseeds: 2',
};
const text = (folder, name) => readFileSync(join(folder, name), 'utf8');
const table = (folder, name) => Papa.parse(text(folder, name), { header: true, skipEmptyLines: true }).data;
const resultsIn = (folder) =>
  readdirSync(join(folder, 'results'))
    .filter((name) => name.endsWith('.json'))
    .map((name) => ({ ...JSON.parse(text(folder, `results/${name}`)), timing: name }));

function start(cwd, ...words) {
  const child = spawn(process.execPath, [COMMAND, ...words], { cwd });
  const started = { child, output: '', exit: once(child, 'exit').then(([status]) => status) };
  for (const stream of [child.stdout, child.stderr]) {
    stream.on('data', (piece) => {
      started.output += piece;
    });
  }
  onTestFinished(() => child.kill());
  return started;
}

async function until(isSo) {
  while (!isSo()) await setTimeout(10);
}

test("an interval uses Student's t", () => {
  // The standard deviation is 1, and t is 4.303 at two degrees of freedom.
  expect(intervalOf([1, 2, 3])).toEqual({
    count: 3,
    mean: 2,
    low: expect.closeTo(2 - 4.303 / Math.sqrt(3), 3),
    high: expect.closeTo(2 + 4.303 / Math.sqrt(3), 3),
  });
  expect(intervalOf([5]).low).toBeUndefined();
});

test('a sweep equals its single runs, runs only what is missing, and notices a changed file', SLOW, async () => {
  const folder = folderWith(FILES);
  const out = join(folder, 'out');
  const again = () => sweep(join(folder, 'in/sweep.yaml'), { out, report: false });
  expect(await again()).toMatchObject({ total: 4, done: 4, resumed: 0 });
  const rows = table(out, 'runs.csv').filter(({ step }) => step === '1');
  for (const row of rows) {
    const { result } = await run(join(folder, 'in/base.yaml'), {
      set: [`seed=${row.seed}`, `routing.scheme=${row['routing.scheme']}`],
    });
    expect(JSON.parse(text(out, `results/${row.run}.json`)).fingerprint).toBe(result.fingerprint);
    expect(Number(row.traffic_mean)).toBe(result.steps[1].queries.traffic.mean);
  }
  const summary = table(out, 'summary.csv').find(({ metric }) => metric === 'traffic_mean');
  expect(Number(summary.mean)).toBeCloseTo((Number(rows[0].traffic_mean) + Number(rows[1].traffic_mean)) / 2);
  expect(await again()).toMatchObject({ done: 4, resumed: 4, outdated: 0 });
  writeFileSync(join(folder, 'in/s.csv'), `${CATALOGUE}new,row\n`);
  expect(await again()).toMatchObject({ done: 4, resumed: 0, outdated: 4 });
  expect(readdirSync(join(out, 'results'))).toHaveLength(8);
});

test('runs on one catalogue read it and train its vectors once, whatever their seeds', async () => {
  const file = join(folderWith(FILES), 'in/base.yaml');
  const made = new Map();
  const sharedWork = async (key, make) => structuredClone(made.get(key) ?? made.set(key, await make()).get(key));
  for (const seed of [1, 2]) {
    const set = [`seed=${seed}`, 'routing.scheme=meaning'];
    expect((await run(file, { set, sharedWork })).result.steps).toEqual((await run(file, { set })).result.steps);
  }
  expect(made.size).toBe(2);
});

test('a failed run is recorded, the rest go on, and text stays text', SLOW, async () => {
  const list = 'list: [{routing.budget: 1}, {streams.file: "=s.csv"}]';
  const folder = folderWith({ '=s.csv': CATALOGUE, 'sweep.yaml': `scenario: {network: {nodes: 9}}\n${list}` });
  const { status, stderr } = await command(folder, 'sweep', 'sweep.yaml');
  expect([status, stderr]).toEqual([1, expect.stringMatching(/1 of 2 done, 1 failed/)]);
  expect(table(folder, 'runs/sweep/runs.csv')).toMatchObject([
    { 'routing.budget': '1', error: expect.stringContaining('cannot be met') },
    { 'streams.file': "'=s.csv", kind: 'establish' },
    { recall: '1', error: '' },
  ]);
});

test.each([
  ['grid:\n  routing.coverge: [1]', /sweep.yaml:2:\d+: unknown key "routing.coverge"/],
  ['grid:\n  routing.coverage: [1, 2]', /sweep.yaml:2:25: "routing.coverage" must be at most 1/],
  ['seeds: [1, 1]', /twice/],
  ['scenario: {streams: {file: gone.csv}}', /no such file/],
  ['seeds: 1', /has other files, and is no sweep/],
])('%j is refused before any run', async (content, message) => {
  const folder = folderWith({ 'sweep.yaml': content });
  await expect(sweep(join(folder, 'sweep.yaml'), { out: folder })).rejects.toThrow(message);
  expect(readdirSync(folder)).toEqual(['sweep.yaml']);
});

test('a sweep killed at a random moment, and started again, ends as one left alone', SLOW, async () => {
  const folder = folderWith(FILES);
  const startedAt = performance.now();
  expect(dbnsim(folder, 'sweep', 'in/sweep.yaml', '--out', 'alone', '--no-report').status).toBe(0);
  const moment = Math.random() * (performance.now() - startedAt);
  const killed = start(folder, 'sweep', 'in/sweep.yaml', '--out', 'killed');
  await setTimeout(moment);
  killed.child.kill('SIGKILL');
  await killed.exit;
  const results = join(folder, 'killed/results');
  const times = (names) => names.map((name) => statSync(join(results, name)).mtimeMs);
  const kept = existsSync(results) ? readdirSync(results) : [];
  const before = times(kept);
  expect(dbnsim(folder, 'sweep', 'in/sweep.yaml', '--out', 'killed', '--no-report').status).toBe(0);
  for (const name of ['runs.csv', 'summary.csv'])
    expect(text(folder, `killed/${name}`), `killed after ${moment} ms`).toBe(text(folder, `alone/${name}`));
  expect(times(kept)).toEqual(before);
});

test('an unreachable Redis gives a clear error, without the password', SLOW, async () => {
  const folder = folderWith(FILES);
  const port = await freePort();
  const { status, stderr } = dbnsim(folder, 'sweep', 'in/sweep.yaml', '--redis', `redis://:s3cret@127.0.0.1:${port}`);
  expect([status, stderr]).toEqual([
    1,
    expect.stringContaining(`cannot reach Redis at redis://127.0.0.1:${port}: connect ECONNREFUSED`),
  ]);
  expect(stderr + dbnsim(folder, 'worker', '--redis', `redis://:s3cret/x@127.0.0.1:${port}`).stderr).not.toContain(
    's3cret',
  );
});

describe.skipIf(lacksRedis)('through Redis', SLOW, () => {
  async function startRedis() {
    const port = await freePort();
    const server = spawn(
      'redis-server',
      ['--port', port, '--bind', '127.0.0.1', '--save', '', '--requirepass', 's3cret'],
      { cwd: folderWith() },
    );
    onTestFinished(() => server.kill());
    await new Promise((ready) => server.stdout.on('data', (piece) => piece.includes('Ready to accept') && ready()));
    return { url: `redis://:s3cret@127.0.0.1:${port}`, connection: { host: '127.0.0.1', port, password: 's3cret' } };
  }

  test('two workers, one killed in mid-run, give the local results with no run lost or doubled', SLOW, async () => {
    const { url } = await startRedis();
    const folder = folderWith(FILES);
    const [doomed, survivor] = [0, 1].map(() => start(folderWith(), 'worker', '--redis', url, '--jobs', '1'));
    await until(() => doomed.output.includes('serves') && survivor.output.includes('serves'));
    const remote = start(folder, 'sweep', 'in/sweep.yaml', '--redis', url, '--out', 'remote');
    await until(() => doomed.output.includes('started'));
    doomed.child.kill('SIGKILL');
    await sweep(join(folder, 'in/sweep.yaml'), { out: join(folder, 'local'), report: false });
    expect(await remote.exit).toBe(0);
    expect(resultsIn(join(folder, 'remote'))).toEqual(resultsIn(join(folder, 'local')));
    expect(text(folder, 'remote/runs.csv')).toBe(text(folder, 'local/runs.csv'));
    survivor.child.kill('SIGINT');
    expect(await survivor.exit).toBe(130);
    const finished = survivor.output.match(/finished \S+/g);
    expect([finished.length, new Set(finished).size]).toEqual([4, 4]);
    expect(remote.output + survivor.output + text(folder, 'remote/sweep.json')).not.toContain('s3cret');
  });

  test('a worker refuses another version, a module, and a file that was not sent', async () => {
    const { url, connection } = await startRedis();
    const worker = start(folderWith(), 'worker', '--redis', url);
    await until(() => worker.output.includes('serves'));
    const version = /dbnsim (\S+) serves/.exec(worker.output)[1];
    const queue = new (await import('bullmq')).Queue('dbnsim', { connection });
    const own = join(folderWith({ 'own.csv': CATALOGUE }), 'own.csv');
    await queue.add('run', { version: '0.0.1', scenario: {}, files: {} });
    await queue.add('run', { version, scenario: { routing: { scheme: 'custom', module: own } }, files: {} });
    await queue.add('run', { version, scenario: { streams: { file: own } }, files: {} });
    await queue.close();
    await until(() => worker.output.match(/failed|finished/g)?.length === 3);
    for (const reason of ['it is for dbnsim "0.0.1"', 'workers run no code', 'which it did not send'])
      expect(worker.output).toContain(reason);
  });
});

test('a sweep with no folder, or one that is taken for a scenario, is told what it needs', async () => {
  const file = join(folderWith(FILES), 'in/sweep.yaml');
  await expect(sweep(file, {})).rejects.toThrow('out: must name the folder for the results');
  await expect(run(file)).rejects.toThrow(/sweep.yaml:1:1: unknown key "scenario". If this is a sweep/);
});

test('a file that a replayed log names is neither sent through Redis nor read by a worker', async () => {
  const folder = folderWith({
    'own.jsonl': '{"from": "0", "where": {}}\n',
    'log.jsonl': '{"at": 0, "query": {"file": "own.jsonl"}}\n',
    'sweep.yaml': 'scenario: { network: { nodes: 5 }, timeline: [{ replay: { file: log.jsonl } }] }\nseeds: [1]\n',
  });
  const options = { out: join(folder, 'out'), redis: `redis://127.0.0.1:0` };
  await expect(sweep(join(folder, 'sweep.yaml'), options)).rejects.toThrow(
    /log.jsonl:1: .* cannot be sent through Redis/,
  );
  const worker = new JobRunner({ pathOf: async () => join(folder, 'log.jsonl') }, { jobs: 1, run: async () => ({}) });
  const job = { scenario: { timeline: [{ replay: { file: 'log' } }] }, files: { log: 'hash' } };
  await expect(worker.outcomeOf(job)).rejects.toThrow('workers read only the files that they are sent');
});
