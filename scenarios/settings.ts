import type { DiscoverySettings } from '../actors/discovery/environment.js';
import type { Scenario } from './schema.js';
import { SCHEMES } from './schemes.js';

/** What the actors are told of a scenario. */
export function settingsOf({ routing }: Scenario): DiscoverySettings {
  return {
    table: SCHEMES[routing.scheme].table,
    routes: routing.routes,
    summarizeAbove: routing.summarizeAbove ?? 0,
    budget: routing.budget ?? Number.POSITIVE_INFINITY,
    advertHops: routing.advertHops ?? Number.POSITIVE_INFINITY,
    queryHops: routing.queryHops ?? Number.POSITIVE_INFINITY,
    repair: true,
    clusterSize: 256,
    triggers: {},
  };
}
