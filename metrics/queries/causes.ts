import type { TreeData } from '../../actors/coding/summary-tree.js';
import { groupOf } from '../../runtime/support/groups.js';
import { IntList } from '../../runtime/support/int-list.js';
import { NO_PARENT } from '../tables/census.js';
import type { PlainQuery } from '../truth/matcher.js';
import { liesInSummary } from './fresh-summaries.js';
import { HostIndexes, type Truth } from './host-indexes.js';
import type { Trails } from './trails.js';
import type { DepthFirstTree } from './tree-order.js';

export const CAUSES = ['differentStreams', 'collision', 'wideSummary', 'cutShort', 'toParent'] as const;
export type Cause = (typeof CAUSES)[number];
/** `stale` is a part of `wideSummary`: the messages that fresh tables would not have sent. */
export type Causes = Record<Cause | 'stale', number>;

/** How queries were routed. */
export interface Routing {
  codes: Int32Array;
  tree: TreeData | undefined;
  isRootward: boolean;
  /** Whether no entry can be stale, since nothing has changed in this epoch; or else whether a size limit hides which are. */
  staleness: 'none' | 'possible' | 'unknown';
}

// A **side** is what lies beyond the link that a message took: the indexes from START to END, and from RESUME to FINISH.
const START = 0;
const END = 1;
const RESUME = 2;
const FINISH = 3;
/** How many terms it has been found to lack. */
const LACKS = 4;
const LEADS_UP = 5;
const SIDE_WORDS = 6;

export function noCauses(): Causes {
  return { differentStreams: 0, collision: 0, wideSummary: 0, cutShort: 0, toParent: 0, stale: 0 };
}

/** Tells why messages were misled, from what really lies beyond the tree links that they took. */
export class CauseFinder {
  private readonly hosts = new Map<number, HostIndexes>();
  private readonly sides = new IntList();
  /** These two have the starts of sides: those without a cause so far, and those of them that lack the term in hand. */
  private readonly unexplained = new IntList();
  private readonly lacking = new IntList();

  constructor(
    readonly orderedTree: DepthFirstTree,
    private readonly truth: Truth,
  ) {}

  /** Counts a query's misled messages by cause. */
  causesOf(
    { asker, terms, needed }: PlainQuery,
    { codes, tree, isRootward, staleness }: Routing,
    trails: Trails,
    misled: Int32Array,
    missedStreams: readonly number[],
  ): Causes {
    const causes = noCauses();
    if (misled.length === 0) return causes;
    const { enter, sharingCode } = this.orderedTree;
    this.listSides(asker, trails, misled);
    if (missedStreams.length > 0)
      causes.cutShort = this.explainBy([[HostIndexes.ofStreams(missedStreams, this.truth, enter)]], 1);
    if (isRootward) causes.toParent = this.takeOut((side): boolean => this.sides.words[side + LEADS_UP] === 1);
    const exact = terms.map((term): HostIndexes[] => term.map(this.hostsOf));
    causes.differentStreams = this.explainBy(exact, needed);
    if (this.unexplained.length === 0) return causes;
    const sharing = (descriptor: number): number[] => [...groupOf(sharingCode, codes[descriptor])];
    const byCode = terms.map((term): HostIndexes[] => term.flatMap(sharing).map(this.hostsOf));
    causes.collision = this.explainBy(byCode, needed);
    causes.wideSummary = this.unexplained.length;
    if (staleness !== 'possible') return causes;
    causes.stale = this.takeOut((side): boolean => {
      const hasCode = (code: number): boolean =>
        groupOf(sharingCode, code).some((descriptor): boolean => this.hasAny(side, this.hostsOf(descriptor)));
      const isCovered = (descriptor: number): boolean =>
        tree !== undefined && liesInSummary(tree, codes[descriptor], hasCode);
      return (
        terms.filter((term): boolean => term.some((one): boolean => hasCode(codes[one]) || isCovered(one))).length <
        needed
      );
    });
    return causes;
  }

  /** Takes from the unexplained sides those that pass a test, and returns their count. */
  private takeOut(test: (side: number) => boolean): number {
    const { unexplained } = this;
    const { words, length } = unexplained;
    unexplained.clear();
    for (let index = 0; index < length; index++) if (!test(words[index])) words[unexplained.length++] = words[index];
    return length - unexplained.length;
  }

  private hasAny(side: number, hosts: HostIndexes): boolean {
    const sides = this.sides.words;
    return (
      hosts.firstFrom(sides[side + START]) < sides[side + END] ||
      hosts.firstFrom(sides[side + RESUME]) < sides[side + FINISH]
    );
  }

  private readonly hostsOf = (descriptor: number): HostIndexes => {
    let hosts = this.hosts.get(descriptor);
    if (!hosts) {
      hosts = HostIndexes.ofDescriptor(descriptor, this.truth, this.orderedTree);
      this.hosts.set(descriptor, hosts);
    }
    return hosts;
  };

  /** A query reaches the asker's ancestors from below, and every other node from its parent. */
  private listSides(asker: number, trails: Trails, misled: Int32Array): void {
    const { parent, rootOf, enter, leave } = this.orderedTree;
    this.sides.clear().extend(misled.length * SIDE_WORDS);
    this.unexplained.clear().extend(misled.length);
    const sides = this.sides.words;
    const unexplained = this.unexplained.words;
    const askerIndex = enter[asker];
    for (let index = 0, side = 0; index < misled.length; index++, side += SIDE_WORDS) {
      const receiver = trails.receiver(misled[index]);
      unexplained[index] = side;
      sides[side + START] = enter[receiver];
      sides[side + END] = leave[receiver];
      // Both are negative only at an ancestor.
      if (((enter[receiver] - askerIndex - 1) & (askerIndex - leave[receiver])) >= 0) continue;
      let sender = asker;
      while (parent[sender] !== receiver && parent[sender] !== NO_PARENT) sender = parent[sender];
      sides[side + START] = enter[rootOf[asker]];
      sides[side + END] = enter[sender];
      sides[side + RESUME] = leave[sender];
      sides[side + FINISH] = leave[rootOf[asker]];
      sides[side + LEADS_UP] = 1;
    }
  }

  /** Takes from the unexplained sides those that have a choice of enough terms, and returns their count. */
  private explainBy(terms: readonly HostIndexes[][], needed: number): number {
    const { unexplained, lacking } = this;
    const sides = this.sides.words;
    for (const choices of terms) {
      lacking.clear().append(unexplained.words, 0, unexplained.length);
      for (const hosts of choices) this.keepLacking(hosts);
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

  private keepLacking(hosts: HostIndexes): void {
    const { words, length } = this.lacking;
    let kept = 0;
    for (let index = 0; index < length; index++) if (!this.hasAny(words[index], hosts)) words[kept++] = words[index];
    this.lacking.length = kept;
  }
}
