// The table of `scheme: gsd`: that of `none`, within a bound. An entry is whole or absent.
//
// Advertisements come a link at a time, so a cache that took them as they came would hold entries that lack links. It
// therefore takes only descriptors whose priority is below a limit, and lowers the limit to make room. The limit never rises,
// so whatever is below it has been heard in full, and nothing evicted returns with an advertisement.
//
// The sets of the flat table keep all that was advertised, to make covers from. They also hold the links of the entries,
// so that 30,000 caches need no lists of their own. A look-up reads them only for a descriptor that the cache holds.
import { hasBit, mix } from '../../runtime/support/bits.js';
import { IntList } from '../../runtime/support/int-list.js';
import { CODE, FIRST_TERM, isRange, NEEDED, nextChoice, nextTerm, TERM_COUNT } from '../coding/query-words.js';
import { FlatTable } from './flat-table.js';
import { hasId, removeId } from './id-set.js';
import { PortSet } from './port-set.js';
import { PRIORITY_LIMIT, priorityOf, ScrambledOrder } from './scrambled-order.js';
import type { TableSize, TableSpace } from './table.js';

/** Beside its keyword: a terminator, and its neighbours. */
const ENTRY_BYTES = 1 + 5;

const termPorts = new PortSet();
/** By link: the terms that it covers. */
const termCounts = new IntList();

export class CacheTable extends FlatTable {
  /** The routing links: those that have sent a cover. */
  readonly links = new Set<number>();
  /** Entries that were used or relearned, the least recent first. Those that never were count as older still. */
  private readonly used = new Set<number>();
  private priorityLimit = PRIORITY_LIMIT;
  /** The number of entries that were never used. After a change to the sets it is undefined, until `fit`. */
  private unused: number | undefined = 0;

  constructor(
    space: TableSpace,
    private readonly capacity: number,
    private readonly salt: number,
  ) {
    super(space);
  }

  override add(port: number, cover: Int32Array, start: number, end: number, stored?: IntList): void {
    super.add(port, cover, start, end, stored);
    this.links.add(port);
    this.unused = undefined;
  }

  override remove(port: number): void {
    if (!this.links.delete(port)) return;
    this.fit();
    super.remove(port);
    this.unused = undefined;
  }

  /** A look-up is a use, so none is made once the earlier terms have left no link. */
  route(query: Int32Array, portCount: number, cameBy: number, ports: PortSet): void {
    const needed = query[NEEDED];
    const terms = query[TERM_COUNT];
    const counts = termCounts.clear();
    counts.extend(portCount);
    ports.reset(portCount);
    for (let index = 0, term = FIRST_TERM; index < terms; index++, term = nextTerm(query, term)) {
      this.lookUpTerm(query, term, termPorts.reset(portCount));
      let isAnyLeft = needed < terms;
      for (let port = termPorts.next(0); port >= 0; port = termPorts.next(port + 1)) {
        if (port === cameBy) continue;
        if (++counts.words[port] === needed) ports.add(port);
        isAnyLeft ||= counts.words[port] > index;
      }
      if (!isAnyLeft) return;
    }
  }

  /** A miss names every routing link. */
  lookUp(descriptor: number, ports: PortSet): void {
    const isKnown = this.knows(descriptor);
    for (const port of this.links) if (!isKnown || this.hasLink(descriptor, port)) ports.add(port);
    if (!isKnown) return;
    if (this.used.delete(descriptor)) this.used.add(descriptor);
    else if (this.isAdvertised(descriptor)) {
      this.unused = this.fit() - 1;
      this.used.add(descriptor);
    }
  }

  /** Whether it can name a descriptor's links. Below the limit, one that has no entry is known to have none. */
  knows(descriptor: number): boolean {
    this.fit();
    return this.priorityOf(descriptor) < this.priorityLimit || this.used.has(descriptor);
  }

  /** Whether a descriptor lies beyond any link but one. Ask only of one that it knows, or that those links have told of. */
  liesBeyondOthers(descriptor: number, port: number): boolean {
    return this.sets.some((_, other): boolean => other !== port && this.hasLink(descriptor, other));
  }

  /**
   * A link has said that a descriptor no longer lies beyond it. It leaves the set too, since an advertisement of what a
   * set has is not passed on, and those whom this node tells the same must hear of its return.
   */
  retract(descriptor: number, port: number): void {
    const set = this.sets[port];
    if (!set || !hasId(set, descriptor)) return;
    this.fit();
    removeId(set, descriptor);
    this.unused = undefined;
  }

