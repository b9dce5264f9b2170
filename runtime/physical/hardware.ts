import type { Network } from '../network/network.js';
import { mix } from '../support/bits.js';
import { FloatList } from '../support/float-list.js';
import { Energy, type EnergyLimits } from './energy.js';
import { abandon, backlogOf, CAPACITY, DROPPED, lastTickOf, messagesWaiting, SINCE, TICKS_PER_UNIT } from './queue.js';
import {
  BATTERY_JOULES,
  EARLIER_LINKS,
  EMPTY_JOULES,
  FRAME_BYTES,
  type HardwareData,
  LINK_FIELDS,
  LISTEN_TICKS,
  NODE_FIELDS,
  OVERHEAD_BYTES,
  SLEEP_PERIOD,
  SLEEP_PHASE,
  UPLINK_FREE_AT,
  UPLINK_TICKS,
  UPLINK_TICKS_PER_BYTE,
} from './records.js';
import { TraitTable } from './trait-table.js';
import type { LinkTraits } from './traits.js';
import { LINK_SILENT_UNTIL, SPREADING_FACTOR, TRAIT_FIELDS, WAITING } from './traits.js';

const CENTURY_SECONDS = 100 * 365.25 * 86_400;
/** A node counts its other draws from 0. */
const PHASE_DRAW = -1;

/** What is left out stays as it is. Infinity is no limit. */
export interface LinkLimits extends LinkTraits {
  bitsPerSecond?: number;
  queueBytes?: number;
  frameBytes?: number;
  overheadBytes?: number;
}

export interface Sleep {
  everyMs: number;
  listenMs: number;
  /** While it listens. */
  watts: number;
}

export interface NodeLimits extends EnergyLimits {
  /** Null is a node that is always awake. */
  sleep?: Sleep | null;
  bitsPerSecond?: number;
  messagesPerSecond?: number;
  queueMessages?: number;
}

/** A node, or with `to` the direction of a link. */
export interface Backlog {
  node: number;
  to: number | undefined;
  messages: number;
  /** Nobody can tell how long those that wait for the air will take. */
  seconds: number | undefined;
}

/** The hardware as the main thread holds it between runs. */
export class Hardware {
  readonly energy: Energy;
  readonly ticksPerSecond: number;
  readonly traits: TraitTable;
  /** By the links whose records have gone to others. */
  droppedByEarlierLinks = 0;
  private readonly links = new FloatList();
  private readonly nodes = new FloatList();
  private mayHaveIdleWork = false;
  private hasOverhead = false;

  constructor(
    readonly network: Network,
    readonly ticksPerMs: number,
    private readonly clock: { readonly now: number },
    private readonly seed: number,
  ) {
    this.traits = new TraitTable(network, ticksPerMs);
    this.ticksPerSecond = 1000 * ticksPerMs;
    this.energy = new Energy(this, this.links, this.nodes, clock);
  }

  get hasRadios(): boolean {
    return this.traits.radios.count > 0;
  }

  /** Links and nodes that are new have no limits. */
  share(): HardwareData {
    const { links, nodes, network, traits } = this;
    while (links.length < network.directionLimit * LINK_FIELDS) this.liftLimits(links.extend(LINK_FIELDS));
    while (nodes.length < network.nodeCount * NODE_FIELDS) {
      const at = nodes.extend(NODE_FIELDS);
      for (const field of [CAPACITY, BATTERY_JOULES, EMPTY_JOULES]) nodes.values[at + field] = Number.POSITIVE_INFINITY;
    }
    return {
      links: links.values,
      nodes: nodes.values,
      traits: traits.share(),
      radios: this.hasRadios ? traits.radios.records.values : undefined,
      version: network.version + traits.version,
      ticksPerMs: this.ticksPerMs,
      hasOverhead: this.hasOverhead,
      hasByteCosts: this.energy.hasByteCosts,
      mostTicks: CENTURY_SECONDS * this.ticksPerSecond,
    };
  }

