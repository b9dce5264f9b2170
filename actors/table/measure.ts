import { mix } from '../../runtime/bits.js';
import { ROOT, type TreeData } from '../coding/summary-tree.js';
import { type EntryCounts, layoutOf, neighbourField, type TrieShape } from './layout.js';
import type { TableSize } from './table.js';
import type { Trie } from './trie.js';
import { CAPACITY, LIST, ROOT_SLOT, SET, SLOTS } from './trie-memory.js';

/** An entry of the alphabetical trie has its type and count of children, and its sibling count. */
const SPELLED_ENTRY_BYTES = 3;

function noEntries(): EntryCounts {
  return { actual: 0, pointer: 0, mixed: 0 };
}

/** Walks one attribute's trie for its shape and a hash of its content. */
export class Survey implements TrieShape {
  readonly all = noEntries();
  readonly zero = noEntries();
  masterSlots = 1;
  levels = 0;
  mostNeighbours = 1;
  digest = 0;

  constructor(
    private readonly trie: Trie,
    tree: TreeData,
    slot: number,
    root: number,
  ) {
    if (tree.needed[root] > 0) this.digest = this.visit(slot, 1, 0);
    else {
      this.masterSlots = tree.width[root];
      this.digest = this.visit(~trie.words[slot] + SLOTS, this.masterSlots, 0);
    }
  }

  private visit(first: number, count: number, level: number): number {
    const { words } = this.trie;
    let digest = 0;
    let actual = 0;
    if (level > this.levels) this.levels = level;
    for (let digit = 0; digit < count; digit++) {
      const entry = words[first + digit];
      if (entry === 0) continue;
      const set = entry < 0 ? words[~entry + SET] : entry;
      let content = (set & (set - 1)) === 0 ? set : this.digestOf(set);
      if (entry > 0) actual++;
      else content = mix(content, this.visit(~entry + SLOTS, words[~entry + CAPACITY], level + 1));
      if (entry < 0) this.tally(this.all, entry, set);
      if (digit === 0 && level > 0) this.tally(this.zero, entry, set);
      digest = (Math.imul(((digest << 13) | (digest >>> 19)) ^ content, 0x2c1b3c6d) + digit) | 0;
    }
    this.all.actual += actual;
    return digest;
  }

  private tally(counts: EntryCounts, entry: number, set: number): void {
    if (entry > 0) counts.actual++;
    else if (set === 0) counts.pointer++;
    else counts.mixed++;
  }

  private digestOf(set: number): number {
    this.mostNeighbours = Math.max(this.mostNeighbours, this.trie.sizeOf(set));
    return set < LIST ? set : this.trie.portsOf(set).reduce(mix, 0);
  }
}

function spelledBytes(
  trie: Trie,
  tree: TreeData,
  slot: number,
  root: number,
  shape: TrieShape,
  portCount: number,
): number {
  let labelBytes = 0;
  const visit = (childSlot: number, code: number): void => {
    labelBytes += tree.labelBytes[code];
    if (trie.words[childSlot] < 0) trie.eachChild(tree, childSlot, code, visit);
  };
  visit(slot, root);
  const { actual, pointer, mixed } = shape.all;
  const entries = actual + pointer + mixed;
  const neighbourBytes = Math.ceil(neighbourField(portCount, shape.mostNeighbours).neighbourBits / 8);
  const bytes = entries * SPELLED_ENTRY_BYTES + labelBytes + (actual + mixed) * neighbourBytes;
  return bytes + entries * (bytes + 2 * entries < 2 ** 16 ? 2 : 4);
}

export function measureTrie(trie: Trie, tree: TreeData, portCount: number): TableSize {
  const size: TableSize = { entries: trie.entries, bytes: 0, digest: 0 };
  trie.eachChild(tree, ROOT_SLOT, ROOT, (slot, root): void => {
    const survey = new Survey(trie, tree, slot, root);
    size.digest = mix(mix(size.digest, tree.digit[root]), survey.digest);
    size.bytes +=
      tree.labelBytes[root] < 0
        ? layoutOf(survey, tree.digitBits, portCount).bytes
        : spelledBytes(trie, tree, slot, root, survey, portCount);
  });
  return size;
}
