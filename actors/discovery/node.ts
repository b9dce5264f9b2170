import type { Context, Mail } from '../../runtime/program/actor.js';
import { hasAny } from '../coding/common.js';
import { codeQuery, EPOCH } from '../coding/query-words.js';
import { type Environment, message } from '../node/environment.js';
import * as kinds from '../node/kinds.js';
import type { BuiltInNode, NodeActor, Standing, TableHandle } from '../node/node-actor.js';
import type { HandledQuery } from '../node/queries/handled-query.js';
import { MEMO_WIDTH } from '../node/queries/memo.js';
import type { NodeState } from '../node/scheme.js';
import type { TableKind } from '../node/scheme-entry.js';
import { electsRoots } from '../node/settings.js';
import { CODEBOOK_LOOK_UPS } from '../node/upkeep.js';
import { Election } from '../overlay/election.js';
import type { Overlay } from '../overlay/overlay.js';
import { isInTree } from '../overlay/overlay.js';
import { bitsMatching } from '../table/matching.js';
import { PortSet } from '../table/port-set.js';
import type { Table } from '../table/table.js';
import { Epoch, type PackedEpoch } from './epoch.js';
import type { SigningState } from './own-streams.js';
import { OwnStreams } from './own-streams.js';
import type { Ground, Tree } from './tree.js';
import { nearestTrees, servingTree } from './tree-choice.js';
import type { PackedWatch } from './triggers.js';
import { TriggerWatch } from './triggers.js';

interface PackedNode {
  epoch: PackedEpoch;
  oldestEpoch: number;
  watch: PackedWatch | undefined;
  signing: SigningState | undefined;
}

/** A memo pays once a node has had this many queries without a change. */
const QUERIES_FOR_MEMO = 3;

/** Where roots are elected, a query names its tree in this note. */
const TREE_NOTE = 0;

const onward = new PortSet();

/** The paper's node, under every kind of table: it keeps a routing table by advertisements, and forwards queries by it. */
export class DiscoveryNode implements BuiltInNode {
  protected readonly environment: Environment;
  protected readonly context: Context;
  /** Oldest first. */
  private epochs: Epoch[] = [];
  private newest: Epoch | undefined = undefined;
  /** Unless roots are elected: the newest epoch's only tree, which nearly every query takes. */
  private usual: Tree | undefined = undefined;
  private readonly ground: Ground;
  /** Epochs below this one have drained here. */
  private oldestEpoch = 0;
  /** Since its last upkeep. */
  private steadyQueries = 0;
  private election: Election | undefined = undefined;
  private readonly watch: TriggerWatch | undefined;

  constructor(
    private readonly tools: NodeActor,
    private readonly tables: TableKind<unknown>,
  ) {
    this.environment = tools.environment;
    this.context = tools.context;
    const { settings } = this.environment;
    const { triggers, repair, clusterSize, rebalance, signatureBits } = settings;
    this.ground = {
      context: this.context,
      settings,
      tables,
      rules: { repair, clusterSize, rebalance, surveys: electsRoots(settings) },
      own: new OwnStreams(tools.host, this.context.node, signatureBits, tables.listsStreams ?? false),
    };
    this.watch = Object.keys(triggers).length > 0 ? new TriggerWatch(triggers, tools.host) : undefined;
  }

