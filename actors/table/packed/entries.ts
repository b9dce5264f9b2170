// The packers count what they write from these plain entries. They share nothing with `measure.ts`, whose sizes they check.
import { ROOT, type TreeData } from '../../coding/summary-tree.js';
import type { NeighbourField } from '../layout.js';
import type { RangeTable } from '../ranges/range-table.js';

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

/** The paper's trie of a table with no bundles: the entry of each attribute that has any. */
export function trieOf(table: RangeTable): Entry[] {
  const { parent, digit } = table.space.codebook.tree as TreeData;
  const entries = new Map<number, Entry>();
  const entryOf = (code: number): Entry => {
    const known = entries.get(code);
    if (known) return known;
    const entry = { code, ports: [], children: [] };
    entries.set(code, entry);
    if (code !== ROOT) entryOf(parent[code]).children.push(entry);
    return entry;
  };
  for (const port of table.regions().keys()) for (const code of table.codesFor(port)) entryOf(code).ports.push(port);
  for (const { children } of entries.values())
    children.sort((one, other): number => digit[one.code] - digit[other.code]);
  return entryOf(ROOT).children;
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
