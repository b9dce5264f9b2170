// Sorts queries into the intervals of a series as they come, before the length of those intervals is known.
//
// An interval is 1, 2 or 5 times a power of ten, and the longer the step lasts, the fewer of those remain possible. So
// time is cut into **pieces** at the bounds of all that do. Whichever is chosen in the end, it is made of whole pieces.

import { ASKED_AT, DROPPED, MISLED, type Outcome, TRAFFIC } from '../queries/outcome.js';
import { FoundShares, QueryListener, Responses } from '../queries/tally.js';

export const MOST_POINTS = 60;
/** The clock ends before so many ticks. */
const LONGEST_TICKS = 2 ** 53;

/** Against rounding errors. It is in ticks, since any share of an interval would be many ticks of a long one. */
const SLACK_TICKS = 1e-4;

/** The least of 1, 2, 5, 10, 20 and so on that is no less than `least`. */
function roundInterval(least: number): number {
  const power = 10 ** Math.floor(Math.log10(least));
  return [1, 2, 5, 10].map((factor): number => factor * power).find((interval): boolean => interval >= least) as number;
}

/** The queries of a piece, or of an interval. */
export class Asked {
  queries = 0;
  dropped = 0;
  traffic = 0;
  misled = 0;
  readonly responses = new Responses();

  constructor(readonly firstTick: number) {}

  addAll({ queries, dropped, traffic, misled, responses }: Asked): void {
    this.queries += queries;
    this.dropped += dropped;
    this.traffic += traffic;
    this.misled += misled;
    this.responses.addAll(responses);
  }
}

/** A length of interval that is still possible. A sum of fractions depends on its order, so each has its own shares. */
interface Candidate {
  interval: number;
  shares: Map<number, FoundShares>;
  latest: FoundShares;
  /** Up to this tick, a query surely falls in the latest interval. */
  lastTick: number;
}

export class Intervals extends QueryListener {
  firstAsked = Number.POSITIVE_INFINITY;
  lastAsked = 0;
  readonly ticksPerUnit: number;
  /** The mean table at some ticks, in order. */
  readonly tables: { tick: number; mean: number }[] = [];
  private candidates: Candidate[] = [];
  private pieces: Asked[] = [];

  constructor(
    readonly startTick: number,
    readonly ticksPerMs: number | undefined,
  ) {
    super();
    this.ticksPerUnit = ticksPerMs ?? 1;
  }

  /** For a series of so many ticks. */
  intervalFor(ticks: number): number {
    return roundInterval(Math.max(1, ticks / MOST_POINTS) / this.ticksPerUnit);
  }

  /** What is sent as a step begins arrives in its first tick, so an interval includes its end and not its start. */
  numberOf(tick: number, interval: number): number {
    return Math.max(0, Math.ceil((tick - this.startTick - SLACK_TICKS) / this.ticksPerUnit / interval) - 1);
  }

  /** When the tables are next to be measured after a tick: at the end of an interval, if the series lasts as long as the load. */
  nextLookAfter(tick: number): number {
    const { spreadUntil = 0, startTick } = this;
    if (tick >= spreadUntil) return Number.POSITIVE_INFINITY;
    const interval = this.intervalFor(spreadUntil - startTick);
    const end = startTick + (this.numberOf(tick + 1, interval) + 1) * interval * this.ticksPerUnit;
    return Math.min(Math.max(Math.floor(end), tick + 1), spreadUntil);
  }

  add({ row }: Outcome): void {
    const tick = row[ASKED_AT];
    if (this.pieces.length === 0) this.begin(tick);
    this.lastAsked = tick;
    let isNewPiece = false;
    for (const candidate of this.candidates) {
      if (tick > candidate.lastTick && this.turnTo(candidate, tick)) isNewPiece = true;
      candidate.latest.add(row);
    }
    if (isNewPiece) this.cut(tick);
    const piece = this.pieces[this.pieces.length - 1];
    piece.queries++;
    piece.dropped += row[DROPPED];
    piece.traffic += row[TRAFFIC];
    piece.misled += row[MISLED];
    piece.responses.add(row);
  }

  /** By the number of the interval. */
  asked(interval: number): Map<number, Asked> {
    return new Map(this.joined([interval]).map((asked) => [this.numberOf(asked.firstTick, interval), asked]));
  }

  foundIn(number: number, interval: number): FoundShares | undefined {
    return this.candidates.find((candidate): boolean => candidate.interval === interval)?.shares.get(number);
  }

  private begin(tick: number): void {
    this.firstAsked = tick;
    const longest = this.intervalFor(LONGEST_TICKS);
    for (let interval = this.intervalFor(0); interval <= longest; interval = roundInterval(1.5 * interval))
      this.candidates.push({ interval, shares: new Map(), latest: new FoundShares(), lastTick: -1 });
  }

  /** Returns whether the tick begins an interval. */
  private turnTo(candidate: Candidate, tick: number): boolean {
    const { interval, shares } = candidate;
    const number = this.numberOf(tick, interval);
    candidate.lastTick = this.startTick + (number + 1) * interval * this.ticksPerUnit - 1;
    if (shares.has(number)) return false;
    candidate.latest = new FoundShares();
    shares.set(number, candidate.latest);
    return true;
  }

  private cut(tick: number): void {
    const least = this.intervalFor(tick - this.firstAsked);
    if (this.candidates[0].interval < least) {
      this.candidates = this.candidates.filter(({ interval }): boolean => interval >= least);
      this.pieces = this.joined(this.candidates.map(({ interval }): number => interval));
    }
    this.pieces.push(new Asked(tick));
  }

  /** The pieces, with those as one that no interval of these lengths parts. */
  private joined(intervals: readonly number[]): Asked[] {
    const joined: Asked[] = [];
    for (const piece of this.pieces) {
      const last = joined.at(-1);
      const isParted = (interval: number): boolean =>
        !last || this.numberOf(last.firstTick, interval) !== this.numberOf(piece.firstTick, interval);
      if (intervals.some(isParted)) joined.push(new Asked(piece.firstTick));
      joined[joined.length - 1].addAll(piece);
    }
    return joined;
  }
}
