import { z } from 'zod';
import { SECONDS_PER_YEAR } from '../../metrics/support/text.js';
import type { Place } from '../errors/place.js';
import { oneOf } from './fields.js';

/** Without a physical layer, time has no unit, and these are only a convention. */
const PLAIN_TICKS_PER_YEAR = 120_000;
const MOST_PLAIN_YEARS = 1000;
export const MOST_REAL_YEARS = 100;
/** A century must stay a whole number of ticks that a double holds exactly. */
export const MOST_TICKS_PER_MS = 1000;
export const MOST_DELAY_TICKS = 100_000;
/** Ticks of real time may be as fine as a microsecond. */
export const MOST_PHYSICAL_DELAY_TICKS = 10_000_000;

export const ticks = z.int().min(1);

const MS_IN = { ms: 1, seconds: 1000, minutes: 60_000, hours: 3_600_000, days: 86_400_000 };

type Unit = 'ticks' | keyof typeof MS_IN | 'months' | 'years';

function fieldsOf(ticks: z.ZodNumber, amount: z.ZodNumber): Record<Unit, z.ZodOptional<z.ZodNumber>> {
  const some = amount.optional();
  return {
    ticks: ticks.optional(),
    ms: some,
    seconds: some,
    minutes: some,
    hours: some,
    days: some,
    months: some,
    years: some,
  };
}

export const durationFields = fieldsOf(ticks, z.number().positive());

export const DURATION_KEYS = Object.keys(durationFields);
export const duration = z.strictObject(durationFields).superRefine(oneOf(DURATION_KEYS, 'required'));
export type Duration = z.output<typeof duration>;

/** A time after some start, which may be none. */
export const offset = z
  .strictObject(fieldsOf(z.int().min(0), z.number().min(0)))
  .superRefine(oneOf(DURATION_KEYS, 'required'));

export function durationKeyOf(given: Duration): string | undefined {
  return DURATION_KEYS.find((key): boolean => given[key as keyof Duration] !== undefined);
}

/** How long things take in ticks. */
export class Calendar {
  readonly ticksPerYear: number;

  /** `ticksPerMs` is given under a physical layer, where ticks are real time. */
  constructor(readonly ticksPerMs: number | undefined) {
    this.ticksPerYear = ticksPerMs === undefined ? PLAIN_TICKS_PER_YEAR : SECONDS_PER_YEAR * 1000 * ticksPerMs;
  }

  /** Any time at all takes a tick. */
  ticksOf({ ticks = 0, months = 0, years = 0, ...real }: Duration): number {
    const ms = Object.entries(MS_IN).reduce(
      (sum, [unit, each]): number => sum + each * (real[unit as keyof typeof MS_IN] ?? 0),
      0,
    );
    const exact = ticks + ms * (this.ticksPerMs ?? 0) + months * (this.ticksPerYear / 12) + years * this.ticksPerYear;
    return exact > 0 ? Math.max(1, Math.round(exact)) : 0;
  }

  /** The ticks of a duration that the user wrote at `place`. */
  check(given: Duration, place: Place): number {
    const key = durationKeyOf(given) ?? 'ticks';
    if (key in MS_IN) this.needRealTime(key, place.at(key));
    const mostYears = this.ticksPerMs === undefined ? MOST_PLAIN_YEARS : MOST_REAL_YEARS;
    const most = Math.round(mostYears * this.ticksPerYear);
    if (this.ticksOf(given) > most)
      place.at(key).fail(`a duration must be at most ${mostYears} years, which is ${most} ticks`);
    return this.ticksOf(given);
  }

  needRealTime(what: string, place: Place): number {
    return (
      this.ticksPerMs ??
      place.fail(`${what} needs real time, which a "physical" section brings. "physical: {}" is enough.`)
    );
  }
}
