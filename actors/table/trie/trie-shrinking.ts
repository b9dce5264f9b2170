// How a trie is summarized and folded after the fact.

import type { TreeData } from '../../coding/summary-tree.js';
import { ROOT } from '../../coding/summary-tree.js';
import type { Foldable, Widened } from '../table.js';
import type { Trie } from './trie.js';
import { ROOT_SLOT } from './trie-memory.js';

/** Runs Algorithm 3 on every entry, from the leaves up. */
export function summarizeAll(trie: Trie, tree: TreeData, widened: Widened, slot = ROOT_SLOT, code = ROOT): void {
  const ports = new Set<number>();
  trie.eachChild(tree, slot, code, (childSlot, childCode): void => {
    if (trie.hasChildren(childSlot)) summarizeAll(trie, tree, widened, childSlot, childCode);
    if (tree.needed[code] > 0) for (const port of trie.portsAt(childSlot)) ports.add(port);
  });
  for (const port of ports) if (trie.summarize(tree, code, slot, port)) widened(port, code);
}

/** An attribute's count of entries, and the deepest entries into which children can be folded. */
interface Deepest {
  entries: number;
  level: number;
  deepest: [slot: number, code: number][];
}

function findDeepest(trie: Trie, tree: TreeData, rootSlot: number, root: number): Deepest {
  const foldable: Deepest = { entries: 0, level: 0, deepest: [] };
  const visit = (slot: number, code: number): void => {
    if (trie.hasPorts(slot)) foldable.entries++;
    if (!trie.hasChildren(slot)) return;
    if (tree.needed[code] > 0 && tree.level[code] >= foldable.level) {
      if (tree.level[code] > foldable.level) foldable.deepest = [];
      foldable.level = tree.level[code];
      foldable.deepest.push([slot, code]);
    }
    trie.eachChild(tree, slot, code, visit);
  };
  visit(rootSlot, root);
  return foldable;
}

/** Moves the neighbours of an entry's children, which are all A entries, into it. */
function fold(trie: Trie, tree: TreeData, slot: number, code: number, widened: Widened): void {
  const ports = new Set<number>();
  trie.eachChild(tree, slot, code, (childSlot): void => {
    for (const port of trie.portsAt(childSlot)) ports.add(port);
    trie.clearSet(childSlot);
  });
  trie.unbranch(slot);
  for (const port of ports) {
    trie.addPort(slot, port);
    widened(port, code);
  }
}

export function foldablesOf(trie: Trie, tree: TreeData): Foldable[] {
  const foldables: Foldable[] = [];
  trie.eachChild(tree, ROOT_SLOT, ROOT, (rootSlot, root): void => {
    let found = findDeepest(trie, tree, rootSlot, root);
    foldables.push({
      get entries(): number {
        return found.entries;
      },
      get canFold(): boolean {
        return found.deepest.length > 0;
      },
      fold(widened): void {
        for (const [slot, code] of found.deepest) fold(trie, tree, slot, code, widened);
        found = findDeepest(trie, tree, rootSlot, root);
      },
    });
  });
  return foldables;
}
