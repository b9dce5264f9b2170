import { Crew, type CrewOptions } from './crew.js';
import { addOffer } from './mail/offers.js';
import { type Columns, NO_PORT, OUTSIDE, type Page, PagePool, tagOf } from './mail/page.js';
import { Counts } from './meters/counters.js';
import type { WorkerProfile } from './meters/profiler.js';
import type { Network, NetworkListener } from './network/network.js';
import { type Dealer, Partition, striped } from './network/partition.js';
import { Hardware } from './physical/hardware.js';
import { LINK_DOWN, LINK_UP, type Message } from './program/actor.js';
import { IntList, sharedFloats } from './support/int-list.js';
import { objectsBelow, snapshot, snapshotBytes } from './support/snapshot.js';
import { collectGarbageSooner } from './threads.js';
import type { Command, Limit, Packed, RunOutcome, Signal } from './workers/commands.js';

/** The threads of a larger run are ended, which is the sure way to get their memory back. */
const MOST_NODES_TO_SPARE_THREADS = 2000;
/** From here on, memory counts for more than the time that collections take. */
const NODES_TO_COLLECT_SOONER = 200_000;

const EMPTY: Message = { words: new Int32Array(0), length: 0 };

export interface EngineOptions<Shared> extends CrewOptions {
  /** The program's shared data. Workers get it anew whenever they are to run its code, so none can have it stale. */
  shared?: () => Shared;
  /** Deals nodes to workers; by default, in turn. */
  deal?: Dealer;
  /** Count each node's mail, for `balance`. */
  measureLoad?: boolean;
  /** Threads that have run a user's module keep it cached, so they are not handed on. */
  runsUsersCode?: boolean;
  /** With this, ticks are real time, and links and nodes can be given limits through `hardware`. */
  ticksPerMs?: number;
  /** Whether the program sends routed mail, which has to cross each link once links can slow or lose it. */
  routesMail?: boolean;
  /** Its actors never signal, and their direct mail takes no less than a link, so a window may span a link's delay. */
  mayLookAhead?: boolean;
}

/** A quiet moment that can be returned to, as often as is wanted, until it is released. */
export interface Saved {
  restore(): Promise<void>;
  release(): Promise<void>;
}

type Functions<Calls> = { [Name in keyof Calls]: (...values: never[]) => unknown };

/** Drives a program's actors on worker threads. Between runs, the caller may post mail and change the network. */
export class Engine<Shared, Calls extends Functions<Calls>> implements NetworkListener {
  now = 0;
  /** How often a checkpoint has been restored, and the messages that this has taken out of the counts. */
  restores = 0;
  undoneMessages = 0;
  readonly workers: number;
  /** Those that run no actors, and so can serve a call during a run. They are the last. */
  readonly idleWorkers: number;
  readonly hardware: Hardware | undefined;
  private readonly routesMail: boolean;
  private readonly mayLookAhead: boolean;
  /** Of any link since the network was last quiet. */
  private leastDelay = Number.POSITIVE_INFINITY;
  private readonly offers: IntList[];
  private readonly shared: (() => Shared) | undefined;
  private readonly runsUsersCode: boolean;
  private readonly partition: Partition;
  private load: Float64Array | undefined;
  private readonly crew: Crew;
  private readonly pages = new PagePool();
  private readonly mail: Page[][];
  private crashed: number[] = [];
  private linksFailed = false;
  private readonly checkpoints = new Set<number>();
  private nextCheckpoint = 0;

  /** Links that exist before the first run are simply there; later ones are announced to both ends. */
  constructor(
    readonly network: Network,
    {
      shared,
      deal = striped,
      measureLoad = false,
      runsUsersCode = false,
      ticksPerMs,
      routesMail = false,
      mayLookAhead = false,
      ...crewOptions
    }: EngineOptions<Shared>,
  ) {
    const { workers, steppers = workers } = crewOptions;
    this.workers = workers;
    this.idleWorkers = workers - steppers;
    this.shared = shared;
    this.runsUsersCode = runsUsersCode;
    this.routesMail = routesMail;
    this.mayLookAhead = mayLookAhead;
    this.hardware = ticksPerMs === undefined ? undefined : new Hardware(network, ticksPerMs, this, crewOptions.seed);
    this.partition = new Partition(steppers, deal);
    this.load = measureLoad ? new Float64Array(0) : undefined;
    this.mail = Array.from({ length: steppers }, (): Page[] => []);
    this.offers = this.mail.map((): IntList => new IntList());
    this.crew = new Crew(crewOptions);
  }

