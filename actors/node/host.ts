import { lowestBit } from '../../runtime/support/bits.js';
import type { IntList } from '../../runtime/support/int-list.js';
import { COMMON_COUNT, fetchCommonest, hasAny, RARE, RARE_COLUMNS, rankOf, rareColumnOf } from '../coding/common.js';
import {
  FIRST_TERM,
  matches,
  NEEDED,
  nextTerm,
  type StreamData,
  soleKeyword,
  TERM_COUNT,
} from '../coding/query-words.js';

// The index has a row for every 16 streams. A cell is a mask of the row's streams that have a descriptor. Each common
// descriptor has its own column; the rare ones share the rest.
const ROW_STREAMS = 16;
const COLUMNS = COMMON_COUNT + RARE_COLUMNS;
/** A few streams get an index only after so many searches. Most hosts have a memo by then, and never need one. */
const SEARCHES_FOR_INDEX = 24;

function columnOf(descriptor: number, rank: number): number {
  return rank === RARE ? COMMON_COUNT + rareColumnOf(descriptor) : rank;
}

/** A node's own streams. */
export class Host {
  streams: number[] = [];
  /** Kept here too, so that a search need not fetch the list before it has a match. */
  count = 0;
  /** Since the streams last changed. */
  private searches = 0;
  private index: Uint16Array | undefined = undefined;

  add(streams: readonly number[]): void {
    this.replace(this.streams.concat(streams));
  }

  remove(streams: ReadonlySet<number>): void {
    this.replace(this.streams.filter((stream): boolean => !streams.has(stream)));
  }

  /** Appends the streams that match the query at `query[0]`. */
  search(query: Int32Array, data: StreamData, out: IntList): void {
    const terms = query[TERM_COUNT];
    const goesWithoutIndex =
      this.count <= ROW_STREAMS && (!hasAny(data.annotations.common) || ++this.searches < SEARCHES_FOR_INDEX);
    if (goesWithoutIndex || query[NEEDED] !== terms) {
      for (const stream of this.streams) if (matches(query, 0, stream, data)) out.push(stream);
      return;
    }
    const index = this.index ?? this.buildIndex(data);
    for (let first = 0, row = 0; first < this.count; first += ROW_STREAMS, row += COLUMNS) {
      let candidates = (1 << Math.min(this.count - first, ROW_STREAMS)) - 1;
      let certain = true;
      for (let left = terms, term = FIRST_TERM; left > 0 && candidates !== 0; left--, term = nextTerm(query, term)) {
        const keyword = soleKeyword(query, term);
        const rank = keyword < 0 ? RARE : rankOf(data.annotations.common, keyword);
        if (keyword >= 0) candidates &= index[row + columnOf(keyword, rank)];
        if (rank === RARE) certain = false;
      }
      for (; candidates !== 0; candidates &= candidates - 1) {
        const stream = this.streams[first + lowestBit(candidates)];
        if (certain || matches(query, 0, stream, data)) out.push(stream);
      }
    }
  }

  fetch(): number {
    const { index } = this;
    return index ? fetchCommonest(index) ^ this.streams[0] : 0;
  }

  private replace(streams: number[]): void {
    this.streams = streams;
    this.count = streams.length;
    this.index = undefined;
    this.searches = 0;
  }

  private buildIndex({ annotations: { starts, descriptors, common } }: StreamData): Uint16Array {
    const index = new Uint16Array(Math.ceil(this.count / ROW_STREAMS) * COLUMNS);
    for (let place = 0; place < this.count; place++) {
      const stream = this.streams[place];
      const row = Math.floor(place / ROW_STREAMS) * COLUMNS;
      for (let at = starts[stream]; at < starts[stream + 1]; at++) {
        index[row + columnOf(descriptors[at], rankOf(common, descriptors[at]))] |= 1 << (place % ROW_STREAMS);
      }
    }
    this.index = index;
    return index;
  }
}
