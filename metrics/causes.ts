import { descriptorsOf } from '../actors/coding/annotations.js';
import type { Query } from '../actors/query.js';
import { lowerBound } from '../runtime/bits.js';
import { type Groups, groupBy, groupOf } from '../runtime/groups.js';
import { NO_PARENT } from './census.js';
import type { GroundTruth } from './ground-truth.js';

export const CAUSES = ['differentStreams', 'collision', 'wideSummary', 'cutShort'] as const;
export type Cause = (typeof CAUSES)[number];

/** A query's terms as descriptors: its own, and with all that share their codes. */
export interface Suspect {
  needed: number;
  exact: number[][];
  byCode: number[][];
  /** Where the matches that it missed are hosted, as sorted places in the tour. */
  missed: Int32Array;
}

/**
 * Tells why a message was misled, from what really lies beyond the tree link that it took. Nodes are put in depth-first
 * order, so that each side of a link is one or two ranges.
 */
export class CauseFinder {
  private readonly enter: Int32Array;
  private readonly leave: Int32Array;
  private readonly rootOf: Int32Array;
  /** For each descriptor, the sorted places of its hosts. */
  private readonly places: Groups;
  private readonly sharingCode: Groups;
  // What lies beyond the link in hand: the places from `start` to `end`, but for those from `holeStart` to `holeEnd`.
  private start = 0;
  private holeStart = 0;
  private holeEnd = 0;
  private end = 0;

  constructor(
    private readonly truth: GroundTruth,
    private readonly parent: Int32Array,
    codes: Int32Array,
  ) {
    this.enter = new Int32Array(parent.length);
    this.leave = new Int32Array(parent.length);
    this.rootOf = new Int32Array(parent.length);
    const tour = this.makeTour();
    const hosted = groupBy(parent.length, (emit): void => {
      for (const stream of truth.streams) for (const host of groupOf(truth.hosts, stream)) emit(host, stream);
    });
    this.places = groupBy(truth.postings.starts.length, (emit): void => {
      for (const [place, node] of tour.entries()) {
        for (const stream of groupOf(hosted, node)) {
          for (const descriptor of descriptorsOf(truth.annotations, stream)) emit(descriptor, place);
        }
      }
    });
    const live = truth.descriptors();
    const codeLimit = 1 + live.reduce((most, descriptor): number => Math.max(most, codes[descriptor]), 0);
    this.sharingCode = groupBy(codeLimit, (emit): void => {
      for (const descriptor of live) emit(codes[descriptor], descriptor);
    });
  }

  suspect({ terms, needed }: Query, missedStreams: readonly number[], codes: Int32Array): Suspect {
    const exact = terms.map((term): number[] => this.truth.expand(term));
    const sharing = (descriptor: number): number[] => [...groupOf(this.sharingCode, codes[descriptor])];
    const hosts = missedStreams.flatMap((stream): number[] => [...groupOf(this.truth.hosts, stream)]);
    const missed = Int32Array.from(hosts, (host): number => this.enter[host]).sort();
    return { needed, exact, byCode: exact.map((term): number[] => term.flatMap(sharing)), missed };
  }

  causeOf(suspect: Suspect, sender: number, receiver: number): Cause {
    const downwards = this.parent[receiver] === sender;
    const outer = downwards ? receiver : this.rootOf[sender];
    this.start = this.enter[outer];
    this.end = this.leave[outer];
    this.holeStart = downwards ? this.end : this.enter[sender];
    this.holeEnd = downwards ? this.end : this.leave[sender];
    if (this.anyBeyond(suspect.missed, 0, suspect.missed.length)) return 'cutShort';
    if (this.enoughBeyond(suspect.exact, suspect.needed)) return 'differentStreams';
    return this.enoughBeyond(suspect.byCode, suspect.needed) ? 'collision' : 'wideSummary';
  }

  private enoughBeyond(terms: readonly number[][], needed: number): boolean {
    const { starts, values } = this.places;
    for (let term = 0; needed > 0 && needed <= terms.length - term; term++) {
      for (const descriptor of terms[term]) {
        if (descriptor + 1 >= starts.length || !this.anyBeyond(values, starts[descriptor], starts[descriptor + 1]))
          continue;
        needed--;
        break;
      }
    }
    return needed <= 0;
  }

  private anyBeyond(places: Int32Array, first: number, last: number): boolean {
    let at = lowerBound(places, first, last, this.start);
    if (at < last && places[at] < this.holeStart) return true;
    if (this.holeEnd === this.end) return false;
    at = lowerBound(places, at, last, this.holeEnd);
    return at < last && places[at] < this.end;
  }

  private makeTour(): number[] {
    const { parent, enter, leave, rootOf } = this;
    const stack: number[] = [];
    const children = groupBy(parent.length, (emit): void => {
      for (const [node, above] of parent.entries()) if (above !== NO_PARENT) emit(above, node);
    });
    for (const [node, above] of parent.entries()) if (above === NO_PARENT) stack.push(node);
    const tour: number[] = [];
    for (let node = stack.pop(); node !== undefined; node = stack.pop()) {
      enter[node] = tour.length;
      leave[node] = tour.push(node);
      rootOf[node] = parent[node] === NO_PARENT ? node : rootOf[parent[node]];
      for (const child of groupOf(children, node)) stack.push(child);
    }
    for (const node of tour.toReversed()) {
      if (parent[node] !== NO_PARENT) leave[parent[node]] = Math.max(leave[parent[node]], leave[node]);
    }
    return tour;
  }
}
