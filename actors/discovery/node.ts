import { NO_PORT } from '../../runtime/mail/page.js';
import type { Context, Mail } from '../../runtime/program/actor.js';
import { IntList } from '../../runtime/support/int-list.js';
import { type Environment, message } from '../node/environment.js';
import * as kinds from '../node/kinds.js';
import type { BuiltInNode, NodeActor, Standing, TableHandle } from '../node/node-actor.js';
import type { HandledQuery } from '../node/queries/handled-query.js';
import type { Share } from '../node/queries/shares.js';
import { Dealing, isReport } from '../node/queries/shares.js';
import type { NodeState } from '../node/scheme.js';
import type { TableKind } from '../node/scheme-entry.js';
import { OUTDATED_QUERIES } from '../node/upkeep.js';
import { Election } from '../overlay/election.js';
import { isInTree } from '../overlay/link.js';
import type { Overlay } from '../overlay/overlay.js';
import { PortSet } from '../table/port-set.js';
import { Epoch, type PackedEpoch } from './epoch.js';
import type { SigningState } from './own-streams.js';
import { OwnStreams } from './own-streams.js';
import type { Tree, TreeContext } from './tree.js';
import { nearestTrees, servingTree } from './tree-choice.js';
import type { PackedWatch } from './triggers.js';
import { TriggerWatch } from './triggers.js';

interface PackedNode {
  epoch: PackedEpoch;
  oldestEpoch: number;
  watch: PackedWatch | undefined;
  signing: SigningState | undefined;
}

/** Pairs of a member of the batch in hand, and a port that it goes on by. */
const onward = new IntList();
const routed = new PortSet();

function goOn(member: number, port: number): void {
  onward.push(member);
  onward.push(port);
}

/** The paper's node, under every kind of table: it keeps a routing table by advertisements, and forwards queries by it. */
export class DiscoveryNode implements BuiltInNode {
  protected readonly environment: Environment;
  protected readonly context: Context;
  /** Oldest first. */
  private epochs: Epoch[] = [];
  private newest: Epoch | undefined = undefined;
  private readonly treeContext: TreeContext;
  /** Epochs below this one have drained here. */
  private oldestEpoch = 0;
  private readonly bornAt: number;
  private election: Election | undefined = undefined;
  private readonly watch: TriggerWatch | undefined;

  constructor(
    private readonly tools: NodeActor,
    private readonly tables: TableKind<unknown>,
  ) {
    this.environment = tools.environment;
    this.context = tools.context;
    this.bornAt = tools.context.now;
    const { settings } = this.environment;
    const { triggers, repair, clusterSize, rebalance, signatureBits } = settings;
    this.treeContext = {
      context: this.context,
      settings,
      tables,
      rules: { repair, clusterSize, rebalance, surveys: settings.electsRoots },
      own: new OwnStreams(tools.host, this.context.node, signatureBits, tables),
    };
    this.watch = Object.keys(triggers).length > 0 ? new TriggerWatch(triggers, tools.host) : undefined;
  }

  /** The trees that the node asks its own queries in, by tree index. */
  private get serving(): Tree[] {
    const trees: Tree[] = [];
    for (let treeIndex = 0; treeIndex < this.environment.settings.trees; treeIndex++) {
      const tree = servingTree(this.epochs, treeIndex);
      if (tree) trees.push(tree);
    }
    return trees;
  }

  private get isDraining(): boolean {
    return this.epochs.length > 1 && (this.newest?.number ?? 0) > this.environment.settledEpoch;
  }

  onStart(joined: boolean): void {
    if (joined) this.context.setTimer(this.environment.settings.patienceTicks, kinds.ALONE, message());
    else this.election = new Election(this.context);
  }

  onRetired(streams: readonly number[]): void {
    if (this.environment.settings.withdraw) for (const epoch of this.epochs) epoch.retire(streams);
  }

  onStreams(added: readonly number[]): void {
    this.treeContext.own.update(added);
    for (const epoch of this.epochs) epoch.announce(added, this.context);
    if (added.length > 0 && !this.election) this.watch?.notice(added);
  }

  onCell(left: number): void {
    this.treeContext.own.update([]);
    for (const epoch of this.epochs) epoch.changeCell(left, this.tools.host.cell, this.context);
  }

  onLink(port: number, up: boolean): void {
    // An election would wait for ever for a neighbour whose battery has run out. Trees that are founded apart merge.
    if (this.election && !up) this.open(this.environment.newestEpoch).begin();
    for (const epoch of this.epochs) epoch.link(port, up, this.context);
    if (!up) this.watch?.linkDown(port);
  }