  workerOf(node: number): number {
    this.partition.extend(node + 1);
    return this.partition.workerOf[node];
  }

  /** Whether mail has been posted since the last run. */
  get hasMail(): boolean {
    return this.mail.some((pages): boolean => pages.length > 0);
  }

  /** Whether the workers have yet to learn of something. A node with no link crashes without any mail. */
  get hasNews(): boolean {
    return this.hasMail || this.crashed.length > 0;
  }

  /** Mail from outside the network, delivered in the next tick. */
  post(node: number, kind: number, message: Message = EMPTY, port: number = NO_PORT): void {
    const pages = this.mail[this.workerOf(node)];
    if (!pages.at(-1)?.fits(message.length)) pages.push(this.pages.next(pages.at(-1), message.length));
    pages[pages.length - 1].add(node, OUTSIDE, tagOf(kind, port), message.words, 0, message.length);
  }

  /** Mail from outside for a later tick of the next run, in the order of the ticks. If that run ends first, it is forgotten. */
  offer(tick: number, node: number, kind: number, message: Message): void {
    addOffer(this.offers[this.workerOf(node)], tick, node, kind, message);
  }

  /** Runs to the limit, or to the end of a tick in which an actor signalled, a battery ran out or a queue overflowed. */
  async run({
    until = Number.POSITIVE_INFINITY,
    stopWhenQuiet = true,
    stopAfterReliable,
  }: Partial<Limit> = {}): Promise<RunOutcome> {
    const { now, crashed, linksFailed, network, hardware, offers } = this;
    if (!network.listener && network.nodeCount >= NODES_TO_COLLECT_SOONER) collectGarbageSooner();
    network.listener = this;
    const shared = this.shared?.();
    this.partition.extend(network.nodeCount);
    if (this.load && this.load.length < network.nodeCount) {
      const load = sharedFloats(2 * network.nodeCount);
      load.set(this.load);
      this.load = load;
    }
    const partition = { workerOf: this.partition.workerOf, laneOf: this.partition.laneOf };
    const anyMail = this.hasMail;
    const common = {
      now,
      hardware: hardware?.share(),
      hasLinkLayer: hardware !== undefined || (this.routesMail && network.hasHadPoorLinks),
      windowTicks: this.windowTicks(),
      until: Math.min(until, hardware?.energy.nextDeath() ?? until),
      stopWhenQuiet,
      stopAfterReliable,
      crashed,
      linksFailed,
      anyMail,
      partition,
      load: this.load,
      network: network.share(),
    };
    const replies = this.mail.map((pages, worker): Promise<RunOutcome> => {
      const mail = pages.map((page): Columns => page.columns());
      const own = offers[worker].view().slice();
      offers[worker].clear();
      const reply = this.crew.ask<RunOutcome>(worker, { type: 'run', ...common, mail, offers: own }, shared);
      for (const page of pages.splice(0)) this.pages.give(page);
      return reply;
    });
    this.crashed = [];
    this.linksFailed = false;
    const outcomes = await Promise.all(replies);
    this.now = outcomes[0].now;
    const signals = outcomes.flatMap((outcome): Signal[] => outcome.signals);
    if (outcomes[0].quiet) {
      this.leastDelay = Number.POSITIVE_INFINITY;
      hardware?.rest();
    }
    const isOverloaded = outcomes.some((outcome): boolean => outcome.isOverloaded);
    const hasDeaths = !isOverloaded && (hardware?.energy.crashEmptyNodes() ?? false);
    return {
      now: this.now,
      quiet: outcomes[0].quiet && !hasDeaths,
      signals: signals.sort((first, second): number => first.node - second.node),
      reliableUntil: hasDeaths ? this.now + 1 : outcomes[0].reliableUntil,
      isOverloaded,
    };
  }

  /** Calls one of the program's functions on every worker. */
  call<Name extends keyof Calls & string>(
    name: Name,
    ...values: Parameters<Calls[Name]>
  ): Promise<ReturnType<Calls[Name]>[]> {
    return this.askAll({ type: 'call', name, values });
  }

  /** The same on the last so many workers, each with a value of its own. */
  callEach<Name extends keyof Calls & string>(
    name: Name,
    values: readonly Parameters<Calls[Name]>[0][],
  ): Promise<ReturnType<Calls[Name]>[]> {
    const [first, shared] = [this.workers - values.length, this.shared?.()];
    return Promise.all(
      values.map((value, index) =>
        this.crew.ask<ReturnType<Calls[Name]>>(first + index, { type: 'call', name, values: [value] }, shared),
      ),
    );
  }

