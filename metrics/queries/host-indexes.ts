import { lowerBound, lowestBit, wordsFor } from '../../runtime/support/bits.js';
import type { Groups } from '../../runtime/support/groups.js';
import { rowFor, rowsForLargeGroups, type SharedRows } from '../support/shared-rows.js';
import { earlierPair, hostAt, lastPairOf, NO_PAIR } from '../truth/hosting.js';
import { type Moment, type Records, streamsWith } from '../truth/moment.js';

/** The depth-first index of a node whose part has no such tree. */
export const OFF_TREE = -1;
/** A descriptor on more than this share of the nodes gets a bitmap of its indexes. */
const COMMON_SHARE = 1 / 256;
const NOWHERE = 2 ** 30;

/** The depth-first index of each node, and the bitmaps that go with that order. */
export interface Indexing {
  enter: Int32Array;
  bitmaps: SharedRows;
}

export function allocateBitmaps(postings: Groups, nodeCount: number): SharedRows {
  return rowsForLargeGroups(postings, COMMON_SHARE * nodeCount, 2 * wordsFor(nodeCount + 1));
}

export interface Truth {
  records: Records;
  moment: Moment;
}

/** A node that is down is in no tree. */
function indexesOfHosts(
  streams: ArrayLike<number>,
  { records: { hosting }, moment }: Truth,
  enter: Int32Array,
): number[] {
  const indexes: number[] = [];
  for (let at = 0; at < streams.length; at++) {
    for (let pair = lastPairOf(hosting, streams[at]); pair !== NO_PAIR; pair = earlierPair(hosting, pair)) {
      const host = hostAt(hosting, pair, moment.hostingVersion);
      if (host >= 0 && enter[host] !== OFF_TREE) indexes.push(enter[host]);
    }
  }
  return indexes;
}

function fillBitmap(bitmap: Int32Array, indexes: readonly number[]): void {
  for (const index of indexes) bitmap[2 * (index >>> 5)] |= 1 << index;
  for (let at = bitmap.length - 2, following = NOWHERE; at >= 0; at -= 2) {
    bitmap[at + 1] = following;
    if (bitmap[at] !== 0) following = 16 * at + lowestBit(bitmap[at]);
  }
}

/** The depth-first indexes of some streams' hosts. */
export class HostIndexes {
  private constructor(
    private readonly isBitmap: boolean,
    /** The indexes in order, and NOWHERE. Or else for each 32 indexes, a mask and the first index after them. */
    private readonly words: Int32Array,
  ) {}

  static ofStreams(streams: ArrayLike<number>, truth: Truth, enter: Int32Array): HostIndexes {
    const indexes = indexesOfHosts(streams, truth, enter);
    indexes.push(NOWHERE);
    return new HostIndexes(false, new Int32Array(indexes).sort());
  }

  static ofDescriptor(descriptor: number, truth: Truth, { enter, bitmaps }: Indexing): HostIndexes {
    const streams = streamsWith(truth.records, truth.moment, descriptor);
    const bitmap = rowFor(bitmaps, descriptor, (row): void => fillBitmap(row, indexesOfHosts(streams, truth, enter)));
    return bitmap ? new HostIndexes(true, bitmap) : HostIndexes.ofStreams(streams, truth, enter);
  }

  /** The first from an index on, or a number beyond the ordered tree. */
  firstFrom(index: number): number {
    const { words } = this;
    if (!this.isBitmap) return words[lowerBound(words, 0, words.length, index)];
    const at = 2 * (index >>> 5);
    const bit = lowestBit(words[at] & (-1 << index));
    // With no bit, that is -1. Choosing by a mask spares the processor a guess.
    const hasNone = bit >> 31;
    return ((16 * at + bit) & ~hasNone) | (words[at + 1] & hasNone);
  }
}
