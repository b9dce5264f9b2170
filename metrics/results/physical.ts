// What a step asked of links, nodes and batteries.

import type { Hardware } from '../../runtime/physical/hardware.js';
import type { Usage } from '../../runtime/physical/usage.js';
import { roundUp } from '../../runtime/support/ticks.js';
import type { Distribution } from '../support/statistics.js';
import { distributionOf, sum } from '../support/statistics.js';
import type { BusyChannel, BusyLink, BusyNode, Contenders, Limit } from './limits/limits.js';
import { highest, leadersOf } from './limits/limits.js';
import { type Period, Senders } from './limits/senders.js';

const MOST_LISTED_DEATHS = 100;

/** Only where there are radios. */
interface RadioResult {
  /** Frames and acknowledgements that another frame destroyed, and frames that were sent again. */
  collisions: number;
  retries: number;
  /** Messages that a radio gave up on, or that it sent in vain. */
  lostOnAir: number;
  /** Over the radios: the share of the time that any frame was on the air around each. */
  channelUtilization: Distribution;
  busiestChannels: BusyChannel[];
}

export interface PhysicalResult extends Partial<RadioResult> {
  seconds: number;
  /** Until the last of what the step spread over time, after which queues only drained. It is 0 if all came at once. */
  loadSeconds: number;
  /** Over each direction of the links, and over the nodes, that are up or were used. */
  linkUtilization: Distribution;
  nodeUtilization: Distribution;
  joules: Distribution;
  busiestLinks: BusyLink[];
  busiestNodes: BusyNode[];
  /** Of the nodes with batteries, or of all if none has one. */
  hungriestNodes: { node: string; joules: number }[];
  /** What was offered the highest load. Null if nothing with a rate was used. */
  mostLoaded: Limit | null;
  /** What cost the most messages, or `mostLoaded` if that alone could not keep up, or cost about as many under twice the load. */
  bottleneck: Limit | null;
  /** Messages that met a full queue, anywhere. */
  dropped: number;
  deaths: number;
  /** The first of those, with the time since the step began. */
  died: { node: string; seconds: number }[];
  /** Among the nodes that are left, from the end of the step and at its rate of use. Null if none would ever be empty. */
  firstEmpty: { node: string; seconds: number } | null;
}

/** Traffic costs its energy over the time that the load lasted, however long some queue then took to drain. */
function firstToEmpty(
  hardware: Hardware,
  joules: Float64Array,
  loadSeconds: number,
  drainSeconds: number,
): [node: number, seconds: number] {
  let first: [node: number, seconds: number] = [0, Number.POSITIVE_INFINITY];
  for (let node = 0; node < joules.length; node++) {
    const used = joules[node] - hardware.energy.idleWatts(node) * drainSeconds;
    if (!hardware.network.isAlive(node) || used <= 0) continue;
    const left = (hardware.energy.joulesLeft(node) / used) * loadSeconds;
    if (left < first[1]) first = [node, left];
  }
  return first;
}

function radioResultOf({ radios }: Usage, period: Period, senders: Senders, hardware: Hardware): RadioResult {
  const { nodes } = hardware.traits.radios;
  const busyTicks = [...radios.airBusyTicks].filter(
    (ticks, radio) => ticks > 0 || hardware.network.isAlive(nodes[radio]),
  );
  return {
    collisions: sum(radios.collisions),
    retries: sum(radios.retries),
    lostOnAir: sum(radios.lost),
    channelUtilization: distributionOf(busyTicks.map(period.shareOf)),
    busiestChannels: senders.busiestChannels(),
  };
}

export function physicalResultOf(
  usage: Usage,
  loadTicks: number,
  hardware: Hardware,
  nameOf: (node: number) => string,
): PhysicalResult {
  const { network, ticksPerSecond } = hardware;
  const { links, nodes, joules, deaths } = usage;
  const seconds = usage.ticks / ticksPerSecond;
  const share = (busyTicks: number): number => Math.min(1, busyTicks / Math.max(usage.ticks, 1));
  const offeredFor = Math.max(loadTicks || usage.ticks, 1);
  const period: Period = { shareOf: share, loadOf: (offeredTicks) => offeredTicks / offeredFor };
  const offeredToNodes = nodes.busyTicks.map((busy, node): number => busy + nodes.refusedTicks[node]);
  const senders = new Senders(usage, period, hardware, nameOf);
  const { directions } = senders;
  const used: number[] = [];
  for (let node = 0; node < network.nodeCount; node++)
    if (network.isAlive(node) || nodes.busyTicks[node] > 0 || joules[node] > 0) used.push(node);
  const nodeOf = (node: number): BusyNode => ({
    node: nameOf(node),
    utilization: share(nodes.busyTicks[node]),
    load: period.loadOf(offeredToNodes[node]),
    longestQueueMessages: roundUp(nodes.longest[node]),
    dropped: nodes.dropped[node],
  });
  const busiestLinks = highest(directions, links.busyTicks).map((direction) => senders.linkOf(direction));
  const busiestNodes = highest(used, nodes.busyTicks).map(nodeOf);
  const servers: Contenders = { offeredTicks: offeredToNodes, harm: nodes.dropped, describe: nodeOf };
  const onBatteries = used.filter((node): boolean => Number.isFinite(hardware.energy.joulesLeft(node)));
  const [emptiest, secondsLeft] = firstToEmpty(
    hardware,
    joules,
    offeredFor / ticksPerSecond,
    Math.max(0, usage.ticks - offeredFor) / ticksPerSecond,
  );
  return {
    seconds,
    loadSeconds: loadTicks / ticksPerSecond,
    linkUtilization: distributionOf(directions.map((direction): number => share(links.busyTicks[direction]))),
    nodeUtilization: distributionOf(used.map((node): number => share(nodes.busyTicks[node]))),
    joules: distributionOf(used.map((node): number => joules[node])),
    busiestLinks,
    busiestNodes,
    hungriestNodes: highest(onBatteries.length > 0 ? onBatteries : used, joules).map((node) => ({
      node: nameOf(node),
      joules: joules[node],
    })),
    ...leadersOf([...senders.contenders(), servers], loadTicks >= ticksPerSecond),
    dropped: sum(links.dropped) + usage.droppedByEarlierLinks + sum(nodes.dropped),
    deaths: deaths.length,
    died: deaths
      .slice(0, MOST_LISTED_DEATHS)
      .map(({ node, tick }) => ({ node: nameOf(node), seconds: (tick - usage.startTick) / ticksPerSecond })),
    firstEmpty: Number.isFinite(secondsLeft) ? { node: nameOf(emptiest), seconds: secondsLeft } : null,
    ...(hardware.hasRadios && radioResultOf(usage, period, senders, hardware)),
  };
}
