import { createHash, type Hash } from 'node:crypto';
import { DROPPED, type Outcome } from '../queries/outcome.js';
import type { Census } from '../tables/census.js';

/** The fields of an outcome up to this one are hashed. */
const HASHED_FIELDS = DROPPED + 1;
const ROWS_AT_ONCE = 256;

/** A hash of the outcomes of one step's queries. */
export class OutcomeHash {
  private readonly hash = createHash('sha256');
  private readonly rows = new Float64Array(ROWS_AT_ONCE * HASHED_FIELDS);
  private length = 0;

  add({ row }: Outcome): void {
    if (this.length === this.rows.length) {
      this.hash.update(this.rows);
      this.length = 0;
    }
    for (let field = 0; field < HASHED_FIELDS; field++) this.rows[this.length++] = row[field];
  }

  end(): Buffer {
    return this.hash.update(this.rows.subarray(0, this.length)).digest();
  }
}

/** A hash of every table's content after each step, and of every query's outcome. */
export class Fingerprint {
  constructor(private readonly hash: Hash = createHash('sha256')) {}

  /** What it is after one more step. */
  with({ digest, entries }: Census, outcomes: OutcomeHash): Fingerprint {
    return new Fingerprint(this.hash.copy().update(digest).update(entries).update(outcomes.end()));
  }

  get value(): string {
    return this.hash.copy().digest('hex');
  }
}
