// The table of the summarization policies: for each link, a sorted list of the ranges of keywords that lie beyond it. It
// has the entries of the paper's table-trie (§7), which `packed/` builds from it.
//
// A plain table says that each term of a query lies beyond a link, though perhaps in different streams. So under
// `signatureBits` each stream has one bit, and each entry keeps the bits of the streams behind it. A stream that matches
// has its bit in the entries of all its terms, so a link where no bit does can be passed over.
import { IntList } from '../../../runtime/support/int-list.js';
import { IntSet } from '../../../runtime/support/int-set.js';
import { appendUnbundled, isBundle } from '../../coding/bundled-tree.js';
import { descriptorsInRange, FIRST_CODE, LAST_CODE } from '../../coding/query-words.js';
import { ROOT, type TreeData } from '../../coding/summary-tree.js';
import type { PortSet } from '../port-set.js';
import type {
  CoverWithout,
  Foldable,
  Regions,
  Revise,
  Shrinkable,
  Table,
  TableSize,
  TableSpace,
  Widened,
} from '../table.js';
import { ALL_LINKS, entryWordsFor, PLAIN_SIGNATURE, SIGNATURE, SIGNED_WORDS, signatureAt } from '../table.js';
import { type TableLimits, tighten } from '../tighten.js';
import { coversByHalves } from './covers-by-halves.js';
import { type DepthFirstOrder, orderOf } from './depth-first-order.js';
import { foldablesOf } from './folds.js';
import { countCodes, measureLists } from './measure.js';
import { Merger, type Summarizing } from './merge.js';
import {
  completesParent,
  countOf,
  endOf,
  entryCovering,
  FIRST_ENTRY,
  listOf,
  NO_ENTRY,
  removeBelow,
  replaceBelow,
  signatureBetween,
  signatureIn,
  signaturesIn,
} from './range-list.js';
import { revisionOf } from './revision.js';

const UNCOUNTED = -1;
const NO_CODES = new Int32Array(0);

const merger = new Merger();
const built = new IntList();
const unbundled = new IntList();
const touched = new IntSet();

export class RangeTable implements Table, Shrinkable {
  unsummarized = false;
  private changedLinks = 0;
  private count = UNCOUNTED;
  private size: TableSize | undefined = undefined;
  private sizePortCount = 0;

  constructor(
    readonly space: TableSpace,
    private readonly limits: TableLimits,
    private readonly lists: Regions = [],
  ) {}

  get entries(): number {
    if (this.count === UNCOUNTED) this.count = countCodes(this.lists, this.space);
    return this.count;
  }

  get mostEntries(): number {
    return this.lists.reduce((sum, list): number => sum + (list ? countOf(list) : 0), 0);
  }

  private get entryWords(): number {
    return entryWordsFor(this.limits.signatureBits);
  }

  add(port: number, cover: Int32Array, start: number, end: number, stored?: IntList): void {
    if (start === end) return;
    const { summarizeAbove } = this.limits;
    const summarizes = summarizeAbove === 0 || (this.mostEntries > summarizeAbove && this.entries > summarizeAbove);
    this.unsummarized ||= !summarizes;
    const order = orderOf(this.space);
    if (this.lists[port]) {
      this.insertAll(port, summarizes ? this.space.codebook.tree : undefined, cover, start, end, stored);
      return;
    }
    merger.begin(order, this.entryWords).add(cover, start, end);
    merger.finish(summarizes ? this.summarizing() : undefined, built.clear());
    this.store(port, built.words, 0, built.length, stored);
  }

  /** A signed cover is summarized, its sender's own codes included, so it can be a list as it is. */
  addWhole(port: number, cover: Int32Array, start: number, end: number, stored?: IntList): void {
    const { summarizeAbove, signatureBits } = this.limits;
    if (this.lists[port] || start === end || summarizeAbove > 0 || signatureBits === 0)
      this.add(port, cover, start, end, stored);
    else this.store(port, cover, start, end, stored);
  }

  appendEntries(port: number, out: IntList): void {
    const list = this.lists[port];
    if (list) out.append(list, FIRST_ENTRY, endOf(list));
  }

  withdraw(port: number, codes: Int32Array, start: number, end: number): void {
    const list = this.lists[port];
    if (!list || start === end) return;
    removeBelow(list, orderOf(this.space), codes.subarray(start, end));
    if (countOf(list) === 0) this.remove(port);
    else this.changed(1 << port);
  }

