import { NO_TRAIL } from '../actors/query.js';
import type { IntList } from '../runtime/int-list.js';
import { type LogData, RECORD_QUERY, RECORD_RECEIVER, RECORD_TRAIL, RECORD_WORDS } from './query-log.js';

/** The query messages of a batch, from all workers, each linked to the one before it. */
export class Trails {
  usefulCount = 0;
  private readonly records: Int32Array[];
  private readonly workers: number;

  constructor(logs: readonly LogData[]) {
    this.records = logs.map((log): Int32Array => log.records);
    this.workers = logs.length;
  }

  receiver(mark: number): number {
    return this.field(mark, RECORD_RECEIVER);
  }

  before(mark: number): number {
    return this.field(mark, RECORD_TRAIL);
  }

  query(mark: number): number {
    const query = this.field(mark, RECORD_QUERY);
    return query < 0 ? ~query : query;
  }

  hops(mark: number): number {
    let hops = 0;
    for (; mark !== NO_TRAIL; mark = this.before(mark)) hops++;
    return hops;
  }

  isUseful(mark: number): boolean {
    return this.field(mark, RECORD_QUERY) < 0;
  }

  /** Marks the path to a host that answered, by inverting the records' query. Only that query's judge writes them. */
  markUseful(mark: number): void {
    const { workers } = this;
    while (mark !== NO_TRAIL) {
      const index = (mark / workers) | 0;
      const records = this.records[mark - index * workers];
      const at = index * RECORD_WORDS;
      if (records[at + RECORD_QUERY] < 0) return;
      records[at + RECORD_QUERY] = ~records[at + RECORD_QUERY];
      this.usefulCount++;
      mark = records[at + RECORD_TRAIL];
    }
  }

  /** Appends the marks of the messages that are not marked useful, of the queries that are `wanted`. */
  misled(wanted: Uint8Array, out: IntList): void {
    const { workers } = this;
    for (const [worker, records] of this.records.entries()) {
      for (let at = RECORD_QUERY, mark = worker; at < records.length; at += RECORD_WORDS, mark += workers) {
        if (records[at] >= 0 && wanted[records[at]] === 1) out.push(mark);
      }
    }
  }

  *all(): Generator<number> {
    for (const [worker, records] of this.records.entries()) {
      for (let index = 0; index < records.length / RECORD_WORDS; index++) yield index * this.workers + worker;
    }
  }

  private field(mark: number, field: number): number {
    const index = (mark / this.workers) | 0;
    return this.records[mark - index * this.workers][index * RECORD_WORDS + field];
  }
}
