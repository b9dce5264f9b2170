import { liveHostsOf, type Moment, type Records } from './moment.js';
import { DEAD } from './parts.js';

/**
 * The streams that a failure takes from the part of the network that `node` was in: those that had a host in it, and
 * have none in the largest piece that is left. Of pieces with as many nodes, the one with the most streams counts.
 */
export function streamsCutOff(records: Records, before: Moment, after: Pick<Moment, 'partOf'>, node: number): number {
  const isInPart = (one: number): boolean => before.partOf[one] === before.partOf[node];
  const pieces = new Map<number, { nodes: number; streams: number }>();
  for (const [one, part] of after.partOf.entries()) {
    if (part === DEAD || !isInPart(one)) continue;
    const piece = pieces.get(part) ?? { nodes: 0, streams: 0 };
    pieces.set(part, piece);
    piece.nodes++;
  }
  let streams = 0;
  for (let stream = 0; stream < before.streamLimit; stream++) {
    const hosts = liveHostsOf(records, before, stream).filter(isInPart);
    if (hosts.length > 0) streams++;
    for (const piece of new Set(hosts.map((host) => pieces.get(after.partOf[host])))) if (piece) piece.streams++;
  }
  const [largest] = [...pieces.values()].sort(
    (one, other): number => other.nodes - one.nodes || other.streams - one.streams,
  );
  return streams - (largest?.streams ?? 0);
}
