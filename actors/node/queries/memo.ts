// A node's answers for the common keywords, copied to where its number alone finds them.
//
// Fetching a node's host, its epoch and its table from memory for a few queries at a time would be most of a run. A memo
// is read only by its own node, is dropped with any change to that node, and says just what the host and the table
// would. So it changes speed, and never results.
import { lowestBit } from '../../../runtime/support/bits.js';
import type { IntList } from '../../../runtime/support/int-list.js';
import { COMMON_COUNT, RARE, RARE_COLUMNS, rankOf, rareColumnOf } from '../../coding/common.js';
import {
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
import { type QueryStoreData, queryAt, RECIPE_HEADER, recipeAt } from './query-store.js';

/** Links and streams are masks of this many bits. */
export const MEMO_WIDTH = 16;

// A row of 16-bit cells.
/** The epoch plus one, or 0 where there is no memo. */
const VALID_FOR = 0;
/** The links that the table may name. */
const NAMED = 1;
/** Two cells each. */
const STREAMS = 2;
/** For each rank, the streams that have that descriptor, and then the links that cover that code. */
const ANSWERS = STREAMS + 2 * MEMO_WIDTH;
const RARE_STREAMS = ANSWERS + 2 * COMMON_COUNT;
const LINE_CELLS = 32;
const ROW_CELLS = LINE_CELLS * Math.ceil((RARE_STREAMS + RARE_COLUMNS) / LINE_CELLS);
/** Large buffers tend to begin 16 bytes into a cache line. */
const FIRST_ROW = 24;
const MOST_NODES = 2 ** 31 / ROW_CELLS - 1;
const MOST_EPOCH = 0xfffe;

// A recipe's header. For each term there follow the cell of its streams and that of its links, or NAMED for a rare code.
/** As VALID_FOR. */
const RECIPE_FOR = 0;
const RARITIES = 1;
const RARE_DESCRIPTOR = 1;
const RARE_CODE = 2;

/** A node's table, with sets of links as masks. */
export interface MaskedTable {
  /** Every link that an entry may name. */
  namedLinks(): number;
  linksCovering(code: number): number;
}

function hasSeveral(mask: number): boolean {
  return (mask & (mask - 1)) !== 0;
}

/** Writes the recipe of a query that has its codes, if it needs all its terms and each is a single keyword. */
export function writeRecipe(queries: QueryStoreData, id: number, { annotations, codebook }: TableSpace): void {
  const { words } = queries;
  const [recipe, start] = [recipeAt(queries, id), queryAt(queries, id)];
  if (words[start + NEEDED] !== words[start + TERM_COUNT] || words[start + NEEDED] === 0) return;
  for (let at = recipe + RECIPE_HEADER, term = start + FIRST_TERM; at < start; at += 2, term = nextTerm(words, term)) {
    const keyword = soleKeyword(words, term);
    if (keyword < 0) return;
    const descriptorRank = rankOf(annotations.common, keyword);
    const codeRank = rankOf(codebook.common, words[term + 1 + CODE]);
    words[at] = streamsCell(keyword, descriptorRank);
    words[at + 1] = codeRank === RARE ? NAMED : linksCell(codeRank);
    if (descriptorRank === RARE) words[recipe + RARITIES] |= RARE_DESCRIPTOR;
    if (codeRank === RARE) words[recipe + RARITIES] |= RARE_CODE;
  }
  words[recipe + RECIPE_FOR] = codebook.epoch + 1;
}

export class Memos {
  /** Of the last query that `recall` could answer, as masks. Rare keywords may yet rule out some of each. */
  streams = 0;
  ports = 0;
  private rarities = 0;
  private cells = new Uint16Array(0);

  write(node: number, streams: readonly number[], { annotations, codebook }: TableSpace, table: MaskedTable): void {
    if (streams.length > MEMO_WIDTH || node > MOST_NODES || codebook.epoch > MOST_EPOCH) return;
    const row = this.makeRow(node);
    const { cells } = this;
    const { ids } = codebook.common;
    cells[row + VALID_FOR] = codebook.epoch + 1;
    cells[row + NAMED] = table.namedLinks();
    // Queries come to a leaf by its only link, so they never need its table.
    if (hasSeveral(cells[row + NAMED]))
      for (let rank = 0; rank < ids.length; rank++) cells[row + linksCell(rank)] = table.linksCovering(ids[rank]);
    const { starts, descriptors } = annotations;
    for (const [place, stream] of streams.entries()) {
      cells[row + STREAMS + 2 * place] = stream;
      cells[row + STREAMS + 2 * place + 1] = stream >>> 16;
      for (let at = starts[stream]; at < starts[stream + 1]; at++)
        cells[row + streamsCell(descriptors[at], rankOf(annotations.common, descriptors[at]))] |= 1 << place;
    }
  }

  drop(node: number): void {
    if (this.has(node)) this.cells[rowOf(node) + VALID_FOR] = 0;
  }

  has(node: number): boolean {
    return rowOf(node) < this.cells.length && this.cells[rowOf(node) + VALID_FOR] !== 0;
  }

  /** Whether the node's memo serves a query. Its asker writes no recipe for one that none could. */
  recall(node: number, queries: QueryStoreData, id: number, cameBy: number): boolean {
    const { cells } = this;
    const { words } = queries;
    const row = rowOf(node);
    const recipe = recipeAt(queries, id);
    const validFor = words[recipe + RECIPE_FOR];
    if (validFor === 0 || row >= cells.length || cells[row + VALID_FOR] !== validFor) return false;
    const named = cells[row + NAMED];
    let ports = named & ~(1 << cameBy);
    if (ports !== 0 && !hasSeveral(named)) return false;
    let streams = -1;
    for (let at = recipe + RECIPE_HEADER, end = queryAt(queries, id); at < end; at += 2) {
      streams &= cells[row + words[at]];
      ports &= cells[row + words[at + 1]];
    }
    this.streams = streams;
    this.ports = ports;
    this.rarities = words[recipe + RARITIES];
    return true;
  }

  /** Appends the streams that match the query that was last recalled. */
  appendStreams(node: number, data: StreamData & { queries: QueryStoreData }, id: number, out: IntList): void {
    const { cells } = this;
    const isSure = (this.rarities & RARE_DESCRIPTOR) === 0;
    for (let rest = this.streams; rest !== 0; rest &= rest - 1) {
      const at = rowOf(node) + STREAMS + 2 * lowestBit(rest);
      const stream = cells[at] | (cells[at + 1] << 16);
      if (isSure || matches(data.queries.words, queryAt(data.queries, id), stream, data)) out.push(stream);
    }
  }

  /** Whether the links of the query that was last recalled need `narrowPorts`. */
  get needsTable(): boolean {
    return (this.rarities & RARE_CODE) !== 0 && this.ports !== 0;
  }

  /** Keeps the links that cover its rare codes too. */
  narrowPorts(queries: QueryStoreData, id: number, table: Partial<MaskedTable>): void {
    const { words } = queries;
    const start = queryAt(queries, id);
    let term = start + FIRST_TERM;
    for (let at = recipeAt(queries, id) + RECIPE_HEADER; at < start && this.ports !== 0; at += 2) {
      if (words[at + 1] === NAMED) this.ports &= table.linksCovering?.(words[term + 1 + CODE]) ?? 0;
      term = nextTerm(words, term);
    }
  }

  /** See `Actor.fetch`. Returns 0 if the node has no memo. */
  fetch(node: number): number {
    const { cells } = this;
    const row = rowOf(node);
    if (row >= cells.length || cells[row + VALID_FOR] === 0) return 0;
    return 1 | cells[row + LINE_CELLS] | cells[row + 2 * LINE_CELLS] | cells[row + 3 * LINE_CELLS];
  }

  private makeRow(node: number): number {
    const row = rowOf(node);
    if (row >= this.cells.length) {
      // Only rows that are in use are copied, since memory costs nothing until it is written.
      const grown = new Uint16Array(rowOf(Math.min(2 * node, Math.floor(MOST_NODES)) + 1));
      for (let other = 0; rowOf(other) < this.cells.length; other++) {
        if (this.has(other)) grown.set(this.cells.subarray(rowOf(other), rowOf(other + 1)), rowOf(other));
      }
      this.cells = grown;
    }
    this.cells.fill(0, row, row + ROW_CELLS);
    return row;
  }
}

function rowOf(node: number): number {
  return FIRST_ROW + node * ROW_CELLS;
}

function streamsCell(descriptor: number, rank: number): number {
  return rank === RARE ? RARE_STREAMS + rareColumnOf(descriptor) : ANSWERS + 2 * rank;
}

function linksCell(rank: number): number {
  return ANSWERS + 2 * rank + 1;
}
