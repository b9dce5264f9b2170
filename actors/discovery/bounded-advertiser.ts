import type { Context } from '../../runtime/program/actor.js';
import { ADVERT } from '../node/kinds.js';
import { isInTree } from '../overlay/link.js';
import { PortSet } from '../table/port-set.js';
import { type CoverWithout, entryWordsFor, HUB_COVERS, signatureAt, type Table } from '../table/table.js';
import {
  ADVERT_HEADER,
  ADVERT_HOPS,
  type Advert,
  type Advertiser,
  type AdvertiserHome,
  beginAdvert,
  NewsHolder,
  NO_CODES,
  OWN,
  sendAdvert,
} from './advertiser.js';

const chosen = new PortSet();
const NO_APPROACHES = new PortSet();

/**
 * `routes: tree` under a hop bound. A code that the table has already may come again by a shorter way, and must then
 * travel further. So a second table, `passedOn`, remembers how far each code had come: in place of links it names
 * **approaches**, which are each one link after one number of hops.
 */
export class BoundedAdvertiser extends NewsHolder implements Advertiser {
  /** Nothing tells a node that the advertisements have ended. */
  readonly ready = false;
  /** The number of each approach, by its hops and then by its link. */
  private readonly approaches = new Map<number, Map<number, number>>();
  private approachCount = 0;

  constructor(
    private readonly home: AdvertiserHome,
    private readonly advertHops: number,
    private readonly passedOn: Table,
  ) {
    super();
  }

  announce(codes: Int32Array): void {
    this.news.codes.append(codes);
    this.news.file(OWN, 0);
  }

  receive({ port, words, start, end }: Advert): void {
    const hops = words[start + ADVERT_HOPS];
    this.home.table.add(port, words, start + ADVERT_HEADER, end);
    if (hops >= this.advertHops) return;
    const { codes } = this.news;
    const first = codes.length;
    this.passedOn.add(this.approachFor(port, hops), words, start + ADVERT_HEADER, end, codes);
    this.dropPassedOn(first, this.approachesBy(port, hops));
    this.news.file(port, hops);
  }

  flush(context: Context): void {
    const { table, overlay } = this.home;
    // Forwarding is decided from `passedOn`, so a wider table needs no advertisement.
    table.tighten((): void => {});
    const untold = overlay.links.filter((link): boolean => !link.sent && isInTree(link)).length;
    const covers = untold > 0 ? this.coversByHops(untold >= HUB_COVERS) : [];
    for (const [port, link] of overlay.links.entries()) {
      if (link.sent) this.news.forward(this.home, port, ADVERT, context);
      else if (isInTree(link)) {
        this.sendAll(port, covers, context);
        link.sent = true;
      }
    }
    this.releaseNews();
  }

  linkDown(port: number): void {
    for (const approach of this.approachesBy(port)) this.passedOn.remove(approach);
  }

  free(): void {
    this.passedOn.free();
  }

  /** Takes from the news, from `first` on, the codes that came by a nearer approach and have been passed on already. */
  private dropPassedOn(first: number, nearer: readonly number[]): void {
    if (nearer.length === 0) return;
    const { codes } = this.news;
    const entryWords = entryWordsFor(this.home.signatureBits);
    let kept = first;
    for (let at = first; at < codes.length; at += entryWords) {
      const known = nearer.reduce((bits, one): number => bits | this.passedOn.signatureFor(one, codes.words[at]), 0);
      if ((signatureAt(codes.words, at, entryWords) & ~known) === 0) continue;
      codes.words.copyWithin(kept, at, at + entryWords);
      kept += entryWords;
    }
    codes.length = kept;
  }

  /** For each number of hops, what came after that many by all links but one. */
  private coversByHops(isHub: boolean): [hops: number, CoverWithout][] {
    const { passedOn } = this;
    // One number more stands for a link that is no approach after so many hops.
    const none = this.approachCount;
    return Array.from(this.approaches, ([hops, byLink]): [number, CoverWithout] => {
      const all = PortSet.of(none + 1, byLink.values());
      const coverWithout: CoverWithout =
        (isHub ? passedOn.coversForHub?.(all, none + 1, NO_CODES) : undefined) ??
        ((approach, out): void => passedOn.cover(chosen.copyWithout(all, approach), NO_CODES, out));
      return [hops, (port, out): void => coverWithout(byLink.get(port) ?? none, out)];
    });
  }

  private sendAll(port: number, covers: readonly [hops: number, CoverWithout][], context: Context): void {
    const { home } = this;
    const own: CoverWithout = (_, out): void => this.passedOn.cover(NO_APPROACHES, home.ownCodes(context), out);
    for (const [hops, coverWithout] of [[0, own] as const, ...covers]) {
      const out = beginAdvert(home, hops + 1);
      coverWithout(port, out);
      if (out.length > ADVERT_HEADER) sendAdvert(home, port, ADVERT, context);
    }
  }

  private approachFor(port: number, hops: number): number {
    const byLink = this.approaches.get(hops) ?? new Map<number, number>();
    const approach = byLink.get(port) ?? this.approachCount++;
    this.approaches.set(hops, byLink.set(port, approach));
    return approach;
  }

  /** Those of one link, after fewer than so many hops. */
  private approachesBy(port: number, hopLimit: number = Number.POSITIVE_INFINITY): number[] {
    const found: number[] = [];
    for (const [hops, byLink] of this.approaches) {
      const approach = byLink.get(port);
      if (approach !== undefined && hops < hopLimit) found.push(approach);
    }
    return found;
  }
}
