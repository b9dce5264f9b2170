import { lowestBit, mix } from '../../runtime/support/bits.js';
import type { IntList } from '../../runtime/support/int-list.js';
import { descriptorsInRange } from '../coding/query-words.js';
import { addInPlace, hashOfIds, hasId, IdBitmap, removeIds } from './id-set.js';
import { neighbourField } from './layout.js';
import { PortSet } from './port-set.js';
import type { CoverWithout, Regions, Revise } from './table.js';
import { PLAIN_SIGNATURE, type Table, type TableSize, type TableSpace } from './table.js';

const NO_HOLDER = -1;
const SEVERAL = -2;

const bitmap = new IdBitmap();
const incoming = new IdBitmap();

/** A cheap guess, which affects only speed: three of the word's bytes have a bit in common. */
function looksNearlyFull(word: number): boolean {
  return (word & (word >>> 16) & (word >>> 8) & 0xff) !== 0;
}

/** A figure for each number, with sums over whole words, since most words of most tables are full. */
export class Weights {
  private readonly wordSums: Float64Array;

  constructor(
    idLimit: number,
    private readonly weightOf: (id: number) => number,
  ) {
    this.wordSums = new Float64Array(idLimit >>> 5);
    for (let id = 0; id < 32 * this.wordSums.length; id++) this.wordSums[id >>> 5] += weightOf(id);
  }

  sum({ bits, length }: IdBitmap): number {
    let sum = 0;
    for (let index = 0; index < length; index++) {
      const word = bits[index];
      // In a nearly full word it is quicker to subtract what is missing from the word's sum.
      const nearlyFull = index < this.wordSums.length && looksNearlyFull(word);
      let part = 0;
      for (let rest = nearlyFull ? ~word : word; rest !== 0; rest &= rest - 1) {
        part += this.weightOf(32 * index + lowestBit(rest));
      }
      sum += nearlyFull ? this.wordSums[index] - part : part;
    }
    return sum;
  }
}

export interface FlatWeights {
  entries: Weights;
  /** Bytes other than those of the neighbour fields. */
  bytes: Weights;
}

const descriptorWeights = new WeakMap<object, FlatWeights>();

/**
 * The table of `scheme: none`: an entry for each descriptor. As entries, the tables of 30,000 nodes would take over
 * 30 GB, so they are held as a set of descriptors for each link, and `measure` gives the size that a device would need.
 */
export class FlatTable implements Table {
  protected size: TableSize | undefined = undefined;
  protected sizePortCount = 0;
  private changedLinks = 0;

  constructor(
    protected readonly space: TableSpace,
    protected readonly sets: Regions = [],
  ) {}

  add(port: number, cover: Int32Array, start: number, end: number, stored?: IntList): void {
    this.addIds(port, cover, start, end, stored);
  }

  /** Stores a cover for a link, and adds to `news` what that link lacked. */
  addAll(port: number, cover: Int32Array, start: number, end: number, news: IdBitmap): void {
    incoming.reset(this.idLimit()).addCover(cover, start, end);
    const set = this.sets[port];
    if (set) incoming.removeSet(set);
    news.addBitmap(incoming);
    this.addIds(port, cover, start, end);
  }

  /** Appends a cover of the part of `news` that a link lacks. As a list, it is one of codes. */
  appendLacking(port: number, news: IdBitmap, out: IntList, asList: boolean): void {
    bitmap.reset(this.idLimit()).addBitmap(news);
    const set = this.sets[port];
    if (set) bitmap.removeSet(set);
    bitmap.appendCover(out, asList);
  }

  appendEntries(port: number, out: IntList): void {
    const set = this.sets[port];
    if (!set) return;
    bitmap.reset(this.idLimit()).addSet(set);
    bitmap.appendCover(out);
  }

  withdraw(port: number, codes: Int32Array, start: number, end: number): void {
    const set = this.sets[port];
    if (!set || start === end) return;
    this.size = undefined;
    this.changedLinks |= 1 << port;
    if (!removeIds(set, codes.subarray(start, end))) this.remove(port);
  }

  revise(sent: Table, own: Int32Array, changed: Int32Array | undefined): Revise {
    if (!changed) return this.reviseWhole(sent.regions(), own);
    const holders = Array.from(changed, (id): number => (own.includes(id) ? SEVERAL : this.holderOf(id)));
    return (port, withdrawn, fresh): void => {
      for (const [index, id] of changed.entries()) {
        if (holders[index] !== NO_HOLDER && holders[index] !== port) fresh.push(id);
        else if (sent.signatureFor(port, id) !== 0) withdrawn.push(id);
      }
    };
  }

  remove(port: number): void {
    const set = this.sets[port];
    if (!set) return;
    this.size = undefined;
    this.changedLinks |= 1 << port;
    this.space.heap.free(set);
    this.sets[port] = undefined;
  }

  cover(ports: PortSet, own: Int32Array, out: IntList): void {
    bitmap.reset(this.idLimit()).addCover(own, 0, own.length);
    for (const set of this.setsOf(ports)) bitmap.addSet(set);
    bitmap.appendCover(out);
  }

  coversForHub(ports: PortSet, _portCount: number, own: Int32Array): CoverWithout | undefined {
    return this.coversOf(ports, own);
  }

