import type { Random } from '../../runtime/random.js';
import type { Graph } from '../graph.js';
import { mesh, tree } from './mesh.js';

export const TOPOLOGIES = { mesh, tree } satisfies Record<string, (nodeCount: number, random: Random) => Graph>;

export type TopologyName = keyof typeof TOPOLOGIES;
export const TOPOLOGY_NAMES = Object.keys(TOPOLOGIES) as [TopologyName, ...TopologyName[]];