  /** Makes an entry for a descriptor that every link has just told of. */
  relearn(descriptor: number): void {
    if (this.knows(descriptor)) return;
    if (this.used.size + this.fit() === this.capacity) this.evict();
    this.used.add(descriptor);
  }

  override measure(): TableSize {
    const { textBytes, textHashes } = this.space.vocabulary;
    const size = { entries: this.used.size + this.fit(), bytes: 0, digest: this.priorityLimit };
    this.forEachUnused((descriptor): boolean => {
      size.bytes += textBytes[descriptor] + ENTRY_BYTES;
      return true;
    });
    for (const descriptor of this.used) {
      size.bytes += textBytes[descriptor] + ENTRY_BYTES;
      size.digest = mix(size.digest, textHashes[descriptor]);
      for (const port of this.links) if (this.hasLink(descriptor, port)) size.digest = mix(size.digest, port);
    }
    return size;
  }

  override free(): void {
    // It spares `remove` the counting.
    this.priorityLimit = 0;
    super.free();
  }

  private lookUpTerm(query: Int32Array, term: number, ports: PortSet): void {
    for (let choice = term + 1; choice < nextTerm(query, term); choice = nextChoice(query, choice)) {
      if (isRange(query, choice)) this.lookUpRange(query, choice, ports);
      else this.lookUp(query[choice + CODE], ports);
    }
  }

  /** A cache that has ever evicted cannot know that it holds all the values of a range. */
  private lookUpRange(query: Int32Array, choice: number, ports: PortSet): void {
    this.fit();
    for (const port of this.links)
      if (this.priorityLimit < PRIORITY_LIMIT || this.signatureForRange(port, query, choice) !== 0) ports.add(port);
  }

  private priorityOf(descriptor: number): number {
    return priorityOf(this.space.vocabulary, descriptor, this.salt);
  }

  private hasLink(descriptor: number, port: number): boolean {
    const set = this.sets[port];
    return set !== undefined && hasId(set, descriptor);
  }

  private isAdvertised(descriptor: number): boolean {
    return this.liesBeyondOthers(descriptor, -1);
  }

  /** By rising priority, for as long as `visit` returns true. */
  private forEachUnused(visit: (descriptor: number) => boolean): void {
    if (this.priorityLimit === 0) return;
    const order = new ScrambledOrder(this.space.vocabulary, this.salt);
    const end = order.countBelow(this.priorityLimit);
    const { bits } = this.union();
    for (let place = 0; place < end; place++) {
      const descriptor = order.descriptorAt(place);
      if (hasBit(bits, descriptor) && !this.used.has(descriptor) && !visit(descriptor)) return;
    }
  }

  /**
   * Lowers the limit until the entries fit, and returns the number of unused ones. Once after many advertisements gives
   * the same limit as once after each, so it waits until the table is read or something is taken out.
   */
  private fit(): number {
    this.unused ??= this.countWhatFits();
    return this.unused;
  }

  private countWhatFits(): number {
    const free = this.capacity - this.used.size;
    const priorities: number[] = [];
    this.forEachUnused((descriptor): boolean => priorities.push(this.priorityOf(descriptor)) <= free);
    if (priorities.length <= free) return priorities.length;
    this.priorityLimit = priorities[free];
    // Descriptors of equal priority go together.
    return priorities.indexOf(this.priorityLimit);
  }

  private evict(): void {
    if (this.fit() > 0) {
      this.evictUnused();
      return;
    }
    const [oldest] = this.used;
    this.used.delete(oldest);
    this.priorityLimit = 0;
  }

  /** Those of the highest priority go. */
  private evictUnused(): void {
    const order = new ScrambledOrder(this.space.vocabulary, this.salt);
    let evicted = 0;
    for (let place = order.countBelow(this.priorityLimit) - 1; place >= 0; place--) {
      const descriptor = order.descriptorAt(place);
      if (evicted > 0 && this.priorityOf(descriptor) < this.priorityLimit) break;
      if (this.used.has(descriptor) || !this.isAdvertised(descriptor)) continue;
      this.priorityLimit = this.priorityOf(descriptor);
      evicted++;
    }
    this.unused = this.fit() - evicted;
  }
}
