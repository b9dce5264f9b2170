import { mix } from '../../runtime/support/bits.js';
import type { Heap } from '../../runtime/support/heap.js';
import type { IntList } from '../../runtime/support/int-list.js';
import type { PortSet } from './port-set.js';
import type { OrderedSpace } from './ranges/depth-first-order.js';

/** In a signed cover each code is followed by its signature. A plain one is as if every entry had the one bit. */
export const SIGNED_WORDS = 2;
export const SIGNATURE = 1;
export const PLAIN_SIGNATURE = 1;

export const ALL_LINKS = -1;

export function entryWordsFor(signatureBits: number): number {
  return signatureBits > 0 ? SIGNED_WORDS : 1;
}

export function signatureAt(cover: Int32Array, at: number, entryWords: number): number {
  return entryWords === SIGNED_WORDS ? cover[at + SIGNATURE] : PLAIN_SIGNATURE;
}

/** A link's factor in a digest. It is odd, like a code's, so that no product of the two is 0. */
export function portHash(port: number): number {
  return mix(1, port) | 1;
}

/** From this many covers at once, it pays to prepare for them together. Below it, that takes longer than a walk for each. */
export const HUB_COVERS = 12;

/** What the tables of one worker and epoch have in common. */
export interface TableSpace extends OrderedSpace {
  heap: Heap;
  /** Rises when a checkpoint is restored, after which a tree of the same size may be a different one. */
  era?: number;
}

export interface TableSize {
  entries: number;
  bytes: number;
  /** A hash of which codes name which links, and not of how they are held. */
  digest: number;
}

/** Called with each code that has come to cover more for a link than it was told, and its signature. */
export type Widened = (port: number, code: number, signature: number) => void;
/** Appends the cover for some links, less one if that is among them. */
export type CoverWithout = (port: number, out: IntList) => void;
export type Regions = (Int32Array | undefined)[];

/**
 * For a link: appends the codes that it was sent and must no longer have, and a cover of what is to be there in their
 * place and near them.
 */
export type Revise = (port: number, withdrawn: IntList, fresh: IntList) => void;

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
  /** A bound on those, which is quicker to know. */
  readonly mostEntries: number;
  /** Whether anything was added without a try at a summary. */
  unsummarized: boolean;
  summarizeRest(widened: Widened): void;
  foldables(): Foldable[];
  shrinkToFit(): void;
}

/**
 * A node's routing table. A **cover** is a run of words that stands for a set of codes; a plain list of codes is always
 * a valid one, except under signatures.
 */
export interface Table {
  /** Stores a cover for a link, and appends to `stored` the entries that this made. */
  add(port: number, cover: Int32Array, start: number, end: number, stored?: IntList): void;
  /** The same for a cover that a neighbour's `cover` made, where that can be quicker. */
  addWhole?(port: number, cover: Int32Array, start: number, end: number, stored?: IntList): void;
  /** Appends the entries of a link as they stand, as a cover. */
  appendEntries(port: number, out: IntList): void;
  /** Takes out a link's entries at or below some codes. One above them stays, since it may stand for more. */
  withdraw(port: number, codes: Int32Array, start: number, end: number): void;
  /**
   * Holds the covers that the table and `own` would give now against those in `sent`, a table of the same kind, until
   * any of them changes. They can differ only at the `changed` codes, or if those are not given, anywhere.
   */
  revise(sent: Table, own: Int32Array, changed: Int32Array | undefined): Revise;
  /** Forgets a link. */
  remove(port: number): void;
  /** Appends a cover of what the table has for any of `ports`, and of the codes in `own`. */
  cover(ports: PortSet, own: Int32Array, out: IntList): void;
  /** Makes `cover` quick for `ports` less each of many links in turn, until the table or the arguments change. */
  coversForHub?(ports: PortSet, portCount: number, own: Int32Array): CoverWithout | undefined;
  /** The links whose entries may have changed since the last call: a bit for each port, counted round and round. */
  takeChangedLinks(): number;
  hasEntries(port: number): boolean;
  /** The bits of the streams beyond a link that may have a code, or 0. */
  signatureFor(port: number, code: number): number;
  /** The same for codes that are in depth-first order, into `out`. */
  signaturesFor(port: number, codes: Int32Array, out: Int32Array): void;
  /** The same for the range that is a choice of a query. */
  signatureForRange(port: number, query: Int32Array, choice: number): number;
  /** For a table that does not route by signatures: sets `ports` to the links, but `cameBy`, that may lead to a match. */
  route?(query: Int32Array, portCount: number, cameBy: number, ports: PortSet): void;
  /** Applies the size trigger and the budget. */
  tighten(widened: Widened): void;
  measure(portCount: number): TableSize;
  /** The table's regions of the shared heap, for another thread to read in place. */
  regions(): Regions;
  free(): void;
}

const fetchedLists: Regions[] = [];
const fetchedRegions: Int32Array[] = [];

/** Reads the starts of the regions of `tables[indexes[0..count)]`, a step of the way for all at a time. */
export function fetchTables(tables: readonly (Table | undefined)[], indexes: Int32Array, count: number): number {
  let regions = 0;
  let sum = 0;
  for (let index = 0; index < count; index++) fetchedLists[index] = (tables[indexes[index]] as Table).regions();
  for (let index = 0; index < count; index++) sum += fetchedLists[index].length > 0 && fetchedLists[index][0] ? 1 : 0;
  for (let index = 0; index < count; index++) {
    const lists = fetchedLists[index];
    for (let port = 0; port < lists.length; port++)
      if (lists[port] !== undefined) fetchedRegions[regions++] = lists[port] as Int32Array;
  }
  for (let index = 0; index < regions; index++) sum ^= fetchedRegions[index].length;
  for (let index = 0; index < regions; index++) {
    const region = fetchedRegions[index];
    sum ^= region[0] ^ region[region.length >> 1] ^ region[region.length >> 2];
  }
  return sum;
}
