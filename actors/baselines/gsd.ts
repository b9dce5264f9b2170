import type { Mail } from '../../runtime/program/actor.js';
import { lowestBit } from '../../runtime/support/bits.js';
import { IntList } from '../../runtime/support/int-list.js';
import { DiscoveryNode } from '../discovery/node.js';
import { TREE_KEYS } from '../discovery/policies.js';
import type { Host } from '../node/host.js';
import { ADVERT, COVER, WHEREABOUTS } from '../node/kinds.js';
import type { NodeActor } from '../node/node-actor.js';
import type { HandledQuery } from '../node/queries/handled-query.js';
import type { TableKind } from '../node/scheme-entry.js';
import { defineScheme } from '../node/scheme-entry.js';
import { BYTES, bytesOfUpkeep, counterOf, MESSAGES } from '../node/upkeep.js';
import { CacheTable } from '../table/cache-table.js';
import { PortSet } from '../table/port-set.js';
import { Inquiry, MOST_KEYWORDS, type Whereabouts } from './inquiry.js';
import { descriptorTableMemory } from './unsummarized.js';

/** In this note, a query names the keywords that its sender asks about. */
const ASKED_NOTE = 0;
/** Whereabouts are [epoch, query, present, absent, asked, keyword...]. */
const FIRST_KEYWORD = 5;

const onward = new PortSet();
const outgoing = new IntList();

/** The query that a node is telling of, and the cache that it was routed by. */
interface Subject {
  epoch: number;
  query: number;
  keywords: readonly number[];
  table: CacheTable;
}

/** A node with a bounded cache. `inquiry.ts` explains how it relearns what it has evicted. */
class GsdNode extends DiscoveryNode {
  private readonly host: Host;
  /** By query. Those that a loss or a failure has left open go once their query has ended. */
  private readonly inquiries = new Map<number, Inquiry>();
  private advertsHeard = 0;

  constructor(tools: NodeActor) {
    super(tools, caches);
    this.host = tools.host;
  }

  override onMail(mail: Mail): void {
    if (mail.kind === COVER || mail.kind === ADVERT) this.advertsHeard++;
    if (mail.kind === WHEREABOUTS) this.hear(mail);
    else super.onMail(mail);
  }

  override onQuiet(): void {
    super.onQuiet();
    // Clearing allocates, and nearly every inquiry has ended by itself.
    if (this.inquiries.size > 0) this.inquiries.clear();
  }

  protected override forward(query: HandledQuery): void {
    const tree = this.treeOf(query.epoch);
    if (!tree) return;
    // While a tree is being mended, a query may come twice. Only the first is inquired into.
    if (query.needed === 0 || !query.isFirstSight()) {
      query.setNote(ASKED_NOTE, 0);
      super.forward(query);
      return;
    }
    const table = tree.table as CacheTable;
    const keywords = keywordsOf(query);
    const subject = { epoch: tree.epoch, query: query.id, keywords, table };
    const sender = { port: query.cameBy, present: 0, absent: 0, asked: query.note(ASKED_NOTE) };
    let missed = 0;
    for (let place = 0; place < keywords.length; place++) if (!table.knows(keywords[place])) missed |= 1 << place;
    table.route(query.words, this.context.portCount, query.cameBy, onward);
    query.setNote(ASKED_NOTE, missed);
    for (let port = onward.next(0); port >= 0; port = onward.next(port + 1)) query.forward(port);
    if (missed === 0) {
      if (sender.asked !== 0) this.tell(subject, sender, undefined, 0);
      return;
    }
    const inquiry = new Inquiry(missed, sender, this.advertsHeard);
    for (const port of table.links) {
      if (onward.has(port)) inquiry.awaited.add(port);
      else if (port !== sender.port) inquiry.doubtAll();
    }
    for (const id of this.inquiries.keys()) {
      if (id >= this.environment.queries.firstId) break;
      this.inquiries.delete(id);
    }
    this.inquiries.set(query.id, inquiry);
    this.context.restWhenQuiet();
    this.proceed(subject, inquiry);
  }

