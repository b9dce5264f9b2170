// A node's answers for the common keywords, copied to where its number alone finds them.
//
// Fetching a node's host, its epoch and its table from memory for a few queries at a time would be most of a run. A memo
// is read only by its own node, is dropped with any change to that node, and says just what the host and the table
// would. So it changes speed, and never results.
import { lowestBit } from '../../../runtime/support/bits.js';
import { LINE_WORDS } from '../../../runtime/support/int-list.js';
import { COMMON_COUNT, RARE, RARE_COLUMNS, rankOf, rareColumnOf } from '../../coding/common.js';
import {
  ASKER,
  CODE,
  FIRST_TERM,
  matches,
  NEEDED,
  nextTerm,
  type StreamData,
  soleKeyword,
  TERM_COUNT,
} from '../../coding/query-words.js';
import type { TableSpace } from '../../table/table.js';
import { placesAt, type QueryStoreData, queryAt, RECIPE_WORDS } from './query-store.js';

/** An **answer** is one word: a mask of so many of a node's streams, and above it one of so many of its links. */
export const MEMO_WIDTH = 16;
export const STREAM_BITS = (1 << MEMO_WIDTH) - 1;
const LINK_BITS = ~STREAM_BITS;

// A node's row of words.
/** The epoch plus one, or 0 where there is no memo. */
const VALID_FOR = 0;
/** The links that the table may name. */
const NAMED = 1;
const STREAMS = 2;
/** The answer for each common descriptor, by rank. */
const COMMON_ANSWERS = STREAMS + MEMO_WIDTH;
/** For each column of rare ones: the streams that have any of them, and all links. */
const RARE_ANSWERS = COMMON_ANSWERS + COMMON_COUNT;
const ROW_WORDS = LINE_WORDS * Math.ceil((RARE_ANSWERS + RARE_COLUMNS) / LINE_WORDS);
/** Large buffers tend to begin 16 bytes into a cache line. */
const FIRST_ROW = LINE_WORDS - 4;
const MOST_NODES = Math.floor(2 ** 31 / ROW_WORDS) - 2;

// A recipe.
/** As VALID_FOR, but negative if the query has a rare term, or more than RECIPE_TERMS. */
const RECIPE_FOR = 0;
/** The places in a row of the answers for its first terms. The last is repeated if there are fewer. */
const RECIPE_PLACES = 1;
const RECIPE_ASKER = 2;
const RECIPE_TERMS = 3;
const PLACE_BITS = 10;
const PLACE_MASK = (1 << PLACE_BITS) - 1;

/** A node's table, with sets of links as masks. */
export interface MaskedTable {
  /** Every link that an entry may name. */
  namedLinks(): number;
  linksCovering(code: number): number;
  /** By the rank of the descriptor. */
  linksCoveringCommon(out: Uint16Array): void;
}

const commonLinks = new Uint16Array(COMMON_COUNT);

type QueryData = StreamData & { queries: QueryStoreData };

function hasSeveral(mask: number): boolean {
  return (mask & (mask - 1)) !== 0;
}

/** Writes the recipe of a query that has its codes, if it needs all its terms and each is a single keyword. */
export function writeRecipe(queries: QueryStoreData, id: number, { annotations, codebook }: TableSpace): void {
  const { words, recipes } = queries;
  const start = queryAt(queries, id);
  const terms = words[start + TERM_COUNT];
  if (words[start + NEEDED] !== terms || terms === 0) return;
  const first = placesAt(queries, id);
  let isWhole = terms <= RECIPE_TERMS;
  for (let at = first, term = start + FIRST_TERM; at < start; at++, term = nextTerm(words, term)) {
    const keyword = soleKeyword(words, term);
    if (keyword < 0) return;
    const rank = rankOf(annotations.common, keyword);
    // One that the establishment lacked may get another code while the memo stands.
    if (rank !== RARE && codebook.established[keyword] !== 1) return;
    words[at] = placeOf(keyword, rank);
    isWhole &&= rank !== RARE;
  }
  const recipe = id * RECIPE_WORDS;
  recipes[recipe + RECIPE_FOR] = isWhole ? codebook.epoch + 1 : -(codebook.epoch + 1);
  recipes[recipe + RECIPE_ASKER] = words[start + ASKER];
  recipes[recipe + RECIPE_PLACES] = 0;
  for (let term = 0; term < RECIPE_TERMS; term++)
    recipes[recipe + RECIPE_PLACES] |= words[first + Math.min(term, terms - 1)] << (term * PLACE_BITS);
}

export function askerOf({ recipes }: QueryStoreData, id: number): number {
  return recipes[id * RECIPE_WORDS + RECIPE_ASKER];
}

export class Memos {
  private rows = new Int32Array(0);
  // Of the memo that is open.
  private node = 0;
  private row = 0;
  private validFor = 0;
  /** The answer before any term has narrowed it. */
  private widest = 0;

