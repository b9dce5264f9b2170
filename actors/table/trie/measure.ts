// A table's digest is the sum, over each code and each link that it names, of the code's hash times the link's. A sum
// has no order, and a bundle's hash is the sum of its slots', so the digest is the same however the table is held.

import { countBits, lowestBit, mix } from '../../../runtime/support/bits.js';
import {
  DEPTH,
  isBundle,
  LABEL_BYTES,
  NO_SHAPE,
  POINTERS,
  ZERO_POINTERS,
  ZERO_SLOTS,
} from '../../coding/bundled-tree.js';
import { type Bundles, childHash, childOf, ROOT, type TreeData } from '../../coding/summary-tree.js';
import { layoutOf, noEntries, spelledBytes, type TrieShape, tally } from '../layout.js';
import type { TableSize } from '../table.js';
import type { Trie } from './trie.js';
import {
  blockOf,
  capacityOf,
  childIn,
  codeInTail,
  hasBlock,
  isMask,
  isTail,
  MASK_PORTS,
  portInTail,
  ROOT_SLOT,
  setOf,
  slotIn,
} from './trie-memory.js';

/** It is odd, like a code's, so that no product of the two is 0. */
export function portHash(port: number): number {
  return mix(1, port) | 1;
}

const MASK_PORT_HASHES = Int32Array.from({ length: MASK_PORTS }, (_, port): number => portHash(port));

/** The sum of the hashes of a set's links. */
function setHash(trie: Trie, set: number): number {
  let sum = 0;
  if (isMask(set))
    for (let bits = set; bits !== 0; bits &= bits - 1) sum = (sum + MASK_PORT_HASHES[lowestBit(bits)]) | 0;
  else for (const port of trie.portsOf(set)) sum = (sum + portHash(port)) | 0;
  return sum;
}

/** The mask of an A entry, or 0 for any other. */
function plainMaskOf(entry: number): number {
  return !hasBlock(entry) && isMask(entry) ? entry : 0;
}

function isMaskOfOneAtMost(set: number): boolean {
  return (set & (set - 1)) === 0;
}

/** Walks one attribute's trie for its shape and a hash of its content. */
class TrieMeasure implements TrieShape {
  readonly all = noEntries();
  readonly zero = noEntries();
  masterSlots = 1;
  levels = 0;
  mostNeighbours = 1;
  digest = 0;
  /** The level in the summarization tree of the master slot being walked, or else of the root. */
  private topLevel = 1;

  constructor(
    private readonly trie: Trie,
    private readonly tree: TreeData,
    slot: number,
    root: number,
  ) {
    const attribute = tree.digit[root];
    const block = blockOf(trie.words[slot]);
    if (isBundle(tree, root)) this.visitBundled(trie.words[slot], root, 0, 0);
    else if (tree.needed[root] > 0) {
      // With no master table, the walk starts at the attribute's own entry.
      this.visit(blockOf(trie.words[ROOT_SLOT]), attribute, attribute + 1, 0, tree.pathHash[ROOT]);
    } else if (tree.bundles?.masterWidths[attribute]) {
      this.masterSlots = tree.bundles.masterWidths[attribute];
      this.visitBelowBundle(block, root, 0, 0);
    } else {
      this.masterSlots = tree.width[root];
      this.topLevel = 2;
      this.visit(block, 0, this.masterSlots, 0, tree.pathHash[root]);
    }
  }

  /** Each slot below also has the `inherited` neighbours of the bundles above it. `depth` is that of the children. */
  private visitBelowBundle(block: number, code: number, inherited: number, depth: number): void {
    const { tree } = this;
    const { words } = this.trie;
    if (isBundle(tree, code) && (tree.bundles as Bundles).shapeAt[code] === NO_SHAPE) {
      this.visitByExceptions(block, code, inherited);
      return;
    }
    for (let digit = 0, width = tree.width[code]; digit < width; digit++) {
      const entry = childIn(words, block, digit);
      const child = entry !== 0 || inherited > 0 ? childOf(tree, code, digit) : ROOT;
      if (child !== ROOT) this.visitBundled(entry, child, inherited, depth);
    }
  }

