import { IntList } from '../../../runtime/support/int-list.js';
import { SparseBits } from '../../../runtime/support/sparse-bits.js';
import type { CarriedCounts } from '../../coding/carried-counts.js';
import type { TreeData } from '../../coding/summary-tree.js';
import { SIGNATURE, SIGNED_WORDS } from '../table.js';
import type { DepthFirstOrder } from './depth-first-order.js';

/** How a cover is summarized. */
export interface Summarizing {
  tree: TreeData;
  counts: CarriedCounts | undefined;
  /** Is told of each summary, even one that a wider one replaces. */
  onSummary?(code: number): void;
}

/** Merges covers in any order into one that is in depth-first order, with no entry below another. */
export class CoverBuilder {
  private readonly added = new SparseBits();
  private addedCount = 0;
  /** By index. All 0 between covers. */
  private signatures = new Int32Array(0);
  /** The indexes of the entries. Those that are done lie before those that are still to come. */
  private readonly entries = new IntList();
  private done = 0;
  /** The nodes around the last entry that have children among the entries, the deepest last, and how many each has. */
  private readonly parents = new IntList();
  private readonly childCounts = new IntList();

  add(order: DepthFirstOrder, entryWords: number, cover: Int32Array, start: number, end: number): void {
    if (this.signatures.length < order.size) this.signatures = new Int32Array(2 * order.size);
    const { signatures, added } = this;
    added.reserve(order.size);
    for (let at = start; at < end; at += entryWords) {
      const index = order.indexOf(cover[at]);
      if (entryWords === SIGNED_WORDS) signatures[index] |= cover[at + SIGNATURE];
      added.add(index);
    }
    this.addedCount += end - start;
  }

  /** Appends what was added, and starts afresh. */
  finish(order: DepthFirstOrder, entryWords: number, summarizing: Summarizing | undefined, out: IntList): void {
    if (this.addedCount === 0) return;
    const { entries, signatures } = this;
    this.added.takeAll(entries, this.addedCount);
    this.addedCount = 0;
    this.done = 0;
    const indexes = entries.words;
    for (let next = 0; next < entries.length; ) {
      const index = indexes[next++];
      for (const end = order.endAt(index); next < entries.length && indexes[next] < end; next++)
        this.absorb(index, indexes[next]);
      indexes[this.done++] = index;
      if (summarizing) this.summarize(order, summarizing, next < entries.length ? indexes[next] : order.size);
    }
    out.reserve(entryWords * this.done);
    const { words } = out;
    for (let entry = 0, at = out.length; entry < this.done; entry++, at += entryWords) {
      words[at] = order.codeAt(indexes[entry]);
      if (entryWords !== SIGNED_WORDS) continue;
      words[at + SIGNATURE] = signatures[indexes[entry]];
      signatures[indexes[entry]] = 0;
    }
    out.length += entryWords * this.done;
  }

  private absorb(summary: number, index: number): void {
    const { signatures } = this;
    if (signatures[index] === 0) return;
    signatures[summary] |= signatures[index];
    signatures[index] = 0;
  }

  /** Algorithm 3, for each node around the last entry that ends before the `next` one. */
  private summarize(order: DepthFirstOrder, { tree, counts, onSummary }: Summarizing, next: number): void {
    const { parents, childCounts } = this;
    const indexes = this.entries.words;
    this.countChild(order.parentAt(indexes[this.done - 1]));
    while (parents.length > 0 && order.endAt(parents.words[parents.length - 1]) <= next) {
      const parent = parents.words[--parents.length];
      const children = childCounts.words[--childCounts.length];
      const needed = counts ? counts.needed(tree, order.codeAt(parent)) : order.neededAt(parent);
      if (needed === 0 || children < needed) continue;
      while (this.done > 0 && indexes[this.done - 1] > parent) this.absorb(parent, indexes[--this.done]);
      indexes[this.done++] = parent;
      onSummary?.(order.codeAt(parent));
      this.countChild(order.parentAt(parent));
    }
  }

  private countChild(parent: number): void {
    const { parents, childCounts } = this;
    if (parents.length > 0 && parents.words[parents.length - 1] === parent) childCounts.words[parents.length - 1]++;
    else {
      parents.push(parent);
      childCounts.push(1);
    }
  }
}
