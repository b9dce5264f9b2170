import type { SummaryTree } from './summary-tree.js';
import type { Vocabulary } from './vocabulary.js';

export interface CodingSettings {
  degree: number;
  density: number;
  coverage: number;
  siblings: 'exact' | 'estimate' | 'carried';
  masterBits: number;
  /** Two other readings of the paper. */
  hashSpace?: 'codes' | 'paper';
  trie?: 'prefixes' | 'characters';
}

/** How strained one attribute's codes have become (§6). */
export interface Strain {
  /** Keywords per code that the establishment provided for. */
  density: number;
  /** Keywords per place, in the fullest bottom cluster of a meaning tree. */
  clusterFill?: number;
  /** The sum of the distances of keywords from the centres of their bottom clusters. */
  distanceSum?: number;
}

/** What a device needs to work out a keyword's digits by itself. */
export type CodeRule = { kind: 'hashed'; depth: number } | { kind: 'numeric'; depth: number; bounds: Float64Array };

/** Gives codes to the keywords of one attribute, for one epoch. */
export interface Coder {
  /** The codes of the establishment's descriptors, in their order, if it has placed those already. */
  readonly firstCodes?: Int32Array;
  /** The code of a keyword that a stream has. It joins the tree. */
  place(descriptor: number): number;
  /** For a keyword that no stream has: the deepest node of the tree that would lie above it. */
  locate(descriptor: number): number;
  strain(keywords: number): Strain;
  /** A code as text, where it is more than a path of digits. */
  spell?(code: number): string;
  readonly rule?: CodeRule;
}

export interface CoderInput {
  tree: SummaryTree;
  vocabulary: Vocabulary;
  attribute: number;
  /** The attribute's descriptors at the establishment, in the order of their keywords. */
  descriptors: readonly number[];
  settings: CodingSettings;
}

export type Policy = (input: CoderInput) => Coder;

/** The least depth, from 1, at which `keywords` fill at most `density` of the leaves. */
export function depthFor(keywords: number, degree: number, density: number): number {
  let depth = 1;
  while (degree ** depth * density < keywords) depth++;
  return depth;
}
