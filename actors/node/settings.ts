import type { Pressure } from '../coding/codebook.js';
import type { TableLimits } from '../table/tighten.js';

/** A threshold for each measure of pressure, a period in ticks, and whether each cluster counts for itself. */
export type Triggers = Partial<Pressure & { period: number; perCluster: true }>;

export const MOST_TREES = 32;

/** What nodes are told of a scenario. A key that does not apply to their scheme has its neutral value. */
export interface NodeSettings<Keys = Record<string, unknown>> extends TableLimits {
  scheme: string;
  /** The scheme's own keys of `routing`. */
  keys: Keys;
  routes: 'tree' | 'paper';
  forwards: 'descriptors' | 'summaries';
  withdraw: boolean;
  advertise: 'everywhere' | 'rootward';
  /** How long a node waits for a repair, before it withdraws from all the tree what a failed link led to. */
  holdDownTicks: number;
  coverage: number;
  siblings: 'exact' | 'estimate' | 'carried';
  trees: number;
  roots: 'lowest' | 'degree';
  /** Whether each tree has to have an elected root. Otherwise there is one tree, and its root is whoever repairs leave. */
  electsRoots: boolean;
  copies: number;
  rebalance: boolean;
  signatureBits: number;
  masterBits: number;
  advertHops: number;
  queryHops: number;
  replies: 'direct' | 'retrace';
  /** How long a node that wakes waits to be invited, before it founds a tree of its own. */
  patienceTicks: number;
  repair: boolean;
  clusterSize: number;
  triggers: Triggers;
}

/** Whether tables are filled by whole covers over the tree, and not hop by hop. */
export function sendsWholeCovers({ routes, advertHops }: NodeSettings<unknown>): boolean {
  return routes === 'tree' && !Number.isFinite(advertHops);
}

/** Limits on size need a table's true count of entries after every insert, and signatures and withdrawals each slot by itself. */
export function mayBundle(settings: NodeSettings<unknown>): boolean {
  const { masterBits, siblings, budget, summarizeAbove, signatureBits, withdraw } = settings;
  const needsEachSlot = Number.isFinite(budget) || summarizeAbove > 0 || signatureBits > 0 || withdraw;
  return (masterBits > 0 || siblings === 'estimate') && !needsEachSlot && sendsWholeCovers(settings);
}

/** Whether tables are filled hop by hop, and a summary is made just when all below it is there. */
export function holdsLeaves(settings: NodeSettings<unknown>): boolean {
  const { routes, forwards, coverage, siblings, budget, summarizeAbove } = settings;
  const isExact = coverage === 1 && siblings === 'exact' && !Number.isFinite(budget) && summarizeAbove === 0;
  return routes === 'paper' && forwards === 'descriptors' && isExact;
}
