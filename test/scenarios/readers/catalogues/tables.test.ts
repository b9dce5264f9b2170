import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { run } from '../../../../scenarios/index.js';
import { jsonValues } from '../../../../scenarios/readers/json.js';
import { read, readAll } from '../../../support/catalogues.js';
import { effort, SLOW, seeded } from '../../../support/effort.js';
import { dbnsim, fileWith, folderWith } from '../../../support/files.js';
import { damaged, expectNoCrash } from '../../../support/fuzz.js';

const RDB =
  '# one\nsite\tflow\n5s\t8n\na\t1\n# two\nsite\tstage\tflow\n5s\t8n\t8n\nb\t7\t2\nsite\tstage\tflow\n5s\t8n\t8n\nc\t8\t3\n';
const SITES = ['1|site=a|flow=1', '2|site=b|flow=2|stage=7', '3|site=c|flow=3|stage=8'];
const FENCED = 'The list:\n\n~~~ json\n[{"a": "x"}]\n~~~\nThat is all.\n';

test.each([
  [RDB, {}, SITES],
  ['a,b,c\n5s,8n,10d\nx,1,y\n', {}, ['1|a=x|b=1|c=y']],
  ['a,b,c\n5s,8s,1d\n6s,9s,2d\n', { headerLine: 1 }, ['1|a=5s|b=8s|c=1d', '2|a=6s|b=9s|c=2d']],
  ['# id,height\n# ----,----\n# checked in May\na,1\nb,2\n', {}, ['a|height=1', 'b|height=2']],
  ['## Fields: id, height\na,1\nb,2\n', {}, ['a|height=1', 'b|height=2']],
  ['// id;height\n\na;1\nb;2\n', {}, ['a|height=1', 'b|height=2']],
  ['# id,height\n# z,9\na,1\nb,2\n', {}, ['a|height=1', 'b|height=2']],
  ['# id | note | height\n#\na||1\nb||2\n', {}, ['a|height=1', 'b|height=2']],
  ['# id | kind\na|rain\nb|wind\n', {}, ['a|kind=rain', 'b|kind=wind']],
  ['# id height\na\t1\nb\t2\n', { headerLine: 1 }, ['a|height=1', 'b|height=2']],
  [
    '# note\na,1\nb,2\n',
    { headerLine: false, idColumn: 'column_1', rename: { column_2: 'height' } },
    ['a|height=1', 'b|height=2'],
  ],
  ['k;height\na;-0999,00\nb;-9.99e2\nc;1,5\n', { missing: ['-999'] }, ['1|k=a', '2|k=b', '3|k=c|height=1.5']],
  ['k;height\na;-999,90\nb;1,5\n', { missing: ['-999.9'] }, ['1|k=a', '2|k=b|height=1.5']],
  ['k,code\na,-0999\n', { missing: ['-999'] }, ['1|k=a|code=-0999']],
  [
    '[{"height": 1.234}, {"height": 1.230}, {"height": "1,5"}]',
    { decimal: ',' },
    ['1|height=1.234', '2|height=1.23', '3|height=1.5'],
  ],
  [FENCED, {}, ['1|a=x']],
  ['```\n{"a": "x"}\n{"a": "y"}\n```', {}, ['1|a=x', '2|a=y']],
  ['```csv\na,b\nx,y\n```\n', {}, ['1|a=x|b=y']],
  ['a,b\nx,"see\n```\n[[1]]\n```"\n', {}, ['1|a=x|b=see\n```\n[[1]]\n```']],
])('%j with %j', async (content, options, expected) => {
  expect(await read(content, options)).toEqual(expected);
});

test.each([
  ['#year,speed\n#yr,m/s\n2020,1\n2021,2\n', {}, /data:1: this comment and that on line 2 both look like headers/],
  ['a,1\nb,2\n', {}, /set streams.headerLine to false/],
  ['a,1,x\nb,2\n', { headerLine: false }, /data:2: the row has 2 cell\(s\), and the first row on line 1 has 3/],
  ['```json\n[{"a": 1}]\n```\n\n```json\n[{"a": 2}]\n```\n', {}, /data:5: a second Markdown fence/],
  ['\n```json\n[\n{"a": }\n]\n```\n', {}, /data:4: this is not valid JSON/],
  ['id,a\n\u00e9,x\ne\u0301,y\n', {}, /data:3: the id "é" is repeated/],
])('%j with %j is refused', async (content, options, message) => {
  await expect(read(content, options)).rejects.toThrow(message);
});

test.each([
  [FENCED, '2 line(s) of text outside its Markdown fence'],
  ['a,b\nx,y\na,b\nz,w\na,b\nu,v\n', 'line 3, like 1 more, repeats the header'],
  ['# name, city\na,Paris\nb,Rome\n', 'the comment on line 1 could be'],
])('%j is read, with a warning', async (content, warning) => {
  expect((await readAll(content)).notes).toContainEqual(expect.stringContaining(warning));
});

test('any JSON may be in a fence, and keeps its lines', () => {
  expect([...jsonValues('file', FENCED)]).toMatchObject([{ line: 4, value: [{ a: 'x' }] }]);
});

test('a step finds a stream however the accent of its id is written', async () => {
  const file = fileWith('streams.csv', 'id,kind\ne\u0301,rain\n\u00fc,rain\nb,wind\n');
  const timeline = [{ retire: { streams: ['\u00e9', 'u\u0308'] } }];
  const { result } = await run({ network: { nodes: 8 }, streams: { file }, timeline }, { workers: 1 });
  expect(result.steps.at(-1).streams).toBe(1);
});

test('damaged sites and fences are read or refused, and never crash the reader', async () => {
  const property = fc.asyncProperty(damaged([RDB, FENCED, '# a | b\n#\n1|2\n3|4\n']), (content) =>
    expectNoCrash(read(content), content),
  );
  await fc.assert(property, { seed: seeded(5), numRuns: effort(150, 1500) });
});

test.each([
  ['many values', () => `id,a\n${Array.from({ length: 600_000 }, (_, row) => `s${row},v${row}\n`).join('')}`],
  ['many objects', () => `[${'{"a":{}},'.repeat(1_500_000)}{}]`],
  ['one long line', () => `a,b\n${'ab,'.repeat(4_000_000)}`],
])('a catalogue of %s that the heap cannot hold is refused, with the way to allow more', SLOW, (_, content) => {
  const folder = folderWith({
    'big.txt': content(),
    'scenario.yaml': 'network: {nodes: 8}\nstreams: {file: big.txt}\n',
  });
  vi.stubEnv('NODE_OPTIONS', '--max-old-space-size=80');
  const { status, stderr } = dbnsim(folder, 'check', join(folder, 'scenario.yaml'));
  vi.unstubAllEnvs();
  expect([status, stderr]).toEqual([
    2,
    expect.stringMatching(/big.txt: reading it needs more memory.*max-old-space-size/s),
  ]);
});
