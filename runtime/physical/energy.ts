import type { Network } from '../network/network.js';
import type { FloatList } from '../support/float-list.js';
import { roundUp } from '../support/ticks.js';
import { backlogOf, unitsWaiting } from './queue.js';
import {
  BATTERY_JOULES,
  EMPTY_JOULES,
  emptyAt,
  type HardwareData,
  IDLE_JOULES_PER_TICK,
  IDLE_SINCE,
  LINK_FIELDS,
  LISTEN_JOULES_PER_TICK,
  NODE_FIELDS,
  RECEIVE_JOULES,
  SEND_JOULES,
  USED_JOULES,
} from './records.js';
import { HAS_SEND_JOULES, joulesPerByte } from './traits.js';

const NEVER = Number.POSITIVE_INFINITY;

/** What is left out stays as it is. */
export interface EnergyLimits {
  idleWatts?: number;
  sendJoulesPerByte?: number;
  receiveJoulesPerByte?: number;
  batteryJoules?: number;
}

interface Owner {
  readonly network: Network;
  readonly ticksPerSecond: number;
  share(): HardwareData;
}

/** What nodes draw, and when their batteries run out, as the main thread reckons it between runs. */
export class Energy {
  /** The batteries that have run out, in order. */
  readonly deaths: { node: number; tick: number }[] = [];
  hasByteCosts = false;
  private hasBatteries = false;

  constructor(
    private readonly hardware: Owner,
    private readonly links: FloatList,
    private readonly nodes: FloatList,
    private readonly clock: { readonly now: number },
  ) {}

  /** If so, any tick may be a node's last. */
  get canTrafficEmptyBattery(): boolean {
    return this.hasBatteries && this.hasByteCosts;
  }

  /** `listenWatts` is a sleeper's draw, spread evenly over its period. A battery that is named is a new one. */
  limit(node: number, limits: EnergyLimits, listenWatts: number | undefined): void {
    const { ticksPerSecond } = this.hardware;
    const { idleWatts, sendJoulesPerByte, receiveJoulesPerByte, batteryJoules } = limits;
    const nodes = this.nodes.values;
    const at = node * NODE_FIELDS;
    this.bookIdling(node);
    if (idleWatts !== undefined)
      nodes[at + IDLE_JOULES_PER_TICK] = idleWatts / ticksPerSecond + nodes[at + LISTEN_JOULES_PER_TICK];
    if (listenWatts !== undefined) {
      const idling = Math.max(0, nodes[at + IDLE_JOULES_PER_TICK] - nodes[at + LISTEN_JOULES_PER_TICK]);
      nodes[at + LISTEN_JOULES_PER_TICK] = listenWatts / ticksPerSecond;
      nodes[at + IDLE_JOULES_PER_TICK] = idling + nodes[at + LISTEN_JOULES_PER_TICK];
    }
    if (sendJoulesPerByte !== undefined) nodes[at + SEND_JOULES] = sendJoulesPerByte;
    if (receiveJoulesPerByte !== undefined) nodes[at + RECEIVE_JOULES] = receiveJoulesPerByte;
    if (sendJoulesPerByte || receiveJoulesPerByte) this.hasByteCosts = true;
    if (batteryJoules === undefined) return;
    nodes[at + BATTERY_JOULES] = batteryJoules;
    this.hasBatteries ||= Number.isFinite(batteryJoules);
    this.refill(node);
  }

  /** In its whole life, up to now. A battery gives no more than it holds. */
  joulesUsed(node: number): number {
    return Math.min(this.joulesBy(node, this.clock.now), this.nodes.values[node * NODE_FIELDS + EMPTY_JOULES]);
  }

  idleWatts(node: number): number {
    return this.nodes.values[node * NODE_FIELDS + IDLE_JOULES_PER_TICK] * this.hardware.ticksPerSecond;
  }

  joulesLeft(node: number): number {
    return this.nodes.values[node * NODE_FIELDS + EMPTY_JOULES] - this.joulesUsed(node);
  }

  /** What is left of a node's battery, if it has one. */
  batteryShare(node: number): number | undefined {
    const joules = this.hardware.share().nodes[node * NODE_FIELDS + BATTERY_JOULES];
    return Number.isFinite(joules) ? this.joulesLeft(node) / joules : undefined;
  }

