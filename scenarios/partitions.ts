import { type Dealer, LANES, striped } from '../runtime/partition.js';
import { divideIntoRegions } from './regions.js';
import type { World } from './world.js';

export const PARTITION_NAMES = ['striped', 'locality', 'balanced'] as const;
export type PartitionName = (typeof PARTITION_NAMES)[number];

/** Lanes that are equal modulo a power of two must be neighbours, so their numbers are written backwards. */
function laneOfRegion(region: number): number {
  return Number.parseInt([...region.toString(2).padStart(Math.log2(LANES), '0')].reverse().join(''), 2);
}

/** Keeps branches of the breadth-first tree together. A node that joins later goes with its first neighbour. */
function byLocality({ network, inputs }: World): Dealer {
  const groups = new Map<number, number[]>();
  return (node, count): number => {
    let group = groups.get(count);
    if (!group) {
      const regions = divideIntoRegions(inputs.graph, count);
      group = count === LANES ? regions.map(laneOfRegion) : regions;
      groups.set(count, group);
    }
    group[node] ??=
      (network.portCount(node) > 0 ? group[network.peer(network.endOf(node, 0))] : undefined) ?? node % count;
    return group[node];
  };
}

/** `balanced` starts striped, and the session moves nodes after each step. */
export function dealerOf(name: PartitionName, world: World): Dealer {
  return name === 'locality' ? byLocality(world) : striped;
}