  write(node: number, streams: readonly number[], { annotations, codebook }: TableSpace, table: MaskedTable): void {
    if (streams.length > MEMO_WIDTH || node > MOST_NODES) return;
    const row = this.makeRow(node);
    const { rows } = this;
    const { starts, descriptors, common } = annotations;
    rows[row + VALID_FOR] = codebook.epoch + 1;
    rows[row + NAMED] = table.namedLinks();
    // Queries come to a leaf by its only link, so they never need its table.
    if (hasSeveral(rows[row + NAMED])) {
      table.linksCoveringCommon(commonLinks);
      for (let rank = 0; rank < COMMON_COUNT; rank++)
        rows[row + COMMON_ANSWERS + rank] = commonLinks[rank] << MEMO_WIDTH;
    }
    for (let index = 0; index < streams.length; index++) {
      const stream = streams[index];
      rows[row + STREAMS + index] = stream;
      for (let at = starts[stream]; at < starts[stream + 1]; at++)
        rows[row + placeOf(descriptors[at], rankOf(common, descriptors[at]))] |= 1 << index;
    }
  }

  drop(node: number): void {
    if (this.has(node)) this.rows[rowOf(node) + VALID_FOR] = 0;
  }

  has(node: number): boolean {
    return rowOf(node) < this.rows.length && this.rows[rowOf(node) + VALID_FOR] !== 0;
  }

  /** Turns to a node's memo, if it has one that serves the queries that come by a link. */
  open(node: number, cameBy: number): boolean {
    if (!this.has(node)) return false;
    this.node = node;
    this.row = rowOf(node);
    this.validFor = this.rows[this.row + VALID_FOR];
    const named = this.rows[this.row + NAMED];
    const onward = named & ~(1 << cameBy);
    this.widest = STREAM_BITS | (onward << MEMO_WIDTH);
    return onward === 0 || hasSeveral(named);
  }

  /** Whether the open memo serves a query. Its asker writes no recipe for one that none could. */
  serves(queries: QueryStoreData, id: number): boolean {
    return (
      Math.abs(queries.recipes[id * RECIPE_WORDS + RECIPE_FOR]) === this.validFor && askerOf(queries, id) !== this.node
    );
  }

  /** Whether it serves a query, and `recall` needs no `narrow`. */
  settles(queries: QueryStoreData, id: number): boolean {
    return queries.recipes[id * RECIPE_WORDS + RECIPE_FOR] === this.validFor && askerOf(queries, id) !== this.node;
  }

  /** The answer to a query, as far as its recipe and the open memo tell. */
  recall({ recipes }: QueryStoreData, id: number): number {
    const { rows, row } = this;
    const places = recipes[id * RECIPE_WORDS + RECIPE_PLACES];
    return (
      this.widest &
      rows[row + (places & PLACE_MASK)] &
      rows[row + ((places >> PLACE_BITS) & PLACE_MASK)] &
      rows[row + (places >> (2 * PLACE_BITS))]
    );
  }

  /** Takes from a recalled answer what the rest of the query rules out. Only rare terms need the streams and the table. */
  narrow(answer: number, data: QueryData, id: number, table: Partial<MaskedTable>): number {
    const { words } = data.queries;
    const first = placesAt(data.queries, id);
    const start = queryAt(data.queries, id);
    let highest = 0;
    for (let at = first; at < start; at++) {
      answer &= this.rows[this.row + words[at]];
      highest = Math.max(highest, words[at]);
    }
    if (highest < RARE_ANSWERS) return answer;
    for (let rest = answer & STREAM_BITS; rest !== 0; rest &= rest - 1)
      if (!matches(words, start, this.streamAt(lowestBit(rest)), data)) answer ^= rest & -rest;
    for (let at = first, term = start + FIRST_TERM; at < start && (answer & LINK_BITS) !== 0; at++) {
      if (words[at] >= RARE_ANSWERS)
        answer &= STREAM_BITS | ((table.linksCovering?.(words[term + 1 + CODE]) ?? 0) << MEMO_WIDTH);
      term = nextTerm(words, term);
    }
    return answer;
  }

  /** The stream that a bit of an answer stands for. */
  streamAt(bit: number): number {
    return this.rows[this.row + STREAMS + bit];
  }

  /** See `Actor.fetch`. Returns 0 if the node has no memo. */
  fetch(node: number): number {
    const { rows } = this;
    const row = rowOf(node);
    if (row >= rows.length || rows[row + VALID_FOR] === 0) return 0;
    return 1 | rows[row + LINE_WORDS] | rows[row + 2 * LINE_WORDS] | rows[row + 3 * LINE_WORDS];
  }

  private makeRow(node: number): number {
    const row = rowOf(node);
    if (row >= this.rows.length) {
      // Only rows that are in use are copied, since memory costs nothing until it is written.
      const grown = new Int32Array(rowOf(Math.min(2 * node, MOST_NODES) + 1));
      for (let other = 0; rowOf(other) < this.rows.length; other++) {
        if (this.has(other)) grown.set(this.rows.subarray(rowOf(other), rowOf(other + 1)), rowOf(other));
      }
      this.rows = grown;
    }
    this.rows.fill(0, row, row + RARE_ANSWERS).fill(LINK_BITS, row + RARE_ANSWERS, row + ROW_WORDS);
    return row;
  }
}

function rowOf(node: number): number {
  return FIRST_ROW + node * ROW_WORDS;
}

function placeOf(descriptor: number, rank: number): number {
  return rank === RARE ? RARE_ANSWERS + rareColumnOf(descriptor) : COMMON_ANSWERS + rank;
}
