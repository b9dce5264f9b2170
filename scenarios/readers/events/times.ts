// The times of a log: seconds into the step, times of day, or dates, which count from the earliest.
import { quote } from '../../errors/input-error.js';
import type { Place } from '../../errors/place.js';

export interface WrittenTime {
  value: string | number;
  place: Place;
}

const CLOCK = /^(\d+):([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))?\s?([ap]m)?\s?(z|utc|gmt)?(?:\s?([+-])(\d\d):?(\d\d)?)?$/i;
const DATE = /^(\d{1,4})([-/. ])(\d\d?|[a-z]{3,9})\2(\d{1,4})(?:(?:t|,?\s+)(.+))?$/i;
const MONTHS = 'january february march april may june july august september october november december'.split(' ');
/** A spreadsheet counts dates in days, and these are the years 2000 to 2050. */
const SHEET_DAYS = { least: 36_526, most: 54_789, span: 366 };
const SECONDS_PER_DAY = 86_400;
/** As seconds into a step these would be over 30 years, and as Unix times they are after 2001. */
const LEAST_UNIX_SECONDS = 1e9;
const LEAST_UNIX_MS = 1e12;

type Order = 'day first' | 'month first';

export function looksLikeDate(text: string): boolean {
  // Digits in groups are a number.
  return DATE.test(text) && !/^[\d ]+$/.test(text);
}

/** Seconds from midnight in UTC, or NaN. */
function clockSeconds(text: string, mostHours: number): number {
  const [, hours, minutes, seconds = '0', half, , sign, zoneHours = '0', zoneMinutes = '0'] = CLOCK.exec(text) ?? [];
  if (Number(hours) > (half ? 12 : mostHours)) return Number.NaN;
  const hour = half ? (Number(hours) % 12) + (half.toLowerCase() === 'pm' ? 12 : 0) : Number(hours);
  const zone = (sign === '-' ? -1 : 1) * (60 * Number(zoneHours) + Number(zoneMinutes));
  return 60 * (60 * hour + Number(minutes) - zone) + Number(seconds.replace(',', '.'));
}

/** Unix time, or NaN. `order` is for a date with slashes or dashes that ends with its year. */
function dateSeconds(text: string, order: Order): number {
  const [, first, mark, second, third, clock = '0:00'] = DATE.exec(text) as RegExpExecArray;
  const named = MONTHS.findIndex((name): boolean => name.startsWith(second.toLowerCase()));
  const isDayFirst = named >= 0 || mark === '.' || order === 'day first';
  const fields =
    first.length === 4 ? [first, second, third] : isDayFirst ? [third, second, first] : [third, first, second];
  const [year, month, day] = fields.map((field): number =>
    named >= 0 && field === second ? named + 1 : Number(field),
  );
  const date = new Date(Date.UTC(year < 100 ? 2000 + year : year, month - 1, day));
  const exists = date.getUTCMonth() === month - 1 && date.getUTCDate() === day;
  return exists ? date.getTime() / 1000 + clockSeconds(clock, 24) : Number.NaN;
}

function refuse({ value, place }: WrittenTime): never {
  return place.fail(`the time ${quote(value)} cannot be read. Write seconds, or a date such as 2026-03-04 08:30:00.`);
}

function fromEarliest(seconds: readonly number[]): number[] {
  const earliest = seconds.reduce((least, one): number => Math.min(least, one), Number.POSITIVE_INFINITY);
  return seconds.map((one): number => one - earliest);
}

/** 03/04/2026 could be either. Some other date of the file mostly tells, and where all are of one day it does not matter. */
function readDates(times: readonly WrittenTime[]): number[] {
  const readings = (['day first', 'month first'] as const).map((order): number[] =>
    times.map(({ value }): number => dateSeconds(String(value), order)),
  );
  const whole = readings.filter((seconds): boolean => !seconds.some(Number.isNaN)).map(fromEarliest);
  if (whole.length === 0)
    refuse(times[Math.max(...readings.map((seconds): number => seconds.findIndex(Number.isNaN)))]);
  const doubtful =
    whole.length > 1
      ? whole[0].findIndex((seconds, at) => Math.abs(seconds - whole[1][at]) >= SECONDS_PER_DAY / 2)
      : -1;
  if (doubtful < 0) return whole[0];
  const { value, place } = times[doubtful];
  return place.fail(`${quote(value)} may have its day or its month first. Write dates as in 2026-03-04.`);
}

/** Gives each as seconds into the step. */
export function readTimes(times: readonly WrittenTime[], notes: string[]): number[] {
  const isDate = ({ value }: WrittenTime): boolean => typeof value === 'string' && looksLikeDate(value);
  const plain = times.map((time): number => {
    const { value } = time;
    const seconds = isDate(time)
      ? 0
      : typeof value === 'number'
        ? value
        : clockSeconds(value, Number.POSITIVE_INFINITY);
    if (seconds < 0) time.place.fail(`the time ${quote(value)} is before the step starts`);
    return Number.isFinite(seconds) ? seconds : refuse(time);
  });
  const odd = times.find((time): boolean => isDate(time) !== isDate(times[0]));
  odd?.place.fail(
    `the times ${quote(times[0].value)} and ${quote(odd.value)} cannot be compared. Write all as dates, or none.`,
  );
  if (times.length > 0 && isDate(times[0])) return readDates(times);
  const isSheetDay = (days: number): boolean =>
    days > SHEET_DAYS.least && days < SHEET_DAYS.most && Math.abs(days - plain[0]) < SHEET_DAYS.span;
  if (plain.every(isSheetDay) && !plain.every(Number.isInteger))
    notes.push("its times are read as seconds, though they look like a spreadsheet's dates without their format");
  if (times.length === 0 || plain.some((seconds): boolean => seconds < LEAST_UNIX_SECONDS)) return plain;
  const isInMs = plain.every((time): boolean => time >= LEAST_UNIX_MS);
  notes.push(
    `its times are read as Unix times in ${isInMs ? 'milliseconds' : 'seconds'}, and counted from the earliest`,
  );
  return fromEarliest(plain).map((time): number => (isInMs ? time / 1000 : time));
}
