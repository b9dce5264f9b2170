// What the forms that move nodes share.

import type { MapView } from '../../protocol.js';
import { numberIn } from '../form.js';
import { distanceOn } from '../map/projection.js';

/** In the units of `attach.within`: a little more than nearly all links of the outermost nodes are long. */
export function usualRange({ kind, x, y, links, tiers }: MapView): string {
  const lengths: number[] = [];
  for (let at = 0; at < links.length; at += 2) {
    const [one, other] = [links[at], links[at + 1]];
    if (!tiers || tiers[one] === 'device' || tiers[other] === 'device')
      lengths.push(distanceOn(kind, [x[one], y[one]], [x[other], y[other]]) * (kind === 'geographic' ? 1000 : 1));
  }
  const length = Float64Array.from(lengths).sort()[Math.floor(0.95 * lengths.length)];
  return length ? String(Number((1.25 * length).toPrecision(2))) : '';
}

export function rangeLabel({ kind }: MapView): string {
  return kind === 'geographic' ? 'Range, m' : 'Range';
}

/** In a city, the devices among some nodes, if there are any. The rest is its fixed part. */
export function roamersAmong({ tiers }: MapView, nodes: readonly number[]): readonly number[] {
  const devices = nodes.filter((node): boolean => tiers?.[node] === 'device');
  return devices.length > 0 ? devices : nodes;
}

/** Devices link to gateways, and other nodes to any. */
export function linksToGateways({ tiers }: MapView, movers: readonly number[]): boolean {
  return tiers !== undefined && movers.every((node): boolean => tiers[node] === 'device');
}

/** Without a range, links stay as they are. */
export function attachFor(shown: MapView, movers: readonly number[], range: string): object | undefined {
  return numberIn(range) === undefined
    ? undefined
    : { ...(linksToGateways(shown, movers) && { tier: 'gateway' }), within: numberIn(range) };
}
