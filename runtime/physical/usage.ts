// What links and nodes did between two moments.

import type { Energy } from './energy.js';
import type { Hardware } from './hardware.js';
import { busyTicksOf, DROPPED, LONGEST, REFUSED_TICKS } from './queue.js';
import {
  AIR_BUSY_TICKS,
  AIR_OFFERED_TICKS,
  COLLISIONS,
  MESSAGES_LOST,
  OCCUPIED_TICKS,
  RADIO_FIELDS,
  RETRIES,
  SILENT_TICKS,
} from './radios.js';
import { EARLIER_LINKS, LINK_FIELDS, NODE_FIELDS, TO_SLEEPER, UPLINK_TICKS } from './records.js';

/** By direction, or by node. */
export interface QueueUsage {
  busyTicks: Float64Array;
  /** In bytes on a link, and in messages at a node. */
  longest: Float64Array;
  dropped: Float64Array;
  /** The work that those would have been. */
  refusedTicks: Float64Array;
}

/** By radio: see radios.ts. */
const RADIO_COLUMNS = {
  airBusyTicks: AIR_BUSY_TICKS,
  airOfferedTicks: AIR_OFFERED_TICKS,
  occupiedTicks: OCCUPIED_TICKS,
  silentTicks: SILENT_TICKS,
  collisions: COLLISIONS,
  retries: RETRIES,
  lost: MESSAGES_LOST,
};

export type RadioUsage = Record<keyof typeof RADIO_COLUMNS, Float64Array>;

export interface Usage {
  radios: RadioUsage;
  /** By node: what its limit over all its links was offered. */
  uplinkTicks: Float64Array;
  /** By direction: the messages that it was offered for a node that sleeps. */
  toSleepers: Float64Array;
  startTick: number;
  ticks: number;
  /** Of the link that had each direction last. */
  links: QueueUsage;
  /** By the links that had one before. */
  droppedByEarlierLinks: number;
  nodes: QueueUsage;
  joules: Float64Array;
  deaths: Energy['deaths'];
}

/** The totals at one moment. From then on, `longest` collects the peaks. */
export interface UsageBaseline
  extends Pick<
    Usage,
    'startTick' | 'links' | 'droppedByEarlierLinks' | 'nodes' | 'joules' | 'radios' | 'uplinkTicks' | 'toSleepers'
  > {
  /** By direction. */
  earlierLinks: Float64Array;
  deathCount: number;
}

/** Also starts the peaks again. */
function readQueues(records: Float64Array, fields: number, count: number, now: number, mayPause = false): QueueUsage {
  const usage = {
    busyTicks: new Float64Array(count),
    longest: new Float64Array(count),
    dropped: new Float64Array(count),
    refusedTicks: new Float64Array(count),
  };
  for (let index = 0, at = 0; index < count; index++, at += fields) {
    usage.busyTicks[index] = busyTicksOf(records, at, now, mayPause);
    usage.dropped[index] = records[at + DROPPED];
    usage.refusedTicks[index] = records[at + REFUSED_TICKS];
    usage.longest[index] = records[at + LONGEST];
    records[at + LONGEST] = 0;
  }
  return usage;
}

function columnOf(records: Float64Array | undefined, fields: number, count: number, field: number): Float64Array {
  return new Float64Array(count).map((_, index): number => records?.[index * fields + field] ?? 0);
}

function radioUsageOf(column: (name: keyof RadioUsage) => Float64Array): RadioUsage {
  const names = Object.keys(RADIO_COLUMNS) as (keyof RadioUsage)[];
  return Object.fromEntries(names.map((name) => [name, column(name)])) as RadioUsage;
}

/** What is new since the first reading started from 0. */
function since(now: Float64Array, before: Float64Array): Float64Array {
  return now.map((value, index): number => Math.max(0, value - (index < before.length ? before[index] : 0)));
}

function peaks(now: Float64Array, before: Float64Array): Float64Array {
  return now.map((value, index): number => Math.max(value, index < before.length ? before[index] : 0));
}

function usedSince(now: QueueUsage, before: QueueUsage): QueueUsage {
  return {
    busyTicks: since(now.busyTicks, before.busyTicks),
    longest: before.longest,
    dropped: since(now.dropped, before.dropped),
    refusedTicks: since(now.refusedTicks, before.refusedTicks),
  };
}

/** Where a direction has gone to another link since a reading, that link started from 0. */
function forgetEarlierLinks(reading: UsageBaseline, earlierLinks: Float64Array): void {
  for (let direction = 0; direction < reading.earlierLinks.length; direction++) {
    if (reading.earlierLinks[direction] === earlierLinks[direction]) continue;
    reading.earlierLinks[direction] = earlierLinks[direction];
    reading.droppedByEarlierLinks += reading.links.dropped[direction];
    for (const column of [...Object.values(reading.links), reading.toSleepers]) column[direction] = 0;
  }
}

/** Measures periods, which may nest and overlap. */
export class UsageMeter {
  private readonly open = new Set<UsageBaseline>();

  constructor(private readonly hardware: Hardware) {}

  start(now: number): UsageBaseline {
    const reading = this.read(now);
    reading.links.longest.fill(0);
    reading.nodes.longest.fill(0);
    this.open.add(reading);
    return reading;
  }

  /** Once a period has been measured it can be measured again later, until it is closed. */
  measure(start: UsageBaseline, now: number): Usage {
    const end = this.read(now);
    return {
      startTick: start.startTick,
      ticks: now - start.startTick,
      links: usedSince(end.links, start.links),
      droppedByEarlierLinks: end.droppedByEarlierLinks - start.droppedByEarlierLinks,
      nodes: usedSince(end.nodes, start.nodes),
      radios: radioUsageOf((name): Float64Array => since(end.radios[name], start.radios[name])),
      uplinkTicks: since(end.uplinkTicks, start.uplinkTicks),
      toSleepers: since(end.toSleepers, start.toSleepers),
      joules: since(end.joules, start.joules),
      deaths: this.hardware.energy.deaths.slice(start.deathCount),
    };
  }

  close(start: UsageBaseline): void {
    this.open.delete(start);
  }

  private read(now: number): UsageBaseline {
    const { hardware } = this;
    const { nodeCount, directionLimit } = hardware.network;
    const records = hardware.share();
    const links = readQueues(records.links, LINK_FIELDS, directionLimit, now, records.traits !== undefined);
    const nodes = readQueues(records.nodes, NODE_FIELDS, nodeCount, now);
    const earlierLinks = columnOf(records.links, LINK_FIELDS, directionLimit, EARLIER_LINKS);
    const { count } = hardware.traits.radios;
    const radios = radioUsageOf(
      (name): Float64Array => columnOf(records.radios, RADIO_FIELDS, count, RADIO_COLUMNS[name]),
    );
    const uplinkTicks = columnOf(records.nodes, NODE_FIELDS, nodeCount, UPLINK_TICKS);
    for (const reading of this.open) {
      forgetEarlierLinks(reading, earlierLinks);
      reading.links.longest = peaks(links.longest, reading.links.longest);
      reading.nodes.longest = peaks(nodes.longest, reading.nodes.longest);
    }
    const joules = new Float64Array(nodeCount).map((_, node): number => hardware.energy.joulesUsed(node));
    const { droppedByEarlierLinks, energy } = hardware;
    return {
      startTick: now,
      links,
      earlierLinks,
      droppedByEarlierLinks,
      nodes,
      radios,
      uplinkTicks,
      toSleepers: columnOf(records.links, LINK_FIELDS, directionLimit, TO_SLEEPER),
      joules,
      deathCount: energy.deaths.length,
    };
  }
}
