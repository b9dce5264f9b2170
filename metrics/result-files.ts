import { existsSync, linkSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { QueryLine, Result } from './result.js';

const RESULT_FILE = 'result.json';
const QUERIES_FILE = 'queries.jsonl';

export function holdsResults(folder: string): boolean {
  return [RESULT_FILE, QUERIES_FILE].some((name): boolean => existsSync(join(folder, name)));
}

/** A reader sees the whole file or none of it. Unless `overwrite` is set, a file that is there stays. */
export function writeAtomically(path: string, text: string, overwrite: boolean): void {
  const draft = `${path}.${process.pid}.tmp`;
  writeFileSync(draft, text, { flush: true });
  if (!overwrite) {
    try {
      // Unlike a rename, a link fails if another run has just taken the name.
      linkSync(draft, path);
      rmSync(draft);
      return;
    } catch {
      // Some file systems have no links; there, the check is the best that can be done.
      if (existsSync(path)) throw new Error(`${path} appeared during the run. This run's is kept as ${draft}`);
    }
  }
  renameSync(draft, path);
}

/** The result goes last, so a folder that has one is complete. */
export function writeResults(
  folder: string,
  result: Result<unknown>,
  queries: readonly QueryLine[],
  overwrite: boolean,
): void {
  if (overwrite) rmSync(join(folder, RESULT_FILE), { force: true });
  const lines = queries.map((line): string => `${JSON.stringify(line)}\n`).join('');
  try {
    writeAtomically(join(folder, QUERIES_FILE), lines, overwrite);
  } finally {
    writeAtomically(join(folder, RESULT_FILE), `${JSON.stringify(result, null, 2)}\n`, overwrite);
  }
}
