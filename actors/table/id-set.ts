// A set of numbers in a region of the shared heap: a sorted list while that is shorter, else a bit per number.
// A region is its format, its length, and then its words. As a cover, a bitmap is BITMAP and then its words.
import { countBits, hasBit, lowerBound, lowestBit, setBit, wordsFor } from '../../runtime/support/bits.js';
import type { Heap } from '../../runtime/support/heap.js';
import type { IntList } from '../../runtime/support/int-list.js';

const FORMAT = 0;
const LENGTH = 1;
const FIRST = 2;
const SORTED = 0;
const BITMAP = -1;
/** Each insert shifts the rest of a list, so more than these are merged through a bitmap. */
const MOST_INSERTED_IN_LIST = 16;

function isBitmap(set: Int32Array): boolean {
  return set[FORMAT] === BITMAP;
}

export function isBitmapCover(cover: Int32Array, start: number): boolean {
  return cover[start] === BITMAP;
}

export function hasId(set: Int32Array, id: number): boolean {
  const end = FIRST + set[LENGTH];
  if (isBitmap(set)) return FIRST + (id >>> 5) < end && hasBit(set, 32 * FIRST + id);
  const at = lowerBound(set, FIRST, end, id);
  return at < end && set[at] === id;
}

/** Sets `bit` in the mask of each member's place. */
export function markIds(set: Int32Array, places: Int32Array, masks: Int32Array, bit: number): void {
  for (let index = 0; index < set[LENGTH]; index++) {
    const word = set[FIRST + index];
    if (!isBitmap(set)) masks[places[word]] |= bit;
    else for (let rest = word; rest !== 0; rest &= rest - 1) masks[places[32 * index + lowestBit(rest)]] |= bit;
  }
}

/** Takes out a number that the set has. */
export function removeId(set: Int32Array, id: number): void {
  if (isBitmap(set)) {
    set[FIRST + (id >>> 5)] &= ~(1 << id);
    return;
  }
  const end = FIRST + set[LENGTH];
  const place = lowerBound(set, FIRST, end, id);
  set.copyWithin(place, place + 1, end);
  set[LENGTH]--;
}

/** Takes out numbers that are in ascending order. Returns whether any member is left. */
export function removeIds(set: Int32Array, ids: Int32Array): boolean {
  if (isBitmap(set)) {
    for (const id of ids) if (hasId(set, id)) removeId(set, id);
  } else {
    let kept = lowerBound(set, FIRST, FIRST + set[LENGTH], ids[0]);
    for (let at = kept, next = 0; at < FIRST + set[LENGTH]; at++) {
      while (next < ids.length && ids[next] < set[at]) next++;
      if (next === ids.length || ids[next] !== set[at]) set[kept++] = set[at];
    }
    set[LENGTH] = kept - FIRST;
  }
  return someId(set, (): boolean => true);
}

/** The most members that a set can have, found without counting them. */
export function sizeBound(set: Int32Array): number {
  return isBitmap(set) ? 32 * set[LENGTH] : set[LENGTH];
}

/** Whether any member passes a test. They are tried in ascending order. */
export function someId(set: Int32Array, test: (id: number) => boolean): boolean {
  for (let index = 0; index < set[LENGTH]; index++) {
    const word = set[FIRST + index];
    if (!isBitmap(set)) {
      if (test(word)) return true;
    } else for (let bits = word; bits !== 0; bits &= bits - 1) if (test(32 * index + lowestBit(bits))) return true;
  }
  return false;
}

/** Folds in one word of a bitmap. It is weaker than `mix`, and several times quicker. */
function foldWord(hash: number, index: number, word: number): number {
  return (Math.imul(((hash << 13) | (hash >>> 19)) ^ word, 0x2c1b3c6d) + index) | 0;
}

/** A hash of the members: of the words of their bitmap that are not 0, however the set is held. */
export function hashOfIds(set: Int32Array): number {
  const end = FIRST + set[LENGTH];
  let hash = 0;
  if (isBitmap(set)) {
    for (let at = FIRST; at < end; at++) if (set[at] !== 0) hash = foldWord(hash, at - FIRST, set[at]);
    return hash;
  }
  for (let at = FIRST; at < end; ) {
    const index = set[at] >>> 5;
    let word = 0;
    for (; at < end && set[at] >>> 5 === index; at++) word |= 1 << set[at];
    hash = foldWord(hash, index, word);
  }
  return hash;
}

/** The number of codes that a cover stands for. */
export function countEntries(cover: Int32Array, start: number, end: number): number {
  if (start === end || !isBitmapCover(cover, start)) return end - start;
  let count = 0;
  for (let at = start + 1; at < end; at++) count += countBits(cover[at]);
  return count;
}

/** A bitmap to combine sets in. */
export class IdBitmap {
  bits = new Int32Array(0);
  length = 0;

