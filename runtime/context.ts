import type { Context, Message } from './actor.js';
import { mix } from './bits.js';
import type { Signal } from './commands.js';
import { CUSTOM, MESSAGES, RESENT } from './counters.js';
import { Distances } from './distances.js';
import { LOSS_SCALE, type NetworkView } from './network.js';
import type { Outbox } from './outbox.js';
import { NO_PORT, tagOf } from './page.js';

/** One context serves all of a worker's actors in turn. */
export class WorkerContext implements Context {
  node = 0;
  now = 0;
  /** The last arrival of any mail from this worker that keeps the network from being quiet. */
  busyUntil = 0;
  signals: Signal[] = [];
  readonly distances: Distances;
  readonly resting = new Set<number>();

  constructor(
    private readonly network: NetworkView,
    private readonly outbox: Outbox,
    private readonly counters: Float64Array,
    private readonly seed: number,
  ) {
    this.distances = new Distances(network);
  }

  get portCount(): number {
    return this.network.portCount(this.node);
  }

  peer(port: number): number {
    return this.network.peer(this.network.endOf(this.node, port));
  }

  isUp(port: number): boolean {
    return this.network.isUp(this.network.endOf(this.node, port));
  }

  send(port: number, kind: number, message: Message): void {
    const { network } = this;
    const end = network.endOf(this.node, port);
    if (!network.isUp(end)) return;
    this.counters[MESSAGES + kind]++;
    if (this.loses(end)) return;
    this.post(network.peer(end), tagOf(kind, network.peerPort(end)), this.now + network.delay(end), message);
  }

  sendReliably(port: number, kind: number, message: Message): number {
    const { network } = this;
    const end = network.endOf(this.node, port);
    if (!network.isUp(end)) return 0;
    let lost = 0;
    while (this.loses(end)) lost++;
    this.counters[MESSAGES + kind] += 1 + lost;
    this.counters[RESENT + kind] += lost;
    // Each loss is noticed when a round trip has passed with no acknowledgement.
    const arrival = network.inOrder(end, this.now + (1 + 2 * lost) * network.delay(end));
    this.post(network.peer(end), tagOf(kind, network.peerPort(end)), arrival, message);
    return 1 + lost;
  }

  distanceTo(node: number): number {
    return this.distances.between(this.node, node);
  }

  sendDirect(node: number, kind: number, message: Message, ticks = 1): void {
    this.counters[MESSAGES + kind]++;
    this.post(node, tagOf(kind, NO_PORT), this.after(ticks), message);
  }

  setTimer(ticks: number, kind: number, message: Message): void {
    this.post(this.node, tagOf(kind, NO_PORT), this.after(ticks), message);
  }

  setCalendarTimer(ticks: number, kind: number, message: Message): void {
    this.outbox.add(this.node, this.node, tagOf(kind, NO_PORT), this.after(ticks), message);
  }

  restWhenQuiet(): void {
    this.resting.add(this.node);
  }

  signal(values: number[]): void {
    this.signals.push({ node: this.node, values });
  }

  count(counter: number, amount: number): void {
    this.counters[CUSTOM + counter] += amount;
  }

  private after(ticks: number): number {
    if (!Number.isInteger(ticks) || ticks < 1) throw new RangeError(`mail takes 1 or more whole ticks, not ${ticks}`);
    return this.now + ticks;
  }

  private post(receiver: number, tag: number, arrival: number, message: Message): void {
    if (arrival > this.busyUntil) this.busyUntil = arrival;
    this.outbox.add(receiver, this.node, tag, arrival, message);
  }

  /** Hashes the node's own count of draws, so that the outcome is the same on any worker. */
  private loses(end: number): boolean {
    const loss = this.network.loss(end);
    if (loss === 0) return false;
    return (mix(mix(this.seed, this.node), this.network.nextDraw(this.node)) & (LOSS_SCALE - 1)) < loss;
  }
}
