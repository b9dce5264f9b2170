// What one table says of the common keywords. A row lists the links that have entries, and then has a **cell** for each
// keyword: for every 32 links a mask of those that are known, and their signatures side by side. In a plain table those
// are one bit each. So one look-up for a term gives all links at once. Cells are filled link by link, as queries ask.
import type { Turns } from '../../../runtime/program/actor.js';
import { lowerBound, lowestBit } from '../../../runtime/support/bits.js';
import type { IntList } from '../../../runtime/support/int-list.js';
import { CODE, FIRST_TERM, nextTerm, type StreamData, soleKeyword } from '../../coding/query-words.js';
import { ALL_BITS, bitsMatching, bitsOfTerm } from '../../table/matching.js';
import type { Table } from '../../table/table.js';
import type { NodeSettings } from '../settings.js';
import { COLUMN_COUNT, FIRST_COLUMN } from './query-store.js';
import type { CompiledQuery } from './stream-index.js';

const LINK_COUNT = 0;
const COLUMNS = 1;
const CELL_WORDS = 2;
const FIRST_PORT = 3;

const GROUP_LINKS = 32;
/** All tables together keep about this many bits for each of their links, so large runs have cells for fewer keywords. */
const BITS_FOR_ALL = 2 ** 29;
const LEAST_COLUMNS = 32;
/** Above this many links, few of them will be taken. */
const MOST_FETCHED_LINKS = 6;

export interface LinkData extends StreamData {
  readonly settings: NodeSettings;
  isEstablished(epoch: number, descriptor: number): boolean;
}

/** By link of the group in hand: the bits that have all terms so far. */
const remaining = new Int32Array(GROUP_LINKS);

export class LinkRows {
  /** Of a signature. */
  private readonly bits: number;
  private readonly mask: number;

  constructor(
    private readonly rows: IntList,
    private readonly data: LinkData,
  ) {
    this.bits = Math.max(data.settings.signatureBits, 1);
    this.mask = (ALL_BITS >>> (32 - this.bits)) | 0;
  }

  columnsAmong(tables: number): number {
    const affordable = Math.floor(BITS_FOR_ALL / tables / Math.max(this.bits, 8));
    return Math.min(this.data.annotations.common.count, Math.max(affordable, LEAST_COLUMNS));
  }

  wordsFor(links: number, columns: number): number {
    return FIRST_PORT + links + columns * this.cellWordsFor(links);
  }

  /** Into a row of zeros. */
  write(row: number, { words: ports, length }: IntList, columns: number): void {
    const { words } = this.rows;
    words[row + LINK_COUNT] = length;
    words[row + COLUMNS] = columns;
    words[row + CELL_WORDS] = this.cellWordsFor(length);
    for (let link = 0; link < length; link++) words[row + FIRST_PORT + link] = ports[link];
  }

  hasPorts(row: number, { words: ports, length }: IntList): boolean {
    const { words } = this.rows;
    let link = 0;
    while (link < length && words[row + FIRST_PORT + link] === ports[link]) link++;
    return link === length && words[row + LINK_COUNT] === length;
  }

  /** `changed` has a bit for each port, counted round and round. */
  forget(row: number, changed: number): void {
    const { words } = this.rows;
    const links = words[row + LINK_COUNT];
    for (let first = 0; first < links; first += GROUP_LINKS) {
      let stale = 0;
      for (let link = first; link < Math.min(links, first + GROUP_LINKS); link++)
        if ((changed >>> words[row + FIRST_PORT + link]) & 1) stale |= 1 << link;
      for (let column = 0; stale !== 0 && column < words[row + COLUMNS]; column++)
        words[this.cellOf(row, column, first)] &= ~stale;
    }
  }

  /** The row's table is `tables[index]`, which is fetched only if the row does not tell enough. */
  route(
    row: number,
    tables: readonly (Table | undefined)[],
    index: number,
    query: CompiledQuery,
    cameBy: number,
    out: IntList,
  ): void {
    const { words } = this.rows;
    const { store, compiledAt } = query;
    const termCount = store[compiledAt + COLUMN_COUNT];
    const linkCount = words[row + LINK_COUNT];
    const columns = words[row + COLUMNS];
    const ports = row + FIRST_PORT;
    const back = lowerBound(words, ports, ports + linkCount, cameBy) - ports;
    for (let first = 0; first < linkCount; first += GROUP_LINKS) {
      let links = linkCount - first < GROUP_LINKS ? (1 << (linkCount - first)) - 1 : ALL_BITS;
      if (back >>> 5 === first >>> 5 && back < linkCount && words[ports + back] === cameBy) links &= ~(1 << back);
      let cachedTerms = 0;
      for (let term = 0; term < termCount && links !== 0; term++) {
        const column = store[compiledAt + FIRST_COLUMN + term];
        if (column >= columns) continue;
        const cell = this.cellOf(row, column, first);
        if ((links & ~words[cell]) !== 0) this.fill(cell, ports + first, links, tables[index] as Table, query, term);
        links = this.narrow(cell + 1, links, cachedTerms++ === 0);
      }
      for (; links !== 0; links &= links - 1) {
        const link = lowestBit(links);
        const port = words[ports + first + link];
        const bits = cachedTerms > 0 && this.bits > 1 ? remaining[link] : ALL_BITS;
        if ((termCount > 0 && cachedTerms === termCount) || hasRest(tables[index] as Table, port, query, columns, bits))
          out.push(port);
      }
    }
  }