  /** Of the direction that leaves by `end`. Messages that have joined its queue keep their times, unless they wait for the air. */
  limitLink(end: number, limits: LinkLimits): void {
    const { network } = this;
    const { bitsPerSecond, queueBytes, frameBytes, overheadBytes } = limits;
    const direction = network.directionOf(end);
    this.traits.set(network.peer(network.otherEnd(end)), direction, limits);
    if (limits.sendJoulesPerByte || limits.receiveJoulesPerByte) this.energy.hasByteCosts = true;
    const { links } = this.share();
    const at = direction * LINK_FIELDS;
    if (bitsPerSecond !== undefined) links[at + TICKS_PER_UNIT] = (8 * this.ticksPerSecond) / bitsPerSecond;
    if (queueBytes !== undefined) links[at + CAPACITY] = queueBytes;
    if (frameBytes !== undefined) links[at + FRAME_BYTES] = frameBytes;
    if (overheadBytes !== undefined) links[at + OVERHEAD_BYTES] = overheadBytes;
    if (overheadBytes) this.hasOverhead = true;
  }

  /** The record is as new, for the link that has taken its port. */
  renewLink(direction: number): void {
    const { links } = this.share();
    const at = direction * LINK_FIELDS;
    const earlier = links[at + EARLIER_LINKS];
    this.droppedByEarlierLinks += links[at + DROPPED];
    links.fill(0, at, at + LINK_FIELDS);
    links[at + EARLIER_LINKS] = earlier + 1;
    this.liftLimits(at);
    this.traits.clear(direction);
  }

  /** The tick by which a node has served all that is in its queue. */
  lastServiceAt(node: number): number {
    return lastTickOf(this.share().nodes, node * NODE_FIELDS);
  }

  limitNode(node: number, limits: NodeLimits): void {
    const { messagesPerSecond, queueMessages, bitsPerSecond, sleep } = limits;
    const { nodes } = this.share();
    const at = node * NODE_FIELDS;
    if (messagesPerSecond !== undefined) nodes[at + TICKS_PER_UNIT] = this.ticksPerSecond / messagesPerSecond;
    if (queueMessages !== undefined) nodes[at + CAPACITY] = queueMessages;
    if (sleep !== undefined) this.setSleep(node, sleep);
    if (bitsPerSecond !== undefined) nodes[at + UPLINK_TICKS_PER_BYTE] = (8 * this.ticksPerSecond) / bitsPerSecond;
    if (nodes[at + SLEEP_PERIOD] > 0 || nodes[at + UPLINK_TICKS_PER_BYTE] > 0) this.traits.use();
    const listenWatts = sleep ? (sleep.watts * sleep.listenMs) / sleep.everyMs : 0;
    this.energy.limit(node, limits, sleep === undefined ? undefined : listenWatts);
  }

  limitsOf(direction: number): LinkLimits {
    const { links } = this.share();
    const at = direction * LINK_FIELDS;
    return {
      queueBytes: links[at + CAPACITY],
      frameBytes: links[at + FRAME_BYTES],
      overheadBytes: links[at + OVERHEAD_BYTES],
      spreadingFactor: this.traits.get(direction, SPREADING_FACTOR) || null,
    };
  }

  sleepOf(node: number): { periodTicks: number; listenTicks: number } {
    const at = node * NODE_FIELDS;
    return { periodTicks: this.nodes.values[at + SLEEP_PERIOD], listenTicks: this.nodes.values[at + LISTEN_TICKS] };
  }

  /** Of a node, or of a direction of a link. */
  queueOf(kind: 'node' | 'link', index: number): { waiting: number; dropped: number } {
    const { nodes, links } = this.share();
    const [records, at] = kind === 'node' ? [nodes, index * NODE_FIELDS] : [links, index * LINK_FIELDS];
    const forAir = kind === 'link' ? this.traits.get(index, WAITING) : 0;
    return {
      waiting: Math.round(messagesWaiting(records, at, this.clock.now)) + forAir,
      dropped: records[at + DROPPED],
    };
  }

  linkFailed(node: number, port: number): void {
    const { network } = this;
    const [end, otherEnd] = network.bothEnds(node, port);
    this.abandonSending(node, end);
    this.abandonSending(network.peer(end), otherEnd);
    this.mayHaveIdleWork = true;
  }

