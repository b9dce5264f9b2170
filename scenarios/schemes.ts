import { alphabeticalPolicy } from '../actors/coding/alphabetical.js';
import type { Policy } from '../actors/coding/coder.js';
import { hashPolicy } from '../actors/coding/hash.js';
import type { TableKind } from '../actors/discovery/environment.js';
import type { VectorReport } from '../metrics/result.js';
import type { Catalogue } from './catalogue.js';
import type { LoadedScenario } from './load.js';

export interface PolicyRequest {
  loaded: LoadedScenario;
  catalogue: Catalogue;
  /** Long work awaits this now and then. It rejects when the run is interrupted. */
  pause(): Promise<void>;
}

export interface PreparedPolicy {
  policy?: Policy;
  vectors?: VectorReport;
}

export interface Scheme {
  table: TableKind;
  /** The keys that it has no use for. */
  ignores: readonly string[];
  prepare?(request: PolicyRequest): PreparedPolicy | Promise<PreparedPolicy>;
}

const inRouting = (...keys: string[]): string[] => keys.map((key): string => `routing.${key}`);

const MEANING_KEYS = ['routing.vectors', 'triggers.clusterFill', 'triggers.clusterDistance'];
const SUMMARY_KEYS = [
  ...inRouting('degree', 'density', 'coverage', 'siblings', 'masterBits', 'summarizeAbove', 'budget'),
  'triggers.density',
  ...MEANING_KEYS,
];

export const SCHEME_NAMES = ['hash', 'meaning', 'alphabetical', 'none', 'per-stream'] as const;

export const SCHEMES: Record<(typeof SCHEME_NAMES)[number], Scheme> = {
  hash: { table: 'trie', ignores: MEANING_KEYS, prepare: () => ({ policy: hashPolicy }) },
  meaning: {
    table: 'trie',
    ignores: inRouting('density', 'siblings'),
    prepare: async (request) => (await import('./meaning.js')).prepareMeaning(request),
  },
  alphabetical: {
    table: 'trie',
    ignores: [...inRouting('degree', 'density', 'masterBits'), ...MEANING_KEYS],
    prepare: () => ({ policy: alphabeticalPolicy }),
  },
  none: { table: 'descriptors', ignores: SUMMARY_KEYS },
  'per-stream': { table: 'streams', ignores: SUMMARY_KEYS },
};
