import { type Actor, type Context, LINK_DOWN, LINK_UP, type Mail } from '../../runtime/actor.js';
import { IntList } from '../../runtime/int-list.js';
import { ASKER, codeQuery, EPOCH, HOPS, NEEDED, QUERY_ID, TRAIL } from '../query.js';
import { PortSet } from '../table/port-set.js';
import { Election } from './election.js';
import { type Environment, message } from './environment.js';
import { Epoch } from './epoch.js';
import { Host } from './host.js';
import * as kinds from './kinds.js';
import { TriggerWatch } from './triggers.js';
import { CODEBOOK_LOOK_UPS } from './upkeep.js';

/** How long a node that wakes waits to be invited, before it founds a tree of its own. */
const PATIENCE_TICKS = 64;
const REPLY_HEADER = 2;

const query = new IntList();
const reply = new IntList();
const onward = new PortSet();

/** A node of the IoT-DBN: it hosts streams, keeps a routing table, and forwards queries. */
export class DiscoveryNode implements Actor {
  readonly host = new Host();
  /** Oldest first. */
  private epochs: Epoch[] = [];
  /** Epochs below this one have drained here. */
  private oldestEpoch = 0;
  private election: Election | undefined = undefined;
  private readonly watch: TriggerWatch | undefined;
  /** Under `routes: paper`, the queries handled since the network was last quiet. */
  private handled: Set<number> | undefined = undefined;

  constructor(private readonly environment: Environment) {
    const { triggers } = environment.settings;
    this.watch = Object.keys(triggers).length > 0 ? new TriggerWatch(triggers) : undefined;
  }

  /** The epoch that the node asks its own queries in: the old table serves until the new one is ready. */
  get current(): Epoch | undefined {
    return this.epochs.findLast((epoch): boolean => epoch.advertiser.ready) ?? this.epochs[0];
  }

  receive(mail: Mail, context: Context): void {
    let changed = false;
    while (mail.next()) {
      if (mail.kind === kinds.QUERY || mail.kind === kinds.ASK) this.handleQuery(mail, context);
      else if (mail.kind === kinds.REPLY) this.environment.probe.answered(mail.words, mail.start, mail.end);
      else {
        this.handleUpkeep(mail, context);
        changed = true;
      }
    }
    if (changed) this.flush(context);
  }

  rest(): void {
    this.handled = undefined;
    for (const epoch of this.epochs.splice(0, this.epochs.length - 1)) epoch.free();
    this.oldestEpoch = this.epochs[0]?.number ?? 0;
  }

  stop(): void {
    for (const epoch of this.epochs) epoch.free();
  }

  private handleQuery(mail: Mail, context: Context): void {
    const { environment } = this;
    query.clear().append(mail.words, mail.start, mail.end);
    const { words } = query;
    if (environment.settings.routes === 'paper' && !this.isFirstSight(words[QUERY_ID], context)) return;
    environment.probe.handled(context.node);
    if (this.host.streams.length > 0) this.answer(context);
    const epoch = mail.kind === kinds.ASK ? this.current : this.epochNumbered(words[EPOCH]);
    if (!epoch || words[HOPS] >= environment.settings.queryHops) return;
    if (mail.kind === kinds.ASK) {
      context.count(CODEBOOK_LOOK_UPS, codeQuery(words, epoch.space.codebook, environment.vocabulary));
    }
    if (words[NEEDED] > 0 || environment.settings.table === 'streams')
      epoch.table.route(words, context.portCount, mail.port, onward);
    else this.routeEverywhere(epoch, mail.port, context);
    const trail = words[TRAIL];
    words[HOPS]++;
    for (let port = onward.next(0); port >= 0; port = onward.next(port + 1)) {
      words[TRAIL] = environment.probe.sent(words[QUERY_ID], trail, context.peer(port), words[HOPS]);
      context.send(port, kinds.QUERY, query);
    }
  }

