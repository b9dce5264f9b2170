// What each node's streams and tables say of the common keywords, kept where its number alone finds it.
//
// Fetching a node's host, its epoch and its table from memory for a few queries at a time would be most of a run. A row
// is read only by its own node, is dropped with any change to what it speaks for, and says just what that would. So it
// changes speed, and never results.
//
// A node has one row for its streams (`stream-index.ts`), and one for the links of each tree. That has a word for each
// group of links: first those that have entries, and then a **cell** for each common keyword, which is filled link by
// link as queries ask. A cell is two masks, of the links that cover the keyword and of those that need no second look:
//
//              covers  is settled
//   unknown      0         0
//   no bit       0         1
//   some bits    1         0
//   every bit    1         1        in a plain table, whose signatures have one bit, this is any link that covers it
import { lowestBit } from '../../../runtime/support/bits.js';
import { IntList, LINE_WORDS } from '../../../runtime/support/int-list.js';
import { CODE, FIRST_TERM, nextTerm, type StreamData, soleKeyword } from '../../coding/query-words.js';
import { ALL_BITS, bitsMatching, bitsOfTerm } from '../../table/matching.js';
import type { Table } from '../../table/table.js';
import type { Host } from '../host.js';
import { MOST_TREES, type NodeSettings } from '../settings.js';
import { COLUMN_COUNT, FIRST_COLUMN, IS_EXACT } from './query-store.js';
import type { CompiledQuery } from './stream-index.js';
import {
  GROUP_BITS,
  GROUP_SIZE,
  groupsFor,
  indexWordsFor,
  searchIndex,
  WHOLE_GROUP,
  writeIndex,
} from './stream-index.js';

// A node's record.
const STREAM_COUNT = 0;
const STREAM_ROW = 1;
const FIRST_TREE = 2;

// In it, for each of its trees.
const EPOCH = 0;
const TREE_ID = 1;
/** The one link that has entries, or else NO_LINK or SEVERAL. A query that came by the only one needs no row. */
const SOLE_LINK = 2;
const LINK_ROW = 3;
const TREE_WORDS = 4;

/** In place of a count of streams, or of an epoch. */
const DROPPED = -1;
const NO_LINK = -2;
const SEVERAL = -3;

// The words before a row.
const ROW_ROOM = -2;
/** The groups of links that it has been written for, or 0. */
const ROW_GROUPS = -1;
const ROW_HEADER = 2;
const NO_ROW = -1;

export interface CacheData extends StreamData {
  readonly settings: NodeSettings;
  isEstablished(epoch: number, descriptor: number): boolean;
}

export class AnswerCache {
  private readonly records = new IntList();
  private readonly rows = new IntList();
  /** By node and tree. */
  private readonly tables: (Table | undefined)[] = [];
  private readonly trees: number;
  private readonly recordWords: number;
  private readonly fullSignature: number;

  constructor(private readonly data: CacheData) {
    const { trees, signatureBits } = data.settings;
    this.trees = trees;
    this.recordWords = FIRST_TREE + trees * TREE_WORDS;
    this.fullSignature = (ALL_BITS >>> (32 - Math.max(signatureBits, 1))) | 0;
  }

  dropStreams(node: number): void {
    const record = node * this.recordWords;
    if (record < this.records.length) this.records.words[record + STREAM_COUNT] = DROPPED;
  }

  dropLinks(node: number): void {
    const end = Math.min((node + 1) * this.recordWords, this.records.length);
    for (let tree = node * this.recordWords + FIRST_TREE; tree < end; tree += TREE_WORDS)
      this.records.words[tree + EPOCH] = DROPPED;
  }

  /** Appends the node's streams that match a query. */
  search(node: number, owner: { readonly host: Host }, query: CompiledQuery, out: IntList): void {
    const record = this.recordOf(node);
    const records = this.records.words;
    if (records[record + STREAM_COUNT] === DROPPED) this.writeStreams(record, owner.host.streams);
    const count = records[record + STREAM_COUNT];
    if (count > 0) searchIndex(this.rows.words, records[record + STREAM_ROW], count, query, this.data, out);
  }

