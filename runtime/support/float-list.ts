import { sharedFloats } from './int-list.js';

/** Large buffers tend to begin 16 bytes into a cache line, and records are best not split between two. */
const TO_LINE_START = 6;

/** A growing list of doubles in shared memory. Growth replaces `values`, so read it again after adding. */
export class FloatList {
  values = sharedFloats(0);
  length = 0;

  /** Adds `count` zeros, and returns the index of the first. */
  extend(count: number): number {
    const first = this.length;
    this.length += count;
    if (this.length > this.values.length) {
      const grown = sharedFloats(TO_LINE_START + 2 * this.length).subarray(TO_LINE_START);
      grown.set(this.values.subarray(0, first));
      this.values = grown;
    }
    return first;
  }

  /** Takes out the first `count` values, and moves the rest up. */
  dropFirst(count: number): void {
    this.values.copyWithin(0, count, this.length).fill(0, this.length - count, this.length);
    this.length -= count;
  }
}