  /** What each worker has measured since the last call. */
  takeProfile(): Promise<WorkerProfile[]> {
    return this.askAll({ type: 'profile' });
  }

  /**
   * Evens out the mail that the workers have had so far, by moving actors while the network is quiet. What an actor has
   * in a shared heap stays where it is. Returns how many moved.
   */
  async balance(): Promise<number> {
    // A checkpoint's copies are with the workers that had the actors.
    if (this.checkpoints.size > 0) return 0;
    const { workerOf } = this.partition;
    const moves = new Map(this.partition.movesToBalance(this.load ?? []));
    const leaving = (worker: number): number[] =>
      [...moves.keys()].filter((node): boolean => workerOf[node] === worker);
    const released = await this.crew.askEach<Packed[]>(
      (worker) => ({ type: 'release', nodes: leaving(worker) }),
      this.shared?.(),
    );
    const moving = released.flat();
    for (const [node] of moving) workerOf[node] = moves.get(node) as number;
    await this.crew.askEach((worker) => ({
      type: 'adopt',
      actors: moving.filter(([node]) => workerOf[node] === worker),
    }));
    return moving.length;
  }

  /**
   * Saves the actors, the clock, pending timers, the network and its hardware. The network must be quiet now, and need not
   * be when it is restored. What is shared with the workers is for the caller to restore.
   */
  async checkpoint(): Promise<Saved> {
    const { now, leastDelay } = this;
    const id = this.nextCheckpoint++;
    const restoreNetwork = snapshot(this.networkObjects());
    this.checkpoints.add(id);
    await this.askAll({ type: 'takeCheckpoint', id });
    return {
      restore: async (): Promise<void> => {
        const sent = this.counts().messages();
        restoreNetwork();
        this.now = now;
        this.leastDelay = leastDelay;
        this.crashed = [];
        for (const offers of this.offers) offers.clear();
        this.linksFailed = false;
        for (const pages of this.mail) pages.length = 0;
        this.restores++;
        // The actors are still those of the other future, and must be copied beside the shared data that they refer to.
        await this.crew.askEach(() => ({ type: 'restoreCheckpoint', id }));
        this.undoneMessages += sent - this.counts().messages();
      },
      release: async (): Promise<void> => {
        if (this.checkpoints.delete(id) && !this.crew.hasEnded) await this.askAll({ type: 'releaseCheckpoint', id });
      },
    };
  }

  /** Roughly the most that a checkpoint taken now could come to. */
  async checkpointBytes(): Promise<number> {
    const ofWorkers = await this.askAll<number>({ type: 'checkpointBytes' });
    return ofWorkers.reduce((sum, bytes): number => sum + bytes, snapshotBytes(this.networkObjects()));
  }

  counts(): Counts {
    return Counts.of(this.crew.counters);
  }

  /** See `Crew.abort`. */
  abort(reason: Error): void {
    this.crew.abort(reason);
  }

  close(): Promise<void> {
    return this.crew.close(!this.runsUsersCode && this.network.nodeCount <= MOST_NODES_TO_SPARE_THREADS);
  }

  linkChanged(node: number, port: number, up: boolean): void {
    this.linksFailed ||= !up;
    if (!up) this.hardware?.linkFailed(node, port);
    this.post(node, up ? LINK_UP : LINK_DOWN, EMPTY, port);
  }

  nodeChanged(node: number, alive: boolean): void {
    if (!alive) this.crashed.push(node);
    this.hardware?.nodeChanged(node, alive);
  }

  caughtUpAt(node: number): number {
    return Math.max(this.now + 1, this.hardware?.lastServiceAt(node) ?? 0);
  }

  directionRenewed(direction: number): void {
    this.hardware?.renewLink(direction);
  }

  private networkObjects(): object[] {
    return objectsBelow([this.network, this.hardware], new Set([this]));
  }

  private windowTicks(): number {
    const { hardware, network } = this;
    if (!hardware || !this.mayLookAhead) return 1;
    this.leastDelay = Math.min(this.leastDelay, network.leastDelay());
    return hardware.energy.canTrafficEmptyBattery || hardware.hasRadios ? 1 : this.leastDelay;
  }

  private askAll<Value>(command: Command): Promise<Value[]> {
    return this.crew.askEach(() => command, this.shared?.());
  }
}
