// Merges covers into one that is in depth-first order, with no entry below another. It takes them two at a time, and
// reads no memory but theirs in order, and one cache line for each entry that it keeps.
import { IntList } from '../../../runtime/support/int-list.js';
import type { CarriedCounts } from '../../coding/carried-counts.js';
import type { TreeData } from '../../coding/summary-tree.js';
import { SIGNATURE, SIGNED_WORDS } from '../table.js';
import { type DepthFirstOrder, NO_KEY } from './depth-first-order.js';

export interface Summarizing {
  tree: TreeData;
  counts: CarriedCounts | undefined;
  /** Is told of each summary, even one that a wider one replaces. */
  onSummary?(code: number): void;
}

/** Entries that are in order. */
interface Run {
  words: Int32Array;
  start: number;
  end: number;
}

const EMPTY: Run = { words: new Int32Array(0), start: 0, end: 0 };
const NO_CODE = -1;
/** In place of the children that a node needs, where summaries never reach it. */
const NEVER = 2 ** 30;
/** Of an open node that has others below it: its code, its end, and the children that it lacks. */
const OPEN_WORDS = 3;

export class Merger {
  private order!: DepthFirstOrder;
  private entryWords = 1;
  private runs: Run[] = [];
  private readonly between = new IntList();
  private readonly opened = new IntList();

  begin(order: DepthFirstOrder, entryWords: number): this {
    this.order = order;
    this.entryWords = entryWords;
    this.runs = [];
    return this;
  }

  addSorted(words: Int32Array, start: number, end: number): void {
    if (start === end) return;
    this.order.fetch(words, start, end, this.entryWords);
    this.runs.push({ words, start, end });
  }

  /** Takes entries in any order, as the runs that they happen to form. */
  add(words: Int32Array, start: number, end: number): void {
    const { order, entryWords } = this;
    for (let at = start, last = 0; at < end; at += entryWords) {
      const key = order.keyOf(words[at]);
      if (key < last) {
        this.addSorted(words, start, at);
        start = at;
      }
      last = key;
    }
    this.addSorted(words, start, end);
  }

  /** Appends the cover of all that was added. */
  finish(summarizing: Summarizing | undefined, out: IntList): void {
    const { runs, between } = this;
    if (runs.length > 2) runs.sort((one, other): number => one.end - one.start - (other.end - other.start));
    between.clear();
    // The two shortest go next, so that long ones are read least often. What has been merged comes in order of length too.
    const merged: Run[] = [];
    let [given, made] = [0, 0];
    const shortest = (): Run => {
      const [one, other] = [runs[given], merged[made]];
      if (one && (!other || one.end - one.start <= other.end - other.start)) return runs[given++];
      return other ? merged[made++] : EMPTY;
    };
    for (let left = runs.length; left > 2; left--) {
      const start = between.length;
      this.mergeTwo(shortest(), shortest(), undefined, between);
      merged.push({ words: between.words, start, end: between.length });
    }
    this.mergeTwo(shortest(), shortest(), summarizing, out);
  }

  /**
   * A node is **open** from its first child among the entries until the merge has passed all below it. Then, by
   * Algorithm 3, it takes the place of all that if it has had enough children.
   */
  private mergeTwo(one: Run, other: Run, summarizing: Summarizing | undefined, out: IntList): void {
    const { order, entryWords, opened } = this;
    const isSigned = entryWords === SIGNED_WORDS;
    const { words: oneWords, end: oneEnd } = one;
    const { words: otherWords, end: otherEnd } = other;
    let oneAt = one.start;
    let otherAt = other.start;
    let oneKey = oneAt < oneEnd ? order.keyOf(oneWords[oneAt]) : NO_KEY;
    let otherKey = otherAt < otherEnd ? order.keyOf(otherWords[otherAt]) : NO_KEY;
    out.reserve(oneEnd - oneAt + otherEnd - otherAt);
    const { words, length: first } = out;
    const counts = summarizing?.counts;
    let end = first;
    // The deepest open node.
    let open = NO_CODE;
    let openEnd = NO_KEY + 1;
    let missing = NEVER;
    opened.clear();
    while (oneKey !== NO_KEY || otherKey !== NO_KEY) {
      let code = oneKey <= otherKey ? oneWords[oneAt] : otherWords[otherAt];
      let bits = 0;
      const limit = order.endOf(code);
      while (oneKey < limit) {
        if (isSigned) bits |= oneWords[oneAt + SIGNATURE];
        oneAt += entryWords;
        oneKey = oneAt < oneEnd ? order.keyOf(oneWords[oneAt]) : NO_KEY;
      }
      while (otherKey < limit) {
        if (isSigned) bits |= otherWords[otherAt + SIGNATURE];
        otherAt += entryWords;
        otherKey = otherAt < otherEnd ? order.keyOf(otherWords[otherAt]) : NO_KEY;
      }
      const next = Math.min(oneKey, otherKey);
      while (code !== NO_CODE) {
        words[end] = code;
        if (isSigned) words[end + SIGNATURE] = bits;
        end += entryWords;
        if (!summarizing) break;
        const parent = order.parentOf(code);
        if (parent !== open) {
          opened.reserve(OPEN_WORDS);
          opened.words[opened.length++] = open;
          opened.words[opened.length++] = openEnd;
          opened.words[opened.length++] = missing;
          open = parent;
          openEnd = order.endOfParent(code);
          missing = (counts ? counts.needed(summarizing.tree, parent) : order.neededByParent(code)) || NEVER;
        }
        missing--;
        for (code = NO_CODE; code === NO_CODE && openEnd <= next; ) {
          if (missing <= 0) code = open;
          missing = opened.words[--opened.length];
          openEnd = opened.words[--opened.length];
          open = opened.words[--opened.length];
        }
        if (code === NO_CODE) break;
        bits = 0;
        for (
          const key = order.keyOf(code);
          end > first && order.keyOf(words[end - entryWords]) > key;
          end -= entryWords
        )
          if (isSigned) bits |= words[end - entryWords + SIGNATURE];
        summarizing.onSummary?.(code);
      }
    }
    out.length = end;
  }
}
