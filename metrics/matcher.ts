import type { AnnotationData } from '../actors/coding/annotations.js';
import { hasBit, setBit, wordsFor } from '../runtime/bits.js';
import { type Groups, groupOf, groupSize } from '../runtime/groups.js';
import type { IntList } from '../runtime/int-list.js';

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
  private readonly tried: Int32Array;
  private round = 0;

  constructor(readonly truth: TruthData) {
    this.tried = new Int32Array(truth.annotations.count);
  }

  /** Appends the matching streams that the asker can reach. */
  matching({ asker, terms: given, needed }: PlainQuery, out: IntList): void {
    const { partOf, partCount, postings, streams } = this.truth;
    const part = partOf[asker] ?? DEAD;
    if (part === DEAD) return;
    const terms = given.map((term): Term => this.termOf(term)).sort((first, second) => first.size - second.size);
    // A match lacks at most `terms - needed` terms, so it has one of any more than that. The rarest are cheapest.
    const sources = terms.slice(0, terms.length - needed + 1).flatMap((term): number[] => term.descriptors);
    const lists = needed > 0 ? sources.map((found): Int32Array => groupOf(postings, found)) : [streams];
    const implied = needed === terms.length && needed > 0 ? 1 : 0;
    const round = ++this.round;
    for (const list of lists) {
      for (let index = 0; index < list.length; index++) {
        const stream = list[index];
        if (lists.length > 1) {
          if (this.tried[stream] === round) continue;
          this.tried[stream] = round;
        }
        let missing = needed - implied;
        for (let term = implied; missing > 0 && missing <= terms.length - term; term++) {
          if (this.satisfies(stream, terms[term])) missing--;
        }
        if (missing <= 0 && (partCount === 1 || this.isIn(stream, part))) out.push(stream);
      }
    }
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
    const { postings, streams } = this.truth;
    const size = descriptors.reduce((sum, descriptor): number => sum + groupSize(postings, descriptor), 0);
    const single = descriptors.length === 1;
    const bitmap = single && size > COMMON_SHARE * streams.length ? this.bitmapOf(descriptors[0]) : undefined;
    return { descriptors, size, bitmap, lookUp: single ? undefined : new Set(descriptors) };
  }

  private bitmapOf(descriptor: number): Int32Array {
    let bitmap = this.bitmaps.get(descriptor);
    if (!bitmap) {
      bitmap = new Int32Array(wordsFor(this.truth.annotations.count));
      for (const stream of groupOf(this.truth.postings, descriptor)) setBit(bitmap, stream);
      this.bitmaps.set(descriptor, bitmap);
    }
    return bitmap;
  }
}
