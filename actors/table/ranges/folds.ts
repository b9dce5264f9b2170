// How a table meets a budget.
import { moveShared } from '../../../runtime/support/int-list.js';
import { IntSet } from '../../../runtime/support/int-set.js';
import { childOf, ROOT, type TreeData } from '../../coding/summary-tree.js';
import type { Foldable, Regions, TableSpace, Widened } from '../table.js';
import { SIGNATURE, SIGNED_WORDS, signatureAt } from '../table.js';
import { orderOf } from './depth-first-order.js';
import { endOf, entriesFrom, entryWordsOf, setEnd } from './range-list.js';

const distinct = new IntSet();

class FoldableAttribute implements Foldable {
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
    this.eachPart((port, list, start, end): void => {
      const entryWords = entryWordsOf(list);
      let kept = start;
      for (let at = start; at < end; kept += entryWords) {
        const folds = level[list[at]] === this.level && needed[parent[list[at]]] > 0;
        const code = folds ? parent[list[at]] : list[at];
        let signature = 0;
        do {
          signature |= signatureAt(list, at, entryWords);
          at += entryWords;
        } while (folds && at < end && parent[list[at]] === code);
        list[kept] = code;
        if (entryWords === SIGNED_WORDS) list[kept + SIGNATURE] = signature;
        if (folds) widened(port, code, signature);
      }
      moveShared(list, end, endOf(list), kept);
      setEnd(list, endOf(list) - (end - kept));
    });
    this.changed();
    this.survey();
  }

  private survey(): void {
    const { parent, level, needed } = this.space.codebook.tree as TreeData;
    distinct.clear();
    this.level = 0;
    this.eachPart((_, list, start, end): void => {
      for (let at = start; at < end; at += entryWordsOf(list)) {
        distinct.add(list[at]);
        if (level[list[at]] > this.level && needed[parent[list[at]]] > 0) this.level = level[list[at]];
      }
    });
    this.entries = distinct.view().length;
  }

  /** Visits the attribute's part of each link's list. */
  private eachPart(visit: (port: number, list: Int32Array, start: number, end: number) => void): void {
    const order = orderOf(this.space);
    const [first, end] = [order.keyOf(this.root), order.endOf(this.root)];
    for (const [port, list] of this.lists.entries())
      if (list) visit(port, list, entriesFrom(list, order, first), entriesFrom(list, order, end));
  }
}

/** `changed` is called after each fold. */
export function foldablesOf(lists: Regions, space: TableSpace, changed: () => void): Foldable[] {
  const tree = space.codebook.tree as TreeData;
  return Array.from(
    { length: tree.childCount[ROOT] },
    (_, attribute): Foldable => new FoldableAttribute(lists, space, childOf(tree, ROOT, attribute), changed),
  );
}