  /** In a bundle of master slots, most children have one and the same entry. They are the bundle's sums less the others. */
  private visitByExceptions(block: number, code: number, inherited: number): void {
    const { trie, tree } = this;
    const { words } = trie;
    const { slotCount } = tree.bundles as Bundles;
    const first = slotIn(block, 0);
    const width = tree.width[code];
    const usual = plainMaskOf(words[first]) || plainMaskOf(words[first + width - 1]);
    let hashSum = tree.pathHash[code];
    let slots = slotCount[code];
    for (let digit = 0; digit < width; digit++) {
      const entry = words[first + digit];
      if (entry === usual) continue;
      const child = tree.children[tree.childrenAt[code] + digit];
      hashSum = (hashSum - tree.pathHash[child]) | 0;
      slots -= slotCount[child] || 1;
      if (entry !== 0 || inherited > 0) this.visitBundled(entry, child, inherited, 0);
    }
    if (usual !== 0 || inherited > 0) this.all.actual += slots;
    if (usual === 0) return;
    this.mostNeighbours = Math.max(this.mostNeighbours, inherited + countBits(usual));
    this.addToDigest(hashSum, setHash(trie, usual));
  }

  /** Visits the entry, if any, of a bundle or of a slot. */
  private visitBundled(entry: number, code: number, inherited: number, depth: number): void {
    const { trie, tree } = this;
    const set = setOf(trie.words, entry);
    const neighbours = inherited + trie.sizeOf(set);
    if (neighbours > this.mostNeighbours) this.mostNeighbours = neighbours;
    if (neighbours > inherited) this.addToDigest(tree.pathHash[code], setHash(trie, set));
    if (isTail(entry)) this.visitBundledTail(entry, code, inherited, depth);
    else if (!hasBlock(entry)) this.countWhole(code, depth);
    else if (isBundle(tree, code))
      this.visitBelowBundle(blockOf(entry), code, neighbours, depth + this.countBundle(code, depth));
    else {
      this.count(code, depth, true, neighbours > 0);
      this.topLevel = tree.level[code] - depth;
      this.visit(blockOf(entry), 0, capacityOf(trie.words, blockOf(entry)), depth + 1, tree.pathHash[code]);
    }
  }

  private visitBundledTail(tail: number, top: number, inherited: number, depth: number): void {
    const { tree } = this;
    const end = codeInTail(tail);
    if (inherited > 0) this.countWhole(top, depth);
    let code = top;
    for (
      ;
      code !== end && isBundle(tree, code);
      code = childOf(tree, code, tree.digits[tree.pathAt[end] + tree.level[code]])
    )
      depth += inherited > 0 ? Number(this.isBlocked(code)) : this.countBundle(code, depth);
    if (code === end) {
      if (inherited === 0) this.countWhole(code, depth);
      this.mostNeighbours = Math.max(this.mostNeighbours, inherited + 1);
      this.addTailToDigest(tail);
      return;
    }
    if (inherited > 0) {
      // The slot has been counted as an A entry, and is an M entry.
      this.all.actual--;
      if (depth > 0 && tree.digit[code] === 0) this.zero.actual--;
    }
    this.count(code, depth, true, inherited > 0);
    this.topLevel = tree.level[code] - depth;
    this.visitTail(tail, depth);
  }

  private isBlocked(bundle: number): boolean {
    return (this.tree.bundles as Bundles).plainCodes[bundle] !== ROOT;
  }

  /** A blocked node is a P entry, and a bundle of master slots is none. Returns the levels that it takes. */
  private countBundle(bundle: number, depth: number): number {
    if (!this.isBlocked(bundle)) return 0;
    this.count(bundle, depth, true, false);
    return 1;
  }

  private count(code: number, depth: number, hasChildren: boolean, hasPorts: boolean): void {
    tally(this.all, hasChildren, hasPorts);
    if (depth > 0 && this.tree.digit[code] === 0) tally(this.zero, hasChildren, hasPorts);
    if (depth > this.levels) this.levels = depth;
  }

  /** Counts a slot, or all that a bundle stands for. */
  private countWhole(code: number, depth: number): void {
    const { slotCount, shapeAt, shapes } = this.tree.bundles as Bundles;
    const { all, zero } = this;
    if (slotCount[code] === 0) this.count(code, depth, false, true);
    all.actual += slotCount[code];
    const shape = shapeAt[code];
    if (shape === NO_SHAPE) return;
    all.pointer += shapes[shape + POINTERS];
    zero.pointer += shapes[shape + ZERO_POINTERS];
    zero.actual += shapes[shape + ZERO_SLOTS];
    this.levels = Math.max(this.levels, shapes[shape + DEPTH]);
  }