  onMail(mail: Mail): void {
    const { context } = this;
    const first = mail.words[mail.start];
    switch (mail.kind) {
      case kinds.ELECT:
      case kinds.VOTE:
        this.election?.receive(mail, context);
        break;
      case kinds.ALONE:
        if (!this.newest) this.open(this.environment.newestEpoch).begin();
        break;
      case kinds.OPEN:
        if (!this.epochNumbered(first)) this.open(first).begin();
        break;
      case kinds.NOTICE:
      case kinds.REQUEST:
      case kinds.PERIOD_OVER:
        if (this.newest) this.watch?.receive(mail, this.newest, this.isDraining, context);
        break;
      default:
        if (!kinds.isForAdvertiser(mail.kind) && this.isNewEpoch(first)) this.open(first);
        this.epochNumbered(first)?.receive(mail, context);
    }
  }

  flush(): void {
    const { context } = this;
    if (this.election?.flush(context)) this.open(this.environment.newestEpoch).begin();
    for (const epoch of this.epochs) epoch.flush(context, epoch === this.newest);
    if (this.newest) this.watch?.flush(this.newest, context);
  }

  /** §3.3: a node answers from its own streams, and forwards over each link that is an α-match. */
  onQuery(query: HandledQuery): void {
    if (query.share) this.takeShare(query, query.share);
    // A cache relearns from queries that go everywhere.
    else if (query.isNew && query.limit !== undefined && !this.tables.learns) this.askInShares(query, query.limit);
    else if (query.environment.settings.routes === 'tree' || query.isFirstSight()) {
      query.answer();
      if (query.isNew) this.ask(query, (): void => this.forward(query));
      else this.forward(query);
    }
  }

  onQuiet(): void {
    for (const epoch of this.epochs.splice(0, this.epochs.length - 1)) epoch.free();
    this.oldestEpoch = this.newest?.number ?? 0;
    this.newest?.rest();
  }

  onCrash(): void {
    for (const epoch of this.epochs) epoch.free();
  }

  state(): NodeState {
    const state = { entries: 0, bytes: 0, digest: 0 };
    for (const { table, treeIndex } of this.serving) {
      const { entries, bytes, digest } = table.measure(this.context.portCount);
      state.entries += entries;
      state.bytes += bytes;
      state.digest = (state.digest + Math.imul(digest, 2 * treeIndex + 1)) | 0;
    }
    return state;
  }

  standing(): Standing | undefined {
    const { serving, context } = this;
    const epoch = serving.length > 0 && this.epochNumbered(Math.min(...serving.map((tree): number => tree.epoch)));
    if (!epoch) return undefined;
    const parentIn = ({ isRoot, parent }: Overlay): number => (isRoot ? -1 : context.peer(parent));
    const { lead } = epoch;
    return {
      epoch: epoch.number,
      parent: parentIn(lead),
      isSuperPeer: lead.isRoot || lead.isSuperPeer,
      trees: serving.map(({ treeIndex, overlay }) => ({ treeIndex, parent: parentIn(overlay) })),
    };
  }

  epochNumbers(): number[] {
    return this.epochs.map(({ number }): number => number);
  }

  tableHandles(): TableHandle[] {
    return this.serving.map(
      ({ epoch, treeIndex, table }): TableHandle => ({ epoch, treeIndex, regions: table.regions() }),
    );
  }

  pack(): PackedNode | undefined {
    const { newest, oldestEpoch, watch, treeContext } = this;
    return newest && { epoch: newest.pack(), oldestEpoch, watch: watch?.pack(), signing: treeContext.own.state };
  }

  unpack({ epoch, oldestEpoch, watch, signing }: PackedNode): void {
    this.newest = new Epoch(epoch.number, this.environment.space(epoch.number), this.treeContext, epoch);
    this.epochs = [this.newest];
    this.oldestEpoch = oldestEpoch;
    this.treeContext.own.state = signing;
    if (watch) this.watch?.unpack(watch);
  }

  protected treeOf(epoch: number, id = 0): Tree | undefined {
    return this.epochNumbered(epoch)?.tree(id);
  }

  private epochNumbered(number: number): Epoch | undefined {
    return this.newest?.number === number ? this.newest : this.epochs.find((epoch): boolean => epoch.number === number);
  }

  private isNewEpoch(number: number): boolean {
    return number >= this.oldestEpoch && !this.epochNumbered(number) && this.environment.hasEpoch(number);
  }

