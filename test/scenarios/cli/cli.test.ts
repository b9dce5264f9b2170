import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, test, vi } from 'vitest';
import { ProgressDisplay } from '../../../scenarios/cli/process/progress.js';
import { run } from '../../../scenarios/index.js';
import { command } from '../../support/command.js';
import { SLOW } from '../../support/effort.js';
import { COMMAND, dbnsim, folderWith } from '../../support/files.js';

const SMALL = 'network: {nodes: 20}\ntimeline: [{query: {count: 5}}]\n';
const read = (folder, name) => readFileSync(join(folder, name), 'utf8');

test('a run reads files beside its scenario, and writes its results, queries and log', () => {
  const folder = folderWith({
    'in/s.yaml': 'network: {file: map.txt}\nstreams: {file: s.csv.gz}\ntimeline: [{query: {file: q.jsonl}}]',
    'in/map.txt': 'a b\nb c\n',
    'in/s.csv.gz': gzipSync('node,measures\nc,NO2\na,O3\nb,no2\n'),
    'in/q.jsonl': '{"from": "a", "where": {"Measures": "No2"}}\n{"from": "a", "where": {"measures": "unheard"}}\n',
  });
  const { status, stdout, stderr } = dbnsim(
    folder,
    'run',
    'in/s.yaml',
    '--set',
    'routing.scheme=none',
    '--seed',
    '7',
    '--set',
    'routing.coverage=0.5',
  );
  expect(status).toBe(0);
  expect(stdout).toMatch(/1 query +3 +3 /);
  expect(stderr).toContain('routing.coverage does not apply to the scheme none');
  expect(stdout + stderr).not.toContain('\x1b');
  const out = join(folder, 'runs', readdirSync(join(folder, 'runs'))[0]);
  expect(readdirSync(out).sort()).toEqual([
    'charts',
    'nodes.json',
    'queries.jsonl',
    'report.html',
    'result.json',
    'run.log',
  ]);
  expect(JSON.parse(read(out, 'result.json'))).toMatchObject({
    format: 1,
    scenario: { seed: 7, routing: { scheme: 'none', degree: 4 }, streams: { count: 3 } },
    steps: [{ kind: 'establish', links: 2, descriptors: 2 }, { kind: 'query' }],
  });
  expect(
    read(out, 'queries.jsonl')
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line)),
  ).toMatchObject([
    { step: 1, from: 'a', traffic: 2, latency: 2, found: ['1', '3'] },
    { step: 1, from: 'a', traffic: 0, latency: 0, found: [] },
  ]);
});

test.each([
  ['routing:\n  coverge: 1', 's.yaml:2:3: unknown key "routing.coverge". Did you mean "coverage"?'],
  ['seed: 1\nseed: 2', 's.yaml:2:1: the key "seed" is repeated'],
  ['{"seed": 1,\n "seed": 2}', 's.yaml:2:2: the key "seed" is repeated'],
  ['routing:\n  coverage: 1.5', 's.yaml:2:3: "routing.coverage" must be at most 1, not 1.5'],
  ['routing: {degree: 3}', 's.yaml:1:11: "routing.degree" must be one of 2, 4, 8'],
  ['network: {nodes: 5, file: x}', '"network.nodes" cannot be used together with "file"'],
  ['streams:\n  file: gone.csv', /s.yaml:2:3: cannot read .*gone.csv: there is no such file/],
  ['streams: {file: s.csv, count: 3}', /s.yaml:1:24: 3 streams are asked for, and .* has 1/],
  ['timeline:\n  - qery: {}', 's.yaml:2:5: unknown key "timeline.0.qery". Did you mean "query"?'],
  ['timeline: [{query: {list: [{from: 1000, where: {unit: a}}]}}]', 'unknown node "1000"'],
  ['timeline: [{query: {file: q.jsonl}}]', 'q.jsonl:2: unknown attribute "unti". Did you mean "unit"?'],
  ['- 1', 'must be a mapping'],
  ['a: &a [*a]', 'nests deeper than 64'],
])('bad input names its place and cause: %j', async (text, message) => {
  const folder = folderWith({
    's.yaml': text,
    's.csv': 'a\n1\n',
    'q.jsonl': '\n{"from": "0", "where": {"unti": "x"}}',
  });
  await expect(run(join(folder, 's.yaml'))).rejects.toThrow(message);
});

