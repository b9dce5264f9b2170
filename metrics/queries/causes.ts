import { hasBitBetween, lowerBound, setBit, wordsFor } from '../../runtime/support/bits.js';
import { type Groups, groupOf } from '../../runtime/support/groups.js';
import { NO_PARENT } from '../tables/census.js';
import type { PlainQuery, TruthData } from '../truth/matcher.js';
import type { Trails } from './trails.js';
import type { Tour } from './tree-order.js';
import { OFF_TOUR } from './tree-order.js';

export const CAUSES = ['differentStreams', 'collision', 'wideSummary', 'cutShort'] as const;
export type Cause = (typeof CAUSES)[number];
export type Causes = Record<Cause, number>;

/** A descriptor on more than this share of the nodes gets a bitmap of its places. */
const COMMON_SHARE = 1 / 256;

export function noCauses(): Causes {
  return { differentStreams: 0, collision: 0, wideSummary: 0, cutShort: 0 };
}

/** The places in the tour of some streams' hosts. */
class Places {
  private readonly bitmap: Int32Array | undefined;
  private readonly sorted: number[] = [];

  constructor(streams: ArrayLike<number>, { starts, values }: Groups, enter: Int32Array) {
    const bitmap =
      streams.length > COMMON_SHARE * enter.length ? new Int32Array(wordsFor(enter.length + 1)) : undefined;
    for (let index = 0; index < streams.length; index++) {
      for (let at = starts[streams[index]]; at < starts[streams[index] + 1]; at++) {
        if (enter[values[at]] === OFF_TOUR) continue;
        if (bitmap) setBit(bitmap, enter[values[at]]);
        else this.sorted.push(enter[values[at]]);
      }
    }
    this.bitmap = bitmap;
    this.sorted.sort((one, other): number => one - other);
  }

  anyBetween(start: number, end: number): boolean {
    if (this.bitmap) return hasBitBetween(this.bitmap, start, end);
    const at = lowerBound(this.sorted, 0, this.sorted.length, start);
    return at < this.sorted.length && this.sorted[at] < end;
  }
}

/** Tells why a message was misled, from what really lies beyond the tree link that it took. */
export class CauseFinder {
  private readonly places = new Map<number, Places>();
  // Beyond the current link lie the places from `start` to `end`, except those from `holeStart` to `holeEnd`.
  private start = 0;
  private holeStart = 0;
  private holeEnd = 0;
  private end = 0;

  constructor(
    readonly tour: Tour,
    private readonly truth: TruthData,
  ) {}

  /** Counts a query's misled messages by cause. `codes` are those that routed it. */
  causesOf(
    { asker, terms, needed }: PlainQuery,
    codes: Int32Array,
    trails: Trails,
    misled: Int32Array,
    missedStreams: readonly number[],
  ): Causes {
    const causes = noCauses();
    if (misled.length === 0) return causes;
    const { enter, sharingCode } = this.tour;
    const missed = missedStreams.length > 0 && new Places(missedStreams, this.truth.hosts, enter);
    const exact = terms.map((term): Places[] => term.map(this.placesOf));
    const sharing = (descriptor: number): number[] => [...groupOf(sharingCode, codes[descriptor])];
    let byCode: Places[][] | undefined;
    for (let index = 0; index < misled.length; index++) {
      this.lookBeyond(asker, trails.receiver(misled[index]));
      if (missed && this.anyBeyond(missed)) causes.cutShort++;
      else if (this.enoughBeyond(exact, needed)) causes.differentStreams++;
      else {
        byCode ??= terms.map((term): Places[] => term.flatMap(sharing).map(this.placesOf));
        causes[this.enoughBeyond(byCode, needed) ? 'collision' : 'wideSummary']++;
      }
    }
    return causes;
  }

  private readonly placesOf = (descriptor: number): Places => {
    let places = this.places.get(descriptor);
    if (!places) {
      places = new Places(groupOf(this.truth.postings, descriptor), this.truth.hosts, this.tour.enter);
      this.places.set(descriptor, places);
    }
    return places;
  };

  /** A query reaches the asker's ancestors from below, and every other node from its parent. */
  private lookBeyond(asker: number, receiver: number): void {
    const { parent, rootOf, enter, leave } = this.tour;
    const isAncestor = enter[receiver] <= enter[asker] && enter[asker] < leave[receiver];
    const outer = isAncestor ? rootOf[asker] : receiver;
    this.start = enter[outer];
    this.end = leave[outer];
    this.holeStart = this.end;
    this.holeEnd = this.end;
    if (!isAncestor) return;
    let sender = asker;
    while (parent[sender] !== receiver && parent[sender] !== NO_PARENT) sender = parent[sender];
    this.holeStart = enter[sender];
    this.holeEnd = leave[sender];
  }

  private enoughBeyond(terms: readonly Places[][], needed: number): boolean {
    for (let term = 0; needed > 0 && needed <= terms.length - term; term++) {
      const choices = terms[term];
      let choice = 0;
      while (choice < choices.length && !this.anyBeyond(choices[choice])) choice++;
      if (choice < choices.length) needed--;
    }
    return needed <= 0;
  }

  private anyBeyond(places: Places): boolean {
    if (places.anyBetween(this.start, this.holeStart)) return true;
    return this.holeEnd < this.end && places.anyBetween(this.holeEnd, this.end);
  }
}
