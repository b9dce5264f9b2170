// The queries in flight, in shared memory. An asker adds the codes to its own, and no one changes it after that. So it
// stands for words that every message would repeat, and a message need carry only the id.
//
// Each has a **compiled** form too, which names the columns of the answer cache that speak for its terms. Those of the first
// three lie in one word beside those of the other queries. Most traffic needs no more, so that is all that it fetches.

import { IntList } from '../../../runtime/support/int-list.js';
import type { CodebookData } from '../../coding/codebook.js';
import { type Common, columnOf, noColumnOf } from '../../coding/common.js';
import { encodeQuery, FIRST_TERM, flagsOf, nextTerm, type Query, soleKeyword } from '../../coding/query-words.js';

// A compiled query.
export const FIRST_COLUMNS = 0;
const COMPILED_ASKER = 1;
/** How many terms it needs, above its flags. */
const COMPILED_NEEDED = 2;
const FLAG_BITS = 3;
/** Where its columns are in the store, and after them its words. It ends where the next starts. */
const START = 3;
export const COMPILED_WORDS = 4;

// In the word of the first columns. With fewer terms the last is repeated.
export const PACKED_TERMS = 3;
const COLUMN_BITS = 10;
const COLUMN_MASK = (1 << COLUMN_BITS) - 1;
/** It needs all its terms, each is one common keyword, and it has no circle, so that the columns tell all. */
export const IS_EXACT = 1 << (PACKED_TERMS * COLUMN_BITS);
export const HAS_MORE_COLUMNS = IS_EXACT << 1;

// In the store, before its words. It has no columns unless it needs all its terms.
export const COLUMN_COUNT = 0;
export const FIRST_COLUMN = 1;

const LAST_ID = 2 ** 31 - 1;

export interface QueryStoreData {
  /** The queries before this one have ended. */
  firstId: number;
  count: number;
  /** From that one on. */
  compiled: Int32Array;
  words: Int32Array;
}

export function compiledAt({ firstId }: QueryStoreData, id: number): number {
  return (id - firstId) * COMPILED_WORDS;
}

export function askerOf(queries: QueryStoreData, id: number): number {
  return queries.compiled[compiledAt(queries, id) + COMPILED_ASKER];
}

export function neededBy(queries: QueryStoreData, id: number): number {
  return queries.compiled[compiledAt(queries, id) + COMPILED_NEEDED] >> FLAG_BITS;
}

/** Whether it has any of some flags of query-words.ts. */
export function hasFlag(queries: QueryStoreData, id: number, flags: number): boolean {
  return (queries.compiled[compiledAt(queries, id) + COMPILED_NEEDED] & flags) !== 0;
}

export function startOf(queries: QueryStoreData, id: number): number {
  return queries.compiled[compiledAt(queries, id) + START];
}

/** Where its words begin, after its columns. */
export function wordsStartOf(queries: QueryStoreData, id: number): number {
  const start = startOf(queries, id);
  return start + FIRST_COLUMN + queries.words[start + COLUMN_COUNT];
}

export function columnIn(firstColumns: number, term: number): number {
  return (firstColumns >> (term * COLUMN_BITS)) & COLUMN_MASK;
}

function firstColumnsOf(words: Int32Array, start: number, common: Common): number {
  const count = words[start + COLUMN_COUNT];
  let packed = count > PACKED_TERMS ? HAS_MORE_COLUMNS : 0;
  for (let term = 0; term < PACKED_TERMS; term++) {
    const column = count > 0 ? words[start + FIRST_COLUMN + Math.min(term, count - 1)] : noColumnOf(common);
    packed |= column << (term * COLUMN_BITS);
  }
  let exactTerms = 0;
  while (exactTerms < count && words[start + FIRST_COLUMN + exactTerms] < common.count) exactTerms++;
  return count > 0 && exactTerms === count ? packed | IS_EXACT : packed;
}

/** The queries of a batch, as the store has them. */
export interface CompiledQueries {
  readonly store: QueryStoreData;
  readonly count: number;
  /** By member. */
  readonly firstColumns: Int32Array;
  /** That of the codes which route them. */
  readonly epoch: number;
  idOf(member: number): number;
  /** From 0, and valid until the next call. Getting them takes longer than reading the columns. */
  wordsOf(member: number): Int32Array;
}

/** A common keyword that an establishment lacked may yet get another code, so no column can speak for it. */
export function dropLateColumns(
  queries: QueryStoreData,
  id: number,
  { established }: CodebookData,
  common: Common,
): void {
  const { words, compiled } = queries;
  const start = startOf(queries, id);
  for (let at = start + FIRST_COLUMN; at < wordsStartOf(queries, id); at++)
    if (words[at] < common.count && established[common.descriptors[words[at]]] !== 1) {
      words[at] = noColumnOf(common);
      compiled[compiledAt(queries, id) + FIRST_COLUMNS] = firstColumnsOf(words, start, common);
    }
}

/** Only the main thread changes it, between runs of the engine. */
export class QueryStore {
  private firstId = 0;
  /** With one more, for where the next will start. */
  private readonly compiled = new IntList('shared');
  private readonly buffer = new IntList('shared');

  constructor() {
    this.compiled.extend(COMPILED_WORDS);
  }

  get nextId(): number {
    return this.firstId + this.compiled.length / COMPILED_WORDS - 1;
  }

  /** Returns its id. */
  add(query: Query, common: Common): number {
    const { buffer, compiled } = this;
    const id = this.nextId;
    if (id === LAST_ID) throw new RangeError(`a run can ask at most ${LAST_ID} queries`);
    const columns = query.needed === query.terms.length ? query.terms.length : 0;
    const at = buffer.extend(FIRST_COLUMN + columns);
    const { words } = encodeQuery(id, query, buffer);
    words[at + COLUMN_COUNT] = columns;
    for (let index = 0, term = at + FIRST_COLUMN + columns + FIRST_TERM; index < columns; index++) {
      const keyword = soleKeyword(words, term);
      words[at + FIRST_COLUMN + index] = keyword < 0 ? noColumnOf(common) : columnOf(common, keyword);
      term = nextTerm(words, term);
    }
    const record = compiled.extend(COMPILED_WORDS) - COMPILED_WORDS;
    compiled.words[record + FIRST_COLUMNS] = firstColumnsOf(words, at, common) & (query.near ? ~IS_EXACT : -1);
    compiled.words[record + COMPILED_ASKER] = query.asker;
    compiled.words[record + COMPILED_NEEDED] = (query.needed << FLAG_BITS) | flagsOf(query);
    compiled.words[record + COMPILED_WORDS + START] = buffer.length;
    return id;
  }

  /** The queries from this id on were never asked. */
  dropFrom(id: number): void {
    this.compiled.length = (id - this.firstId + 1) * COMPILED_WORDS;
    this.buffer.length = startOf(this.share(), id);
  }

  /** The queries before this id have ended, and their memory is used again. */
  dropBefore(id: number): void {
    const { compiled, buffer } = this;
    const freed = startOf(this.share(), id);
    buffer.dropFirst(freed);
    compiled.dropFirst((id - this.firstId) * COMPILED_WORDS);
    for (let at = START; at < compiled.length; at += COMPILED_WORDS) compiled.words[at] -= freed;
    this.firstId = id;
  }

  share(): QueryStoreData {
    return {
      firstId: this.firstId,
      count: this.nextId - this.firstId,
      compiled: this.compiled.words,
      words: this.buffer.words,
    };
  }
}
