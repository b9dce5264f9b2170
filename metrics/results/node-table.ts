import type { NetworkView } from '../../runtime/network/network.js';
import { explore, UNREACHED, unreached } from '../../runtime/network/paths.js';
import type { Hardware } from '../../runtime/physical/hardware.js';
import { type Census, NO_PARENT, rootsOf } from '../tables/census.js';
import type { NodeMap } from './node-map.js';
import { RESULT_FORMAT } from './result.js';

/** The contents of nodes.json: the live nodes at the end of a run, in columns. */
export interface NodeTable {
  format: number;
  /** What `parent` follows: the scheme's own tree, or for want of one the physical network, breadth first. */
  tree: 'routing' | 'physical';
  name: string[];
  /** A row, or -1. */
  parent: number[];
  /** Under several trees: the rows of all their roots. `parent` follows the first. */
  roots?: number[];
  entries: number[];
  bytes: number[];
  /** Queries handled in the whole run. */
  load: number[];
  /** Under a physical layer: the energy used in the whole run. */
  joules?: number[];
  /** In a three-tier network. */
  tier?: string[];
  /** Where any node has one: the last preset that a rule gave it. */
  preset?: (string | null)[];
  /** Where any link has one: the presets of its links, each once, in alphabetical order. */
  linkPresets?: string[][];
  /** Where any node has coordinates. */
  map?: NodeMap;
}

/** Who got which preset of the physical layer. */
export interface Presets {
  presetOfNode(node: number): string | undefined;
  presetOfLink(node: number, peer: number): string | undefined;
  /** Of all the node's links, up or down. */
  presetsOfLinks(node: number): string[];
}

/** What is known of nodes beside their tables and their load. */
export interface NodeFacts {
  nameOf(node: number): string;
  tierOf(node: number): string | undefined;
  hardware: Hardware | undefined;
  presets: Presets | undefined;
}

function breadthFirstParents(network: NetworkView): Int32Array {
  const hops = unreached(network);
  return new Int32Array(network.nodeCount).map((_, node): number => {
    if (hops[node] === UNREACHED) explore(network, node, hops);
    for (let port = 0; port < network.portCount(node); port++) {
      const end = network.endOf(node, port);
      if (network.isUp(end) && hops[network.peer(end)] < hops[node]) return network.peer(end);
    }
    return NO_PARENT;
  });
}

export function nodeTableOf(
  network: NetworkView,
  census: Census,
  load: Int32Array,
  { nameOf, tierOf, hardware, presets }: NodeFacts,
): NodeTable {
  const live = [...census.parent.keys()].filter((node): boolean => network.isAlive(node));
  const rowOf = new Int32Array(network.nodeCount).fill(NO_PARENT);
  for (const [row, node] of live.entries()) rowOf[node] = row;
  const hasTree = census.epoch.some((epoch): boolean => epoch >= 0);
  const parent = hasTree ? census.parent : breadthFirstParents(network);
  const tier = live.flatMap((node) => tierOf(node) ?? []);
  const preset = presets && live.map((node): string | null => presets.presetOfNode(node) ?? null);
  const linkPresets = presets && live.map((node): string[] => presets.presetsOfLinks(node));
  return {
    format: RESULT_FORMAT,
    tree: hasTree ? 'routing' : 'physical',
    name: live.map(nameOf),
    parent: live.map((node): number => (parent[node] === NO_PARENT ? NO_PARENT : rowOf[parent[node]])),
    ...(census.treeParents.length > 1 && { roots: rootsOf(census).map((node): number => rowOf[node]) }),
    entries: live.map((node): number => census.entries[node]),
    bytes: live.map((node): number => census.bytes[node]),
    load: live.map((node): number => load[node] ?? 0),
    ...(hardware && { joules: live.map((node): number => hardware.energy.joulesUsed(node)) }),
    ...(tier.length > 0 && { tier }),
    ...(preset?.some(Boolean) && { preset }),
    ...(linkPresets?.some(({ length }): boolean => length > 0) && { linkPresets }),
  };
}
