import type { AnnotationData } from '../../actors/coding/annotations.js';
import { countBits, hasBit, setBit, wordsFor } from '../../runtime/support/bits.js';
import { type Groups, groupOf, groupSize } from '../../runtime/support/groups.js';
import { rowFor, rowsForLargeGroups, type SharedRows } from '../support/shared-rows.js';

export const DEAD = -1;
/** A descriptor in more than this share of the streams gets a bitmap. */
const COMMON_SHARE = 1 / 256;

/** The ground truth, in shared memory. */
export interface TruthData {
  /** Differs between moments. */
  version: string;
  annotations: AnnotationData;
  /** Streams with a live host, ascending. */
  streams: Int32Array;
  partCount: number;
  partOf: Int32Array;
  /** The live hosts of each stream. */
  hosts: Groups;
  /** The live streams of each descriptor. */
  postings: Groups;
  /** The same as bitmaps, for the common descriptors. */
  bitmaps: SharedRows;
}

export function roomForBitmaps(postings: Groups, liveStreams: number, allStreams: number): SharedRows {
  return rowsForLargeGroups(postings, COMMON_SHARE * liveStreams, wordsFor(allStreams));
}

/** A query with each term as the descriptors that satisfy it. */
export interface PlainQuery {
  asker: number;
  needed: number;
  terms: number[][];
}

interface Term {
  descriptors: number[];
  size: number;
  /** Of streams, for a single common keyword. */
  bitmap: Int32Array | undefined;
  lookUp: Set<number> | undefined;
}

/** Finds what a query should find. It shares no matching code with the actors, which it is there to check. */
export class Matcher {
  private readonly bitmaps = new Map<number, Int32Array>();
  /** A bit for each stream that the last query should find. */
  readonly matching: Int32Array;

  constructor(readonly truth: TruthData) {
    this.matching = new Int32Array(wordsFor(truth.annotations.count));
  }

  /** Marks the matching streams that the asker can reach, and returns their count. */
  match({ asker, terms: given, needed }: PlainQuery): number {
    const { partOf, partCount, postings, streams } = this.truth;
    const matching = this.matching.fill(0);
    const part = partOf[asker] ?? DEAD;
    if (part === DEAD) return 0;
    const terms = given.map((term): Term => this.termOf(term)).sort((first, second) => first.size - second.size);
    const needsAll = needed === terms.length && needed > 0;
    const bitmaps = terms.flatMap(({ bitmap }): Int32Array[] => (bitmap ? [bitmap] : []));
    if (needsAll && partCount === 1 && bitmaps.length === terms.length) return this.intersect(bitmaps);
    // A match lacks at most `terms - needed` terms, so it has at least one of the `terms - needed + 1` rarest.
    const sources = terms.slice(0, terms.length - needed + 1).flatMap((term): number[] => term.descriptors);
    // If all terms are needed, every candidate comes from the first, which needs no second test.
    const implied = needsAll ? 1 : 0;
    let count = 0;
    for (const list of needed > 0 ? sources.map((found): Int32Array => groupOf(postings, found)) : [streams]) {
      for (let index = 0; index < list.length; index++) {
        const stream = list[index];
        if (hasBit(matching, stream)) continue;
        let missing = needed - implied;
        for (let term = implied; missing > 0 && missing <= terms.length - term; term++) {
          if (this.satisfies(stream, terms[term])) missing--;
        }
        if (missing > 0 || (partCount > 1 && !this.isIn(stream, part))) continue;
        setBit(matching, stream);
        count++;
      }
    }
    return count;
  }

  private intersect(bitmaps: readonly Int32Array[]): number {
    const { matching } = this;
    const [rarest] = bitmaps;
    let count = 0;
    for (let word = 0; word < matching.length; word++) {
      let bits = rarest[word];
      if (bits === 0) continue;
      for (let other = 1; other < bitmaps.length; other++) bits &= bitmaps[other][word];
      matching[word] = bits;
      count += countBits(bits);
    }
    return count;
  }

  private isIn(stream: number, part: number): boolean {
    const { hosts, partOf } = this.truth;
    for (let at = hosts.starts[stream]; at < hosts.starts[stream + 1]; at++)
      if (partOf[hosts.values[at]] === part) return true;
    return false;
  }

  private satisfies(stream: number, term: Term): boolean {
    if (term.bitmap) return hasBit(term.bitmap, stream);
    const { starts, descriptors } = this.truth.annotations;
    for (let at = starts[stream]; at < starts[stream + 1]; at++) {
      if (term.lookUp ? term.lookUp.has(descriptors[at]) : term.descriptors[0] === descriptors[at]) return true;
    }
    return false;
  }

  private termOf(descriptors: number[]): Term {
    const size = descriptors.reduce((sum, descriptor): number => sum + groupSize(this.truth.postings, descriptor), 0);
    if (descriptors.length !== 1) return { descriptors, size, bitmap: undefined, lookUp: new Set(descriptors) };
    return { descriptors, size, bitmap: this.bitmapOf(descriptors[0]), lookUp: undefined };
  }

  private bitmapOf(descriptor: number): Int32Array | undefined {
    const known = this.bitmaps.get(descriptor);
    if (known) return known;
    const bitmap = rowFor(this.truth.bitmaps, descriptor, (row): void => {
      const streams = groupOf(this.truth.postings, descriptor);
      for (let index = 0; index < streams.length; index++) setBit(row, streams[index]);
    });
    if (bitmap) this.bitmaps.set(descriptor, bitmap);
    return bitmap;
  }
}
