// What each node of the summarization tree would be in a device's trie, by code.
import { isBundle } from '../../coding/bundled-tree.js';
import { ROOT, type TreeData } from '../../coding/summary-tree.js';
import type { DepthFirstOrder } from './depth-first-order.js';

/** It would be an entry. A master table is none, and neither is a bundle of its cells. */
export const IS_ENTRY = 1;
/** The first pointer of its parent leads to it: the paper's zero entry. */
export const IS_ZERO = 2;
export const IS_BUNDLE = 4;
export const IS_IN_BUNDLE = 8;
/** Above the flags: how many entries lie above it. */
export const DEPTH_SHIFT = 4;

/** The entries that a bundle stands for. */
export interface BundleShape {
  named: number;
  zeroNamed: number;
  pointers: number;
  zeroPointers: number;
  depth: number;
  labelBytes: number;
}

export interface TrieFacts {
  flags: Int32Array;
  labelBytes: Int32Array;
  bundles: Map<number, BundleShape>;
}

const factsByOrder = new WeakMap<DepthFirstOrder, TrieFacts>();

function flagsOf(tree: TreeData, code: number, parentFlags: number): number {
  const parent = tree.parent[code];
  const depth = (parentFlags >> DEPTH_SHIFT) + (parentFlags & IS_ENTRY);
  const isMasterTable = parent === ROOT && tree.needed[code] === 0;
  const isEntry = !isMasterTable && tree.bundles?.plainCodes[code] !== ROOT;
  return (
    (depth << DEPTH_SHIFT) |
    (isEntry ? IS_ENTRY : 0) |
    (depth > 0 && tree.digit[code] === 0 ? IS_ZERO : 0) |
    (isBundle(tree, code) ? IS_BUNDLE : 0) |
    (isBundle(tree, parent) ? IS_IN_BUNDLE : 0)
  );
}

/** Of a node by itself: a bundle is at most a pointer, and what it holds is named. */
function ownShape(flags: number, labelBytes: number): BundleShape {
  const zero = flags & IS_ZERO ? 1 : 0;
  const shape = { named: 0, zeroNamed: 0, pointers: 0, zeroPointers: 0, depth: flags >> DEPTH_SHIFT, labelBytes };
  if (!(flags & IS_BUNDLE)) return { ...shape, named: 1, zeroNamed: zero };
  return flags & IS_ENTRY ? { ...shape, pointers: 1, zeroPointers: zero } : shape;
}

function addShape(whole: BundleShape, part: BundleShape): void {
  whole.named += part.named;
  whole.zeroNamed += part.zeroNamed;
  whole.pointers += part.pointers;
  whole.zeroPointers += part.zeroPointers;
  whole.depth = Math.max(whole.depth, part.depth);
  whole.labelBytes += part.labelBytes;
}

function workOut(tree: TreeData): TrieFacts {
  const { size, parent, labelBytes } = tree;
  const flags = new Int32Array(size);
  const bundles = new Map<number, BundleShape>();
  for (let code = ROOT + 1; code < size; code++) {
    flags[code] = flagsOf(tree, code, flags[parent[code]]);
    if (flags[code] & IS_BUNDLE) bundles.set(code, ownShape(flags[code], labelBytes[code]));
  }
  // Backwards, so that a bundle is whole before it is added to the one around it.
  for (let code = size - 1; code > ROOT; code--) {
    if (!(flags[code] & IS_IN_BUNDLE)) continue;
    addShape(bundles.get(parent[code]) as BundleShape, bundles.get(code) ?? ownShape(flags[code], labelBytes[code]));
  }
  return { flags, labelBytes, bundles };
}

export function trieFactsOf(tree: TreeData, order: DepthFirstOrder): TrieFacts {
  const facts = factsByOrder.get(order) ?? workOut(tree);
  factsByOrder.set(order, facts);
  return facts;
}
