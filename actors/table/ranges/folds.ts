// How a signed table meets a budget.
import { IntSet } from '../../../runtime/support/int-set.js';
import { childOf, ROOT, type TreeData } from '../../coding/summary-tree.js';
import type { Foldable, Regions, TableSpace, Widened } from '../table.js';
import { preorderOf } from './depth-first-order.js';
import { ENTRY_WORDS, endOf, entriesFrom, SIGNATURE, setEnd } from './range-list.js';

const distinct = new IntSet();

class SignedAttribute implements Foldable {
  entries = 0;
  /** The deepest level whose entries have parents that can take their links, or 0. */
  private level = 0;

  constructor(
    private readonly lists: Regions,
    private readonly space: TableSpace,
    private readonly root: number,
    private readonly changed: () => void,
  ) {
    this.survey();
  }

  get canFold(): boolean {
    return this.level > 0;
  }

  fold(widened: Widened): void {
    const { parent, level, needed } = this.space.codebook.tree as TreeData;
    this.eachRange((port, list, start, end): void => {
      let kept = start;
      for (let at = start; at < end; kept += ENTRY_WORDS) {
        const folds = level[list[at]] === this.level && needed[parent[list[at]]] > 0;
        const code = folds ? parent[list[at]] : list[at];
        let signature = 0;
        do {
          signature |= list[at + SIGNATURE];
          at += ENTRY_WORDS;
        } while (folds && at < end && parent[list[at]] === code);
        list[kept] = code;
        list[kept + SIGNATURE] = signature;
        if (folds) widened(port, code, signature);
      }
      list.copyWithin(kept, end, endOf(list));
      setEnd(list, endOf(list) - (end - kept));
    });
    this.changed();
    this.survey();
  }

  private survey(): void {
    const { parent, level, needed } = this.space.codebook.tree as TreeData;
    distinct.clear();
    this.level = 0;
    this.eachRange((_, list, start, end): void => {
      for (let at = start; at < end; at += ENTRY_WORDS) {
        distinct.add(list[at]);
        if (level[list[at]] > this.level && needed[parent[list[at]]] > 0) this.level = level[list[at]];
      }
    });
    this.entries = distinct.view().length;
  }

  /** Visits the attribute's part of each link's list. */
  private eachRange(visit: (port: number, list: Int32Array, start: number, end: number) => void): void {
    const { rank, past } = preorderOf(this.space);
    for (const [port, list] of this.lists.entries()) {
      if (list) visit(port, list, entriesFrom(list, rank, rank[this.root]), entriesFrom(list, rank, past[this.root]));
    }
  }
}

/** `changed` is called after each fold. */
export function signedFoldables(lists: Regions, space: TableSpace, changed: () => void): Foldable[] {
  const tree = space.codebook.tree as TreeData;
  return Array.from(
    { length: tree.childCount[ROOT] },
    (_, attribute): Foldable => new SignedAttribute(lists, space, childOf(tree, ROOT, attribute), changed),
  );
}