  /** Visits a block's entries from digit `start` to before `end`. It works out their hashes, to read less memory. */
  private visit(block: number, start: number, end: number, level: number, parentHash: number): void {
    const { trie } = this;
    const { words } = trie;
    if (level > this.levels) this.levels = level;
    for (let digit = start; digit < end; digit++) {
      const entry = words[slotIn(block, digit)];
      if (entry === 0) continue;
      const set = isTail(entry) ? 0 : setOf(words, entry);
      const hasChildren = isTail(entry) || hasBlock(entry);
      tally(this.all, hasChildren, set !== 0);
      if (digit === 0 && level > 0) tally(this.zero, hasChildren, set !== 0);
      if (isTail(entry)) {
        this.visitTail(entry, level);
        continue;
      }
      const hash = childHash(parentHash, digit);
      if (set !== 0) this.addToDigest(hash, setHash(trie, set));
      if (!isMaskOfOneAtMost(set)) this.mostNeighbours = Math.max(this.mostNeighbours, trie.sizeOf(set));
      if (hasChildren) this.visit(blockOf(entry), 0, capacityOf(words, blockOf(entry)), level + 1, hash);
    }
  }

  /** Does what `visit` would for the entries below a tail's slot. */
  private visitTail(tail: number, slotLevel: number): void {
    const { parent, digit, level } = this.tree;
    let code = codeInTail(tail);
    const depth = level[code] - this.topLevel;
    if (depth > this.levels) this.levels = depth;
    this.addTailToDigest(tail);
    this.all.actual++;
    if (digit[code] === 0) this.zero.actual++;
    this.all.pointer += depth - slotLevel - 1;
    for (let left = depth - slotLevel - 1; left > 0; left--) {
      code = parent[code];
      if (digit[code] === 0) this.zero.pointer++;
    }
  }

  private addTailToDigest(tail: number): void {
    this.addToDigest(this.tree.pathHash[codeInTail(tail)], MASK_PORT_HASHES[portInTail(tail)]);
  }

  private addToDigest(codeHash: number, portsHash: number): void {
    this.digest = (this.digest + Math.imul(codeHash, portsHash)) | 0;
  }
}

/** The text of an entry, and of all below it. That of bundles and their slots may have been counted with one above. */
function labelBytesIn(trie: Trie, tree: TreeData, entry: number, code: number, isCounted = false): number {
  const countsAll = !isCounted && isBundle(tree, code) && trie.sizeOf(setOf(trie.words, entry)) > 0;
  const { shapes, shapeAt } = tree.bundles ?? {};
  let bytes =
    countsAll && shapes && shapeAt ? shapes[shapeAt[code] + LABEL_BYTES] : isCounted ? 0 : tree.labelBytes[code];
  const areChildrenCounted = countsAll || (isCounted && isBundle(tree, code));
  if (isTail(entry)) {
    const end = codeInTail(entry);
    const child = childOf(tree, code, tree.digits[tree.pathAt[end] + tree.level[code]]);
    return bytes + labelBytesIn(trie, tree, child === end ? 1 << portInTail(entry) : entry, child, areChildrenCounted);
  }
  for (let digit = 0; hasBlock(entry) && digit < capacityOf(trie.words, blockOf(entry)); digit++) {
    const child = trie.words[slotIn(blockOf(entry), digit)];
    if (child !== 0) bytes += labelBytesIn(trie, tree, child, childOf(tree, code, digit), areChildrenCounted);
  }
  return bytes;
}

export function measureTrie(trie: Trie, tree: TreeData, portCount: number): TableSize {
  const size: TableSize = { entries: 0, bytes: 0, digest: 0 };
  trie.fetchAll();
  trie.eachChild(tree, ROOT_SLOT, ROOT, (slot, root): void => {
    const measure = new TrieMeasure(trie, tree, slot, root);
    size.entries += measure.all.actual + measure.all.mixed;
    size.digest = (size.digest + measure.digest) | 0;
    size.bytes +=
      tree.labelBytes[root] < 0
        ? layoutOf(measure, tree.digitBits, portCount).bytes
        : spelledBytes(measure, labelBytesIn(trie, tree, trie.words[slot], root), portCount);
  });
  return size;
}
