// What a table has for one link: a region of the shared heap with its number of entries, and then the entries by rank.
// An entry is a code and its signature, as in a signed cover. None lies below another.

import { bytesOf, copyBytes } from '../../../runtime/support/bytes.js';
import type { Heap } from '../../../runtime/support/heap.js';
import { type CarriedCounts, neededFor } from '../../coding/carried-counts.js';
import type { TreeData } from '../../coding/summary-tree.js';
import type { Preorder } from './depth-first-order.js';

export const ENTRY_WORDS = 2;
export const SIGNATURE = 1;
export const FIRST_ENTRY = 1;
export const NO_ENTRY = -1;
const COUNT = 0;

export function countOf(list: Int32Array): number {
  return list[COUNT];
}

export function endOf(list: Int32Array): number {
  return FIRST_ENTRY + ENTRY_WORDS * list[COUNT];
}

export function setEnd(list: Int32Array, end: number): void {
  list[COUNT] = (end - FIRST_ENTRY) / ENTRY_WORDS;
}

export function listOf(heap: Heap, cover: Int32Array): Int32Array {
  const list = heap.allocate(FIRST_ENTRY + cover.length);
  copyBytes(bytesOf(cover), list.subarray(FIRST_ENTRY));
  setEnd(list, FIRST_ENTRY + cover.length);
  return list;
}

/** Where the entries of at least some rank begin. */
export function entriesFrom(list: Int32Array, ranks: Int32Array, rank: number): number {
  let low = 0;
  for (let high = list[COUNT]; low < high; ) {
    const middle = (low + high) >>> 1;
    if (ranks[list[FIRST_ENTRY + ENTRY_WORDS * middle]] < rank) low = middle + 1;
    else high = middle;
  }
  return FIRST_ENTRY + ENTRY_WORDS * low;
}

/** Where the entry that covers a code is, or NO_ENTRY. */
export function entryCovering(list: Int32Array, { rank, past }: Preorder, code: number): number {
  const at = entriesFrom(list, rank, rank[code] + 1) - ENTRY_WORDS;
  return at >= FIRST_ENTRY && rank[code] < past[list[at]] ? at : NO_ENTRY;
}

/** Puts a code that the list does not cover in place of the entries below it. The list must have room for one more. */
export function replaceBelow(list: Int32Array, { rank, past }: Preorder, code: number, signature: number): void {
  const start = entriesFrom(list, rank, rank[code]);
  const end = endOf(list);
  let rest = start;
  for (; rest < end && rank[list[rest]] < past[code]; rest += ENTRY_WORDS) signature |= list[rest + SIGNATURE];
  list.copyWithin(start + ENTRY_WORDS, rest, end);
  list[start] = code;
  list[start + SIGNATURE] = signature;
  setEnd(list, start + ENTRY_WORDS + end - rest);
}

/** Whether the list has enough of a code's children for a summary. */
export function hasEnoughChildren(
  list: Int32Array,
  { rank, past }: Preorder,
  tree: TreeData,
  code: number,
  counts?: CarriedCounts,
): boolean {
  let missing = neededFor(tree, code, counts);
  if (missing === 0) return false;
  const end = endOf(list);
  for (let at = entriesFrom(list, rank, rank[code]); at < end && rank[list[at]] < past[code]; at += ENTRY_WORDS) {
    if (tree.parent[list[at]] === code && --missing === 0) return true;
  }
  return false;
}
