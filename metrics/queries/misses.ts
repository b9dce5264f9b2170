// Why a query did not find a stream that matches it.
import type { NetworkView } from '../../runtime/network/network.js';
import { earlierPair, hostAt, lastPairOf, NO_PAIR } from '../truth/hosting.js';
import { DEAD } from '../truth/parts.js';
import type { Truth } from './host-indexes.js';
import type { Leg } from './journey.js';

export type MissCause =
  'askerDown' | 'hostDown' | 'unreachable' | 'changed' | 'replyLost' | 'lost' | 'dropped' | 'hopBound' | 'noRoute';

export interface Miss {
  stream: number;
  host: number;
  cause: MissCause;
  /** The message that failed, that drew the lost reply, or after which the query went no further. */
  leg?: Leg;
}

type Reason = Pick<Miss, 'cause' | 'leg'>;

export interface Circumstances extends Truth {
  askedAt: number;
  /** As they are now, when the query has ended. */
  network: NetworkView;
  isRetired(stream: number): boolean;
  /** By tree index, if queries follow trees: the parents when it was asked. */
  treeParents: readonly Int32Array[] | undefined;
  queryHops: number;
}

/** The nodes after `from`, up to `to`. It is empty if they are in different trees. */
function pathIn(parents: Int32Array, from: number, to: number): number[] {
  // A tree that is being mended may show a cycle for a moment.
  const above = (start: number): number[] => {
    const nodes = new Set<number>();
    for (let node = start; node >= 0 && !nodes.has(node); node = parents[node] ?? -1) nodes.add(node);
    return [...nodes];
  };
  const [up, down] = [above(from), above(to)];
  const meeting = up.findIndex((node): boolean => down.includes(node));
  return meeting < 0 ? [] : [...up.slice(1, meeting + 1), ...down.slice(0, down.indexOf(up[meeting])).reverse()];
}

export class MissFinder {
  private readonly asking: Leg;
  private readonly failed: Leg[];
  private readonly handledAt = new Map<number, Leg>();
  private readonly replies = new Map<number, Leg>();
  private frontiers: Map<number, Leg> | undefined;

  constructor(
    private readonly legs: readonly Leg[],
    private readonly facts: Circumstances,
  ) {
    this.asking = legs[0];
    this.failed = legs.filter(({ fate }): boolean => fate !== 'served');
    for (const leg of legs) {
      if (leg.isHandled && !leg.isReport) this.handledAt.set(leg.to, leg);
      for (const stream of leg.replied) this.replies.set(stream, leg);
    }
  }

  /** Of a stream with several hosts, it tells of the one that the query came nearest to. */
  missOf(stream: number): Miss {
    const { records, moment } = this.facts;
    const hosts: number[] = [];
    for (let pair = lastPairOf(records.hosting, stream); pair !== NO_PAIR; pair = earlierPair(records.hosting, pair))
      hosts.push(hostAt(records.hosting, pair, moment.hostingVersion));
    const misses = hosts
      .filter((host) => host >= 0)
      .map((host): Miss => ({ stream, host, ...this.reasonFor(stream, host) }));
    const nearness = ({ cause, leg }: Miss): number => (cause === 'replyLost' ? Number.MAX_VALUE : (leg?.hop ?? -1));
    return misses.reduce((best, miss): Miss => (nearness(miss) > nearness(best) ? miss : best));
  }

  private reasonFor(stream: number, host: number): Reason {
    const { asking } = this;
    const { moment, network, askedAt, isRetired } = this.facts;
    const partOf = (node: number): number => moment.partOf[node] ?? DEAD;
    const replying = this.replies.get(stream);
    if (partOf(asking.to) === DEAD) return { cause: 'askerDown' };
    if (replying) return { cause: 'replyLost', leg: replying };
    if (partOf(host) === DEAD) return { cause: 'hostDown' };
    if (partOf(host) !== partOf(asking.to)) return { cause: 'unreachable' };
    if (asking.fate !== 'served') return { cause: asking.fate, leg: asking };
    const stop = this.handledAt.has(host) ? undefined : this.stopBefore(host);
    if (stop && stop.cause !== 'noRoute') return stop;
    if (isRetired(stream)) return { cause: 'changed' };
    if (network.crashedAt(host) >= askedAt - 1) return { cause: 'hostDown' };
    const report = this.failed.find(({ isReport }): boolean => isReport);
    if (report) return { cause: report.fate as 'lost' | 'dropped', leg: report };
    return stop ?? { cause: 'noRoute', leg: this.handledAt.get(host) };
  }

  private stopBefore(host: number): Reason {
    const { treeParents } = this.facts;
    const treeIndexes = new Set(this.asking.after.map(({ treeIndex }): number => treeIndex));
    const stops = treeParents
      ? [...(treeIndexes.size > 0 ? treeIndexes : [0])].map(
          (treeIndex): Leg => this.lastOn(pathIn(treeParents[treeIndex], this.asking.to, host), treeIndex),
        )
      : [this.failed.find(({ destination }): boolean => destination === host) ?? this.frontierOf(host)];
    const leg = stops.find((stop): boolean => stop !== undefined && stop.fate !== 'served') ?? stops[0];
    if (leg && leg.fate !== 'served') return { cause: leg.fate, leg };
    return { cause: leg && leg.hop >= this.facts.queryHops ? 'hopBound' : 'noRoute', leg };
  }

  /** The last message along a path from the asker. */
  private lastOn(path: readonly number[], treeIndex: number): Leg {
    let leg = this.asking;
    for (const node of path) {
      // A limited query may take a link again, and the last time says most.
      const next = leg.after.findLast(
        (one): boolean => one.to === node && one.treeIndex === treeIndex && !one.isReport,
      );
      if (!next) break;
      leg = next;
    }
    return leg;
  }

  /** Without trees: the nearest message that failed or met the bound, and would have led on to a node by nodes that the query never reached. */
  private frontierOf(host: number): Leg | undefined {
    const { network, queryHops } = this.facts;
    if (!this.frontiers) {
      const starts = [
        ...this.failed.filter(({ to }) => !this.handledAt.has(to)),
        ...this.legs.filter(({ hop }) => hop >= queryHops),
      ];
      this.frontiers = new Map();
      for (const leg of starts)
        if (!this.frontiers.has(leg.to) && leg.destination === undefined) this.frontiers.set(leg.to, leg);
      for (const [node, leg] of this.frontiers) {
        for (let port = 0; port < network.portCount(node); port++) {
          if (network.isRemoved(network.endOf(node, port))) continue;
          const peer = network.peer(network.endOf(node, port));
          if (!this.handledAt.has(peer) && !this.frontiers.has(peer)) this.frontiers.set(peer, leg);
        }
      }
    }
    // Mail for an index stands for all the hosts that the index would have named.
    return this.frontiers.get(host) ?? this.failed.find(({ destination }): boolean => destination !== undefined);
  }
}
