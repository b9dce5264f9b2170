import { NO_TRAIL } from '../actors/query.js';
import { type LogData, RECORD_QUERY, RECORD_RECEIVER, RECORD_TRAIL, RECORD_WORDS } from './query-log.js';

/** The query messages of a batch, from all workers, each linked to the one before it. */
export class Trails {
  usefulCount = 0;
  private readonly records: Int32Array[];
  private readonly workers: number;
  /** By mark. */
  private readonly useful: Uint8Array;

  constructor(logs: readonly LogData[]) {
    this.records = logs.map((log): Int32Array => log.records);
    this.workers = logs.length;
    this.useful = new Uint8Array((Math.max(...logs.map((log) => log.records.length)) / RECORD_WORDS) * logs.length);
  }

  query(mark: number): number {
    return this.field(mark, RECORD_QUERY);
  }

  receiver(mark: number): number {
    return this.field(mark, RECORD_RECEIVER);
  }

  before(mark: number): number {
    return this.field(mark, RECORD_TRAIL);
  }

  hops(mark: number): number {
    let hops = 0;
    for (; mark !== NO_TRAIL; mark = this.before(mark)) hops++;
    return hops;
  }

  isUseful(mark: number): boolean {
    return this.useful[mark] === 1;
  }

  /** Marks the path to a host that answered. */
  markUseful(mark: number): void {
    for (; mark !== NO_TRAIL && this.useful[mark] === 0; mark = this.before(mark)) {
      this.useful[mark] = 1;
      this.usefulCount++;
    }
  }

  /** Visits the messages in no particular order. */
  each(which: 'all' | 'misled', visit: (mark: number) => void): void {
    const { useful, workers } = this;
    const all = which === 'all';
    for (const [worker, records] of this.records.entries()) {
      for (let mark = worker, end = (records.length / RECORD_WORDS) * workers; mark < end; mark += workers) {
        if (all || useful[mark] === 0) visit(mark);
      }
    }
  }

  private field(mark: number, field: number): number {
    const index = (mark / this.workers) | 0;
    return this.records[mark - index * this.workers][index * RECORD_WORDS + field];
  }
}
