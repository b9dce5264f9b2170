import { bitsFor } from './bits.js';
import { IntList } from './int-list.js';

// A list's span of the words.
const START = 0;
const LENGTH = 1;
const CAPACITY = 2;
const SPAN_WORDS = 3;

const LEAST_CAPACITY = 16;

export interface KeyedListData {
  spans: Int32Array;
  words: Int32Array;
}

export function lengthFor({ spans }: KeyedListData, key: number): number {
  return key * SPAN_WORDS < spans.length ? spans[key * SPAN_WORDS + LENGTH] : 0;
}

/** A key that has had nothing added has an empty list. */
export function listFor(lists: KeyedListData, key: number): Int32Array {
  const length = lengthFor(lists, key);
  const start = length > 0 ? lists.spans[key * SPAN_WORDS + START] : 0;
  return lists.words.subarray(start, start + length);
}

/** Many growing lists in one shared array. A list that is full moves, and leaves its room to another. */
export class KeyedLists {
  private readonly spans = new IntList('shared');
  private readonly room = new IntList('shared');
  /** The starts of the spans that were left, by the bits of their capacity, which is a power of two. */
  private readonly vacant = Array.from({ length: 32 }, (): number[] => []);

  /** Growth replaces them, so read them after `extend`. */
  get words(): Int32Array {
    return this.room.words;
  }

  /** Returns how many pairs the list had. */
  pushPair(key: number, first: number, second: number): number {
    const at = this.extend(key, 2);
    const { words } = this.room;
    words[at] = first;
    words[at + 1] = second;
    return (at - this.spans.words[key * SPAN_WORDS + START]) >> 1;
  }

  /** Adds `count` words to a list, for the caller to write from the index that is returned. */
  extend(key: number, count: number): number {
    const span = key * SPAN_WORDS;
    if (span >= this.spans.length) this.spans.extend(span + SPAN_WORDS - this.spans.length);
    const spans = this.spans.words;
    const length = spans[span + LENGTH];
    if (length + count > spans[span + CAPACITY]) this.move(span, length + count);
    spans[span + LENGTH] = length + count;
    return spans[span + START] + length;
  }

  /** It is valid until the next `extend`. */
  share(): KeyedListData {
    return { spans: this.spans.view(), words: this.room.words };
  }

  clear(): void {
    this.spans.clear();
    this.room.clear();
    for (const starts of this.vacant) starts.length = 0;
  }

  private move(span: number, least: number): void {
    const { room, vacant } = this;
    const spans = this.spans.words;
    const capacity = 1 << bitsFor(Math.max(least, LEAST_CAPACITY) - 1);
    let start = vacant[bitsFor(capacity)].pop();
    if (start === undefined) {
      room.reserve(capacity);
      start = room.length;
      room.length += capacity;
    }
    if (spans[span + CAPACITY] > 0) {
      room.words.copyWithin(start, spans[span + START], spans[span + START] + spans[span + LENGTH]);
      vacant[bitsFor(spans[span + CAPACITY])].push(spans[span + START]);
    }
    spans[span + START] = start;
    spans[span + CAPACITY] = capacity;
  }
}
