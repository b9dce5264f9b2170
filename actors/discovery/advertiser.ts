import type { Context, Mail } from '../../runtime/program/actor.js';
import { IntList } from '../../runtime/support/int-list.js';
import { countUnbundled } from '../coding/bundled-tree.js';
import { bytesOfCounts, type CarriedCounts, type Codes } from '../coding/carried-counts.js';
import type { TreeData } from '../coding/summary-tree.js';
import type { NodeSettings } from '../node/settings.js';
import { bytesOfUpkeep, sendUpkeep } from '../node/upkeep.js';
import type { Overlay } from '../overlay/overlay.js';
import { countEntries } from '../table/id-set.js';
import {
  entryWordsFor,
  type Regions,
  SIGNED_WORDS,
  signatureAt,
  type Table,
  type TableSpace,
  type Widened,
} from '../table/table.js';

/** An advertisement is its epoch, its tree, the hops that it has made, a cover, and any carried counts. */
export const ADVERT_HOPS = 2;
/** A revision has the count of its withdrawn codes there, and those before its cover. */
export const WITHDRAWN_COUNT = 2;
export const ADVERT_HEADER = 3;

/** In place of a port: the node's own streams. */
export const OWN = -1;
export const NO_CODES = new Int32Array(0);

/** The part of a node that an advertiser works on. */
export interface AdvertiserHome {
  readonly epoch: number;
  readonly id: number;
  readonly settings: NodeSettings;
  readonly signatureBits: number;
  readonly space: TableSpace;
  readonly table: Table;
  readonly overlay: Overlay;
  readonly counts: CarriedCounts | undefined;
  /** A cover of all the node's streams, valid until the next call. */
  ownCodes(context: Context): Int32Array;
  /** The same as the node remembers it, with no look-up. */
  heldCodes(): Int32Array;
  /** A table for the advertiser's own use, which no size limits. Unless it `summarizes`, it keeps entries as they are given. */
  openUnlimited(summarizes: boolean, regions?: Regions): Table;
}

export type Advert = Pick<Mail, 'kind' | 'port' | 'words' | 'start' | 'end'>;

/** One rule for filling tables. What it hears in a tick, it passes on in `flush`, batched per link. */
export interface Advertiser {
  /** Whether the table can serve the node's own queries, as far as the node can tell before the network is quiet. */
  readonly ready: boolean;
  /** A cover of new streams. */
  announce(codes: Int32Array): void;
  /** A cover of streams that the node no longer has. */
  retire?(codes: Int32Array): void;
  receive(advert: Advert, context: Context): void;
  flush(context: Context): void;
  /** The table has had to widen an entry. An advertiser that need not pass that on has none. */
  readonly widened?: Widened;
  /** Before the table forgets the link. */
  linkDown?(port: number, context: Context): void;
  /** The network is quiet. */
  rest?(): void;
  free?(): void;
}

const advert = new IntList();

/** Starts an advertisement, for the caller to append a cover to. */
export function beginAdvert({ epoch, id }: AdvertiserHome, hops: number): IntList {
  advert.clear().push(epoch);
  advert.push(id);
  advert.push(hops);
  return advert;
}

function entriesInAdvert({ signatureBits, space }: AdvertiserHome, start: number): number {
  const { words, length } = advert;
  const { tree } = space.codebook;
  if (signatureBits > 0) return (length - start) / SIGNED_WORDS;
  return tree?.bundles ? countUnbundled(tree, words, start, length) : countEntries(words, start, length);
}

export function codesIn({ signatureBits }: AdvertiserHome, cover: Int32Array): Codes {
  return { cover, entryWords: entryWordsFor(signatureBits) };
}

export function sendAdvert(home: AdvertiserHome, port: number, kind: number, context: Context, withdrawn = 0): void {
  const start = ADVERT_HEADER + withdrawn;
  const added = entriesInAdvert(home, start);
  const entries = added + withdrawn;
  let bytes = bytesOfUpkeep(advert.length, entries) + (added * home.signatureBits) / 8;
  if (home.counts) {
    const tree = home.space.codebook.tree as TreeData;
    const codes = codesIn(home, advert.view().subarray(start));
    bytes += bytesOfCounts(tree, codes);
    home.counts.append(tree, codes, advert);
  }
  sendUpkeep(context, home.epoch, port, kind, advert, entries, bytes);
}

/** Whether a link need not be told of an entry that has come by the link `cameBy`, after so many hops. */
export type IsKnown = (code: number, signature: number, cameBy: number, hops: number) => boolean;

/** Codes that wait for the end of a node's tick, in runs that came by one link after the same number of hops. */
class News {
  readonly codes = new IntList();
  private readonly runs: { port: number; hops: number; start: number; end: number }[] = [];
  private readonly hopCounts: number[] = [];
  private end = 0;

  get isEmpty(): boolean {
    return this.runs.length === 0;
  }

  /** Whether any have made more than so many hops. */
  hasAfter(hops: number): boolean {
    return this.hopCounts.some((count): boolean => count > hops);
  }

  /** Files the codes that were appended since the last call. */
  file(port: number, hops: number): void {
    const last = this.runs.at(-1);
    if (this.codes.length === this.end) return;
    if (last?.port === port && last.hops === hops) last.end = this.codes.length;
    else this.runs.push({ port, hops, start: this.end, end: this.codes.length });
    if (!this.hopCounts.includes(hops)) this.hopCounts.push(hops);
    this.end = this.codes.length;
  }

  /** Sends over a link what did not come by it, an advertisement for each number of hops. */
  forward(home: AdvertiserHome, port: number, kind: number, context: Context, isKnown?: IsKnown): void {
    const { words } = this.codes;
    const entryWords = entryWordsFor(home.signatureBits);
    for (const hops of this.hopCounts) {
      const out = beginAdvert(home, hops + 1);
      for (const run of this.runs) {
        if (run.port === port || run.hops !== hops) continue;
        if (!isKnown) out.append(words, run.start, run.end);
        else
          for (let at = run.start; at < run.end; at += entryWords)
            if (!isKnown(words[at], signatureAt(words, at, entryWords), run.port, hops))
              out.append(words, at, at + entryWords);
      }
      if (out.length > ADVERT_HEADER) sendAdvert(home, port, kind, context);
    }
  }

  clear(): void {
    this.codes.clear();
    this.runs.length = 0;
    this.hopCounts.length = 0;
    this.end = 0;
  }
}

/** Lends out `News`, since only the node that is running has any, and there may be a million nodes. */
export class NewsHolder {
  private static readonly spare: News[] = [];
  private held: News | undefined = undefined;

  protected get news(): News {
    this.held ??= NewsHolder.spare.pop() ?? new News();
    return this.held;
  }

  protected releaseNews(): void {
    if (!this.held) return;
    this.held.clear();
    NewsHolder.spare.push(this.held);
    this.held = undefined;
  }
}
