import type { Context } from '../../runtime/program/actor.js';
import { ADVERT, COVER } from '../node/kinds.js';
import { COVERS_HEARD } from '../node/upkeep.js';
import { isInTree } from '../overlay/overlay.js';
import { PortSet } from '../table/port-set.js';
import { HUB_COVERS, type Widened } from '../table/table.js';
import {
  ADVERT_HEADER,
  type Advert,
  type Advertiser,
  type AdvertiserHome,
  beginAdvert,
  NewsHolder,
  OWN,
  sendAdvert,
} from './advertiser.js';

const otherPorts = new PortSet();

/**
 * `routes: tree`. A node sends its whole cover over a tree link once it has heard from all its other tree links. In a new
 * tree that makes one sweep to the root and one back; after a join or a repair it touches only the links that changed.
 * From then on the link is told whatever the node stores or widens for another link.
 */
export class TreeAdvertiser extends NewsHolder implements Advertiser {
  /** True once every tree link is heard. A neighbour sends its cover after hearing its own, so all paths are then known. */
  ready = false;
  /** Until then, a hub need not search its links for one that wants news. */
  private hasSent: boolean;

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
      if (overlay.links[port].reversed) table.remove(port);
      overlay.links[port].heard = true;
      context.count(COVERS_HEARD, 1);
    }
    const wanted = this.hasSent && overlay.links.some((link, other): boolean => link.sent && other !== port);
    const stored = wanted ? this.news.codes : undefined;
    if (kind === COVER && table.addWhole) table.addWhole(port, words, start + ADVERT_HEADER, end, stored);
    else table.add(port, words, start + ADVERT_HEADER, end, stored);
    if (wanted) this.news.file(port, 0);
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
    const { news } = this;
    table.tighten(this.widened);
    let unheard = 0;
    for (let port = 0; port < links.length; port++) {
      const link = links[port];
      if (link.sent && !news.isEmpty) news.forward(this.home, port, ADVERT, context);
      if (link.role === 'invited' || (isInTree(link) && !link.heard)) unheard++;
    }
    this.releaseNews();
    if (unheard === 0) this.ready = true;
    if (unheard > 1) return;
    const due: number[] = [];
    for (let port = 0; port < links.length; port++) {
      const link = links[port];
      if (isInTree(link) && !link.sent && (unheard === 0 || !link.heard)) due.push(port);
    }
    if (due.length > 0) this.sendCovers(due, context);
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
    }
    this.hasSent = true;
  }
}
