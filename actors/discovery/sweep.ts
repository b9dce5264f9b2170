import type { Context } from '../../runtime/program/actor.js';
import type { IntList } from '../../runtime/support/int-list.js';
import { message } from '../node/environment.js';
import { COVER, READY } from '../node/kinds.js';
import { COVERS_HEARD, sendUpkeep } from '../node/upkeep.js';
import { isInTree } from '../overlay/link.js';
import { PortSet } from '../table/port-set.js';
import { HUB_COVERS, type Widened } from '../table/table.js';
import {
  type Advert,
  type Advertiser,
  type AdvertiserHome,
  beginAdvert,
  NewsHolder,
  sendAdvert,
} from './advertiser.js';

const otherPorts = new PortSet();

/**
 * `routes: tree`. A node sends its whole cover over a tree link once it has heard from all its other tree links. In a new
 * tree that makes one sweep to the root and one back; after a join or a repair it touches only the links that changed.
 * How the link is kept up to date from then on is left to the two kinds of this class.
 *
 * Under `advertise: rootward` the sweep back carries no covers. It only tells each node that the tree is ready.
 */
export abstract class SweepAdvertiser extends NewsHolder implements Advertiser {
  /** True once every tree link is heard. A neighbour sends its cover after hearing its own, so all paths are then known. */
  ready = false;
  /** Until then, a hub need not search its links for one that wants news. */
  private hasSent: boolean;

  constructor(protected readonly home: AdvertiserHome) {
    super();
    this.hasSent = home.overlay.links.some((link): boolean => link.sent);
  }

  abstract readonly widened: Widened;
  abstract announce(codes: Int32Array): void;
  abstract linkDown(port: number, context: Context): void;
  /** Takes what a link has said into the table. */
  protected abstract store(advert: Advert): void;
  /** Tells the links that have had a cover what has changed since. */
  protected abstract passOn(context: Context): void;
  /** A whole cover is about to go over a link, in an advertisement that it may rewrite. */
  protected abstract noteCover(port: number, advert: IntList): void;

  receive(advert: Advert, context: Context): void {
    const { kind, port } = advert;
    const link = this.home.overlay.links[port];
    if (kind === COVER || kind === READY) {
      link.heard = true;
      context.count(COVERS_HEARD, 1);
    }
    // It left a child before that learnt of becoming the parent.
    if (kind === READY || (this.isRootward && link.role === 'parent')) return;
    if (kind === COVER && link.repaired) this.forget(port, context);
    this.store(advert);
  }

  flush(context: Context): void {
    const { table, overlay } = this.home;
    const { links } = overlay;
    if (this.isRootward && !overlay.isRoot) this.forget(overlay.parent, context);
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
      if (!isInTree(link) || link.sent || (unheard > 0 && link.heard)) continue;
      link.sent = true;
      this.hasSent = true;
      if (this.isKept(port)) due.push(port);
      else sendUpkeep(context, this.home.epoch, port, READY, message(this.home.epoch, this.home.id));
    }
    if (due.length > 0) this.sendCovers(due, context);
  }

  protected get isRootward(): boolean {
    return this.home.settings.advertise === 'rootward';
  }

  /** Whether a link has had a cover that must be kept up to date. */
  protected isKept(port: number): boolean {
    const { sent, role } = this.home.overlay.links[port];
    return sent && (role === 'parent' || !this.isRootward);
  }

  protected keepsAnyBut(port: number): boolean {
    const { links, parent, isRoot } = this.home.overlay;
    if (this.isRootward) return !isRoot && parent !== port && links[parent].sent;
    return this.hasSent && links.some((link, other): boolean => link.sent && other !== port);
  }

  private forget(port: number, context: Context): void {
    if (!this.home.table.hasEntries(port)) return;
    this.linkDown(port, context);
    this.home.table.remove(port);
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
      this.noteCover(port, advert);
      sendAdvert(this.home, port, COVER, context);
    }
  }
}
