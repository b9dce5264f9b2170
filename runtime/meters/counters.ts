import { KIND_LIMIT } from '../program/actor.js';
import { sharedFloats } from '../support/int-list.js';

// Each worker keeps one row of whole numbers in shared memory, so that progress can be read during a run.
export const MESSAGES = 0;
export const RESENT = KIND_LIMIT;
export const CUSTOM = 2 * KIND_LIMIT;
const ROW_LENGTH = 3 * KIND_LIMIT;
const ALL_KINDS = [...Array(KIND_LIMIT).keys()];

export function allocateCounters(): Float64Array {
  return sharedFloats(ROW_LENGTH);
}

/** Counts over all workers, up to one moment or between two. */
export class Counts {
  private constructor(private readonly row: Float64Array) {}

  static of(rows: readonly Float64Array[]): Counts {
    const sums = new Float64Array(ROW_LENGTH);
    for (const row of rows) for (let index = 0; index < ROW_LENGTH; index++) sums[index] += row[index];
    return new Counts(sums);
  }

  since(earlier: Counts): Counts {
    return new Counts(this.row.map((count, index): number => count - earlier.row[index]));
  }

  /** Messages sent of these kinds, or of all. Each try at a lost one counts. */
  messages(kinds?: readonly number[]): number {
    return this.sum(MESSAGES, kinds);
  }

  resent(kinds?: readonly number[]): number {
    return this.sum(RESENT, kinds);
  }

  custom(counter: number): number {
    return this.row[CUSTOM + counter];
  }

  private sum(first: number, kinds: readonly number[] = ALL_KINDS): number {
    return kinds.reduce((total, kind): number => total + this.row[first + kind], 0);
  }
}