  /** The trees that the node asks its own queries in, by slot. */
  private get serving(): Tree[] {
    const trees: Tree[] = [];
    for (let slot = 0; slot < this.environment.settings.trees; slot++) {
      const tree = servingTree(this.epochs, slot);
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

  onStreams(added: readonly number[]): void {
    this.ground.own.update(added);
    for (const epoch of this.epochs) epoch.announce(added, this.context);
    if (added.length > 0 && !this.election) this.watch?.notice(added);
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
      case kinds.COVER:
      case kinds.ADVERT:
        this.epochNumbered(first)?.receive(mail, context);
        break;
      default:
        if (first >= this.oldestEpoch && !this.epochNumbered(first)) this.open(first);
        this.epochNumbered(first)?.receive(mail, context);
    }
  }

  flush(): void {
    const { context } = this;
    this.steadyQueries = 0;
    if (this.election?.flush(context)) this.open(this.environment.newestEpoch).begin();
    for (const epoch of this.epochs) epoch.flush(context, epoch === this.newest);
    this.keepUsualTree();
    if (this.newest) this.watch?.flush(this.newest, context);
  }

  onQuery(query: HandledQuery): void {
    if (this.environment.settings.routes === 'paper' && !query.isFirstSight()) return;
    if (query.isNew) {
      this.ask(query);
      return;
    }
    const tree = this.treeOf(query.words[EPOCH], this.ground.rules.surveys ? query.note(TREE_NOTE) : 0);
    this.answer(query);
    if (tree) this.forward(query, tree);
  }

  namedLinks(): number {
    return this.linksWhere((table, port): boolean => table.hasEntries(port));
  }

  linksCovering(code: number): number {
    return this.linksWhere((table, port): boolean => table.signatureFor(port, code) !== 0);
  }

  linksCoveringCommon(out: Uint16Array): void {
    const { annotations, codebook } = (this.usual as Tree).space;
    for (const [rank, descriptor] of annotations.common.ids.entries())
      out[rank] = this.linksCovering(codebook.codes[descriptor] ?? 0);
  }

  private linksWhere(test: (table: Table, port: number) => boolean): number {
    let links = 0;
    for (let port = 0; port < this.context.portCount; port++)
      if (test((this.usual as Tree).table, port)) links |= 1 << port;
    return links;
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
    for (const { table, slot } of this.serving) {
      const { entries, bytes, digest } = table.measure(this.context.portCount);
      state.entries += entries;
      state.bytes += bytes;
      state.digest = (state.digest + Math.imul(digest, 2 * slot + 1)) | 0;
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
      trees: serving.map(({ slot, overlay }) => ({ slot, parent: parentIn(overlay) })),
    };
  }

  tableHandles(): TableHandle[] {
    return this.serving.map(({ epoch, slot, table }): TableHandle => ({ epoch, slot, regions: table.regions() }));
  }

  pack(): PackedNode | undefined {
    const { newest, oldestEpoch, watch, ground } = this;
    return newest && { epoch: newest.pack(), oldestEpoch, watch: watch?.pack(), signing: ground.own.state };
  }

  unpack({ epoch, oldestEpoch, watch, signing }: PackedNode): void {
    this.newest = new Epoch(epoch.number, this.environment.space(epoch.number), this.ground, epoch);
    this.epochs = [this.newest];
    this.oldestEpoch = oldestEpoch;
    this.ground.own.state = signing;
    if (watch) this.watch?.unpack(watch);
    this.keepUsualTree();
  }

  protected answer(query: HandledQuery): void {
    query.answer();
  }

  protected treeOf(epoch: number, id = 0): Tree | undefined {
    const { usual } = this;
    return usual?.epoch === epoch ? usual : this.epochNumbered(epoch)?.tree(id);
  }

  private epochNumbered(number: number): Epoch | undefined {
    return this.newest?.number === number ? this.newest : this.epochs.find((epoch): boolean => epoch.number === number);
  }

  private ask(query: HandledQuery): void {
    const { environment, context } = this;
    const code = ({ space }: Tree): void =>
      context.count(CODEBOOK_LOOK_UPS, codeQuery(query.words, space.codebook, environment.vocabulary));
    const trees = nearestTrees(this.serving, query.words, environment.settings.copies);
    if (trees.length > 0) {
      code(trees[0]);
      query.store(trees[0].space);
    }
    this.answer(query);
    for (const tree of trees) {
      if (tree.epoch !== query.words[EPOCH]) code(tree);
      if (this.ground.rules.surveys) {
        query.setNote(TREE_NOTE, tree.id);
        environment.probe.took(tree.slot);
      }
      this.forward(query, tree);
    }
  }

  protected forward(query: HandledQuery, tree: Tree): void {
    if (++this.steadyQueries % QUERIES_FOR_MEMO === 0) this.writeMemo();
    const { table } = tree;
    if (query.needed === 0 && !this.tables.listsStreams) this.routeEverywhere(tree, query.cameBy);
    else if (table.route) table.route(query.words, this.context.portCount, query.cameBy, onward);
    else {
      onward.reset(this.context.portCount);
      for (let port = 0; port < this.context.portCount; port++)
        if (port !== query.cameBy && bitsMatching(table, port, query.words) !== 0) onward.add(port);
    }
    for (let port = onward.next(0); port >= 0; port = onward.next(port + 1)) query.forward(port);
  }

  private writeMemo(): void {
    const { usual, tables, context } = this;
    const { memos, settings } = this.environment;
    const { routes, signatureBits } = settings;
    const routesByDescriptors = !tables.learns && !tables.listsStreams && routes === 'tree' && signatureBits === 0;
    if (!usual || !routesByDescriptors || context.portCount > MEMO_WIDTH || memos.has(context.node)) return;
    if (!hasAny(usual.space.annotations.common)) return;
    memos.write(context.node, this.tools.streams, usual.space, this);
  }

  /** A query that needs none of its terms matches every stream. */
  private routeEverywhere({ overlay }: Tree, cameBy: number): void {
    const allLinks = this.environment.settings.routes === 'paper';
    onward.reset(this.context.portCount);
    for (const [port, link] of overlay.links.entries())
      if (port !== cameBy && (allLinks || isInTree(link))) onward.add(port);
  }

  private keepUsualTree(): void {
    if (!this.ground.rules.surveys) this.usual = this.newest?.newest[0];
  }

  private open(number: number): Epoch {
    const epoch = new Epoch(number, this.environment.space(number), this.ground);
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
