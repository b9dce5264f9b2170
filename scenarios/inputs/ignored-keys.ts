// Keys that a scenario sets, and that do nothing beside its other settings.

import { isDeepStrictEqual } from 'node:util';
import { SCHEMES, type SchemeName, usesKey } from './scheme-keys.js';
import { type Setup, setupFields } from './setup.js';

/** Numeric attributes and places have trees of fixed degree under every policy. A place's columns are numeric. */
function keysOfFixedTrees({ routing, streams }: Setup): string[] {
  if (!SCHEMES[routing.scheme].tables?.summarizes) return [];
  if (streams.numeric.length > 0 || Array.isArray(streams.place)) return ['routing.degree', 'routing.density'];
  return streams.place ? ['routing.degree'] : [];
}

function notOfScheme(key: string, { routing }: Setup): string {
  return `${key} does not apply to the scheme ${routing.scheme}, and is ignored`;
}

/** Keys of the scheme's that need another. */
function idleKeys({ routing }: Setup): string[] {
  const { scheme, routes, forwards, siblings, hashSpace } = routing;
  const idle: [key: string, isIdle: boolean, needs: string][] = [
    ['forwards', forwards === 'summaries' && routes !== 'paper', 'routes: paper'],
    ['hashSpace', hashSpace === 'paper' && siblings !== 'estimate', 'siblings: estimate'],
    ['siblings', siblings === 'estimate' && scheme === 'meaning', 'hash and alphabetical when it is estimate'],
  ];
  return idle
    .filter(([key, isIdle]): boolean => isIdle && usesKey(SCHEMES[scheme], key))
    .map(([key, , needs]): string => `routing.${key} applies only under ${needs}, and is ignored`);
}

/** A warning for each. `written` is the scenario without its defaults. */
export function ignoredKeys(written: Record<string, unknown>, setup: Setup): string[] {
  const { network, routing, triggers } = setup;
  const scheme = SCHEMES[routing.scheme];
  const warnings = ['routing', 'triggers']
    .flatMap((group): string[] => Object.keys(written[group] ?? {}).map((key): string => `${group}.${key}`))
    .filter((key): boolean => !usesKey(scheme, key) && !keysOfFixedTrees(setup).includes(key))
    .map((key): string => notOfScheme(key, setup))
    .concat(idleKeys(setup));
  if (network.file && network.topology)
    warnings.push('network.topology does not apply to a map that is read, and is ignored');
  if (triggers.perCluster && triggers.newDescriptors === undefined && usesKey(scheme, 'triggers.perCluster'))
    warnings.push('triggers.perCluster does not apply without triggers.newDescriptors, and is ignored');
  return warnings;
}

/** Streams may get places after those warnings were given, and their tree then uses keys. */
export function takeBackWarnings(warnings: string[], setup: Setup): void {
  for (const key of keysOfFixedTrees(setup)) {
    const index = warnings.indexOf(notOfScheme(key, setup));
    if (index >= 0) warnings.splice(index, 1);
  }
}

/** A stored run has the defaults of all schemes. Those that its own does not use would draw warnings, as if a user had set them. */
export function withoutUnusedDefaults<Stored extends { routing?: { scheme?: SchemeName } | null }>(
  stored: Stored,
): Stored {
  const name = stored.routing?.scheme;
  if (!name || !Object.hasOwn(SCHEMES, name)) return stored;
  const groups = (['routing', 'triggers'] as const).map((group) => {
    const defaults: Record<string, unknown> = setupFields[group].parse(undefined);
    const isNeeded = ([key, value]: [string, unknown]): boolean =>
      usesKey(SCHEMES[name], `${group}.${key}`) || !isDeepStrictEqual(value, defaults[key]);
    return [
      group,
      Object.fromEntries(Object.entries((stored as Record<string, unknown>)[group] ?? {}).filter(isNeeded)),
    ];
  });
  return { ...stored, ...Object.fromEntries(groups) };
}
