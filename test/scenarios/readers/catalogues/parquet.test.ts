// The expected values are those that fixtures/write-parquet.py writes.
import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { PARSERS } from '../../../../scenarios/readers/catalogues/parquet/values.js';
import { read, readAll } from '../../../support/catalogues.js';
import { effort, seeded } from '../../../support/effort.js';
import { damaged, expectNoCrash } from '../../../support/fuzz.js';

const CODECS = ['none', 'snappy', 'gzip', 'brotli', 'zstd', 'lz4'];
const fixture = (name) => readFileSync(new URL(`fixtures/${name}.parquet`, import.meta.url));

test.each(CODECS)('two groups of rows are read under the compression %s', async (codec) => {
  expect(await read(fixture(codec))).toEqual(['a|place=zürich|height=408.5', 'b|height=1250', 'c|place=köln']);
});

test('values of every type are spelled as they were written', async () => {
  const { rows, notes, report } = await readAll(fixture('types'));
  expect(rows).toEqual([
    '9007199254740993|single=0.1|price=-12345678901234567.50|day=2024-01-15|seen=2024-01-15t01:00:00|opens=09:30:00|live=true|levels=0.1|levels=0.2|at.city=bern|tags.unit=m|raw=text',
    '2|price=0.05|day=1969-12-31|seen=1969-12-31t23:59:59.250|live=false',
  ]);
  expect(report).toMatchObject({ format: 'Parquet', columns: 11 });
  expect(notes).toEqual(['row 2 has bytes in "raw" that are not text, and are left out']);
});

test("pandas' durations and periods are as pandas shows them, and its index is left out", async () => {
  const shown = JSON.parse(readFileSync(new URL('fixtures/pandas.json', import.meta.url), 'utf8'));
  const { rows, notes } = await readAll(fixture('pandas'));
  const spell = (row, index) =>
    [index + 1, ...Object.entries(row).map((pair) => pair.join('=').toLowerCase())].join('|');
  expect(rows).toEqual(shown.map(spell));
  expect(notes).toEqual([expect.stringContaining("pandas' index is left out")]);
});

test('a scenario may name the index, and a numeric duration is its count', async () => {
  const options = { idColumn: '__index_level_0__', columns: ['lasts_s'], rename: { lasts_s: 'height' } };
  expect((await read(fixture('pandas'), options)).slice(0, 3)).toEqual(['a|height=0', 'b', 'c|height=-1001']);
});

test("fastparquet's durations are no times of day, and NaT is missing", async () => {
  expect(await readAll(fixture('durations-fastparquet'))).toMatchObject({
    rows: [
      '1|ns=3 days 02:00:00|us=3 days 02:00:00|s=266400',
      '2|ns=-1 days +23:00:00|us=-1 days +23:00:00|s=-3600',
      '3',
    ],
    notes: ['its column "s" has the type "timedelta64[s]", and is read as the stored counts'],
  });
  const options = { columns: ['ns'], rename: { ns: 'height' } };
  expect(await read(fixture('durations-fastparquet'), options)).toEqual([
    '1|height=266400000000',
    '2|height=-3600000000',
    '3',
  ]);
});

test("durations that only Arrow's schema describes are shown like those of pandas", async () => {
  const [long, negative] = ['3 days 02:00:00', '-1 days +23:00:00'];
  expect(await readAll(fixture('durations-pyarrow'))).toMatchObject({
    rows: [`1|objects=${long}|whole=1`, `2|objects=${negative}|whole=2`],
    notes: [],
  });
  const inAllUnits = (text) => ['ns', 'us', 'ms'].map((unit) => `${unit}=${text}`).join('|');
  expect(await read(fixture('durations-polars'))).toEqual([`1|${inAllUnits(long)}`, `2|${inAllUnits(negative)}`, '3']);
});

test('durations whose unit nothing describes are told of', async () => {
  const withoutSchema = fixture('durations-pyarrow').toString('latin1').replace('ARROW:schema', 'OTHER:schema');
  expect(await readAll(Buffer.from(withoutSchema, 'latin1'))).toMatchObject({
    rows: ['1|objects=266400000000|whole=1', '2|objects=-3600000000|whole=2'],
    notes: ['its column "objects" has the type "timedelta", and is read as the stored counts'],
  });
});

test('a time beyond the years of a Date is read', () => {
  // 750 cycles of 400 years, each of 146,097 days.
  expect(PARSERS.dateFromDays(750 * 146_097 + 31)).toBe('+301970-02-01');
  expect(PARSERS.dateFromDays(-(2 ** 31 - 1))).toBe('-infinity');
});

test('streams.records applies to Parquet too', async () => {
  const { rows, notes } = await readAll(fixture('types'), { records: 'at', columns: ['at.city'] });
  expect(rows).toEqual(['9007199254740993/1|at.city=bern']);
  expect(notes).toContain('1 record(s) have no objects at "at", and are left out');
});

test('a fault names its row, and a file that is cut short says so', async () => {
  await expect(read(fixture('none'), { idColumn: 'place' })).rejects.toThrow('data: row 2: the row has no id');
  await expect(read(fixture('none').subarray(0, 200))).rejects.toThrow('cannot read it as Parquet: it is cut short');
});

test('a CSV file may start with the letters that Parquet does', async () => {
  expect(await read('PAR1,PAR2\nx,y\n')).toEqual(['1|par1=x|par2=y']);
});

test('a page that the library would decode for ever is refused', async () => {
  const endless = Buffer.from(fixture('types')).fill(0x48, 336, 337);
  const timeout = AbortSignal.timeout.bind(AbortSignal);
  const impatient = vi.spyOn(AbortSignal, 'timeout').mockImplementation(() => timeout(1500));
  await expect(read(endless)).rejects.toThrow('its pages seem damaged');
  impatient.mockRestore();
});

test('a damaged file is read or refused, and never crashes the reader', async () => {
  const samples = [...CODECS, 'types', 'pandas', 'durations-polars'].map(fixture);
  const changed = fc
    .tuple(fc.constantFrom(...samples), fc.nat(10_000), fc.nat(255))
    .map(([sample, at, byte]) => Buffer.from(sample).fill(byte, at % sample.length, (at % sample.length) + 1));
  const property = fc.asyncProperty(fc.oneof(damaged(samples), changed), (content) => expectNoCrash(read(content)));
  await fc.assert(property, { seed: seeded(8), numRuns: effort(6, 100) });
});