  /** These three are for fetching ahead. This one appends where a query's cells are. */
  placesOfCells(row: number, store: Int32Array, compiledAt: number, out: IntList): void {
    for (let term = 0; term < store[compiledAt + COLUMN_COUNT]; term++) {
      const column = store[compiledAt + FIRST_COLUMN + term];
      if (column < this.rows.words[row + COLUMNS]) out.push(this.cellOf(row, column, 0));
    }
  }

  tellOfLinks(row: number, node: number, cameBy: number, turns: Turns): void {
    const { words } = this.rows;
    const links = words[row + LINK_COUNT];
    for (let at = row + FIRST_PORT; links <= MOST_FETCHED_LINKS && at < row + FIRST_PORT + links; at++)
      if (words[at] !== cameBy) turns.maySend(node, words[at]);
  }

  /** A guess at whether the row will not tell enough. */
  needsTable(row: number, store: Int32Array, compiledAt: number): boolean {
    const { words } = this.rows;
    if (words[row + LINK_COUNT] > MOST_FETCHED_LINKS) return false;
    for (let term = 0; term < store[compiledAt + COLUMN_COUNT]; term++) {
      const column = store[compiledAt + FIRST_COLUMN + term];
      if (column >= words[row + COLUMNS] || words[this.cellOf(row, column, 0)] === 0) return true;
    }
    return false;
  }

  private cellWordsFor(links: number): number {
    return Math.ceil(links / GROUP_LINKS) + Math.ceil((links * this.bits) / 32);
  }

  /** Where a cell's part for the group from the link `first` on begins. A whole group has a word for each bit. */
  private cellOf(row: number, column: number, first: number): number {
    const { words } = this.rows;
    return (
      row + FIRST_PORT + words[row + LINK_COUNT] + column * words[row + CELL_WORDS] + (first >>> 5) * (1 + this.bits)
    );
  }

  /** Returns those of some links that keep a bit once the signatures at `at` are taken in. */
  private narrow(at: number, links: number, isFirst: boolean): number {
    const { words } = this.rows;
    const { bits, mask } = this;
    if (bits === 1) return links & words[at];
    for (let rest = links; rest !== 0; rest &= rest - 1) {
      const link = lowestBit(rest);
      const left = (words[at + ((link * bits) >>> 5)] >>> (link * bits)) & (isFirst ? mask : remaining[link]);
      remaining[link] = left;
      if (left === 0) links ^= rest & -rest;
    }
    return links;
  }

  /** Looks one of a query's terms up for those of some links that the cell does not know. */
  private fill(cell: number, ports: number, links: number, table: Table, query: CompiledQuery, index: number): void {
    const { words } = this.rows;
    const { bits, mask } = this;
    const asked = query.words;
    let term = FIRST_TERM;
    for (let before = 0; before < index; before++) term = nextTerm(asked, term);
    for (let rest = links & ~words[cell]; rest !== 0; rest &= rest - 1) {
      const link = lowestBit(rest);
      const at = cell + 1 + ((link * bits) >>> 5);
      const signature = table.signatureFor(words[ports + link], asked[term + 1 + CODE]);
      words[at] = (words[at] & ~(mask << (link * bits))) | (signature << (link * bits));
    }
    // A keyword that the establishment lacked may get another code while the row stands.
    if (this.data.isEstablished(query.epoch, soleKeyword(asked, term))) words[cell] |= links;
  }
}

/** Whether any of a link's `bits` also has the terms that have no cell. */
function hasRest(table: Table, port: number, query: CompiledQuery, columns: number, bits: number): boolean {
  const { store, compiledAt, words } = query;
  const termCount = store[compiledAt + COLUMN_COUNT];
  if (termCount === 0) return bitsMatching(table, port, words) !== 0;
  for (let index = 0, term = FIRST_TERM; index < termCount && bits !== 0; index++, term = nextTerm(words, term))
    if (store[compiledAt + FIRST_COLUMN + index] >= columns) bits &= bitsOfTerm(table, port, words, term);
  return bits !== 0;
}