  /** The tick at which the first battery is empty, if no node sends or receives. */
  nextDeath(): number {
    const { nodeCount } = this.hardware.network;
    let first = NEVER;
    for (let node = 0; this.hasBatteries && node < nodeCount; node++) first = Math.min(first, this.deathOf(node));
    return first;
  }

  /** Crashes the nodes whose batteries are empty, and returns whether there were any. */
  crashEmptyNodes(): boolean {
    const { network } = this.hardware;
    const before = this.deaths.length;
    for (let node = 0; this.hasBatteries && node < network.nodeCount; node++) {
      if (this.deathOf(node) > this.clock.now) continue;
      this.deaths.push({ node, tick: this.clock.now });
      network.setAlive(node, false);
    }
    return this.deaths.length > before;
  }

  nodeStarted(node: number): void {
    this.nodes.values[node * NODE_FIELDS + IDLE_SINCE] = this.clock.now;
    this.refill(node);
  }

  nodeStopped(node: number): void {
    const nodes = this.nodes.values;
    const at = node * NODE_FIELDS;
    const idling = nodes[at + IDLE_JOULES_PER_TICK] * (this.clock.now - nodes[at + IDLE_SINCE]);
    nodes[at + USED_JOULES] = Math.min(nodes[at + USED_JOULES] + idling, nodes[at + EMPTY_JOULES]);
  }

  /** Bytes are charged as they join a link's queue, and these will never leave it. */
  refundUnsent(node: number, direction: number): void {
    this.nodes.values[node * NODE_FIELDS + USED_JOULES] -= this.unsentJoules(node, direction, this.clock.now);
  }

  /** What the bytes that are left in a link's queue after a tick have been charged. */
  private unsentJoules(node: number, direction: number, tick: number): number {
    const bytes = unitsWaiting(this.links.values, direction * LINK_FIELDS, tick);
    return bytes && bytes * joulesPerByte(this.hardware.share(), direction, HAS_SEND_JOULES, node, SEND_JOULES);
  }

  /** By the end of a tick from now on, without more traffic. */
  private joulesBy(node: number, tick: number): number {
    const { network } = this.hardware;
    const nodes = this.nodes.values;
    const at = node * NODE_FIELDS;
    if (!network.isAlive(node)) return nodes[at + USED_JOULES];
    let unsent = 0;
    for (let port = 0; this.hasByteCosts && port < network.portCount(node); port++)
      unsent += this.unsentJoules(node, network.directionOf(network.endOf(node, port)), tick);
    const idling = nodes[at + IDLE_JOULES_PER_TICK] * (tick - nodes[at + IDLE_SINCE]);
    return nodes[at + USED_JOULES] + idling - unsent;
  }

  /** Bytes cost energy as they leave, so the end may come while a link's queue is being sent. */
  private deathOf(node: number): number {
    const { network } = this.hardware;
    if (!network.isAlive(node)) return NEVER;
    const nodes = this.nodes.values;
    let earliest = emptyAt(nodes, node * NODE_FIELDS, this.clock.now);
    if (earliest === NEVER || !this.hasByteCosts) return earliest;
    let latest = earliest;
    for (let port = 0; port < network.portCount(node); port++) {
      const at = network.directionOf(network.endOf(node, port)) * LINK_FIELDS;
      latest = Math.max(latest, earliest + roundUp(backlogOf(this.links.values, at, earliest)));
    }
    while (earliest < latest) {
      const middle = earliest + Math.floor((latest - earliest) / 2);
      if (this.joulesBy(node, middle) >= nodes[node * NODE_FIELDS + EMPTY_JOULES]) latest = middle;
      else earliest = middle + 1;
    }
    return earliest;
  }

  private bookIdling(node: number): void {
    if (!this.hardware.network.isAlive(node)) return;
    const nodes = this.nodes.values;
    const at = node * NODE_FIELDS;
    nodes[at + USED_JOULES] += nodes[at + IDLE_JOULES_PER_TICK] * (this.clock.now - nodes[at + IDLE_SINCE]);
    nodes[at + IDLE_SINCE] = this.clock.now;
  }

  private refill(node: number): void {
    const nodes = this.nodes.values;
    nodes[node * NODE_FIELDS + EMPTY_JOULES] =
      this.joulesBy(node, this.clock.now) + nodes[node * NODE_FIELDS + BATTERY_JOULES];
  }
}
