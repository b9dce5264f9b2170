// Which trees an asker sends a query over.
import { mix } from '../../runtime/support/bits.js';
import { ASKER, FIRST_TERM, isRange, nextChoice, nextTerm, TERM_COUNT } from '../coding/query-words.js';
import type { VocabularyData } from '../coding/vocabulary.js';
import { isElected } from '../overlay/label.js';
import type { Epoch } from './epoch.js';
import type { Tree } from './tree.js';

/** The tree of an index for the node's own queries: the old table serves until the new one is ready. `epochs` are oldest first. */
export function servingTree(epochs: readonly Epoch[], treeIndex: number): Tree | undefined {
  let serving: Tree | undefined;
  for (const { trees } of epochs) {
    for (const tree of trees)
      if (tree.treeIndex === treeIndex && !tree.isSpare && (!serving || tree.advertiser.ready)) serving = tree;
  }
  return serving;
}

/** Of what is asked and by whom, so that a query takes the same way whenever it is asked, however keywords are numbered. */
function hashOf(query: Int32Array, { attributeOf, textBytes }: VocabularyData): number {
  let hash = query[ASKER];
  for (let left = query[TERM_COUNT], term = FIRST_TERM; left > 0; left--, term = nextTerm(query, term)) {
    for (let choice = term + 1; choice < nextTerm(query, term); choice = nextChoice(query, choice)) {
      if (isRange(query, choice)) hash = mix(hash, query[choice + 1]);
      else hash = mix(mix(hash, attributeOf[query[choice]]), textBytes[query[choice]]);
    }
  }
  return hash;
}

/** A tree that is still being built comes last, and before it one that the node knows to be under repair. */
function doubtOf({ advertiser, overlay }: Tree): number {
  return (advertiser.ready ? 0 : 2) + (isElected(overlay.state) ? 0 : 1);
}

/** The trees with the nearest roots. */
export function nearestTrees(trees: readonly Tree[], query: Int32Array, count: number): readonly Tree[] {
  if (trees.length <= 1) return trees;
  const hash = hashOf(query, trees[0].space.vocabulary);
  return trees
    .toSorted(
      (first, second): number =>
        doubtOf(first) - doubtOf(second) ||
        first.overlay.state.depth - second.overlay.state.depth ||
        mix(hash, first.treeIndex) - mix(hash, second.treeIndex),
    )
    .slice(0, count);
}
