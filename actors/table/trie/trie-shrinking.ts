// How a trie is summarized and folded after the fact.

import { IntSet } from '../../../runtime/support/int-set.js';
import { childOf, ROOT, type TreeData } from '../../coding/summary-tree.js';
import type { Foldable, Widened } from '../table.js';
import type { Trie } from './trie.js';
import {
  blockOf,
  capacityOf,
  codeInTail,
  hasBlock,
  isTail,
  portInTail,
  ROOT_SLOT,
  setOf,
  slotIn,
} from './trie-memory.js';

const ATTRIBUTE_LEVEL = 1;
const foldedPorts = new IntSet();

/** Runs Algorithm 3 on every entry, from the leaves up. */
export function summarizeAll(trie: Trie, tree: TreeData, widened: Widened, slot = ROOT_SLOT, code = ROOT): void {
  const ports = new Set<number>();
  trie.eachChild(tree, slot, code, (childSlot, childCode): void => {
    if (trie.hasChildren(childSlot)) summarizeAll(trie, tree, widened, childSlot, childCode);
    if (tree.needed[code] > 0) for (const port of trie.portsAt(childSlot)) ports.add(port);
  });
  for (const port of ports) if (trie.summarize(tree, code, slot, port)) widened(port, code);
}

/** One attribute's part of a trie. Its walks leave tails shut where they can, since a table over its budget is a large one. */
class FoldableAttribute implements Foldable {
  entries = 0;
  /** Of the deepest entries that have children. */
  private level = 0;

  constructor(
    private readonly trie: Trie,
    private readonly tree: TreeData,
    private readonly slot: number,
    private readonly root: number,
  ) {
    this.survey(trie.words[slot], ATTRIBUTE_LEVEL);
  }

  /** Summaries stop at a master table. */
  get canFold(): boolean {
    return this.level > ATTRIBUTE_LEVEL || (this.level === ATTRIBUTE_LEVEL && this.tree.needed[this.root] > 0);
  }

  fold(widened: Widened): void {
    this.foldBelow(this.slot, this.root, ATTRIBUTE_LEVEL, widened);
    this.entries = 0;
    this.level = 0;
    this.survey(this.trie.words[this.slot], ATTRIBUTE_LEVEL);
  }

  private survey(entry: number, level: number): void {
    const { words } = this.trie;
    if (setOf(words, entry) !== 0) this.entries++;
    if (isTail(entry)) this.level = Math.max(this.level, this.tree.level[codeInTail(entry)] - 1);
    if (!hasBlock(entry)) return;
    this.level = Math.max(this.level, level);
    const first = slotIn(blockOf(entry), 0);
    for (let child = first, end = first + capacityOf(words, blockOf(entry)); child < end; child++)
      if (words[child] !== 0) this.survey(words[child], level + 1);
  }

  private foldBelow(slot: number, code: number, level: number, widened: Widened): void {
    const { trie, tree } = this;
    if (isTail(trie.words[slot])) {
      const [end, port] = [codeInTail(trie.words[slot]), portInTail(trie.words[slot])];
      if (tree.level[end] <= this.level) return;
      if (level < this.level && trie.shortenTail(tree, slot)) {
        widened(port, tree.parent[end]);
        return;
      }
      trie.open(tree, slot, code);
    }
    const block = blockOf(trie.words[slot]);
    if (level === this.level) {
      this.foldInto(slot, code, widened);
      return;
    }
    for (let digit = 0, capacity = capacityOf(trie.words, block); digit < capacity; digit++) {
      const child = slotIn(block, digit);
      if (trie.hasChildren(child)) this.foldBelow(child, childOf(tree, code, digit), level + 1, widened);
    }
  }

  /** Moves the neighbours of an entry's children, which are all A entries, into it. */
  private foldInto(slot: number, code: number, widened: Widened): void {
    const { trie } = this;
    const first = slotIn(blockOf(trie.words[slot]), 0);
    foldedPorts.clear();
    for (let child = first, end = first + capacityOf(trie.words, blockOf(trie.words[slot])); child < end; child++) {
      if (trie.words[child] === 0) continue;
      for (const port of trie.portsAt(child)) foldedPorts.add(port);
      trie.clearSet(child);
    }
    trie.unbranch(slot);
    for (const port of foldedPorts.view()) {
      trie.addPort(slot, port);
      widened(port, code);
    }
  }
}

export function foldablesOf(trie: Trie, tree: TreeData): Foldable[] {
  const foldables: Foldable[] = [];
  trie.eachChild(tree, ROOT_SLOT, ROOT, (slot, root): void => {
    foldables.push(new FoldableAttribute(trie, tree, slot, root));
  });
  return foldables;
}
