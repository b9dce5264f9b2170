// `signatureBits`. A plain table says that each term of a query lies beyond a link, though perhaps in different streams.
// So each stream has one bit, and each entry keeps, for each link, the bits of the streams behind it. A stream that
// matches has its bit in the entries of all its terms, so a link where no bit does can be passed over.
//
// It has the entries that the plain table would. They are held as a sorted list for each link, since a trie with
// signatures beside it takes twice the time and memory.
import { IntList } from '../../../runtime/support/int-list.js';
import { IntSet } from '../../../runtime/support/int-set.js';
import type { TreeData } from '../../coding/summary-tree.js';
import type { PortSet } from '../port-set.js';
import type { CoverWithout, Foldable, Regions, Shrinkable, Table, TableSize, TableSpace, Widened } from '../table.js';
import { type TableLimits, tighten } from '../tighten.js';
import { CoverBuilder } from './cover-builder.js';
import { coversByHalves } from './covers-by-halves.js';
import { type Preorder, preorderOf } from './depth-first-order.js';
import { signedFoldables } from './folds.js';
import { codesIn, measureSigned } from './measure.js';
import {
  ENTRY_WORDS,
  endOf,
  entryCovering,
  FIRST_ENTRY,
  hasEnoughChildren,
  listOf,
  NO_ENTRY,
  replaceBelow,
  SIGNATURE,
} from './range-list.js';
import { bitsMatching, signatureIn } from './route.js';

const UNCOUNTED = -1;

const builder = new CoverBuilder();
const built = new IntList();
const touched = new IntSet();

/** The table of the policies and of `none` under signatures. In its covers, each code is followed by its signature. */
export class SignedTable implements Table, Shrinkable {
  unsummarized = false;
  private count = UNCOUNTED;
  private size: TableSize | undefined = undefined;
  private sizePortCount = 0;

  constructor(
    private readonly space: TableSpace,
    private readonly limits: TableLimits & { signatureBits: number },
    private readonly lists: Regions = [],
  ) {}

  get entries(): number {
    if (this.count === UNCOUNTED) this.count = codesIn(this.lists, this.space).length;
    return this.count;
  }

  add(port: number, cover: Int32Array, start: number, end: number, stored?: IntList): void {
    if (start === end) return;
    const { summarizeAbove } = this.limits;
    const summarizes = summarizeAbove === 0 || this.entries > summarizeAbove;
    this.unsummarized ||= !summarizes;
    const tree = summarizes ? this.space.codebook.tree : undefined;
    const order = preorderOf(this.space);
    this.size = undefined;
    if (this.lists[port]) {
      touched.clear();
      for (let at = start; at < end; at += ENTRY_WORDS)
        this.insert(port, order, tree, cover[at], cover[at + SIGNATURE]);
      if (stored) this.appendTouched(port, order, stored);
      return;
    }
    builder.add(order, cover, start, end);
    this.storeBuilt(port, order, tree);
    stored?.append(built.words, 0, built.length);
  }

  addWhole(port: number, cover: Int32Array, start: number, end: number, stored?: IntList): void {
    const isSummarized = this.limits.summarizeAbove === 0;
    if (this.lists[port] || start === end || !isSummarized) {
      this.add(port, cover, start, end, stored);
      return;
    }
    this.store(port, cover.subarray(start, end));
    stored?.append(cover, start, end);
  }

  remove(port: number): void {
    const list = this.lists[port];
    if (!list) return;
    this.space.heap.free(list);
    this.lists[port] = undefined;
    this.changed();
  }

  cover(ports: PortSet, own: Int32Array, out: IntList): void {
    for (let port = ports.next(0); port >= 0; port = ports.next(port + 1)) this.addToCover(port);
    this.finishCover(own, out);
  }

  coversForHub(ports: PortSet, portCount: number, own: Int32Array): CoverWithout {
    return coversByHalves(portCount, own, (first, end, other, out): void => {
      for (let port = first; port < end; port++) if (ports.has(port)) this.addToCover(port);
      this.finishCover(other, out);
    });
  }

  /** The codes that name a link. */
  codesFor(port: number): Int32Array {
    const list = this.lists[port];
    return (list?.subarray(FIRST_ENTRY, endOf(list)) ?? new Int32Array(0)).filter((_, at) => at % ENTRY_WORDS === 0);
  }

