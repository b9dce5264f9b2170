// pandas stores durations and periods as bare counts, and tells what they are in the file's metadata.
import type { FileMetaData, SchemaElement } from 'hyparquet';
import { z } from 'zod';
import { normalize } from '../../../../actors/coding/vocabulary.js';
import { quote } from '../../../errors/input-error.js';
import { arrowDurations } from './arrow.js';
import { instant, remainder } from './values.js';

type Show = (count: bigint) => string;

const description = z.object({
  columns: z.array(
    z.object({ field_name: z.string().nullish(), numpy_type: z.string(), pandas_type: z.unknown().optional() }),
  ),
});
const PER_SECOND: Record<string, bigint | undefined> = { s: 1n, ms: 1000n, us: 1_000_000n, ns: 1_000_000_000n };
/** The frequencies that pandas 2.2 renamed. */
const RENAMED: Record<string, string | undefined> = { A: 'Y', H: 'h', T: 'min', S: 's', L: 'ms', U: 'us', N: 'ns' };
const WEEKDAYS = ['MON', 'TUE', 'WED', 'THU', 'FRI', 'SAT', 'SUN'];
const DAY = 86_400n;
const NOT_A_TIME = -(2n ** 63n);

/** As in "-1 days +23:00:00": only the days are negative. */
function duration(count: bigint, perSecond: bigint): string {
  const rest = remainder(count, DAY * perSecond);
  const time = instant(rest, perSecond).split('T')[1];
  return `${(count - rest) / (DAY * perSecond)} days ${count < 0n ? '+' : ''}${time.replace(/\.\d{3}$/, '$&000')}`;
}

function date(days: bigint): string {
  return instant(days * DAY, 1n).split('T')[0];
}

function minute(minutes: bigint): string {
  return instant(minutes * 60n, 1n)
    .replace('T', ' ')
    .slice(0, -':00'.length);
}

/** The year, and the part of it from 1. */
function inYear(count: bigint, parts: bigint): [year: bigint, part: string] {
  const part = remainder(count, parts);
  return [1970n + (count - part) / parts, String(part + 1n)];
}

/** A period is counted from the one of 1970-01-01, which was a Thursday. */
function periodOf(unit: string, anchor = 'SUN'): Show | undefined {
  const perSecond = PER_SECOND[unit];
  if (perSecond)
    return (count): string => {
      const fraction = remainder(count, perSecond);
      const digits = String(perSecond + fraction).slice(1);
      return instant(count - fraction, perSecond).replace('T', ' ') + (digits && `.${digits}`);
    };
  const firstEnd = BigInt((WEEKDAYS.indexOf(anchor) + 1) % 7) - 4n;
  const shows: Record<string, Show | undefined> = {
    Y: (count) => String(1970n + count),
    Q: (count) => inYear(count, 4n).join('Q'),
    M: (count) =>
      inYear(count, 12n)
        .join('-')
        .replace(/-(?=\d$)/, '-0'),
    W: (count) => `${date(7n * count + firstEnd - 6n)}/${date(7n * count + firstEnd)}`,
    B: (count) => date(((count + 3n - remainder(count + 3n, 5n)) / 5n) * 7n + remainder(count + 3n, 5n) - 3n),
    D: date,
    h: (count) => minute(60n * count),
    min: minute,
  };
  return Object.hasOwn(shows, unit) ? shows[unit] : undefined;
}

function showOf(type: string): Show | undefined {
  const perSecond = PER_SECOND[/^(?:timedelta64|duration)\[([mun]?s)\]/.exec(type)?.[1] ?? ''];
  if (perSecond) return (count): string => duration(count, perSecond);
  const [, unit, anchor] = /^period\[\d*([A-Z]|h|min|[mun]?s)(?:-([A-Z]{3}))?\]$/.exec(type) ?? [];
  return unit ? periodOf(RENAMED[unit] ?? unit, anchor) : undefined;
}

/**
 * fastparquet marks a duration as a time of day in microseconds. It converts nanoseconds to those, but stores coarser
 * units as they are and reads them back wrongly, so their unit is in doubt.
 */
function unmarkTimeOfDay(element: SchemaElement, type: string): Show | undefined {
  element.converted_type = undefined;
  element.logical_type = undefined;
  return /\[[un]s\]/.test(type) ? showOf('timedelta64[us]') : undefined;
}

/** By column: the types of those among `counts` that pandas calls durations or periods. */
function pandasTimes(
  { key_value_metadata: pairs }: FileMetaData,
  counts: ReadonlyMap<string, SchemaElement>,
  notes: string[],
): Map<string, string> {
  const text = pairs?.find(({ key }): boolean => key === 'pandas')?.value;
  const types = new Map<string, string>();
  if (text === undefined) return types;
  try {
    const { columns } = description.parse(JSON.parse(text));
    for (const { field_name: name, numpy_type: type, pandas_type: kind } of columns) {
      const element = counts.get(name ?? '');
      if (!element) continue;
      // Python's own durations are described as mere objects, and its whole numbers are not.
      if (kind === 'object' && type === 'object' && !element.converted_type && !element.logical_type)
        types.set(element.name, 'timedelta');
      else if (/^(period|timedelta|duration)/.test(type)) types.set(element.name, type);
    }
  } catch {
    notes.push(
      "pandas' description of its columns is damaged, so durations and periods may be read as the stored counts",
    );
  }
  return types;
}

export class PandasFrame {
  /** The columns of durations and periods. One that is numeric, or whose unit is not known, keeps its counts. */
  private readonly shows = new Map<string, Show | undefined>();

  constructor(metadata: FileMetaData, numeric: readonly string[], notes: string[]) {
    const wholeNumbers = metadata.schema.filter(({ type }): boolean => type === 'INT64');
    const counts = new Map(wholeNumbers.map((element) => [element.name, element]));
    for (const [name, type] of new Map([...pandasTimes(metadata, counts, notes), ...arrowDurations(metadata, notes)])) {
      const element = counts.get(name);
      if (!element) continue;
      const show = element.converted_type === 'TIME_MICROS' ? unmarkTimeOfDay(element, type) : showOf(type);
      const isNumeric = numeric.includes(normalize(name));
      this.shows.set(name, isNumeric ? undefined : show);
      if (!show && !isNumeric)
        notes.push(`its column ${quote(name)} has the type ${quote(type)}, and is read as the stored counts`);
    }
  }

  /** An index with a name is a column like any other. */
  isIndex(column: string): boolean {
    return /^__index_level_\d+__$/.test(column);
  }

  shown(record: Record<string, unknown>): Record<string, unknown> {
    for (const [name, show] of this.shows) {
      const count = record[name];
      if (count === NOT_A_TIME) record[name] = null;
      else if (show && typeof count === 'bigint') record[name] = show(count);
    }
    return record;
  }
}