  /** Whether it has been given the table of one of a node's trees. */
  hasTable(node: number, epoch: number, id: number): boolean {
    const tree = this.treeOf(node, id);
    return this.records.words[tree + EPOCH] === epoch && this.records.words[tree + TREE_ID] === id;
  }

  setTable(node: number, epoch: number, id: number, table: Table, portCount: number): void {
    const tree = this.treeOf(node, id);
    const records = this.records.words;
    let soleLink = NO_LINK;
    for (let port = 0; port < portCount && soleLink !== SEVERAL; port++)
      if (table.hasEntries(port)) soleLink = soleLink === NO_LINK ? port : SEVERAL;
    records[tree + EPOCH] = epoch;
    records[tree + TREE_ID] = id;
    records[tree + SOLE_LINK] = soleLink;
    if (records[tree + LINK_ROW] !== NO_ROW) this.rows.words[records[tree + LINK_ROW] + ROW_GROUPS] = 0;
    while (this.tables.length < (node + 1) * this.trees) this.tables.push(undefined);
    this.tables[node * this.trees + (id % MOST_TREES)] = table;
  }

  /** Appends the links of a table that it has, but for `cameBy`, that may lead to a match for a query. */
  route(node: number, id: number, portCount: number, query: CompiledQuery, cameBy: number, out: IntList): void {
    const tree = this.treeOf(node, id);
    const records = this.records.words;
    if (records[tree + SOLE_LINK] === cameBy || records[tree + SOLE_LINK] === NO_LINK) return;
    const table = this.tables[node * this.trees + (id % MOST_TREES)] as Table;
    const groups = groupsFor(portCount);
    const row = this.linkRowOf(tree, table, groups);
    const rows = this.rows.words;
    const { store, compiledAt } = query;
    const columns = compiledAt + FIRST_COLUMN;
    const columnCount = store[compiledAt + COLUMN_COUNT];
    const commonCount = this.data.annotations.common.count;
    for (let group = 0; group < groups; group++) {
      let links = rows[row + group];
      if (cameBy >> GROUP_BITS === group) links &= ~(1 << (cameBy & (GROUP_SIZE - 1)));
      // Two terms that each have some bits may have none in common.
      let withSomeBits = 0;
      let doubtful = store[compiledAt + IS_EXACT] === 1 ? 0 : WHOLE_GROUP;
      for (let term = 0; term < columnCount && links !== 0; term++) {
        if (store[columns + term] >= commonCount) continue;
        const at = row + (1 + store[columns + term]) * groups + group;
        let cell = rows[at];
        const unknown = links & ~(cell | (cell >>> GROUP_SIZE));
        if (unknown !== 0) cell = this.fill(at, table, records[tree + EPOCH], group, unknown, query, term);
        links &= cell;
        doubtful |= withSomeBits & ~(cell >>> GROUP_SIZE);
        withSomeBits |= ~(cell >>> GROUP_SIZE);
      }
      for (; links !== 0; links &= links - 1) {
        const port = (group << GROUP_BITS) + lowestBit(links);
        if ((doubtful & links & -links) === 0 || this.isMatch(row, groups, table, port, query)) out.push(port);
      }
    }
  }

  /** See `Fetching`. */
  fetchRecord(node: number): number {
    const record = node * this.recordWords;
    return record < this.records.length ? this.records.words[record] : 0;
  }

  fetchRows(node: number, id: number): number {
    const record = node * this.recordWords;
    if (record >= this.records.length) return 0;
    const records = this.records.words;
    const rows = this.rows.words;
    const streams = records[record + STREAM_ROW];
    const links = records[record + FIRST_TREE + (id % MOST_TREES) * TREE_WORDS + LINK_ROW];
    return (streams === NO_ROW ? 0 : rows[streams] ^ rows[streams + LINE_WORDS]) ^ (links === NO_ROW ? 0 : rows[links]);
  }

