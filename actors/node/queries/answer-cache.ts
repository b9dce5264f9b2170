// What each node's streams and tables say of the common keywords, kept where its number alone finds it.
//
// Fetching a node's host, its epoch and its table from memory for a few queries at a time would be most of a run. A row
// is read only by its own node, is dropped with any change to what it speaks for, and says just what that would. So it
// changes speed, and never results. A node has a row for its streams (`stream-index.ts`), and one for the links of each
// of its trees (`link-row.ts`).
import { NO_PORT } from '../../../runtime/mail/page.js';
import type { Turns } from '../../../runtime/program/actor.js';
import { IntList, LINE_WORDS } from '../../../runtime/support/int-list.js';
import { ALL_LINKS, fetchTables, type Table } from '../../table/table.js';
import type { Host } from '../host.js';
import { MOST_TREES } from '../settings.js';
import { type LinkData, LinkRows } from './link-row.js';
import type { CompiledQueries } from './query-store.js';
import { indexWordsFor, placesInIndex, searchIndex, writeIndex } from './stream-index.js';
import type { Visits } from './visits.js';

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
/** The link that every query takes unless it came by it, or NO_PORT. */
const DEFAULT_ROUTE = 4;
const TREE_WORDS = 5;

/** In place of a count of streams, of an epoch, or of a row. */
const NONE = -1;
const NO_LINK = -2;
const SEVERAL = -3;

// The words before a row.
const ROW_CAPACITY = -2;
/** Of a row of links: those whose entries have changed since it was filled, as `takeChangedLinks` gives them. */
const STALE_LINKS = -1;
const ROW_HEADER = 2;

const MOST_FETCHED_LINES = 10;

const linked = new IntList();
/** In the rows, to be fetched. */
const places = new IntList();

export class AnswerCache {
  private readonly records = new IntList();
  private readonly rows = new IntList();
  private readonly links: LinkRows;
  /** By node and tree. */
  private readonly tables: (Table | undefined)[] = [];
  private readonly trees: number;
  private readonly recordWords: number;

  constructor(private readonly data: LinkData) {
    this.trees = data.settings.trees;
    this.recordWords = FIRST_TREE + this.trees * TREE_WORDS;
    this.links = new LinkRows(this.rows, data);
  }

  dropStreams(node: number): void {
    const record = node * this.recordWords;
    if (record < this.records.length) this.records.words[record + STREAM_COUNT] = NONE;
  }

  /** Its trees or tables may have changed. */
  dropLinks(node: number): void {
    const end = Math.min((node + 1) * this.recordWords, this.records.length);
    for (let tree = node * this.recordWords + FIRST_TREE; tree < end; tree += TREE_WORDS)
      this.records.words[tree + EPOCH] = NONE;
  }

  /** Appends the replies of a node's streams; see `searchIndex`. */
  search(node: number, owner: { readonly host: Host }, queries: CompiledQueries, out: IntList): void {
    const record = this.recordOf(node);
    const records = this.records.words;
    if (records[record + STREAM_COUNT] === NONE) this.writeStreams(record, owner.host.streams);
    const count = records[record + STREAM_COUNT];
    if (count > 0) searchIndex(this.rows.words, records[record + STREAM_ROW], count, queries, this.data, out, node);
  }

  /** Whether it has been given the table of one of a node's trees, since that could last have changed. */
  hasTable(node: number, epoch: number, id: number): boolean {
    const tree = this.treeOf(node, id);
    return this.records.words[tree + EPOCH] === epoch && this.records.words[tree + TREE_ID] === id;
  }

  setTable(node: number, epoch: number, id: number, table: Table, portCount: number, defaultRoute: number): void {
    const { tables } = this;
    const tree = this.treeOf(node, id);
    const records = this.records.words;
    const index = node * this.trees + (id % MOST_TREES);
    const { words: ports, length } = linkedPorts(table, portCount);
    const changed = table.takeChangedLinks();
    const row = records[tree + LINK_ROW];
    records[tree + EPOCH] = epoch;
    records[tree + TREE_ID] = id;
    records[tree + DEFAULT_ROUTE] = defaultRoute;
    records[tree + SOLE_LINK] = length > 1 ? SEVERAL : length === 1 ? ports[0] : NO_LINK;
    while (tables.length <= index) tables.push(undefined);
    if (row !== NONE) this.rows.words[row + STALE_LINKS] |= tables[index] === table ? changed : ALL_LINKS;
    tables[index] = table;
  }

  /** Appends each member with each link, but for `cameBy`, that may lead to a match by a table that it has. */
  route(node: number, id: number, portCount: number, queries: CompiledQueries, cameBy: number, out: IntList): void {
    const tree = this.treeOf(node, id);
    const records = this.records.words;
    const defaultRoute = records[tree + DEFAULT_ROUTE];
    for (let member = 0; defaultRoute !== NO_PORT && defaultRoute !== cameBy && member < queries.count; member++) {
      out.push(member);
      out.push(defaultRoute);
    }
    if (records[tree + SOLE_LINK] === cameBy || records[tree + SOLE_LINK] === NO_LINK) return;
    const index = node * this.trees + (id % MOST_TREES);
    if (records[tree + LINK_ROW] === NONE || this.rows.words[records[tree + LINK_ROW] + STALE_LINKS] !== 0)
      this.writeLinks(tree, this.tables[index] as Table, portCount);
    this.links.route(records[tree + LINK_ROW], this.tables, index, queries, cameBy, out);
  }

