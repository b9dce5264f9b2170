import { hasBit } from './bits.js';
import { IntList } from './int-list.js';

/** A set of small whole numbers that keeps the order in which they came, for reuse. */
export class IntSet {
  private readonly members = new IntList();
  private readonly bits = new IntList();

  get size(): number {
    return this.members.length;
  }

  /** The members are the first `size`. */
  get words(): Int32Array {
    return this.members.words;
  }

  has(value: number): boolean {
    return value >>> 5 < this.bits.length && hasBit(this.bits.words, value);
  }

  /** Returns whether it is new. */
  add(value: number): boolean {
    const { bits } = this;
    if (value >>> 5 >= bits.length) bits.extend((value >>> 5) + 1 - bits.length);
    const { words } = bits;
    const word = words[value >>> 5];
    if (word & (1 << value)) return false;
    words[value >>> 5] = word | (1 << value);
    this.members.push(value);
    return true;
  }

  clear(): void {
    const { words, length } = this.members;
    const bits = this.bits.words;
    if (length > this.bits.length >> 4) bits.fill(0, 0, this.bits.length);
    else for (let index = 0; index < length; index++) bits[words[index] >>> 5] = 0;
    this.members.clear();
  }

  view(): Int32Array {
    return this.members.view();
  }
}