  private askInShares(query: HandledQuery, limit: number): void {
    const own = query.ownMatches().slice(0, limit);
    query.answerWith(own);
    if (own.length < limit) this.ask(query, (): void => this.beginDealing(query, 0, []).begin(query, limit, own));
  }

  private takeShare(query: HandledQuery, share: Share): void {
    const known = this.environment.dealings.of(query.id).get(this.dealingKey(query));
    if (known || !isReport(share))
      (known ?? this.beginDealing(query, share.depth, query.ownMatches())).take(query, share);
  }

  /** A node that has crashed since remembers nothing. */
  private dealingKey({ epoch, tree }: HandledQuery): string {
    return `${this.context.node},${this.bornAt},${epoch},${tree}`;
  }

  /** The way to the parent comes last, since it leads away from the matches that are near. */
  private beginDealing(query: HandledQuery, depth: number, own: number[]): Dealing {
    const { dealings, settings } = this.environment;
    const pairs = depth < settings.queryHops ? [...this.linksFor(query).view()] : [];
    const parent = this.treeOf(query.epoch, query.tree)?.overlay.parent;
    const ports = pairs.filter((_, index): boolean => index % 2 === 1);
    ports.sort((one, other): number => Number(one === parent) - Number(other === parent));
    const dealing = new Dealing(query.approach(), depth, own, ports);
    dealings.of(query.id).set(this.dealingKey(query), dealing);
    return dealing;
  }

  /** Calls `send` with the query set for each of the trees that it takes. */
  private ask(query: HandledQuery, send: () => void): void {
    const { settings } = this.environment;
    for (const [copy, tree] of nearestTrees(this.serving, query.words, settings.copies).entries()) {
      if (copy === 0 || tree.epoch !== query.epoch) query.code(tree.space.codebook, copy === 0);
      if (settings.electsRoots) query.takeTree(tree.id);
      send();
    }
  }

  protected forward(query: HandledQuery): void {
    query.forwardEach(this.linksFor(query));
  }

  /** Pairs of a member and a port. Where the answer cache has the tree's table, this reads nothing of the node itself. */
  private linksFor(query: HandledQuery): IntList {
    const { context, epoch, tree: id } = query;
    const { answers } = query.environment;
    onward.clear();
    if ((query.needed > 0 || query.hasCircle) && answers.hasTable(context.node, epoch, id))
      answers.route(context.node, id, context.portCount, query, query.cameBy, onward);
    else this.route(query, this.treeOf(epoch, id));
    return onward;
  }

  private route(query: HandledQuery, tree: Tree | undefined): void {
    if (query.epoch < this.oldestEpoch) this.context.count(OUTDATED_QUERIES, query.count);
    if (!tree) return;
    const { node, portCount } = this.context;
    const { answers, settings } = this.environment;
    const { table, overlay, id } = tree;
    const parent = settings.advertise === 'rootward' ? overlay.parent : NO_PORT;
    if (query.needed === 0 && !this.tables.listsStreams && (!query.hasCircle || this.tables.learns)) {
      // It needs none of its terms, so for all that the table knows, it matches every stream.
      for (const [port, link] of overlay.links.entries())
        if (port !== query.cameBy && (settings.routes === 'paper' || isInTree(link))) goOn(0, port);
    } else if (table.route) {
      for (let member = 0; member < query.count; member++) {
        table.route(query.wordsOf(member), portCount, query.cameBy, routed);
        for (let port = routed.next(0); port >= 0; port = routed.next(port + 1)) goOn(member, port);
        if (parent !== NO_PORT && parent !== query.cameBy) goOn(member, parent);
      }
    } else {
      answers.setTable(node, tree.epoch, id, table, portCount, parent);
      answers.route(node, id, portCount, query, query.cameBy, onward);
    }
  }

  private open(number: number): Epoch {
    const epoch = new Epoch(number, this.environment.space(number), this.treeContext);
    this.election = undefined;
    this.epochs = [...this.epochs, epoch].toSorted((first, second): number => first.number - second.number);
    this.newest = this.epochs.at(-1);
    if (this.epochs.length > 1) this.context.restWhenQuiet();
    // Under a steady load the network is never quiet. A table goes all the same once two later ones have settled.
    if (this.epochs.length > 3 && this.epochs[2].number <= this.environment.settledEpoch && epoch !== this.epochs[0]) {
      this.epochs.shift()?.free();
      this.oldestEpoch = this.epochs[0].number;
    }
    return epoch;
  }
}
