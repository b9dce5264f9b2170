// The expected values are those of each case's EXPECTED.txt.
import { join } from 'node:path';
import { afterEach, expect, test, vi } from 'vitest';
import { run } from '../../../../scenarios/index.js';
import { read, readFile } from '../../../support/catalogues.js';
import { command } from '../../../support/command.js';
import { ROOT } from '../../../support/files.js';

const CASES = join(ROOT, 'test/cases/files');
const inCase = (file, options = {}) => readFile(join(CASES, file), options);
const found = async (scenario) => {
  const { queries } = await run(join(CASES, scenario), { workers: 1 });
  return queries.map((query) => query.found);
};

afterEach(() => vi.unstubAllEnvs());

test('a padded placeholder is missing in a numeric column', async () => {
  expect(await found('05-padded-missing-number/scenario.yaml')).toEqual([['c']]);
});

test.each([
  ['10-commented-header-spaced/stations.txt', { rows: 5, columns: 4, format: 'bar-separated, header on line 1' }],
  ['17-fixed-width-no-header/stations.txt', { rows: 3, columns: 7 }],
  ['22-fenced-json/streams.json', { rows: 6, format: 'JSON' }],
  ['24-rdb-two-sites/sites.rdb', { rows: 5, columns: 7 }],
])('%s has %j', async (file, counts) => {
  expect((await inCase(file)).report).toMatchObject(counts);
});

test('a name with spaces is one cell of a fixed-width row', async () => {
  const { rows } = await inCase('17-fixed-width-no-header/stations.txt', { columns: ['column_5', 'column_7'] });
  expect(rows[1]).toBe('2|column_5=old mill road|column_7=2020');
});

test('one NGSI-LD entity gives what its flat form gives', async () => {
  const flat = await read('{"id": "urn:x:Device:1", "type": "Device", "measures": "rain"}');
  expect(flat).toEqual(['urn:x:Device:1|type=device|measures=rain']);
  expect((await inCase('18-single-ngsi-entity/device.jsonld')).rows).toEqual(flat);
});

test('a fastText model is refused by name', async () => {
  const { status, stderr } = await command(join(CASES, '19-fasttext-bin-message'), 'run', 'scenario.yaml');
  expect([status, stderr]).toEqual([2, expect.stringMatching(/fastText binary model.*\.vec file/)]);
});

test("each site's values in an RDB file go under its own names", async () => {
  const { rows } = await inCase('24-rdb-two-sites/sites.rdb', { drop: ['agency_cd', 'datetime'] });
  expect(rows.slice(2, 4)).toEqual([
    '3|site_no=09990001|02_00060_00003=23|02_00060_00003_cd=a:e',
    '4|site_no=09990002|01_00060_00003=310|01_00060_00003_cd=a',
  ]);
});

test.each([
  ['date1904-true', '2024-01-15'],
  ['zero-padded', '03161500'],
  ['yyyymmdd', '20240115'],
  ['time-only', '9:00'],
  ['iso-date', '2024-01-15'],
  ['no-cell-refs', '1'],
])('%s.xlsx shows %s in every time zone', async (name, shown) => {
  for (const zone of ['UTC', 'America/Los_Angeles', 'Pacific/Auckland']) {
    vi.stubEnv('TZ', zone);
    expect((await inCase(`23-xlsx-values/${name}.xlsx`)).rows).toEqual([`s0|kind=k|v=${shown}`]);
  }
});

test('whole hours in a workbook are whole', async () => {
  const { rows } = await inCase('23-xlsx-values/hours.xlsx');
  const times = Array.from({ length: 24 }, (_, hour) => (hour ? `t${String(hour).padStart(2, '0')}:00:00` : ''));
  expect(rows.map((row) => row.split('v=')[1])).toEqual(times.map((time) => `2024-01-15${time}`));
  expect(await found('23-xlsx-values/hours.yaml')).toEqual([['s1'], ['s2'], ['s3']]);
});

test('streams.decimal does not apply to number cells', async () => {
  const [small, large] = await found('23-xlsx-values/decimal.yaml');
  expect(small).toEqual(expect.arrayContaining(['s0', 's1']));
  expect(large).toEqual([]);
});

test('a formula with no stored value draws a warning that names its cell', async () => {
  const { notes } = await inCase('23-xlsx-values/formulas.xlsx');
  expect(notes).toContainEqual(expect.stringMatching(/^cell C3 has a formula with no stored value/));
});

test('each row beside a merged cell has its value', async () => {
  const { rows, notes } = await inCase('42-xlsx-merged/merged.xlsx', { columns: ['site'] });
  expect(rows.map((row) => row.split('|')[1])).toEqual(['site=north', 'site=north', 'site=north', 'site=south']);
  expect(notes).toEqual([]);
});

test('the one visible sheet is read, and a hidden one when it is named', async () => {
  const { report, notes } = await inCase('43-xlsx-hidden-sheet/hidden.xlsx');
  expect(report.format).toContain('sheet "Sheet"');
  expect(notes).toEqual(['its hidden sheet(s) "lists" are left out']);
  const named = await inCase('43-xlsx-hidden-sheet/hidden.xlsx', { sheet: 'lists', headerLine: false });
  expect(named.report.format).toContain('sheet "lists"');
});

test("pandas' numbers of rows are no attribute, and a scenario that drops them still runs", async () => {
  const { rows } = await inCase('44-parquet-pandas-index/index.parquet');
  expect(rows.join()).not.toContain('index_level');
  expect((await inCase('44-parquet-pandas-index/index.parquet', { drop: ['__index_level_0__'] })).rows).toEqual(rows);
});

test('the largest timestamp is infinity', async () => {
  expect((await inCase('45-parquet-far-timestamp/infinity.parquet')).rows.join()).toContain('until=infinity');
});
