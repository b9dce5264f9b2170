import { lowerBound } from '../runtime/bits.js';
import { type Groups, groupOf } from '../runtime/groups.js';
import type { PlainQuery } from './matcher.js';
import type { Tour } from './tour.js';

export const CAUSES = ['differentStreams', 'collision', 'wideSummary', 'cutShort'] as const;
export type Cause = (typeof CAUSES)[number];

/** Tells why a message was misled, from what really lies beyond the tree link that it took. */
export class CauseFinder {
  // The query in hand: its terms, those with all that share their codes, and the places of the matches that it missed.
  private needed = 0;
  private exact: number[][] = [];
  private byCode: number[][] = [];
  private missed: Int32Array = new Int32Array(0);
  // What lies beyond the link in hand: the places from `start` to `end`, but for those from `holeStart` to `holeEnd`.
  private start = 0;
  private holeStart = 0;
  private holeEnd = 0;
  private end = 0;

  constructor(
    private readonly tour: Tour,
    private readonly hosts: Groups,
    private readonly codes: Int32Array,
  ) {}

  /** Turns to a query. */
  suspect({ terms, needed }: PlainQuery, missedStreams: readonly number[]): void {
    const sharing = (descriptor: number): number[] => [...groupOf(this.tour.sharingCode, this.codes[descriptor])];
    const hosts = missedStreams.flatMap((stream): number[] => [...groupOf(this.hosts, stream)]);
    this.needed = needed;
    this.exact = terms;
    this.byCode = terms.map((term): number[] => term.flatMap(sharing));
    this.missed = Int32Array.from(hosts, (host): number => this.tour.enter[host]).sort();
  }

  causeOf(sender: number, receiver: number): Cause {
    const { parent, rootOf, enter, leave } = this.tour;
    const downwards = parent[receiver] === sender;
    const outer = downwards ? receiver : rootOf[sender];
    this.start = enter[outer];
    this.end = leave[outer];
    this.holeStart = downwards ? this.end : enter[sender];
    this.holeEnd = downwards ? this.end : leave[sender];
    if (this.anyBeyond(this.missed, 0, this.missed.length)) return 'cutShort';
    if (this.enoughBeyond(this.exact)) return 'differentStreams';
    return this.enoughBeyond(this.byCode) ? 'collision' : 'wideSummary';
  }

  private enoughBeyond(terms: readonly number[][]): boolean {
    const { starts, values } = this.tour.places;
    let { needed } = this;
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
}
