import { bytesOf, copyBytes } from './bytes.js';

/** An Int32Array that other threads see without a copy. */
export function sharedInts(length: number): Int32Array {
  return new Int32Array(new SharedArrayBuffer(4 * length));
}

export function sharedFloats(length: number): Float64Array {
  return new Float64Array(new SharedArrayBuffer(8 * length));
}

/** The words of a cache line. */
export const LINE_WORDS = 16;

/** Below this many words, a loop beats the view that `set` needs. */
const SHORT_COPY_WORDS = 48;
const SHORT_SHARED_COPY_WORDS = 200;

export function copyWords(source: Int32Array, start: number, end: number, target: Int32Array, at: number): void {
  if (end - start > SHORT_COPY_WORDS) target.set(source.subarray(start, end), at);
  else for (let index = start; index < end; index++) target[at++] = source[index];
}

/** The same where either is in shared memory, which `set` copies slowly. */
export function copyShared(source: Int32Array, start: number, end: number, target: Int32Array, at: number): void {
  if (end - start > SHORT_SHARED_COPY_WORDS) copyBytes(bytesOf(source.subarray(start, end)), target, 4 * at);
  else for (let index = start; index < end; index++) target[at++] = source[index];
}

let between = new Int32Array(0);

/** `copyWithin` for shared memory, which that moves byte by byte. */
export function moveShared(words: Int32Array, start: number, end: number, to: number): void {
  const count = end - start;
  if (count > 4 * SHORT_SHARED_COPY_WORDS) {
    if (count > between.length) between = new Int32Array(2 * count);
    copyShared(words, start, end, between, 0);
    copyShared(between, 0, count, words, to);
  } else if (to < start) for (let index = 0; index < count; index++) words[to + index] = words[start + index];
  else for (let index = count - 1; index >= 0; index--) words[to + index] = words[start + index];
}

/** From this size a list grows up to 16-fold, since copying is slow and untouched pages cost nothing. */
const LARGE_WORDS = 1 << 18;
/** Making shared memory is slow however little it is, so a shared list grows by this factor until then. */
const SHARED_GROWTH = 8;
const LARGEST_STEP_WORDS = 1 << 26;

/** A growing list of 32-bit integers. Growth replaces `words`, so read it again after adding. */
export class IntList {
  words: Int32Array;
  length = 0;
  private readonly shared: boolean;

  constructor(memory: 'private' | 'shared' = 'private') {
    this.shared = memory === 'shared';
    this.words = this.allocate(16);
  }

  /** Makes room for `count` more words. */
  reserve(count: number): void {
    if (this.length + count <= this.words.length) return;
    const { length } = this.words;
    const usual =
      length < LARGE_WORDS
        ? (this.shared ? SHARED_GROWTH : 2) * length
        : Math.min(16 * length, length + LARGEST_STEP_WORDS);
    const grown = this.allocate(Math.max(this.length + count, usual));
    if (this.shared) copyShared(this.words, 0, this.length, grown, 0);
    else grown.set(this.view());
    this.words = grown;
  }

  push(value: number): void {
    if (this.length === this.words.length) this.reserve(1);
    this.words[this.length++] = value;
  }

  append(source: Int32Array, start = 0, end: number = source.length): void {
    this.reserve(end - start);
    copyWords(source, start, end, this.words, this.length);
    this.length += end - start;
  }

  /** Adds `count` copies of `value`, and returns the index of the first. */
  extend(count: number, value = 0): number {
    this.reserve(count);
    const first = this.length;
    this.length += count;
    if (count > SHORT_COPY_WORDS) this.words.fill(value, first, this.length);
    else for (let at = first; at < this.length; at++) this.words[at] = value;
    return first;
  }

  /** Takes out the first `count` words, and moves the rest up. */
  dropFirst(count: number): void {
    moveShared(this.words, count, this.length, 0);
    this.length -= count;
  }

  clear(): this {
    this.length = 0;
    return this;
  }

  view(): Int32Array {
    return this.words.subarray(0, this.length);
  }

  private allocate(length: number): Int32Array {
    return this.shared ? sharedInts(length) : new Int32Array(length);
  }
}