  /** See `Fetching`. Each loop reads what the one before has found the place of. */
  fetch(visits: Visits, turns: Turns): number {
    const { count, nodes, treeIndexes, cameBy, firstColumns, members, streamCounts, streamRows, soleLinks, linkRows } =
      visits;
    if (count === 0) return 0;
    const { recordWords, links, tables, trees } = this;
    this.recordOf(nodes[count - 1]);
    const records = this.records.words;
    for (let visit = 0; visit < count; visit++) {
      const record = nodes[visit] * recordWords;
      const tree = record + FIRST_TREE + treeIndexes[visit] * TREE_WORDS;
      streamCounts[visit] = records[record + STREAM_COUNT];
      streamRows[visit] = records[record + STREAM_ROW];
      soleLinks[visit] = records[tree + SOLE_LINK];
      linkRows[visit] = records[tree + LINK_ROW];
    }
    for (let visit = 0; visit < count; visit++) {
      if (streamCounts[visit] > 0) placesInIndex(streamRows[visit], streamCounts[visit], firstColumns[visit], places);
      if (streamCounts[visit] > 0) this.placesAtStart(streamRows[visit], members[visit]);
      if (soleLinks[visit] === cameBy[visit]) linkRows[visit] = NONE;
      if (linkRows[visit] !== NONE) this.placesAtStart(linkRows[visit], members[visit]);
    }
    let sum = this.fetchPlaces();
    for (let visit = 0; visit < count; visit++) {
      if (linkRows[visit] === NONE) continue;
      links.placesOfCells(linkRows[visit], firstColumns[visit], places);
      links.tellOfLinks(linkRows[visit], nodes[visit], cameBy[visit], turns);
    }
    sum ^= this.fetchPlaces();
    let wanted = 0;
    for (let visit = 0; visit < count; visit++) {
      if (linkRows[visit] !== NONE && links.needsTable(linkRows[visit], firstColumns[visit]))
        nodes[wanted++] = nodes[visit] * trees + treeIndexes[visit];
    }
    return sum ^ fetchTables(tables, nodes, wanted);
  }

  /** The commonest keywords come first in a row, so the more queries there are, the more of its lines they will read. */
  private placesAtStart(row: number, queries: number): void {
    const end = Math.min(row + LINE_WORDS * Math.min(2 * queries - 1, MOST_FETCHED_LINES), this.rows.length);
    for (let place = row; place < end; place += LINE_WORDS) places.push(place);
  }

  private fetchPlaces(): number {
    const { words, length } = places;
    const rows = this.rows.words;
    let sum = 0;
    for (let index = 0; index < length; index++) sum ^= rows[words[index]];
    places.clear();
    return sum;
  }

  private recordOf(node: number): number {
    const { records, recordWords } = this;
    if (node * recordWords >= records.length) records.extend((node + 1) * recordWords - records.length, NONE);
    return node * recordWords;
  }

  private treeOf(node: number, id: number): number {
    return this.recordOf(node) + FIRST_TREE + (id % MOST_TREES) * TREE_WORDS;
  }

  /** Gives the word at `records[at]` a row of zeros: the one that it has, if that is large enough. */
  private clearRow(at: number, words: number): number {
    const { rows } = this;
    const records = this.records.words;
    const capacity = records[at] === NONE ? 0 : rows.words[records[at] + ROW_CAPACITY];
    if (capacity >= words) rows.words.fill(0, records[at], records[at] + words);
    else {
      // A row that is outgrown is left unused, so the next has room to spare. New memory is zero.
      const newCapacity = Math.max(words, 2 * capacity);
      rows.reserve(ROW_HEADER + newCapacity);
      records[at] = rows.length + ROW_HEADER;
      rows.length = records[at] + newCapacity;
      rows.words[records[at] + ROW_CAPACITY] = newCapacity;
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

  private writeLinks(tree: number, table: Table, portCount: number): void {
    const ports = linkedPorts(table, portCount);
    const columns = this.links.columnsAmong((this.records.length / this.recordWords) * this.trees);
    let row = this.records.words[tree + LINK_ROW];
    if (row === NONE || !this.links.fits(row, ports, columns)) {
      row = this.clearRow(tree + LINK_ROW, this.links.wordsFor(ports.length, columns));
      this.links.write(row, ports, columns);
      this.rows.words[row + STALE_LINKS] = ALL_LINKS;
    }
    this.links.fill(row, table, this.records.words[tree + EPOCH], this.rows.words[row + STALE_LINKS]);
    this.rows.words[row + STALE_LINKS] = 0;
  }
}

/** Valid until the next call. */
function linkedPorts(table: Table, portCount: number): IntList {
  linked.clear();
  for (let port = 0; port < portCount; port++) if (table.hasEntries(port)) linked.push(port);
  return linked;
}
