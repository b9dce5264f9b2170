// The packers count what they write from these plain entries. They share nothing with `measure.ts`, whose sizes they check.
import type { NeighbourField } from '../layout.js';
import type { TrieTable } from '../trie/trie-table.js';

export interface Entry {
  code: number;
  ports: number[];
  /** In the order of their digits. */
  children: Entry[];
}

/** One attribute's table, with the widths that a reader needs. */
export interface PackedTable extends NeighbourField {
  pointerBits: number;
  /** Of the code in cells, and of the length of a label in a spelled table. */
  keyBits: number;
  bytes: Uint8Array;
}

/** Takes a table with no bundles. */
export function entryAt(table: TrieTable, slot: number, code: number): Entry {
  const children: Entry[] = [];
  table.eachChild(table.tree, slot, code, (childSlot, child): void => {
    children.push(entryAt(table, childSlot, child));
  });
  return { code, ports: table.portsAt(slot), children };
}

/** Depth first, each entry before its children. */
export function allOf(tops: readonly Entry[], all: Entry[] = []): Entry[] {
  for (const entry of tops) {
    all.push(entry);
    allOf(entry.children, all);
  }
  return all;
}

export function mostOf(entries: readonly Entry[], measure: (entry: Entry) => number): number {
  return entries.reduce((most, entry): number => Math.max(most, measure(entry)), 0);
}
