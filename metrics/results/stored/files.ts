import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { NodeTable } from '../node-table.js';
import type { Result } from '../result.js';
import type { LineCounts } from './line-counts.js';

export const RESULT_FILE = 'result.json';
export const QUERIES_FILE = 'queries.jsonl';
export const NODES_FILE = 'nodes.json';

export function holdsResults(folder: string): boolean {
  return [RESULT_FILE, QUERIES_FILE, NODES_FILE].some((name): boolean => existsSync(join(folder, name)));
}

export interface RunRecord<Scenario = unknown> {
  result: Result<Scenario>;
  queries: LineCounts;
  /** A run that stopped early has none. */
  nodes: NodeTable | undefined;
}
