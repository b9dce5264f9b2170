// What each worker runs: the discovery actors, with the instruments that watch them.
import { type DiscoverySettings, Environment, type SharedData } from '../actors/discovery/environment.js';
import { DiscoveryNode } from '../actors/discovery/node.js';
import type { Program, ProgramHost } from '../runtime/actor.js';
import { type NetworkData, NetworkView } from '../runtime/network.js';
import type { Census } from './census.js';
import { type LogData, QueryLog } from './query-log.js';

/** Where a node's table lies in shared memory. */
export interface TableHandle {
  node: number;
  epoch: number;
  regions: (Int32Array | undefined)[];
}

export interface Instruments {
  takeLog(): LogData;
  fillCensus(census: Census, network: NetworkData): void;
  tables(nodes: number[]): TableHandle[];
}

export function createProgram(settings: DiscoverySettings, host: ProgramHost): Program<SharedData, Instruments> {
  const log = new QueryLog(host.worker, host.workers);
  const environment = new Environment(settings, host.heap, log);
  const nodes = host.actors as readonly (DiscoveryNode | undefined)[];

  function fillCensus(census: Census, data: NetworkData): void {
    const network = Object.assign(new NetworkView(), data);
    for (let node = 0; node < nodes.length; node++) {
      const epoch = nodes[node]?.current;
      if (!epoch) continue;
      const { overlay } = epoch;
      const { entries, bytes, digest } = epoch.table.measure(network.portCount(node));
      census.epoch[node] = epoch.number;
      if (!overlay.isRoot) census.parent[node] = network.peer(network.endOf(node, overlay.parent));
      census.superPeer[node] = Number(overlay.isRoot || overlay.isSuperPeer);
      census.entries[node] = entries;
      census.bytes[node] = bytes;
      census.digest[node] = digest;
    }
  }

  function tables(wanted: number[]): TableHandle[] {
    return wanted.flatMap((node): TableHandle[] => {
      const epoch = nodes[node]?.current;
      return epoch ? [{ node, epoch: epoch.number, regions: epoch.table.regions() }] : [];
    });
  }

  return {
    createActor: (): DiscoveryNode => new DiscoveryNode(environment),
    share: (shared): void => environment.share(shared),
    calls: { takeLog: (): LogData => log.take(), fillCensus, tables },
  };
}
