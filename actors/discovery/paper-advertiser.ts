import type { Context } from '../../runtime/program/actor.js';
import { setBit } from '../../runtime/support/bits.js';
import { IntList } from '../../runtime/support/int-list.js';
import { ROOT, type TreeData } from '../coding/summary-tree.js';
import { ADVERT, COVER } from '../node/kinds.js';
import { FlatTable } from '../table/flat-table.js';
import { IdBitmap, isBitmapCover } from '../table/id-set.js';
import { PortSet } from '../table/port-set.js';
import type { Table } from '../table/table.js';
import {
  ADVERT_HEADER,
  ADVERT_HOPS,
  type Advert,
  type Advertiser,
  type AdvertiserHome,
  beginAdvert,
  NO_CODES,
  sendAdvert,
} from './advertiser.js';

const others = new PortSet();
const spareLists: IntList[] = [];
const spareBitmaps: IdBitmap[] = [];
const stored = new IntList();

/** An advertisement with more codes than this is quicker to handle as a bitmap. */
const MOST_CODES_ONE_BY_ONE = 32;

/**
 * `routes: paper`: the rule as printed in §3.3 and §7.2. A descriptor is forwarded over every link that is not already
 * listed for it. That loses matches, since a neighbour that hosts a descriptor is never told who else does.
 */
export class PaperAdvertiser implements Advertiser {
  /** Nothing tells a node that the advertisements have ended. */
  readonly ready = false;
  private started = false;
  private fresh: number[] = [];
  /** The fewest hops of each code to forward. They wait until all of the tick's senders are listed. */
  private readonly heard = new Map<number, number>();
  /** The same, with no hops, where the table can take codes by the word. */
  private heardBits: IdBitmap | undefined = undefined;
  /** By hops made, then by link. */
  private readonly outgoing = new Map<number, (IntList | undefined)[]>();

  constructor(
    private readonly home: AdvertiserHome,
    private readonly advertHops: number,
    /** What is stored is forwarded (§5), in place of what was heard. */
    private readonly forwardsSummaries: boolean,
  ) {}

  announce(codes: Int32Array): void {
    for (const code of codes) this.fresh.push(code);
  }

  receive({ kind, port, words, start, end }: Advert): void {
    const { table } = this.home;
    if (kind === COVER) {
      table.add(port, words, start + ADVERT_HEADER, end);
      return;
    }
    const hops = words[start + ADVERT_HOPS];
    const first = start + ADVERT_HEADER;
    if (this.forwardsSummaries) {
      table.add(port, words, first, end, stored.clear());
      for (const code of stored.view()) this.hear(code, hops);
    } else if (this.takesBitmaps(table) && (end - first > MOST_CODES_ONE_BY_ONE || isBitmapCover(words, first))) {
      this.heardBits ??= (spareBitmaps.pop() ?? new IdBitmap()).reset(table.idLimit());
      table.addAll(port, words, first, end, this.heardBits);
    } else {
      for (let at = first; at < end; at++) {
        if (table.signatureFor(port, words[at]) !== 0) continue;
        table.add(port, words, at, at + 1);
        this.hear(words[at], hops);
      }
    }
  }

  flush(context: Context): void {
    const { table, overlay } = this.home;
    if (this.forwardsSummaries) table.tighten((_, code): void => this.hear(code, 0));
    if (this.heardBits) this.queueBitmaps(this.heardBits, context);
    for (const [code, hops] of this.heard) {
      if (this.forwardsSummaries && this.isUnderOther(code, hops)) continue;
      this.queue(code, hops + 1, context, table);
    }
    this.heard.clear();
    // Where descriptors are forwarded, there is no one to tell of a widening.
    table.tighten((): void => {});
    for (const code of this.fresh.splice(0)) this.queue(code, 1, context);
    let own: Int32Array | undefined;
    for (const [port, link] of overlay.links.entries()) {
      if (link.sent || link.role === 'down') continue;
      link.sent = true;
      if (this.started) this.sendTable(port, context);
      own ??= this.home.ownCodes(context);
      beginAdvert(this.home, 1).append(own);
      if (own.length > 0) sendAdvert(this.home, port, ADVERT, context);
    }
    this.started = true;
    for (const [hops, lists] of this.outgoing) {
      for (const [port, codes] of lists.entries()) {
        if (!codes) continue;
        beginAdvert(this.home, hops).append(codes.view());
        sendAdvert(this.home, port, ADVERT, context);
        spareLists.push(codes.clear());
      }
    }
    this.outgoing.clear();
  }

  private takesBitmaps(table: Table): table is FlatTable {
    return table instanceof FlatTable && !Number.isFinite(this.advertHops);
  }

  private hear(code: number, hops: number): void {
    if (hops < this.advertHops) this.heard.set(code, Math.min(hops, this.heard.get(code) ?? hops));
  }

  /** Whether a summary above the code goes at least as far. */
  private isUnderOther(code: number, hops: number): boolean {
    const { parent } = this.home.space.codebook.tree as TreeData;
    for (let above = parent[code]; above !== ROOT; above = parent[above])
      if ((this.heard.get(above) ?? Number.POSITIVE_INFINITY) <= hops) return true;
    return false;
  }

  private queueBitmaps(heardBits: IdBitmap, context: Context): void {
    const table = this.home.table as FlatTable;
    for (const code of this.heard.keys()) setBit(heardBits.bits, table.idOf(code));
    this.heard.clear();
    const lists: (IntList | undefined)[] = [];
    for (let port = 0; port < context.portCount; port++) {
      if (!context.isUp(port)) continue;
      const codes = spareLists.pop() ?? new IntList();
      // The node's own new codes are still to be appended, which takes a list.
      table.appendLacking(port, heardBits, codes, this.fresh.length > 0);
      if (codes.length > 0) lists[port] = codes;
      else spareLists.push(codes);
    }
    this.outgoing.set(1, lists);
    spareBitmaps.push(heardBits);
    this.heardBits = undefined;
  }

  /** A link that appears later has missed the advertisements. Under a hop bound, their distances are not known. */
  private sendTable(port: number, context: Context): void {
    if (Number.isFinite(this.advertHops)) return;
    const out = beginAdvert(this.home, 1);
    this.home.table.cover(others.allExcept(context.portCount, port), NO_CODES, out);
    sendAdvert(this.home, port, COVER, context);
  }

  /** Queues a code for each link that is up, and that a table does not list for it. */
  private queue(code: number, hops: number, context: Context, table?: Table): void {
    // With no bound the count does not matter, and one batch serves.
    const batch = Number.isFinite(this.advertHops) ? hops : 1;
    const lists = this.outgoing.get(batch) ?? [];
    this.outgoing.set(batch, lists);
    for (let port = 0; port < context.portCount; port++) {
      if (!context.isUp(port) || table?.signatureFor(port, code)) continue;
      const codes = lists[port] ?? spareLists.pop() ?? new IntList();
      lists[port] = codes;
      codes.push(code);
    }
  }
}