  private isFirstSight(id: number, context: Context): boolean {
    if (!this.handled) {
      this.handled = new Set();
      context.restWhenQuiet();
    }
    return this.handled.size < this.handled.add(id).size;
  }

  private answer(context: Context): void {
    const { words } = query;
    reply.clear().push(words[QUERY_ID]);
    reply.push(words[TRAIL]);
    this.host.search(words, this.environment, reply);
    if (reply.length === REPLY_HEADER) return;
    if (words[ASKER] === context.node) this.environment.probe.answered(reply.words, 0, reply.length);
    else context.sendDirect(words[ASKER], kinds.REPLY, reply);
  }

  /** A query that needs none of its terms matches every stream. */
  private routeEverywhere({ overlay }: Epoch, cameBy: number, context: Context): void {
    const allLinks = this.environment.settings.routes === 'paper';
    onward.reset(context.portCount);
    for (const [port, link] of overlay.links.entries()) {
      if (port !== cameBy && (allLinks ? link.role !== 'down' : link.inTree)) onward.add(port);
    }
  }

  private handleUpkeep(mail: Mail, context: Context): void {
    const first = mail.words[mail.start];
    switch (mail.kind) {
      case LINK_UP:
        for (const epoch of this.epochs) epoch.overlay.linkUp(mail.port, context);
        break;
      case LINK_DOWN:
        for (const epoch of this.epochs) epoch.linkDown(mail.port, context);
        break;
      case kinds.START:
        this.election = new Election(context);
        break;
      case kinds.ELECT:
      case kinds.VOTE:
        this.election?.receive(mail, context);
        break;
      case kinds.WAKE:
        context.setTimer(PATIENCE_TICKS, kinds.ALONE, message());
        break;
      case kinds.ALONE:
        if (this.epochs.length === 0) this.open(this.environment.newestEpoch, context);
        break;
      case kinds.OPEN:
        if (!this.epochNumbered(first)) this.open(first, context);
        break;
      case kinds.HOST:
        this.addStreams([...mail.words.subarray(mail.start, mail.end)], context);
        break;
      case kinds.RETIRE:
        this.host.remove(new Set(mail.words.subarray(mail.start, mail.end)));
        break;
      case kinds.NOTICE:
      case kinds.REQUEST:
      case kinds.PERIOD_OVER:
        this.watch?.receive(mail, this.epochs[this.epochs.length - 1], this.epochs.length > 1, context);
        break;
      case kinds.COVER:
      case kinds.ADVERT:
        this.epochNumbered(first)?.advertiser.receive(mail, context);
        break;
      default:
        if (first >= this.oldestEpoch && !this.epochNumbered(first))
          this.open(first, context).overlay.follow(mail.port);
        this.epochNumbered(first)?.overlay.receive(mail, context);
    }
  }

  private addStreams(streams: number[], context: Context): void {
    this.host.add(streams);
    for (const epoch of this.epochs) epoch.advertiser.announce(epoch.codesOf(streams, context));
    if (!this.election) this.watch?.notice();
  }

  private flush(context: Context): void {
    if (this.election?.flush(context)) this.open(this.environment.newestEpoch, context);
    for (const epoch of this.epochs) epoch.flush(context);
    if (this.epochs.length > 0) this.watch?.flush(this.epochs[this.epochs.length - 1], context);
  }

  private open(number: number, context: Context): Epoch {
    const epoch = new Epoch(number, this.host, this.environment, context);
    this.election = undefined;
    this.epochs = [...this.epochs, epoch].sort((first, second): number => first.number - second.number);
    if (this.epochs.length > 1) context.restWhenQuiet();
    return epoch;
  }

  private epochNumbered(number: number): Epoch | undefined {
    for (let index = 0; index < this.epochs.length; index++) {
      if (this.epochs[index].number === number) return this.epochs[index];
    }
    return undefined;
  }
}
