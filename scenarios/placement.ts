import type { NetworkView } from '../runtime/network.js';
import type { Random } from '../runtime/random.js';
import { Place } from './place.js';
import type { Placements, World } from './world.js';

export function liveNodes(network: NetworkView): number[] {
  const nodes: number[] = [];
  for (let node = 0; node < network.nodeCount; node++) if (network.isAlive(node)) nodes.push(node);
  return nodes;
}

/** The edge of the network, where streams live (§8): the half of the live nodes with the fewest links. */
export function edgeNodes(network: NetworkView, random: Random): number[] {
  const nodes = random.shuffle(liveNodes(network));
  nodes.sort((first, second): number => network.portCount(first) - network.portCount(second));
  return nodes.slice(0, Math.ceil(nodes.length / 2));
}

/** A `node` column has the last word. Other streams go to random nodes at the edge. */
export function placeStreams(world: World, streams: readonly number[]): Placements {
  const { network, catalogue, names, random } = world;
  const hosts = edgeNodes(network, random.placement);
  return streams.map((stream): [number, number] => {
    const home = catalogue.homes.get(stream);
    return [
      stream,
      home ? names.find(home.node, network.nodeCount, new Place(home.place)) : random.placement.pick(hosts),
    ];
  });
}
