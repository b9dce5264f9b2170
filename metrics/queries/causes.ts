import { groupOf } from '../../runtime/support/groups.js';
import { IntList } from '../../runtime/support/int-list.js';
import { NO_PARENT } from '../tables/census.js';
import type { PlainQuery } from '../truth/matcher.js';
import { Places, type Truth } from './places.js';
import type { Trails } from './trails.js';
import type { Tour } from './tree-order.js';

export const CAUSES = ['differentStreams', 'collision', 'wideSummary', 'cutShort'] as const;
export type Cause = (typeof CAUSES)[number];
export type Causes = Record<Cause, number>;

// A **side** is what lies beyond the link that a message took: the places from START to END, and from RESUME to FINISH.
const START = 0;
const END = 1;
const RESUME = 2;
const FINISH = 3;
/** How many terms it has been found to lack. */
const LACKS = 4;
const SIDE_WORDS = 5;

export function noCauses(): Causes {
  return { differentStreams: 0, collision: 0, wideSummary: 0, cutShort: 0 };
}

/** Tells why messages were misled, from what really lies beyond the tree links that they took. */
export class CauseFinder {
  private readonly places = new Map<number, Places>();
  private readonly sides = new IntList();
  /** These two have the starts of sides: those without a cause so far, and those of them that lack the term in hand. */
  private readonly unexplained = new IntList();
  private readonly lacking = new IntList();

  constructor(
    readonly tour: Tour,
    private readonly truth: Truth,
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
    this.listSides(asker, trails, misled);
    if (missedStreams.length > 0)
      causes.cutShort = this.explainBy([[Places.ofStreams(missedStreams, this.truth, enter)]], 1);
    const exact = terms.map((term): Places[] => term.map(this.placesOf));
    causes.differentStreams = this.explainBy(exact, needed);
    if (this.unexplained.length === 0) return causes;
    const sharing = (descriptor: number): number[] => [...groupOf(sharingCode, codes[descriptor])];
    const byCode = terms.map((term): Places[] => term.flatMap(sharing).map(this.placesOf));
    causes.collision = this.explainBy(byCode, needed);
    causes.wideSummary = this.unexplained.length;
    return causes;
  }

  private readonly placesOf = (descriptor: number): Places => {
    let places = this.places.get(descriptor);
    if (!places) {
      places = Places.ofDescriptor(descriptor, this.truth, this.tour);
      this.places.set(descriptor, places);
    }
    return places;
  };

  /** A query reaches the asker's ancestors from below, and every other node from its parent. */
  private listSides(asker: number, trails: Trails, misled: Int32Array): void {
    const { parent, rootOf, enter, leave } = this.tour;
    this.sides.clear().extend(misled.length * SIDE_WORDS);
    this.unexplained.clear().extend(misled.length);
    const sides = this.sides.words;
    const unexplained = this.unexplained.words;
    const askerPlace = enter[asker];
    for (let index = 0, side = 0; index < misled.length; index++, side += SIDE_WORDS) {
      const receiver = trails.receiver(misled[index]);
      unexplained[index] = side;
      sides[side + START] = enter[receiver];
      sides[side + END] = leave[receiver];
      // Both are negative only at an ancestor.
      if (((enter[receiver] - askerPlace - 1) & (askerPlace - leave[receiver])) >= 0) continue;
      let sender = asker;
      while (parent[sender] !== receiver && parent[sender] !== NO_PARENT) sender = parent[sender];
      sides[side + START] = enter[rootOf[asker]];
      sides[side + END] = enter[sender];
      sides[side + RESUME] = leave[sender];
      sides[side + FINISH] = leave[rootOf[asker]];
    }
  }

  /** Takes from the unexplained sides those that have a choice of enough terms, and returns their count. */
  private explainBy(terms: readonly Places[][], needed: number): number {
    const { unexplained, lacking } = this;
    const sides = this.sides.words;
    for (const choices of terms) {
      lacking.clear().append(unexplained.words, 0, unexplained.length);
      for (const places of choices) this.keepLacking(places);
      for (let index = 0; index < lacking.length; index++) sides[lacking.words[index] + LACKS]++;
    }
    const { words, length } = unexplained;
    unexplained.clear();
    for (let index = 0; index < length; index++) {
      if (terms.length - sides[words[index] + LACKS] < needed) words[unexplained.length++] = words[index];
      sides[words[index] + LACKS] = 0;
    }
    return length - unexplained.length;
  }

  private keepLacking(places: Places): void {
    const sides = this.sides.words;
    const { words, length } = this.lacking;
    let kept = 0;
    for (let index = 0; index < length; index++) {
      const side = words[index];
      if (places.firstFrom(sides[side + START]) < sides[side + END]) continue;
      if (places.firstFrom(sides[side + RESUME]) >= sides[side + FINISH]) words[kept++] = side;
    }
    this.lacking.length = kept;
  }
}
