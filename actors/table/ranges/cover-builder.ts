import { lowestBit, wordsFor } from '../../../runtime/support/bits.js';
import { IntList } from '../../../runtime/support/int-list.js';
import { type CarriedCounts, neededFor } from '../../coding/carried-counts.js';
import type { TreeData } from '../../coding/summary-tree.js';
import type { Preorder } from './depth-first-order.js';
import { ENTRY_WORDS, SIGNATURE } from './range-list.js';

/** Merges signed covers in any order into one that is sorted by rank, with no entry below another. */
export class CoverBuilder {
  /** By rank. Between covers, these three are all 0. */
  private signatures = new Int32Array(0);
  /** A bit for each rank that has a signature, and a bit for each word of those that has any. */
  private ranks = new Int32Array(0);
  private rankWords = new Int32Array(0);
  private count = 0;
  /** By level: the parent of the latest entries there, and how many of its children they are. */
  private readonly parents = new IntList();
  private readonly siblings = new IntList();

  add({ rank, size }: Preorder, cover: Int32Array, start: number, end: number): void {
    if (this.signatures.length < size) {
      this.signatures = new Int32Array(2 * size);
      this.ranks = new Int32Array(wordsFor(2 * size));
      this.rankWords = new Int32Array(wordsFor(this.ranks.length));
    }
    const { signatures, ranks, rankWords } = this;
    for (let at = start; at < end; at += ENTRY_WORDS) {
      const place = rank[cover[at]];
      signatures[place] |= cover[at + SIGNATURE];
      ranks[place >>> 5] |= 1 << place;
      rankWords[place >>> 10] |= 1 << (place >>> 5);
    }
    this.count += (end - start) / ENTRY_WORDS;
  }

  /** Appends what was added, and starts afresh. With a tree it summarizes. */
  finish(order: Preorder, tree: TreeData | undefined, out: IntList, counts?: CarriedCounts): void {
    if (this.count === 0) return;
    const { signatures, ranks, rankWords } = this;
    out.reserve(ENTRY_WORDS * this.count);
    this.count = 0;
    this.parents.clear();
    this.siblings.clear();
    const { words, length: first } = out;
    let end = first;
    let coveredUntil = 0;
    for (let group = 0; group <= (order.size - 1) >>> 10; group++) {
      for (let rest = rankWords[group]; rest !== 0; rest &= rest - 1) {
        const word = 32 * group + lowestBit(rest);
        for (let bits = ranks[word]; bits !== 0; bits &= bits - 1) {
          const place = 32 * word + lowestBit(bits);
          if (place < coveredUntil) words[end - ENTRY_WORDS + SIGNATURE] |= signatures[place];
          else {
            words[end] = order.code[place];
            words[end + SIGNATURE] = signatures[place];
            end = ENTRY_WORDS + (tree ? this.summarize(order, tree, words, first, end, counts) : end);
            coveredUntil = order.past[words[end - ENTRY_WORDS]];
          }
          signatures[place] = 0;
        }
        ranks[word] = 0;
      }
      rankWords[group] = 0;
    }
    out.length = end;
  }

  /** Algorithm 3 for the entry at `last`. Returns where the last entry is then. */
  private summarize(
    { rank }: Preorder,
    tree: TreeData,
    words: Int32Array,
    first: number,
    last: number,
    counts?: CarriedCounts,
  ): number {
    for (let level = tree.level[words[last]]; ; level--) {
      const parent = tree.parent[words[last]];
      const needed = neededFor(tree, parent, counts);
      if (needed === 0 || (needed > 1 && this.countChild(parent, level) < needed)) return last;
      let signature = words[last + SIGNATURE];
      while (last > first && rank[words[last - ENTRY_WORDS]] > rank[parent]) {
        last -= ENTRY_WORDS;
        signature |= words[last + SIGNATURE];
      }
      words[last] = parent;
      words[last + SIGNATURE] = signature;
    }
  }

  private countChild(parent: number, level: number): number {
    const { parents, siblings } = this;
    if (level >= parents.length) {
      siblings.extend(level + 1 - parents.length);
      parents.extend(level + 1 - parents.length);
    }
    siblings.words[level] = parents.words[level] === parent ? siblings.words[level] + 1 : 1;
    parents.words[level] = parent;
    return siblings.words[level];
  }
}
