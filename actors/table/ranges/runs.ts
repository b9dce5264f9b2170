import { IntList } from '../../../runtime/support/int-list.js';
import { type DepthFirstOrder, NO_KEY } from './depth-first-order.js';

// A run's record in the heap.
const KEY = 0;
const SOURCE = 1;
const AT = 2;
const END = 3;
const RUN_WORDS = 4;

const NOTHING = new Int32Array(0);

/** Reads several sorted runs of entries as one, through a binary heap. */
export class Runs {
  private order!: DepthFirstOrder;
  private entryWords = 1;
  private readonly sources: Int32Array[] = [];
  private sourceCount = 0;
  private readonly heap = new IntList();

  begin(order: DepthFirstOrder, entryWords: number): this {
    this.order = order;
    this.entryWords = entryWords;
    while (this.sourceCount > 0) this.sources[--this.sourceCount] = NOTHING;
    this.heap.clear().words[KEY] = NO_KEY;
    return this;
  }

  /** That of the next entry, or NO_KEY. */
  get key(): number {
    return this.heap.words[KEY];
  }

  get code(): number {
    const heap = this.heap.words;
    return this.sources[heap[SOURCE]][heap[AT]];
  }

  addSorted(cover: Int32Array, start: number, end: number): void {
    if (start === end) return;
    this.order.fetch(cover, start, end, this.entryWords);
    const key = this.order.keyOf(cover[start]);
    let at = this.heap.extend(RUN_WORDS);
    const heap = this.heap.words;
    while (at > 0) {
      const above = RUN_WORDS * ((at / RUN_WORDS - 1) >> 1);
      if (heap[above + KEY] <= key) break;
      move(heap, above, at);
      at = above;
    }
    heap[at + KEY] = key;
    heap[at + SOURCE] = this.sourceCount;
    heap[at + AT] = start;
    heap[at + END] = end;
    this.sources[this.sourceCount++] = cover;
  }

  /** Passes the entries that have the next key, and returns how many they are. */
  take(): number {
    const { order, entryWords, key } = this;
    const heap = this.heap.words;
    let count = 0;
    for (; heap[KEY] === key; count++) {
      const at = heap[AT] + entryWords;
      this.sink(at < heap[END] ? order.keyOf(this.sources[heap[SOURCE]][at]) : NO_KEY, at);
    }
    return count;
  }

  /** The first run has come to another entry. */
  private sink(key: number, next: number): void {
    const { words: heap, length } = this.heap;
    const source = heap[SOURCE];
    const end = heap[END];
    let at = 0;
    for (let below = RUN_WORDS; below < length; below = 2 * at + RUN_WORDS) {
      if (below + RUN_WORDS < length && heap[below + RUN_WORDS + KEY] < heap[below + KEY]) below += RUN_WORDS;
      if (heap[below + KEY] >= key) break;
      move(heap, below, at);
      at = below;
    }
    heap[at + KEY] = key;
    heap[at + SOURCE] = source;
    heap[at + AT] = next;
    heap[at + END] = end;
  }
}

function move(heap: Int32Array, from: number, to: number): void {
  heap[to + KEY] = heap[from + KEY];
  heap[to + SOURCE] = heap[from + SOURCE];
  heap[to + AT] = heap[from + AT];
  heap[to + END] = heap[from + END];
}
