// Queries that arrive at their own ticks, while the engine runs on.

import type { QueryRequest } from '../../../metrics/queries/asked.js';
import type { QueryListener } from '../../../metrics/queries/tally.js';
import type { GroundTruth } from '../../../metrics/truth/ground-truth.js';

/** So many are drawn while the workers wait: at the start, and after a change. The rest are drawn while they run. */
export const FIRST_OFFERED = 256;

export interface ArrivalPlan {
  /** Ascending, and all still to come. */
  ticks: Iterator<number>;
  /** It must depend on nothing but its arguments, since a change to the truth has it asked for again. */
  request(index: number, truth: GroundTruth): QueryRequest | undefined;
  listeners: readonly QueryListener[];
}

export interface Arrival {
  tick: number;
  request: QueryRequest;
  listeners: readonly QueryListener[];
}

class Source {
  /** Of the next to arrive. */
  index = 0;
  /** From that one on, as far as they have been worked out. */
  private readonly ticks: number[] = [];
  private requests: (QueryRequest | undefined)[] = [];
  private drawnAt = -1;

  constructor(readonly plan: ArrivalPlan) {}

  /** That of the arrival so many after the next, if there is one. */
  tickAfter(count: number): number | undefined {
    const { ticks } = this;
    while (ticks.length <= count) {
      const next = this.plan.ticks.next();
      if (next.done) return undefined;
      ticks.push(next.value);
    }
    return ticks[count];
  }

  isUnderWay(truth: GroundTruth): boolean {
    return this.index >= FIRST_OFFERED && this.drawnAt === truth.version;
  }

  /** Draws those up to a tick that it has not drawn from this truth, and returns how many there are in all. */
  draw(horizon: number, truth: GroundTruth): number {
    if (this.drawnAt !== truth.version) this.requests = [];
    this.drawnAt = truth.version;
    let count = 0;
    for (; (this.tickAfter(count) ?? Number.NaN) <= horizon; count++)
      if (count === this.requests.length) this.requests.push(this.plan.request(this.index + count, truth));
    return count;
  }

  appendUpTo(horizon: number, truth: GroundTruth, out: Arrival[]): void {
    for (let place = 0, count = this.draw(horizon, truth); place < count; place++) {
      const request = this.requests[place];
      if (request) out.push({ tick: this.ticks[place], request, listeners: this.plan.listeners });
    }
  }

  pass(now: number): void {
    let count = 0;
    while ((this.tickAfter(count) ?? Number.NaN) <= now) count++;
    this.ticks.splice(0, count);
    this.requests.splice(0, count);
    this.index += count;
  }
}

/** The arrivals of all the steps that are running. */
export class Arrivals {
  private sources: Source[] = [];

  add(plan: ArrivalPlan): void {
    const source = new Source(plan);
    if (source.tickAfter(0) !== undefined) this.sources.push(source);
  }

  get isEmpty(): boolean {
    return this.sources.length === 0;
  }

  /** The listeners of the one source, once that is past the first queries, whose stretch is measured. */
  get soleLongLoad(): readonly QueryListener[] | undefined {
    const [first, second] = this.sources;
    return first && !second && first.index >= FIRST_OFFERED ? first.plan.listeners : undefined;
  }

  /** How many of each source the next run should meet, if `most` can have been drawn for it. */
  countFor(truth: GroundTruth, most: number): number {
    return this.sources.every((source): boolean => source.isUnderWay(truth)) ? most : FIRST_OFFERED;
  }

  /** How far a run may go, so that it meets only so many of each source. */
  horizon(until: number, count: number): number {
    return Math.min(until, ...this.sources.map((source): number => source.tickAfter(count) ?? until));
  }

  /** Those up to a tick, in order. They stay until they have passed. */
  upTo(horizon: number, truth: GroundTruth): Arrival[] {
    const arrivals: Arrival[] = [];
    for (const source of this.sources) source.appendUpTo(horizon, truth, arrivals);
    return this.sources.length > 1 ? arrivals.sort((one, other): number => one.tick - other.tick) : arrivals;
  }

  drawAhead(horizon: number, truth: GroundTruth): void {
    for (const source of this.sources) source.draw(horizon, truth);
  }

  pass(now: number): void {
    for (const source of this.sources) source.pass(now);
    this.sources = this.sources.filter((source): boolean => source.tickAfter(0) !== undefined);
  }
}
