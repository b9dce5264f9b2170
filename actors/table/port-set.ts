import { hasBit, lowestBit, setBit, wordsFor } from '../../runtime/support/bits.js';

/** A set of a node's links, for working things out. Tables store theirs more tightly. */
export class PortSet {
  bits = new Int32Array(1);
  private size = 1;

  static of(portCount: number, ports: Iterable<number>): PortSet {
    const set = new PortSet().reset(portCount);
    for (const port of ports) set.add(port);
    return set;
  }

  /** Empties the set, and makes room for a node's links. */
  reset(portCount: number): this {
    this.size = wordsFor(portCount) || 1;
    if (this.bits.length < this.size) this.bits = new Int32Array(this.size);
    for (let word = 0; word < this.size; word++) this.bits[word] = 0;
    return this;
  }

  allExcept(portCount: number, port: number): this {
    this.reset(portCount).bits.fill(-1, 0, this.size);
    this.delete(port);
    return this;
  }

  copyWithout(other: PortSet, port: number): this {
    this.reset(32 * other.size).bits.set(other.bits.subarray(0, other.size));
    this.delete(port);
    return this;
  }

  add(port: number): void {
    setBit(this.bits, port);
  }

  delete(port: number): void {
    if (port >= 0) this.bits[port >>> 5] &= ~(1 << port);
  }

  has(port: number): boolean {
    return port >>> 5 < this.size && hasBit(this.bits, port);
  }

  /** The lowest link from `port` on, or -1. */
  next(port: number): number {
    let word = port >>> 5;
    if (word >= this.size) return -1;
    let bits = this.bits[word] & (-1 << port);
    while (bits === 0) {
      if (++word === this.size) return -1;
      bits = this.bits[word];
    }
    return 32 * word + lowestBit(bits);
  }
}
