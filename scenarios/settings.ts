import type { DiscoverySettings } from '../actors/discovery/environment.js';
import type { Scenario } from './schema.js';
import { SCHEMES } from './schemes.js';
import { ticksOf } from './time.js';

/** What the actors are told of a scenario. */
export function settingsOf({ routing, triggers }: Scenario): DiscoverySettings {
  const { period, ...thresholds } = triggers;
  return {
    table: SCHEMES[routing.scheme].table,
    routes: routing.routes,
    summarizeAbove: routing.summarizeAbove ?? 0,
    budget: routing.budget ?? Number.POSITIVE_INFINITY,
    advertHops: routing.advertHops ?? Number.POSITIVE_INFINITY,
    queryHops: routing.queryHops ?? Number.POSITIVE_INFINITY,
    repair: routing.repair,
    clusterSize: routing.clusterSize,
    triggers: { ...thresholds, ...(period && { period: ticksOf(period) }) },
  };
}