  revise(sent: Table, own: Int32Array, changed: Int32Array | undefined): Revise {
    const { lists, entryWords, space } = this;
    const sources = { lists, own, order: orderOf(space), entryWords, summarizing: this.summarizingCovers() };
    return revisionOf(sources, sent.regions(), changed);
  }

  remove(port: number): void {
    const list = this.lists[port];
    if (!list) return;
    this.space.heap.free(list);
    this.lists[port] = undefined;
    this.changed(1 << port);
  }

  cover(ports: PortSet, own: Int32Array, out: IntList): void {
    const isSigned = this.entryWords === SIGNED_WORDS;
    this.mergeLinks(ports, 0, this.lists.length, isSigned ? own : NO_CODES, out);
    if (isSigned) return;
    for (const code of own) if (this.nextCovering(ports, 0, code) < 0) out.push(code);
  }

  coversForHub(ports: PortSet, portCount: number, own: Int32Array): CoverWithout {
    const isSigned = this.entryWords === SIGNED_WORDS;
    const coverOfLinks = coversByHalves(portCount, isSigned ? own : NO_CODES, (first, end, other, out): void =>
      this.mergeLinks(ports, first, end, other, out),
    );
    if (isSigned) return coverOfLinks;
    const doubtful = [...own]
      .map((code) => ({ code, link: this.nextCovering(ports, 0, code) }))
      .filter(({ code, link }): boolean => link < 0 || this.nextCovering(ports, link + 1, code) < 0);
    return (port, out): void => {
      coverOfLinks(port, out);
      for (const { code, link } of doubtful) if (link < 0 || link === port) out.push(code);
    };
  }

  takeChangedLinks(): number {
    const { changedLinks } = this;
    this.changedLinks = 0;
    return changedLinks;
  }

  hasEntries(port: number): boolean {
    return port < this.lists.length && this.lists[port] !== undefined;
  }

  /** The codes that name a link, in depth-first order, with those of bundles in their place. */
  codesFor(port: number): Int32Array {
    const list = this.lists[port];
    const { tree } = this.space.codebook;
    const codes = new IntList();
    for (let at = FIRST_ENTRY; list && at < endOf(list); at += this.entryWords) appendUnbundled(tree, list[at], codes);
    return codes.view();
  }

  signatureFor(port: number, code: number): number {
    const list = this.lists[port];
    return list ? signatureIn(list, orderOf(this.space), code) : 0;
  }

  signaturesFor(port: number, codes: Int32Array, out: Int32Array): void {
    const list = this.lists[port];
    if (list) signaturesIn(list, orderOf(this.space), codes, out);
    else out.fill(0);
  }

  signatureForRange(port: number, query: Int32Array, choice: number): number {
    const list = this.lists[port];
    if (!list) return 0;
    const order = orderOf(this.space);
    const { codebook, vocabulary } = this.space;
    if (!codebook.tree) {
      const within = descriptorsInRange(query, choice, codebook, vocabulary);
      return within.reduce((bits, descriptor): number => bits | signatureIn(list, order, descriptor), 0);
    }
    const first = query[choice + FIRST_CODE];
    return first === ROOT ? 0 : signatureBetween(list, order, first, query[choice + LAST_CODE]);
  }

  tighten(widened: Widened): void {
    tighten(this, this.limits, widened);
  }

  /** A plain table tells of each summary as it is made. A signed one waits until their signatures are whole. */
  summarizeRest(widened: Widened): void {
    const { entryWords } = this;
    const order = orderOf(this.space);
    for (const [port, list] of this.lists.entries()) {
      if (!list) continue;
      const onSummary =
        entryWords === SIGNED_WORDS ? undefined : (code: number): void => widened(port, code, PLAIN_SIGNATURE);
      merger.begin(order, entryWords).addSorted(list, FIRST_ENTRY, endOf(list));
      merger.finish(this.summarizing(onSummary), built.clear());
      const { words, length } = built;
      this.store(port, words, 0, length);
      for (let at = 0; !onSummary && at < length; at += entryWords)
        if (entryCovering(list, order, words[at]) === NO_ENTRY) widened(port, words[at], words[at + SIGNATURE]);
      this.space.heap.free(list);
    }
    this.unsummarized = false;
  }

  foldables(): Foldable[] {
    return foldablesOf(this.lists, this.space, (): void => this.changed(ALL_LINKS));
  }

  shrinkToFit(): void {
    for (const [port, list] of this.lists.entries())
      if (list && 2 * endOf(list) < list.length)
        this.lists[port] = this.space.heap.resize(list, endOf(list), endOf(list));
  }

