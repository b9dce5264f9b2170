import { lowerBound } from '../runtime/bits.js';
import type { IntList } from '../runtime/int-list.js';
import { descriptorsOf } from './coding/annotations.js';
import { FIRST_TERM, matches, NEEDED, type StreamData, soleKeyword, TERM_COUNT } from './query.js';

/** A node's own streams. */
export class Host {
  streams: number[] = [];
  /** Its descriptors in order, and then the stream that has each. Made when first needed. */
  private index: Int32Array | undefined = undefined;

  add(streams: readonly number[]): void {
    for (const stream of streams) this.streams.push(stream);
    this.index = undefined;
  }

  remove(streams: ReadonlySet<number>): void {
    this.streams = this.streams.filter((stream): boolean => !streams.has(stream));
    this.index = undefined;
  }

  /** Appends the streams that match the query at `query[0]`. */
  search(query: Int32Array, data: StreamData, out: IntList): void {
    const terms = query[TERM_COUNT];
    const keyword = query[NEEDED] === terms && terms > 0 ? soleKeyword(query, FIRST_TERM) : -1;
    if (keyword < 0) {
      for (const stream of this.streams) if (matches(query, 0, stream, data)) out.push(stream);
      return;
    }
    const index = this.index ?? this.buildIndex(data);
    const count = index.length >> 1;
    for (let at = lowerBound(index, 0, count, keyword); at < count && index[at] === keyword; at++) {
      if (terms === 1 || matches(query, 0, index[count + at], data)) out.push(index[count + at]);
    }
  }

  private buildIndex({ annotations }: StreamData): Int32Array {
    const { streams } = this;
    const pairs: number[] = [];
    for (const [place, stream] of streams.entries()) {
      for (const descriptor of descriptorsOf(annotations, stream)) pairs.push(descriptor * streams.length + place);
    }
    const index = new Int32Array(2 * pairs.length);
    for (const [at, pair] of Float64Array.from(pairs).sort().entries()) {
      index[at] = pair / streams.length;
      index[pairs.length + at] = streams[pair % streams.length];
    }
    this.index = index;
    return index;
  }
}