  nodeChanged(node: number, alive: boolean): void {
    const { network, clock } = this;
    const { nodes } = this.share();
    const at = node * NODE_FIELDS;
    if (alive) {
      this.energy.nodeStarted(node);
      return;
    }
    abandon(nodes, at, clock.now);
    nodes[at + UPLINK_TICKS] -= Math.max(0, nodes[at + UPLINK_FREE_AT] - (clock.now + 1));
    nodes[at + UPLINK_FREE_AT] = 0;
    for (let port = 0; port < network.portCount(node); port++) this.abandonSending(node, network.endOf(node, port));
    this.energy.nodeStopped(node);
  }

  /** The network is quiet, so what a node's queue still counts was lost with a link. */
  rest(): void {
    for (let at = 0; this.mayHaveIdleWork && at < this.nodes.length; at += NODE_FIELDS)
      abandon(this.nodes.values, at, this.clock.now);
    this.mayHaveIdleWork = false;
  }

  /** The queue with the most messages, or one that would outlast the clock. It can be asked during a run, whose tick the queues then tell. */
  longestBacklog(): Backlog {
    const { network } = this;
    const { links, nodes } = this.share();
    let { now } = this.clock;
    for (let at = 0; at < this.links.length; at += LINK_FIELDS) now = Math.max(now, links[at + SINCE]);
    for (let at = 0; at < this.nodes.length; at += NODE_FIELDS) now = Math.max(now, nodes[at + SINCE]);
    let longest: Backlog = { node: 0, to: undefined, messages: 0, seconds: 0 };
    const isLonger = (messages: number, seconds: number): boolean =>
      (longest.seconds ?? 0) <= CENTURY_SECONDS && (messages > longest.messages || seconds > CENTURY_SECONDS);
    const consider = (records: Float64Array, at: number, node: number, to?: number): void => {
      const messages = messagesWaiting(records, at, now);
      if (isLonger(messages, backlogOf(records, at, now) / this.ticksPerSecond))
        longest = { node, to, messages, seconds: backlogOf(records, at, now) / this.ticksPerSecond };
    };
    for (let node = 0; node < network.nodeCount; node++) {
      consider(nodes, node * NODE_FIELDS, node);
      for (let port = 0; port < network.portCount(node); port++) {
        const end = network.endOf(node, port);
        const direction = network.directionOf(end);
        consider(links, direction * LINK_FIELDS, node, network.peer(end));
        const messages = this.traits.get(direction, WAITING);
        if (messages > longest.messages) longest = { node, to: network.peer(end), messages, seconds: undefined };
      }
    }
    return longest;
  }

  private setSleep(node: number, sleep: Sleep | null): void {
    const nodes = this.nodes.values;
    const at = node * NODE_FIELDS;
    this.traits.version++;
    nodes[at + SLEEP_PERIOD] = (sleep?.everyMs ?? 0) * this.ticksPerMs;
    nodes[at + LISTEN_TICKS] = (sleep?.listenMs ?? 0) * this.ticksPerMs;
    nodes[at + SLEEP_PHASE] = (nodes[at + SLEEP_PERIOD] * (mix(mix(this.seed, node), PHASE_DRAW) >>> 0)) / 2 ** 32;
  }

  private liftLimits(linkAt: number): void {
    for (const field of [CAPACITY, FRAME_BYTES]) this.links.values[linkAt + field] = Number.POSITIVE_INFINITY;
  }

  private abandonSending(node: number, end: number): void {
    const { links } = this.share();
    const direction = this.network.directionOf(end);
    const backlog = backlogOf(links, direction * LINK_FIELDS, this.clock.now);
    this.energy.refundUnsent(node, direction);
    const traits = this.traits.share();
    abandon(links, direction * LINK_FIELDS, this.clock.now, traits !== undefined);
    // The silence was for the last message of the queue.
    if (traits && backlog > 0) traits[direction * TRAIT_FIELDS + LINK_SILENT_UNTIL] = 0;
  }
}
