// What a table has for one link: a region of the shared heap, with a header and then the entries in depth-first order.
// An entry is a code and, if the table is signed, its signature, as in a cover. None lies below another.
import type { Heap } from '../../../runtime/support/heap.js';
import { copyShared, moveShared } from '../../../runtime/support/int-list.js';
import { type CarriedCounts, neededFor } from '../../coding/carried-counts.js';
import type { TreeData } from '../../coding/summary-tree.js';
import { SIGNATURE, SIGNED_WORDS, signatureAt } from '../table.js';
import { type DepthFirstOrder, NO_KEY } from './depth-first-order.js';

const COUNT = 0;
const ENTRY_WORDS = 1;
export const FIRST_ENTRY = 2;
export const NO_ENTRY = -1;

export function countOf(list: Int32Array): number {
  return list[COUNT];
}

export function entryWordsOf(list: Int32Array): number {
  return list[ENTRY_WORDS];
}

export function endOf(list: Int32Array): number {
  return FIRST_ENTRY + list[ENTRY_WORDS] * list[COUNT];
}

export function setEnd(list: Int32Array, end: number): void {
  list[COUNT] = (end - FIRST_ENTRY) / list[ENTRY_WORDS];
}

export function listOf(heap: Heap, entryWords: number, cover: Int32Array, start: number, end: number): Int32Array {
  const list = heap.allocate(FIRST_ENTRY + end - start);
  list[ENTRY_WORDS] = entryWords;
  copyShared(cover, start, end, list, FIRST_ENTRY);
  setEnd(list, FIRST_ENTRY + end - start);
  return list;
}

/** Where the entries from some key on begin. */
export function entriesFrom(list: Int32Array, order: DepthFirstOrder, key: number): number {
  const entryWords = list[ENTRY_WORDS];
  let low = 0;
  for (let high = list[COUNT]; low < high; ) {
    const middle = (low + high) >>> 1;
    if (order.keyOf(list[FIRST_ENTRY + entryWords * middle]) < key) low = middle + 1;
    else high = middle;
  }
  return FIRST_ENTRY + entryWords * low;
}

/** Where the entry that covers a code is, or NO_ENTRY. */
export function entryCovering(list: Int32Array, order: DepthFirstOrder, code: number): number {
  const key = order.keyOf(code);
  const at = entriesFrom(list, order, key + 1) - list[ENTRY_WORDS];
  return at >= FIRST_ENTRY && order.covers(list[at], key) ? at : NO_ENTRY;
}

/** That of the entry which covers a code, or 0. */
export function signatureIn(list: Int32Array, order: DepthFirstOrder, code: number): number {
  const at = entryCovering(list, order, code);
  return at === NO_ENTRY ? 0 : signatureAt(list, at, list[ENTRY_WORDS]);
}

/** The same for codes that are in depth-first order, in one pass. */
export function signaturesIn(list: Int32Array, order: DepthFirstOrder, codes: Int32Array, out: Int32Array): void {
  const entryWords = list[ENTRY_WORDS];
  const end = endOf(list);
  let next = FIRST_ENTRY;
  let nextKey = order.keyOf(list[next]);
  // Of the entry before the next.
  let [limit, signature] = [0, 0];
  for (let index = 0; index < codes.length; index++) {
    const key = order.keyOf(codes[index]);
    if (nextKey <= key) {
      while (next < end && order.keyOf(list[next]) <= key) next += entryWords;
      nextKey = next < end ? order.keyOf(list[next]) : NO_KEY;
      limit = order.endOf(list[next - entryWords]);
      signature = signatureAt(list, next - entryWords, entryWords);
    }
    out[index] = key < limit ? signature : 0;
  }
}

/** The bits of all entries that overlap the codes from `first` to `last`. */
export function signatureBetween(list: Int32Array, order: DepthFirstOrder, first: number, last: number): number {
  const entryWords = list[ENTRY_WORDS];
  const end = entriesFrom(list, order, order.endOf(last));
  let bits = signatureIn(list, order, first);
  for (let at = entriesFrom(list, order, order.keyOf(first)); at < end; at += entryWords)
    bits |= signatureAt(list, at, entryWords);
  return bits;
}

/** Puts a code that the list does not cover in place of the entries below it. The list must have room for one more. */
export function replaceBelow(list: Int32Array, order: DepthFirstOrder, code: number, signature: number): void {
  const entryWords = list[ENTRY_WORDS];
  const start = entriesFrom(list, order, order.keyOf(code));
  const end = endOf(list);
  let rest = start;
  for (; rest < end && order.keyOf(list[rest]) < order.endOf(code); rest += entryWords)
    signature |= signatureAt(list, rest, entryWords);
  if (rest !== start + entryWords) moveShared(list, rest, end, start + entryWords);
  list[start] = code;
  if (entryWords === SIGNED_WORDS) list[start + SIGNATURE] = signature;
  setEnd(list, start + entryWords + end - rest);
}

/** Takes out the entries at or below some codes, which are in depth-first order. */
export function removeBelow(list: Int32Array, order: DepthFirstOrder, codes: Int32Array): void {
  const entryWords = list[ENTRY_WORDS];
  const end = endOf(list);
  let kept = entriesFrom(list, order, order.keyOf(codes[0]));
  let at = kept;
  for (const code of codes) {
    for (; at < end && order.keyOf(list[at]) < order.endOf(code); at += entryWords) {
      if (order.keyOf(list[at]) >= order.keyOf(code)) continue;
      for (let word = 0; word < entryWords; word++) list[kept++] = list[at + word];
    }
  }
  moveShared(list, at, end, kept);
  setEnd(list, kept + end - at);
}

/** Whether the list has enough of a code's children for a summary, given one that it has. */
export function completesParent(
  list: Int32Array,
  order: DepthFirstOrder,
  tree: TreeData,
  child: number,
  counts: CarriedCounts | undefined,
): boolean {
  const code = tree.parent[child];
  let missing = neededFor(tree, code, counts);
  if (missing <= 1) return missing === 1;
  const entryWords = list[ENTRY_WORDS];
  const end = endOf(list);
  for (let at = entriesFrom(list, order, order.keyOf(code)); at < end; at += entryWords) {
    if (order.keyOf(list[at]) >= order.endOf(code)) return false;
    if (tree.parent[list[at]] === code && --missing === 0) return true;
  }
  return false;
}