  private hear({ words, start, end, port }: Mail): void {
    const [epoch, query] = [words[start], words[start + 1]];
    const table = this.treeOf(epoch)?.table as CacheTable | undefined;
    if (!table) return;
    const keywords: number[] = [];
    for (let at = start + FIRST_KEYWORD; at < end; at++) keywords.push(words[at]);
    const subject = { epoch, query, keywords, table };
    const said = { port, present: words[start + 2], absent: words[start + 3], asked: words[start + 4] };
    const inquiry = this.inquiries.get(query);
    if (!inquiry?.awaited.has(port)) {
      if (said.asked !== 0) this.tell(subject, said, undefined, 0);
      return;
    }
    inquiry.hear(said);
    // An advertisement may have overtaken these words, and must not be undone by them.
    if (inquiry.advertsBefore !== this.advertsHeard) inquiry.doubtAll();
    else for (let rest = said.absent; rest !== 0; rest &= rest - 1) table.retract(keywords[lowestBit(rest)], port);
    this.proceed(subject, inquiry);
  }

  private proceed(subject: Subject, inquiry: Inquiry): void {
    const { sender, awaited } = inquiry;
    if (awaited.size > 0) return;
    if (sender.port >= 0 && !inquiry.hasToldSender) {
      const asked = inquiry.worthAsking;
      inquiry.hasToldSender = true;
      if (sender.asked !== 0 || asked !== 0) this.tell(subject, sender, inquiry, asked);
      if (asked !== 0) {
        awaited.add(sender.port);
        return;
      }
      inquiry.doubtAll();
    }
    this.inquiries.delete(subject.query);
    for (const asker of inquiry.askers) this.tell(subject, asker, inquiry, 0);
    for (let rest = inquiry.settled; rest !== 0; rest &= rest - 1)
      subject.table.relearn(subject.keywords[lowestBit(rest)]);
  }

  /** Says which of the keywords that a link asked about lie on this side of it, and asks it about others. */
  private tell(subject: Subject, asker: Whereabouts, inquiry: Inquiry | undefined, asked: number): void {
    const { keywords, table } = subject;
    const settled = inquiry?.settledApartFrom(asker) ?? 0;
    let present = asker.asked & (inquiry?.presentApartFrom(asker) ?? 0);
    let absent = 0;
    for (let rest = asker.asked & ~present; rest !== 0; rest &= rest - 1) {
      const bit = 1 << lowestBit(rest);
      const keyword = keywords[lowestBit(rest)];
      const isSure = (settled & bit) !== 0 || table.knows(keyword);
      if (this.hosts(keyword) || (isSure && table.liesBeyondOthers(keyword, asker.port))) present |= bit;
      else if (isSure) absent |= bit;
    }
    this.send(subject, { port: asker.port, present, absent, asked });
  }

  /** It is sent once, as a reply is. Reliable mail would keep a reestablishment from ending under a steady load. */
  private send({ epoch, query, keywords }: Subject, { port, present, absent, asked }: Whereabouts): void {
    const { context } = this;
    if (!context.isUp(port)) return;
    outgoing.clear();
    for (const word of [epoch, query, present, absent, asked]) outgoing.push(word);
    for (const keyword of keywords) outgoing.push(keyword);
    context.send(port, WHEREABOUTS, outgoing);
    context.count(counterOf(epoch, MESSAGES), 1);
    context.count(counterOf(epoch, BYTES), bytesOfUpkeep(outgoing.length));
  }

  private hosts(descriptor: number): boolean {
    const { starts, descriptors } = this.environment.annotations;
    for (const stream of this.host.streams) {
      for (let at = starts[stream]; at < starts[stream + 1]; at++) if (descriptors[at] === descriptor) return true;
    }
    return false;
  }
}

function keywordsOf(query: HandledQuery): number[] {
  const keywords: number[] = [];
  for (const term of query.terms()) {
    for (const keyword of term.keywords) if (keywords.length < MOST_KEYWORDS) keywords.push(keyword);
  }
  return keywords;
}

const caches: TableKind<{ cacheEntries?: number }> = {
  open: (space, { keys }, { salt = 0 }): CacheTable =>
    new CacheTable(space, keys.cacheEntries ?? Number.POSITIVE_INFINITY, salt),
  learns: true,
};

export const gsd = defineScheme({
  keys: (z) => ({
    cacheEntries: z.int().min(1).optional().describe('gsd: the size of a cache; by default, the mean table of hash'),
  }),
  uses: TREE_KEYS,
  replies: 'retrace',
  tables: caches,
  memory: descriptorTableMemory,
  // §8.4 bounds the cache by the mean table of `hash`.
  prepare: async ({ meanTableUnder }, { cacheEntries }) => ({
    keys: { cacheEntries: cacheEntries ?? Math.max(1, Math.round(await meanTableUnder('hash'))) },
  }),
  nodes: () => (tools) => new GsdNode(tools),
});