  /** That of the entry which covers a code for a link, or 0. */
  signatureFor(code: number, port: number): number {
    const list = this.lists[port];
    return list ? signatureIn(list, preorderOf(this.space), code) : 0;
  }

  lookUp(code: number, ports: PortSet): void {
    for (let port = 0; port < this.lists.length; port++) if (this.signatureFor(code, port) !== 0) ports.add(port);
  }

  route(query: Int32Array, portCount: number, cameBy: number, ports: PortSet): void {
    const { lists, space } = this;
    const order = preorderOf(space);
    ports.reset(portCount);
    for (let port = 0; port < lists.length; port++) {
      const list = lists[port];
      if (list && port !== cameBy && bitsMatching(list, space, order, query) !== 0) ports.add(port);
    }
  }

  tighten(widened: Widened): void {
    tighten(this, this.limits, widened);
  }

  summarizeRest(widened: Widened): void {
    const order = preorderOf(this.space);
    for (const [port, list] of this.lists.entries()) {
      if (!list) continue;
      builder.add(order, list, FIRST_ENTRY, endOf(list));
      this.storeBuilt(port, order, this.space.codebook.tree);
      const { words, length } = built;
      for (let at = 0; at < length; at += ENTRY_WORDS) {
        if (entryCovering(list, order, words[at]) === NO_ENTRY) widened(port, words[at], words[at + SIGNATURE]);
      }
      this.space.heap.free(list);
    }
    this.unsummarized = false;
  }

  foldables(): Foldable[] {
    return signedFoldables(this.lists, this.space, (): void => this.changed());
  }

  measure(portCount: number): TableSize {
    if (!this.size || this.sizePortCount !== portCount)
      this.size = measureSigned(this.lists, this.space, portCount, this.limits.signatureBits);
    this.sizePortCount = portCount;
    return this.size;
  }

  regions(): Regions {
    return this.lists;
  }

  free(): void {
    for (const port of this.lists.keys()) this.remove(port);
  }

  private changed(): void {
    this.size = undefined;
    this.count = UNCOUNTED;
  }

  private addToCover(port: number): void {
    const list = this.lists[port];
    if (list) builder.add(preorderOf(this.space), list, FIRST_ENTRY, endOf(list));
  }

  private finishCover(other: Int32Array, out: IntList): void {
    const order = preorderOf(this.space);
    // Under a size trigger a cover is not summarized, since each receiver decides that by its own size.
    const tree = this.limits.summarizeAbove === 0 ? this.space.codebook.tree : undefined;
    builder.add(order, other, 0, other.length);
    builder.finish(order, tree, out, this.limits.counts);
  }

  private storeBuilt(port: number, order: Preorder, tree: TreeData | undefined): void {
    builder.finish(order, tree, built.clear(), this.limits.counts);
    this.store(port, built.view());
  }

  private store(port: number, entries: Int32Array): void {
    while (this.lists.length < port) this.lists.push(undefined);
    this.lists[port] = listOf(this.space.heap, entries);
    this.changed();
  }

  /** Algorithm 2. With a tree it summarizes. */
  private insert(port: number, order: Preorder, tree: TreeData | undefined, code: number, signature: number): void {
    let list = this.lists[port] as Int32Array;
    const at = entryCovering(list, order, code);
    if (at !== NO_ENTRY) {
      if ((signature & ~list[at + SIGNATURE]) !== 0) touched.add(list[at]);
      list[at + SIGNATURE] |= signature;
      return;
    }
    const end = endOf(list);
    if (end + ENTRY_WORDS > list.length) list = this.space.heap.resize(list, end, end + ENTRY_WORDS + (end >> 2));
    this.lists[port] = list;
    replaceBelow(list, order, code, signature);
    while (tree && hasEnoughChildren(list, order, tree, tree.parent[code], this.limits.counts)) {
      code = tree.parent[code];
      replaceBelow(list, order, code, 0);
    }
    touched.add(code);
    this.changed();
  }

  /** Leaves out those that a later summary replaced. */
  private appendTouched(port: number, order: Preorder, out: IntList): void {
    const list = this.lists[port] as Int32Array;
    for (const code of touched.view()) {
      const at = entryCovering(list, order, code);
      if (list[at] === code) out.append(list, at, at + ENTRY_WORDS);
    }
  }
}
