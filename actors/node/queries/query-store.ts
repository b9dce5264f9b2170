// The queries in flight, in shared memory. An asker adds the codes to its own, and no one changes it after that. So it
// stands for words that every message would repeat, and a message need carry only the id.
//
// Before its words, each has its **compiled** form: for each term, the column of the answer cache that speaks for it.
import { IntList } from '../../../runtime/support/int-list.js';
import type { CodebookData } from '../../coding/codebook.js';
import { type Common, columnOf, noColumnOf } from '../../coding/common.js';
import { encodeQuery, FIRST_TERM, nextTerm, type Query, soleKeyword } from '../../coding/query-words.js';

export const COMPILED_ASKER = 0;
export const COMPILED_NEEDED = 1;
/** 1 if it needs all its terms and each is one common keyword, so that the columns tell all. */
export const IS_EXACT = 2;
/** 0 unless it needs all its terms. */
export const COLUMN_COUNT = 3;
export const FIRST_COLUMN = 4;

const LAST_ID = 2 ** 31 - 1;

export interface QueryStoreData {
  /** The queries before this one have ended. */
  firstId: number;
  count: number;
  /** From that one on: where each starts. It ends where the next does. */
  starts: Int32Array;
  words: Int32Array;
}

/** Where the words of the query that is compiled at `at` begin. */
export function wordsAfter(words: Int32Array, at: number): number {
  return at + FIRST_COLUMN + words[at + COLUMN_COUNT];
}

/** The queries of a batch, as the store has them. */
export interface CompiledQueries {
  readonly store: Int32Array;
  readonly count: number;
  /** By member. */
  readonly compiledAt: Int32Array;
  /** From 0, and valid until the next call. Getting them takes longer than reading the columns. */
  wordsOf(member: number): Int32Array;
}

/** A common keyword that an establishment lacked may yet get another code, so no column can speak for it. */
export function dropColumnsOfLateKeywords(
  words: Int32Array,
  at: number,
  { established }: CodebookData,
  common: Common,
): void {
  for (let term = at + FIRST_COLUMN; term < wordsAfter(words, at); term++) {
    if (words[term] >= common.count || established[common.descriptors[words[term]]] === 1) continue;
    words[term] = noColumnOf(common);
    words[at + IS_EXACT] = 0;
  }
}

/** Only the main thread changes it, between runs of the engine. */
export class QueryStore {
  private firstId = 0;
  private readonly starts = new IntList('shared');
  private readonly room = new IntList('shared');

  constructor() {
    this.starts.push(0);
  }

  get nextId(): number {
    return this.firstId + this.starts.length - 1;
  }

  /** Returns its id. */
  add(query: Query, common: Common): number {
    const { room } = this;
    const id = this.nextId;
    if (id === LAST_ID) throw new RangeError(`a run can ask at most ${LAST_ID} queries`);
    const columns = query.needed === query.terms.length ? query.terms.length : 0;
    const at = room.extend(FIRST_COLUMN + columns);
    const { words } = encodeQuery(id, query, room);
    let isExact = columns > 0;
    for (let index = 0, term = at + FIRST_COLUMN + columns + FIRST_TERM; index < columns; index++) {
      const keyword = soleKeyword(words, term);
      const column = keyword < 0 ? noColumnOf(common) : columnOf(common, keyword);
      words[at + FIRST_COLUMN + index] = column;
      isExact &&= column < common.count;
      term = nextTerm(words, term);
    }
    words[at + COMPILED_ASKER] = query.asker;
    words[at + COMPILED_NEEDED] = query.needed;
    words[at + IS_EXACT] = Number(isExact);
    words[at + COLUMN_COUNT] = columns;
    this.starts.push(room.length);
    return id;
  }

  /** The queries from this id on were never asked. */
  dropFrom(id: number): void {
    this.starts.length = id - this.firstId + 1;
    this.room.length = this.starts.words[id - this.firstId];
  }

  /** The queries before this id have ended, and their room is used again. */
  dropBefore(id: number): void {
    const { starts, room } = this;
    const ended = id - this.firstId;
    const freed = starts.words[ended];
    room.dropFirst(freed);
    starts.dropFirst(ended);
    for (let index = 0; index < starts.length; index++) starts.words[index] -= freed;
    this.firstId = id;
  }

  share(): QueryStoreData {
    return {
      firstId: this.firstId,
      count: this.nextId - this.firstId,
      starts: this.starts.words,
      words: this.room.words,
    };
  }
}
