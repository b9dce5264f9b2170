import type { Policy } from '../actors/coding/coder.js';
import { hashPolicy } from '../actors/coding/hash.js';
import type { TableKind } from '../actors/discovery/environment.js';

export interface Scheme {
  table: TableKind;
  /** The keys of `routing` that it has no use for. */
  ignores: readonly string[];
  policy?: Policy;
}

const SUMMARY_KEYS = ['degree', 'density', 'coverage', 'siblings', 'masterBits', 'summarizeAbove', 'budget'];

export const SCHEMES = {
  hash: { table: 'trie', ignores: [], policy: hashPolicy },
  none: { table: 'descriptors', ignores: SUMMARY_KEYS },
} satisfies Record<string, Scheme>;

export type SchemeName = keyof typeof SCHEMES;
export const SCHEME_NAMES = Object.keys(SCHEMES) as [SchemeName, ...SchemeName[]];
