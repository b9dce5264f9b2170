import type { Context } from '../../runtime/program/actor.js';
import { IntList } from '../../runtime/support/int-list.js';
import { ADVERT, COVER } from '../node/kinds.js';
import type { Table, Widened } from '../table/table.js';
import { ADVERT_HEADER, ADVERT_HOPS, type Advert, type IsKnown, OWN } from './advertiser.js';
import { SweepAdvertiser } from './sweep.js';

/** In place of the hops that news has made: it is of a subtree that a repair has moved. */
const MOVED = 1;

const entries = new IntList();

/** What a link led to before it failed or was turned, as the one link of a table, and the links that were told of it. */
interface LostCover {
  table: Table;
  told: Set<number>;
}

/**
 * Tables that only grow. A link is told whatever the node stores or widens for another link.
 *
 * After a repair, the same streams come by another link, and the rest of the tree has heard of them before. So a link is
 * not told what the node has just lost, nor of a moved subtree what the way to the root covers too.
 */
export class TreeAdvertiser extends SweepAdvertiser {
  /** Until the network is quiet. */
  private lost: LostCover | undefined = undefined;

  announce(codes: Int32Array): void {
    this.news.codes.append(codes);
    this.news.file(OWN, 0);
  }

  protected store({ kind, port, words, start, end }: Advert): void {
    const { table, overlay } = this.home;
    const wanted = this.keepsAnyBut(port);
    const stored = wanted ? this.news.codes : undefined;
    if (kind === COVER && table.addWhole) table.addWhole(port, words, start + ADVERT_HEADER, end, stored);
    else table.add(port, words, start + ADVERT_HEADER, end, stored);
    const isMoved = kind === COVER ? overlay.links[port].repaired : words[start + ADVERT_HOPS] > MOVED;
    if (wanted) this.news.file(port, isMoved ? MOVED : 0);
  }

  linkDown(port: number, context: Context): void {
    const { table, overlay } = this.home;
    const told = new Set([...overlay.links.keys()].filter((other): boolean => other !== port && this.isKept(other)));
    this.lost?.told.delete(port);
    if (!table.hasEntries(port) || told.size === 0) return;
    this.passOn(context);
    this.rest();
    this.lost = { table: this.home.openUnlimited(false), told };
    table.appendEntries(port, entries.clear());
    this.lost.table.add(0, entries.words, 0, entries.length);
    context.restWhenQuiet();
  }

  rest(): void {
    this.lost?.table.free();
    this.lost = undefined;
  }

  free(): void {
    this.rest();
  }

  /** Made when wanted, since a function for each of a million nodes takes memory. */
  get widened(): Widened {
    return (port, code, signature): void => {
      this.news.codes.push(code);
      if (this.home.signatureBits > 0) this.news.codes.push(signature);
      this.news.file(port, 0);
    };
  }

  protected noteCover(port: number): void {
    this.lost?.told.delete(port);
  }

  protected passOn(context: Context): void {
    const { news, home } = this;
    const { links } = home.overlay;
    const mayKnow = this.lost !== undefined || news.hasAfter(0);
    for (let port = 0; port < links.length && !news.isEmpty; port++)
      if (this.isKept(port)) news.forward(home, port, ADVERT, context, mayKnow ? this.knownTo(port) : undefined);
    this.releaseNews();
  }

  private knownTo(port: number): IsKnown {
    const { table, overlay } = this.home;
    const { parent } = overlay;
    const lost = this.lost?.told.has(port) ? this.lost.table : undefined;
    const leadsDown = !overlay.isRoot && port !== parent;
    return (code, signature, cameBy, hops): boolean => {
      const above = leadsDown && hops === MOVED && cameBy !== parent ? table.signatureFor(parent, code) : 0;
      return (signature & ~above & ~(lost?.signatureFor(0, code) ?? 0)) === 0;
    };
  }
}
