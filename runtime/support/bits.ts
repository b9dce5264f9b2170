/** The position of the lowest set bit of a non-zero word. */
export function lowestBit(word: number): number {
  return 31 - Math.clz32(word & -word);
}

/** The number of set bits, summed in pairs, then in fours, then in bytes. */
export function countBits(word: number): number {
  const pairs = word - ((word >>> 1) & 0x55555555);
  const nibbles = (pairs & 0x33333333) + ((pairs >>> 2) & 0x33333333);
  return Math.imul((nibbles + (nibbles >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}

/** The bits needed to write every number from 0 to `largest`. */
export function bitsFor(largest: number): number {
  return 32 - Math.clz32(largest);
}

/** 2 to a whole power. It shifts where it can: `**` is slow, and gives a float that slows every field it reaches. */
export function powerOfTwo(exponent: number): number {
  return exponent < 31 ? 1 << exponent : 2 ** exponent;
}

export function wordsFor(bits: number): number {
  return (bits + 31) >>> 5;
}

export function hasBit(words: Int32Array, bit: number): boolean {
  return (words[bit >>> 5] & (1 << bit)) !== 0;
}

export function setBit(words: Int32Array, bit: number): void {
  words[bit >>> 5] |= 1 << bit;
}

/** Folds a value into a 32-bit hash. Every input bit reaches every output bit. */
export function mix(hash: number, value: number): number {
  let mixed = Math.imul(hash ^ (hash >>> 15), 0x2c1b3c6d) + value + 0x3779b1;
  mixed = Math.imul(mixed ^ (mixed >>> 16), 0x297a2d39);
  mixed = Math.imul(mixed ^ (mixed >>> 15), 0x61c88647);
  return mixed ^ (mixed >>> 16);
}

/** The first index in a sorted range whose word is at least `value`, or `end`. */
export function lowerBound(words: ArrayLike<number>, start: number, end: number, value: number): number {
  while (start < end) {
    const middle = (start + end) >>> 1;
    if (words[middle] < value) start = middle + 1;
    else end = middle;
  }
  return start;
}