  private recordOf(node: number): number {
    const { records, recordWords } = this;
    // All of a new record's words mean "none".
    if (node * recordWords >= records.length) records.extend((node + 1) * recordWords - records.length, DROPPED);
    return node * recordWords;
  }

  private treeOf(node: number, id: number): number {
    return this.recordOf(node) + FIRST_TREE + (id % MOST_TREES) * TREE_WORDS;
  }

  /** Gives the word at `records[at]` a row of zeros: the one that it has, if that is large enough. */
  private clearRow(at: number, words: number): number {
    const { rows } = this;
    const records = this.records.words;
    const room = records[at] === NO_ROW ? 0 : rows.words[records[at] + ROW_ROOM];
    if (room >= words) rows.words.fill(0, records[at], records[at] + words);
    else {
      // A row that is outgrown is left unused, so the next has room to spare. New memory is zero.
      const newRoom = Math.max(words, 2 * room);
      rows.reserve(ROW_HEADER + newRoom + LINE_WORDS);
      records[at] = rows.length + ROW_HEADER;
      rows.length = records[at] + newRoom;
      rows.words[records[at] + ROW_ROOM] = newRoom;
    }
    return records[at];
  }

  private writeStreams(record: number, streams: readonly number[]): void {
    const { annotations } = this.data;
    this.records.words[record + STREAM_COUNT] = streams.length;
    if (streams.length === 0) return;
    const row = this.clearRow(record + STREAM_ROW, indexWordsFor(streams.length, annotations.common));
    writeIndex(this.rows.words, row, streams, annotations);
  }

  private linkRowOf(tree: number, table: Table, groups: number): number {
    const known = this.records.words[tree + LINK_ROW];
    if (known !== NO_ROW && this.rows.words[known + ROW_GROUPS] === groups) return known;
    const row = this.clearRow(tree + LINK_ROW, (1 + this.data.annotations.common.count) * groups);
    const rows = this.rows.words;
    rows[row + ROW_GROUPS] = groups;
    for (let port = 0; port < groups * GROUP_SIZE; port++)
      if (table.hasEntries(port)) rows[row + (port >> GROUP_BITS)] |= 1 << (port & (GROUP_SIZE - 1));
    return row;
  }

  /** Looks a query's term up for some of a group's links, and returns the cell with them. */
  private fill(
    at: number,
    table: Table,
    epoch: number,
    group: number,
    links: number,
    query: CompiledQuery,
    index: number,
  ): number {
    const { words } = query;
    let term = FIRST_TERM;
    for (let before = 0; before < index; before++) term = nextTerm(words, term);
    let cell = this.rows.words[at];
    for (; links !== 0; links &= links - 1) {
      const bits = table.signatureFor((group << GROUP_BITS) + lowestBit(links), words[term + 1 + CODE]);
      if (bits !== 0) cell |= links & -links;
      if (bits === 0 || bits === this.fullSignature) cell |= (links & -links) << GROUP_SIZE;
    }
    // A keyword that the establishment lacked may get another code while the row stands.
    if (this.data.isEstablished(epoch, soleKeyword(words, term))) this.rows.words[at] = cell;
    return cell;
  }

  /** Asks the table, but for the terms that the row knows a link to have every bit of. */
  private isMatch(row: number, groups: number, table: Table, port: number, query: CompiledQuery): boolean {
    const { store, compiledAt, words } = query;
    const columnCount = store[compiledAt + COLUMN_COUNT];
    if (columnCount === 0) return bitsMatching(table, port, words) !== 0;
    const settled = 1 << (GROUP_SIZE + (port & (GROUP_SIZE - 1)));
    const commonCount = this.data.annotations.common.count;
    let bits = ALL_BITS;
    for (let index = 0, term = FIRST_TERM; index < columnCount && bits !== 0; index++, term = nextTerm(words, term)) {
      const column = store[compiledAt + FIRST_COLUMN + index];
      if (column < commonCount && this.rows.words[row + (1 + column) * groups + (port >> GROUP_BITS)] & settled)
        continue;
      bits &= bitsOfTerm(table, port, words, term);
    }
    return bits !== 0;
  }
}