  measure(portCount: number): TableSize {
    if (!this.size || this.sizePortCount !== portCount)
      this.size = measureLists(this.lists, this.space, portCount, this.limits.signatureBits);
    this.sizePortCount = portCount;
    return this.size;
  }

  regions(): Regions {
    return this.lists;
  }

  free(): void {
    for (let port = 0; port < this.lists.length; port++) this.remove(port);
  }

  private changed(links: number): void {
    this.changedLinks |= links;
    this.size = undefined;
    this.count = UNCOUNTED;
  }

  private summarizing(onSummary?: Summarizing['onSummary']): Summarizing | undefined {
    const { tree } = this.space.codebook;
    return tree && { tree, counts: this.limits.counts, onSummary };
  }

  /** Under a size trigger a cover is not summarized, since each receiver decides that by its own size. */
  private summarizingCovers(): Summarizing | undefined {
    return this.limits.summarizeAbove === 0 ? this.summarizing() : undefined;
  }

  /** The lowest of some links, from `first` on, that covers a code, or -1. */
  private nextCovering(ports: PortSet, first: number, code: number): number {
    for (let port = first; port < this.lists.length; port++)
      if (this.lists[port] && ports.has(port) && this.signatureFor(port, code) !== 0) return port;
    return -1;
  }

  /** Appends the cover of those of `ports` from `first` to before `end`, and of another cover. */
  private mergeLinks(ports: PortSet, first: number, end: number, other: Int32Array, out: IntList): void {
    const { lists, entryWords } = this;
    const order = orderOf(this.space);
    merger.begin(order, entryWords);
    for (let port = first; port < Math.min(end, lists.length); port++) {
      const list = lists[port];
      if (list && ports.has(port)) merger.addSorted(list, FIRST_ENTRY, endOf(list));
    }
    merger.add(other, 0, other.length);
    merger.finish(this.summarizingCovers(), out);
  }

  private store(port: number, entries: Int32Array, start: number, end: number, stored?: IntList): void {
    const { heap, codebook } = this.space;
    while (this.lists.length < port) this.lists.push(undefined);
    this.lists[port] = listOf(heap, this.entryWords, entries, start, end);
    this.changed(1 << port);
    if (!stored) return;
    if (codebook.tree?.bundles)
      for (let at = start; at < end; at++) appendUnbundled(codebook.tree, entries[at], stored);
    else stored.append(entries, start, end);
  }

  /** With a tree it summarizes. */
  private insertAll(
    port: number,
    tree: TreeData | undefined,
    cover: Int32Array,
    start: number,
    end: number,
    stored: IntList | undefined,
  ): void {
    const { entryWords } = this;
    const order = orderOf(this.space);
    touched.clear();
    for (let at = start; at < end; at += entryWords) {
      if (stored && tree && isBundle(tree, cover[at])) {
        // The link may have some of its cells already, and only the others are news.
        if (this.signatureFor(port, cover[at]) !== 0) continue;
        appendUnbundled(tree, cover[at], unbundled.clear());
        for (const code of unbundled.view()) this.insert(port, order, tree, code, PLAIN_SIGNATURE);
      } else this.insert(port, order, tree, cover[at], signatureAt(cover, at, entryWords));
    }
    if (!stored) return;
    const list = this.lists[port] as Int32Array;
    for (const code of touched.view()) {
      const at = entryCovering(list, order, code);
      // One that a later summary has replaced is left out, but a bundle is no summary to tell of.
      if (list[at] === code) stored.append(list, at, at + entryWords);
      else if (tree && isBundle(tree, tree.parent[code])) stored.push(code);
    }
  }

  /** Algorithm 2. */
  private insert(port: number, order: DepthFirstOrder, tree: TreeData | undefined, code: number, bits: number): void {
    const { entryWords } = this;
    let list = this.lists[port] as Int32Array;
    const at = entryCovering(list, order, code);
    if (at !== NO_ENTRY) {
      if ((bits & ~signatureAt(list, at, entryWords)) === 0) return;
      list[at + SIGNATURE] |= bits;
      touched.add(list[at]);
      this.size = undefined;
      this.changedLinks |= 1 << port;
      return;
    }
    const end = endOf(list);
    if (end + entryWords > list.length) list = this.space.heap.resize(list, end, end + entryWords + (end >> 2));
    this.lists[port] = list;
    replaceBelow(list, order, code, bits);
    let widest = code;
    while (tree && completesParent(list, order, tree, code, this.limits.counts)) {
      code = tree.parent[code];
      replaceBelow(list, order, code, 0);
      if (!isBundle(tree, code)) widest = code;
    }
    touched.add(widest);
    this.changed(1 << port);
  }
}
