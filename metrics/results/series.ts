// Time inside a step.

import type { ResponseTimes } from '../queries/tally.js';
import { type Intervals, MOST_POINTS } from './intervals.js';

export interface SeriesPoint {
  /** Since the step began. */
  start: number;
  /** Of the queries that were asked in the interval, whenever they ended. */
  queries: number;
  /** Their rate: a second, or where the unit is ticks, a tick. */
  offered: number;
  recall: number | null;
  availability: number | null;
  /** The share of their messages that were. */
  misled: number | null;
  response: ResponseTimes | null;
  dropped: number;
  /** Messages of upkeep that were sent in it. */
  upkeep: number;
  /** Entries a node, at its end. */
  meanTable: number | null;
}

export interface Series {
  /** Of all its times. */
  unit: 'ms' | 'ticks';
  interval: number;
  points: SeriesPoint[];
  /** Of the last point, which is before the end of its interval if the step was. Stored results may lack it. */
  end?: number;
  /** The first of each kind in each interval. */
  events: { at: number; kind: string }[];
}

export interface Happening {
  tick: number;
  kind: string;
}

/** Each list has pairs of a tick and the messages of upkeep that were sent in it. */
function eachUpkeep(upkeep: readonly Float64Array[], visit: (tick: number, messages: number) => void): void {
  for (const pairs of upkeep) for (let at = 0; at < pairs.length; at += 2) visit(pairs[at], pairs[at + 1]);
}

/** It covers the time of the queries, and of any upkeep or event up to as long again before or after them. */
export function seriesOf(
  intervals: Intervals,
  upkeep: readonly Float64Array[],
  happenings: readonly Happening[],
  endTick: number,
): Series {
  const { startTick, ticksPerMs, ticksPerUnit, firstAsked, lastAsked } = intervals;
  const reach = Math.max(lastAsked - firstAsked, MOST_POINTS);
  const isNear = (tick: number): boolean =>
    tick >= Math.max(startTick, firstAsked - reach) && tick <= lastAsked + reach;
  let [from, to] = [firstAsked, lastAsked];
  const include = (tick: number): void => {
    if (isNear(tick)) [from, to] = [Math.min(from, tick), Math.max(to, tick)];
  };
  eachUpkeep(upkeep, include);
  for (const { tick } of happenings) include(tick);
  const interval = intervals.intervalFor(to - from);
  const numberOf = (tick: number): number => intervals.numberOf(tick, interval);
  const asked = intervals.asked(interval);
  // A load with a duration may end early in its last interval. One that ends with its last query has no end of its own.
  const { spreadUntil = 0 } = intervals;
  const loadLength = spreadUntil > lastAsked ? (spreadUntil - startTick) / ticksPerUnit : Number.POSITIVE_INFINITY;
  const points = Array.from({ length: numberOf(to) - numberOf(from) + 1 }, (_, index): SeriesPoint => {
    const number = numberOf(from) + index;
    const { queries = 0, traffic = 0, misled = 0, dropped = 0, responses } = asked.get(number) ?? {};
    const found = intervals.foundIn(number, interval);
    return {
      start: Number((number * interval).toPrecision(15)),
      queries,
      offered:
        queries &&
        (queries * (ticksPerMs === undefined ? 1 : 1000)) / Math.min(loadLength - number * interval, interval),
      recall: found?.recall.value ?? null,
      availability: found?.availability.value ?? null,
      misled: traffic > 0 ? misled / traffic : null,
      response: responses?.times(ticksPerUnit) ?? null,
      dropped,
      upkeep: 0,
      meanTable: intervals.tables.findLast(({ tick }): boolean => numberOf(tick) === number)?.mean ?? null,
    };
  });
  eachUpkeep(upkeep, (tick, messages): void => {
    if (tick > startTick && isNear(tick)) points[numberOf(tick) - numberOf(from)].upkeep += messages;
  });
  const events = new Map<string, Series['events'][number]>();
  for (const { tick, kind } of happenings.toSorted((one, other): number => one.tick - other.tick)) {
    const key = `${numberOf(tick)} ${kind}`;
    if (isNear(tick) && !events.has(key)) events.set(key, { at: (tick - startTick) / ticksPerUnit, kind });
  }
  const end = Math.min(
    (Math.min(endTick, lastAsked + reach) - startTick) / ticksPerUnit,
    points[points.length - 1].start + interval,
  );
  return { unit: ticksPerMs === undefined ? 'ticks' : 'ms', interval, points, end, events: [...events.values()] };
}

/** A second, or where the unit is ticks, a tick. A last point of under half an interval is too short, and takes in the one before. */
export function rateOf(key: 'upkeep' | 'dropped', point: SeriesPoint, series: Series): number {
  const { points, interval, unit, end = Number.POSITIVE_INFINITY } = series;
  const length = Math.min(interval, end - point.start);
  const before = length < interval / 2 ? points.at(-2) : undefined;
  const rate = before ? (before[key] + point[key]) / (interval + length) : point[key] && point[key] / length;
  return unit === 'ms' ? 1000 * rate : rate;
}
