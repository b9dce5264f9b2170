import type { Heap } from '../../runtime/support/heap.js';
import type { IntList } from '../../runtime/support/int-list.js';
import type { CodebookData } from '../coding/codebook.js';
import {
  CODE,
  FIRST_TERM,
  isRange,
  NEEDED,
  nextChoice,
  nextTerm,
  type StreamData,
  TERM_COUNT,
} from '../coding/query-words.js';
import { PortSet } from './port-set.js';

/** From this many covers at once, it pays to prepare for them together. Below it, that takes longer than a walk for each. */
export const HUB_COVERS = 12;

/** What the tables of one worker and epoch have in common. */
export interface TableSpace extends StreamData {
  heap: Heap;
  codebook: CodebookData;
  /** Rises when a checkpoint is restored, after which a tree of the same size may be a different one. */
  era?: number;
}

export interface TableSize {
  entries: number;
  bytes: number;
  /** A hash of which codes name which links, and not of how they are held. */
  digest: number;
}

/** Called with each code that has come to cover more for a link than it was told, and its signature if it has one. */
export type Widened = (port: number, code: number, signature?: number) => void;
/** Appends the cover for some links, less one if that is among them. */
export type CoverWithout = (port: number, out: IntList) => void;
export type Regions = (Int32Array | undefined)[];

/** One attribute of a table, as a budget sees it. */
export interface Foldable {
  readonly entries: number;
  readonly canFold: boolean;
  /** Moves the links of its deepest entries into their parents. */
  fold(widened: Widened): void;
}

/** A table that can trade precision for size. */
export interface Shrinkable {
  readonly entries: number;
  /** Whether anything was added without a try at a summary. */
  unsummarized: boolean;
  summarizeRest(widened: Widened): void;
  foldables(): Foldable[];
  shrinkToFit?(): void;
}

/**
 * A node's routing table. A **cover** is a run of words that stands for a set of codes; a plain list of codes is always
 * a valid one, except in a `SignedTable`.
 */
export interface Table {
  /** Stores a cover for a link, and appends to `stored` the entries that this made. */
  add(port: number, cover: Int32Array, start: number, end: number, stored?: IntList): void;
  /** The same for a cover that a neighbour's `cover` made, where that can be quicker. */
  addWhole?(port: number, cover: Int32Array, start: number, end: number, stored?: IntList): void;
  /** Forgets a link. */
  remove(port: number): void;
  /** Appends a cover of what the table has for any of `ports`, and of the codes in `own`. */
  cover(ports: PortSet, own: Int32Array, out: IntList): void;
  /** Makes `cover` quick for `ports` less each of many links in turn, until the table or the arguments change. */
  coversForHub?(ports: PortSet, portCount: number, own: Int32Array): CoverWithout | undefined;
  /** Adds to `ports` the links whose entries cover a code. */
  lookUp(code: number, ports: PortSet): void;
  /** The same as a mask, for a node with few links. */
  linksCovering?(code: number): number;
  /** Those masks for all of the codebook's common codes, by rank. */
  linksCoveringCommon?(out: Uint16Array): void;
  /** Sets `ports` to the links, other than the one it came by, that may lead to a match for a query. */
  route(query: Int32Array, portCount: number, cameBy: number, ports: PortSet): void;
  /** If it knows: a mask with every link below 16 that an entry may name. */
  readonly namedLinks?: number;
  /** See `Actor.fetch`. */
  fetch?(): number;
  /** Applies the size trigger and the budget. */
  tighten(widened: Widened): void;
  /** It is not expected to grow soon. */
  shrinkToFit?(): void;
  measure(portCount: number): TableSize;
  /** The table's regions of the shared heap, for another thread to read in place. */
  regions(): Regions;
  free(): void;
}

export interface TermTable extends Pick<Table, 'lookUp'> {
  lookUpRange(query: Int32Array, choice: number, ports: PortSet): void;
}

const termPorts = new PortSet();
let termCounts = new Int32Array(0);

function lookUpTerm(table: TermTable, query: Int32Array, term: number, ports: PortSet): void {
  for (let choice = term + 1, end = nextTerm(query, term); choice < end; choice = nextChoice(query, choice)) {
    if (isRange(query, choice)) table.lookUpRange(query, choice, ports);
    else table.lookUp(query[choice + CODE], ports);
  }
}

/** §3.3: a link is an α-match when its entries cover enough of the query's terms, one or more. */
export function routeByTerms(
  table: TermTable,
  query: Int32Array,
  portCount: number,
  cameBy: number,
  ports: PortSet,
): void {
  const needed = query[NEEDED];
  let left = query[TERM_COUNT];
  let term = FIRST_TERM;
  ports.reset(portCount);
  if (needed === left) {
    lookUpTerm(table, query, term, ports);
    ports.delete(cameBy);
    let anyPortLeft = ports.next(0) >= 0;
    for (; anyPortLeft && left > 1; left--) {
      term = nextTerm(query, term);
      lookUpTerm(table, query, term, termPorts.reset(portCount));
      anyPortLeft = ports.intersect(termPorts);
    }
    return;
  }
  if (termCounts.length < portCount) termCounts = new Int32Array(portCount);
  termCounts.fill(0, 0, portCount);
  for (; left > 0; left--, term = nextTerm(query, term)) {
    lookUpTerm(table, query, term, termPorts.reset(portCount));
    for (let port = termPorts.next(0); port >= 0; port = termPorts.next(port + 1)) {
      if (++termCounts[port] === needed) ports.add(port);
    }
  }
  ports.delete(cameBy);
}