  private coversOf(ports: PortSet, own: Int32Array): CoverWithout {
    const idLimit = this.idLimit();
    const inAnyCover = new IdBitmap();
    const inEveryCover = new IdBitmap();
    inAnyCover.reset(idLimit).addCover(own, 0, own.length);
    inEveryCover.reset(idLimit).addCover(own, 0, own.length);
    for (const set of this.setsOf(ports)) inAnyCover.addSetNoting(set, inEveryCover);
    return (port, out): void => {
      const set = this.sets[port];
      bitmap.reset(idLimit).addBitmap(inAnyCover);
      if (set && ports.has(port)) bitmap.removeSet(set);
      bitmap.addBitmap(inEveryCover);
      bitmap.appendCover(out);
    };
  }

  takeChangedLinks(): number {
    const { changedLinks } = this;
    this.changedLinks = 0;
    return changedLinks;
  }

  hasEntries(port: number): boolean {
    return port < this.sets.length && this.sets[port] !== undefined;
  }

  signatureFor(port: number, code: number): number {
    const set = this.sets[port];
    return set && hasId(set, code) ? PLAIN_SIGNATURE : 0;
  }

  signaturesFor(port: number, codes: Int32Array, out: Int32Array): void {
    for (let index = 0; index < codes.length; index++) out[index] = this.signatureFor(port, codes[index]);
  }

  signatureForRange(port: number, query: Int32Array, choice: number): number {
    const set = this.sets[port];
    const within = descriptorsInRange(query, choice, this.space.codebook, this.space.vocabulary);
    return set && within.some((descriptor): boolean => hasId(set, descriptor)) ? PLAIN_SIGNATURE : 0;
  }

  /** Its sets are of the numbers below this. */
  idLimit(): number {
    return this.space.vocabulary.size;
  }

  idOf(code: number): number {
    return code;
  }

  /** These tables have no summaries to widen. */
  tighten(): void {}

  measure(portCount: number): TableSize {
    if (this.size && this.sizePortCount === portCount) return this.size;
    let digest = 0;
    let links = 0;
    for (const [port, set] of this.sets.entries()) {
      if (!set) continue;
      links++;
      digest = mix(mix(digest, port), hashOfIds(set));
    }
    const weights = this.weights();
    const all = this.union();
    const entries = weights.entries.sum(all);
    const neighbourBytes = Math.ceil(neighbourField(portCount, links).neighbourBits / 8);
    this.size = { entries, bytes: weights.bytes.sum(all) + entries * neighbourBytes, digest };
    this.sizePortCount = portCount;
    return this.size;
  }

  regions(): Regions {
    return this.sets;
  }

  free(): void {
    for (const port of this.sets.keys()) this.remove(port);
  }

  protected addIds(port: number, cover: Int32Array, start: number, end: number, stored?: IntList): void {
    this.size = undefined;
    this.changedLinks |= 1 << port;
    const set = this.sets[port];
    const rest = set ? addInPlace(set, cover, start, end, stored) : start;
    if (rest === end) return;
    bitmap.reset(this.idLimit());
    if (set) bitmap.addSet(set);
    bitmap.addCover(cover, rest, end, stored);
    if (set) this.space.heap.free(set);
    while (this.sets.length < port) this.sets.push(undefined);
    this.sets[port] = bitmap.store(this.space.heap);
  }

  /** All that the table has, valid until any table is next used. */
  protected union(): IdBitmap {
    bitmap.reset(this.idLimit());
    for (const set of this.sets) if (set) bitmap.addSet(set);
    return bitmap;
  }

  /** An entry holds its keyword and a terminator. */
  protected weights(): FlatWeights {
    const { vocabulary } = this.space;
    const weights = descriptorWeights.get(vocabulary) ?? {
      entries: new Weights(vocabulary.size, (): number => 1),
      bytes: new Weights(vocabulary.size, (descriptor): number => vocabulary.textBytes[descriptor] + 1),
    };
    descriptorWeights.set(vocabulary, weights);
    return weights;
  }

  /** The one link that has a number, or else NO_HOLDER or SEVERAL. */
  private holderOf(id: number): number {
    const has = (set: Int32Array | undefined): boolean => set !== undefined && hasId(set, id);
    const first = this.sets.findIndex(has);
    return first === this.sets.findLastIndex(has) ? first : SEVERAL;
  }

  private reviseWhole(sent: Regions, own: Int32Array): Revise {
    const coverWithout = this.coversOf(PortSet.of(this.sets.length, this.sets.keys()), own);
    return (port, withdrawn, fresh): void => {
      const set = sent[port];
      coverWithout(port, fresh);
      if (!set) return;
      incoming.reset(this.idLimit()).addCover(fresh.words, 0, fresh.length);
      bitmap.reset(this.idLimit()).addSet(set);
      bitmap.removeBitmap(incoming);
      bitmap.appendCover(withdrawn, true);
    };
  }

  private setsOf(ports: PortSet): Int32Array[] {
    const sets: Int32Array[] = [];
    for (let port = ports.next(0); port >= 0; port = ports.next(port + 1)) {
      const set = this.sets[port];
      if (set) sets.push(set);
    }
    return sets;
  }
}