test.each([
  [['gone.yaml'], 'there is no such file'],
  [['s.yaml', '--set', 'routing.scheme=\x1b[2J'], '--set routing.scheme=\\u001b[2J: '],
  [['s.yaml', '--set', '__proto__.x=1'], 'unknown key "__proto__"'],
  [['s.yaml', '--workers', '0'], '--workers 0: must be a whole number'],
  [['s.yaml', '--wrokers', '2'], 'Unknown argument: wrokers'],
  [['s.yaml', '--set', 'network.nodes=9000000', '--memory', '4'], /need at least .* GiB of memory/],
])('a bad command line exits with 2, and leaves nothing behind: %j', async (words, message) => {
  const folder = folderWith({ 's.yaml': SMALL });
  const { status, stderr } = await command(folder, 'run', ...words);
  expect(stderr).toMatch(message);
  expect(status).toBe(2);
  expect(existsSync(join(folder, 'runs'))).toBe(false);
});

test('on a terminal, progress is one line with a bar, a rate and the time left', () => {
  const written = [];
  vi.stubEnv('TERM', 'xterm');
  vi.spyOn(process, 'stderr', 'get').mockReturnValue({
    isTTY: true,
    columns: 100,
    write: (text) => written.push(text),
  });
  new ProgressDisplay().onProgress({ step: 1, kind: 'query', fraction: 0.25, messages: 3000, seconds: 2 });
  vi.restoreAllMocks();
  expect(written).toEqual(['\r\x1b[Kstep 1 query  [#####---------------] 25%  1,500 messages/s  6 s left']);
});

test('a topology beside a map draws a warning', async () => {
  const folder = folderWith({ 's.yaml': 'network: {file: m.txt, topology: mesh}', 'm.txt': 'a b' });
  expect((await run(join(folder, 's.yaml'))).result.warnings).toEqual([
    expect.stringContaining('network.topology does not apply'),
  ]);
});

test('earlier results are replaced only on request', async () => {
  const folder = folderWith({ 's.yaml': SMALL, 'out/result.json': 'earlier' });
  expect((await command(folder, 'run', 's.yaml', '--out', 'out')).status).toBe(2);
  expect(read(folder, 'out/result.json')).toBe('earlier');
  expect((await command(folder, 'run', 's.yaml', '--out', 'out', '--overwrite')).status).toBe(0);
  expect(JSON.parse(read(folder, 'out/result.json')).steps).toHaveLength(2);
});

test('Ctrl-C saves the finished steps, marked partial', SLOW, async () => {
  const folder = folderWith({ 's.yaml': 'timeline: [{query: {count: 3}}, {query: {count: 10000000}}]' });
  const child = spawn(process.execPath, [COMMAND, 'run', 's.yaml', '--out', 'out'], { cwd: folder });
  child.stderr.on('data', (text) => text.includes('step 1 query done') && child.kill('SIGINT'));
  expect((await once(child, 'exit'))[0]).toBe(130);
  expect(JSON.parse(read(folder, 'out/result.json'))).toMatchObject({ partial: true, steps: [{}, {}] });
  expect(read(folder, 'out/queries.jsonl').trim().split('\n')).toHaveLength(3);
});

test('a run that outgrows its memory is stopped with a message', SLOW, () => {
  const folder = folderWith({ 's.yaml': 'network: {nodes: 10000}\nrouting: {routes: paper}' });
  const { status, stderr } = dbnsim(folder, 'run', 's.yaml', '--memory', '0.3', '--out', 'out');
  expect(stderr).toContain('stopped for lack of memory');
  expect(status).toBe(1);
  expect(JSON.parse(read(folder, 'out/result.json')).partial).toBe(true);
});

test.each([
  ['hit-and-run', 'vehicles.csv'],
  ['speed.sweep', 'vehicles.csv'],
  ['bloom', 'bloom.mjs'],
])('init copies %s with %s, which it reads', async (example, file) => {
  const folder = folderWith();
  expect((await command(folder, 'init', '--example', example)).status).toBe(0);
  expect(readdirSync(folder).sort()).toEqual([file, 'scenario.yaml'].sort());
});
