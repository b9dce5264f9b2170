import type { NodeSettings } from '../../actors/node/settings.js';
import { ownKeysOf, SCHEMES, usesKey } from './scheme-keys.js';
import type { Setup } from './setup.js';
import { calendarOf } from './setup.js';

/** With finer ticks it is as many milliseconds. */
const PATIENCE_TICKS = 64;
const HOLD_DOWN = { plain: { ticks: 128 }, physical: { seconds: 5 } };

/** What the nodes are told of a scenario. */
export function settingsOf(setup: Setup): NodeSettings {
  const scheme = SCHEMES[setup.routing.scheme];
  const used = <Group extends 'routing' | 'triggers'>(group: Group): Partial<Setup[Group]> =>
    Object.fromEntries(
      Object.entries(setup[group]).filter(([key]): boolean => usesKey(scheme, `${group}.${key}`)),
    ) as Partial<Setup[Group]>;
  const routing = used('routing');
  const { period, perCluster, ...thresholds } = used('triggers');
  const { trees = 1, roots = 'lowest', rebalance = false } = routing;
  const calendar = calendarOf(setup);
  const ownKeys = ownKeysOf(scheme);
  return {
    scheme: setup.routing.scheme,
    keys: Object.fromEntries(Object.entries(routing).filter(([key]): boolean => ownKeys.includes(key))),
    routes: routing.routes ?? 'tree',
    forwards: routing.forwards ?? 'descriptors',
    withdraw: routing.withdraw ?? false,
    advertise: routing.advertise ?? 'everywhere',
    holdDownTicks: calendar.ticksOf(setup.physical ? HOLD_DOWN.physical : HOLD_DOWN.plain),
    coverage: routing.coverage ?? 1,
    siblings: routing.siblings ?? 'exact',
    trees,
    roots,
    electsRoots: trees > 1 || roots !== 'lowest' || rebalance,
    copies: routing.copies ?? 1,
    rebalance,
    signatureBits: routing.signatureBits ?? 0,
    masterBits: routing.masterBits ?? 0,
    summarizeAbove: routing.summarizeAbove ?? 0,
    budget: routing.budget ?? Number.POSITIVE_INFINITY,
    advertHops: routing.advertHops ?? Number.POSITIVE_INFINITY,
    queryHops: routing.queryHops ?? Number.POSITIVE_INFINITY,
    replies: scheme.replies ?? routing.replies ?? 'direct',
    patienceTicks: Math.ceil(PATIENCE_TICKS * Math.max(1, calendar.ticksPerMs ?? 1)),
    repair: setup.routing.repair,
    clusterSize: setup.routing.clusterSize,
    triggers: {
      ...thresholds,
      ...(period && { period: calendar.ticksOf(period) }),
      ...(perCluster && thresholds.newDescriptors !== undefined && { perCluster }),
    },
  };
}
