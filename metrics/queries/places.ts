import { lowerBound, lowestBit, wordsFor } from '../../runtime/support/bits.js';
import type { Groups } from '../../runtime/support/groups.js';
import { OFF_TOUR } from './tree-order.js';

/** A descriptor on more than this share of the nodes gets a bitmap of its places. */
const COMMON_SHARE = 1 / 256;
const NOWHERE = 2 ** 30;

/** The places in a tour of some streams' hosts. */
export class Places {
  private readonly isBitmap: boolean;
  /** The places in order, and NOWHERE. Or else for each 32 places, a mask and the first place after them. */
  private readonly words: Int32Array;

  constructor(streams: ArrayLike<number>, { starts, values }: Groups, enter: Int32Array) {
    const bitmap = streams.length > COMMON_SHARE * enter.length && new Int32Array(2 * wordsFor(enter.length + 1));
    const listed = [NOWHERE];
    for (let index = 0; index < streams.length; index++) {
      for (let at = starts[streams[index]]; at < starts[streams[index] + 1]; at++) {
        const place = enter[values[at]];
        if (place === OFF_TOUR) continue;
        if (bitmap) bitmap[2 * (place >>> 5)] |= 1 << place;
        else listed.push(place);
      }
    }
    this.isBitmap = bitmap !== false;
    this.words = bitmap ? withFollowers(bitmap) : new Int32Array(listed).sort();
  }

  /** The first from a place on, or a number beyond the tour. */
  firstFrom(place: number): number {
    const { words } = this;
    if (!this.isBitmap) return words[lowerBound(words, 0, words.length, place)];
    const at = 2 * (place >>> 5);
    const bit = lowestBit(words[at] & (-1 << place));
    // With no bit, that is -1. Choosing by a mask spares the processor a guess.
    const hasNone = bit >> 31;
    return ((16 * at + bit) & ~hasNone) | (words[at + 1] & hasNone);
  }
}

function withFollowers(bitmap: Int32Array): Int32Array {
  for (let at = bitmap.length - 2, following = NOWHERE; at >= 0; at -= 2) {
    bitmap[at + 1] = following;
    if (bitmap[at] !== 0) following = 16 * at + lowestBit(bitmap[at]);
  }
  return bitmap;
}
