import type { Context } from '../../runtime/program/actor.js';
import { IntList } from '../../runtime/support/int-list.js';
import { ADVERT, COVER } from '../node/kinds.js';
import { COVERS_HEARD } from '../node/upkeep.js';
import { isInTree } from '../overlay/overlay.js';
import { PortSet } from '../table/port-set.js';
import { HUB_COVERS, type Table, type Widened } from '../table/table.js';
import {
  ADVERT_HEADER,
  ADVERT_HOPS,
  type Advert,
  type Advertiser,
  type AdvertiserHome,
  beginAdvert,
  type IsKnown,
  NewsHolder,
  OWN,
  sendAdvert,
} from './advertiser.js';

/** In place of the hops that news has made: it is of a subtree that a repair has moved. */
const MOVED = 1;

const otherPorts = new PortSet();
const entries = new IntList();

/** What a link led to before it failed or was turned, as the one link of a table, and the links that were told of it. */
interface LostCover {
  table: Table;
  told: Set<number>;
}

/**
 * `routes: tree`. A node sends its whole cover over a tree link once it has heard from all its other tree links. In a new
 * tree that makes one sweep to the root and one back; after a join or a repair it touches only the links that changed.
 * From then on the link is told whatever the node stores or widens for another link.
 *
 * After a repair, the same streams come by another link, and the rest of the tree has heard of them before. So a link is
 * not told what the node has just lost, nor of a moved subtree what the way to the root covers too.
 */
export class TreeAdvertiser extends NewsHolder implements Advertiser {
  /** True once every tree link is heard. A neighbour sends its cover after hearing its own, so all paths are then known. */
  ready = false;
  /** Until then, a hub need not search its links for one that wants news. */
  private hasSent: boolean;
  /** Until the network is quiet. */
  private lost: LostCover | undefined = undefined;

  constructor(private readonly home: AdvertiserHome) {
    super();
    this.hasSent = home.overlay.links.some((link): boolean => link.sent);
  }

  announce(codes: Int32Array): void {
    this.news.codes.append(codes);
    this.news.file(OWN, 0);
  }

  receive({ kind, port, words, start, end }: Advert, context: Context): void {
    const { table, overlay } = this.home;
    if (kind === COVER) {
      if (overlay.links[port].repaired) {
        this.linkDown(port, context);
        table.remove(port);
      }
      overlay.links[port].heard = true;
      context.count(COVERS_HEARD, 1);
    }
    const wanted = this.hasSent && overlay.links.some((link, other): boolean => link.sent && other !== port);
    const stored = wanted ? this.news.codes : undefined;
    if (kind === COVER && table.addWhole) table.addWhole(port, words, start + ADVERT_HEADER, end, stored);
    else table.add(port, words, start + ADVERT_HEADER, end, stored);
    const isMoved = kind === COVER ? overlay.links[port].repaired : words[start + ADVERT_HOPS] > MOVED;
    if (wanted) this.news.file(port, isMoved ? MOVED : 0);
  }

  linkDown(port: number, context: Context): void {
    const { table, overlay } = this.home;
    const told = new Set(
      [...overlay.links.keys()].filter((other): boolean => other !== port && overlay.links[other].sent),
    );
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

  flush(context: Context): void {
    const { table } = this.home;
    const { links } = this.home.overlay;
    table.tighten(this.widened);
    this.passOn(context);
    let unheard = 0;
    for (let port = 0; port < links.length; port++) {
      const link = links[port];
      if (link.role === 'invited' || (isInTree(link) && !link.heard)) unheard++;
    }
    if (unheard === 0) this.ready = true;
    if (unheard > 1) return;
    const due: number[] = [];
    for (let port = 0; port < links.length; port++) {
      const link = links[port];
      if (isInTree(link) && !link.sent && (unheard === 0 || !link.heard)) due.push(port);
    }
    if (due.length > 0) this.sendCovers(due, context);
  }

  /** Tells the links that have had a cover what has changed since. */
  private passOn(context: Context): void {
    const { news, home } = this;
    const { links } = home.overlay;
    const mayKnow = this.lost !== undefined || news.hasAfter(0);
    for (let port = 0; port < links.length && !news.isEmpty; port++)
      if (links[port].sent) news.forward(home, port, ADVERT, context, mayKnow ? this.knownTo(port) : undefined);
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

  private sendCovers(ports: readonly number[], context: Context): void {
    const { table, overlay } = this.home;
    const { portCount } = context;
    const own = this.home.ownCodes(context);
    const coverWithout =
      ports.length >= HUB_COVERS
        ? table.coversForHub?.(PortSet.of(portCount, overlay.links.keys()), portCount, own)
        : undefined;
    for (const port of ports) {
      const advert = beginAdvert(this.home, 1);
      if (coverWithout) coverWithout(port, advert);
      else table.cover(otherPorts.allExcept(portCount, port), own, advert);
      sendAdvert(this.home, port, COVER, context);
      overlay.links[port].sent = true;
      this.lost?.told.delete(port);
    }
    this.hasSent = true;
  }
}