  reset(idLimit: number): this {
    this.length = wordsFor(idLimit);
    if (this.bits.length < this.length) this.bits = new Int32Array(this.length);
    this.bits.fill(0, 0, this.length);
    return this;
  }

  addSet(set: Int32Array): void {
    const { bits } = this;
    const length = set[LENGTH];
    if (isBitmap(set)) for (let index = 0; index < length; index++) bits[index] |= set[FIRST + index];
    else for (let index = 0; index < length; index++) setBit(bits, set[FIRST + index]);
  }

  /** Adds to `repeated` the members that were here already. Both must have been reset to one limit. */
  addSetNoting(set: Int32Array, repeated: IdBitmap): void {
    const { bits } = this;
    for (let index = 0; index < set[LENGTH]; index++) {
      const word = set[FIRST + index];
      if (isBitmap(set)) repeated.bits[index] |= bits[index] & word;
      else if (hasBit(bits, word)) setBit(repeated.bits, word);
    }
    this.addSet(set);
  }

  removeSet(set: Int32Array): void {
    const { bits } = this;
    const length = set[LENGTH];
    if (isBitmap(set)) for (let index = 0; index < length; index++) bits[index] &= ~set[FIRST + index];
    else for (let index = 0; index < length; index++) bits[set[FIRST + index] >>> 5] &= ~(1 << set[FIRST + index]);
  }

  /** Both must have been reset to one limit. */
  addBitmap(other: IdBitmap): void {
    const { bits, length } = this;
    for (let index = 0; index < length; index++) bits[index] |= other.bits[index];
  }

  removeBitmap(other: IdBitmap): void {
    const { bits, length } = this;
    for (let index = 0; index < length; index++) bits[index] &= ~other.bits[index];
  }

  /** Appends to `added` the numbers that were not there. */
  addCover(cover: Int32Array, start: number, end: number, added?: IntList): void {
    const { bits } = this;
    if (start < end && isBitmapCover(cover, start)) {
      for (let index = 0; index < end - start - 1; index++) {
        const fresh = cover[start + 1 + index] & ~bits[index];
        bits[index] |= fresh;
        if (added) for (let rest = fresh; rest !== 0; rest &= rest - 1) added.push(32 * index + lowestBit(rest));
      }
      return;
    }
    for (let at = start; at < end; at++) {
      if (!hasBit(bits, cover[at])) added?.push(cover[at]);
      setBit(bits, cover[at]);
    }
  }

  /** As a bitmap where that is shorter, unless a list is wanted. */
  appendCover(out: IntList, asList = false): void {
    const count = this.count();
    if (count > this.length && !asList) {
      out.push(BITMAP);
      out.append(this.bits, 0, this.length);
    } else {
      const at = out.extend(count);
      this.list(out.words, at);
    }
  }

  store(heap: Heap): Int32Array {
    const count = this.count();
    const length = Math.min(count, this.length);
    const set = heap.allocate(FIRST + length);
    set[FORMAT] = count > this.length ? BITMAP : SORTED;
    set[LENGTH] = length;
    if (count > this.length) set.set(this.bits.subarray(0, length), FIRST);
    else this.list(set, FIRST);
    return set;
  }

  private count(): number {
    let count = 0;
    for (let index = 0; index < this.length; index++) if (this.bits[index] !== 0) count += countBits(this.bits[index]);
    return count;
  }

  private list(out: Int32Array, at: number): void {
    for (let index = 0; index < this.length; index++) {
      for (let rest = this.bits[index]; rest !== 0; rest &= rest - 1) out[at++] = 32 * index + lowestBit(rest);
    }
  }
}

/** Adds a few numbers where they stand. Returns the index of the first that needs a larger or another region. */
export function addInPlace(set: Int32Array, cover: Int32Array, start: number, end: number, added?: IntList): number {
  if (isBitmapCover(cover, start)) {
    if (added || !isBitmap(set) || end - start - 1 > set[LENGTH]) return start;
    for (let at = start + 1; at < end; at++) set[FIRST + at - start - 1] |= cover[at];
    return end;
  }
  if (!isBitmap(set) && end - start > MOST_INSERTED_IN_LIST) return start;
  for (let at = start; at < end; at++) {
    const id = cover[at];
    if (hasId(set, id)) continue;
    const hasRoom = isBitmap(set) ? id < 32 * set[LENGTH] : FIRST + set[LENGTH] < set.length;
    if (!hasRoom) return at;
    if (isBitmap(set)) setBit(set, 32 * FIRST + id);
    else {
      const last = FIRST + set[LENGTH];
      const place = lowerBound(set, FIRST, last, id);
      set.copyWithin(place + 1, place, last);
      set[place] = id;
      set[LENGTH]++;
    }
    added?.push(id);
  }
  return end;
}
