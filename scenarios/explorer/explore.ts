// `dbnsim view`, from its start to Ctrl-C.

import { once } from 'node:events';
import { existsSync, statSync } from 'node:fs';
import { basename, dirname, join, parse, resolve } from 'node:path';
import { RESULT_FILE } from '../../metrics/results/stored/files.js';
import type { ScenarioInput } from '../config/schema.js';
import { InputError } from '../errors/input-error.js';
import { withoutUnusedDefaults } from '../inputs/ignored-keys.js';
import { readResult } from '../readers/stored.js';
import type { SessionOptions } from '../session/options.js';
import { Exploration, type Source } from './exploration.js';
import { scenarioText } from './keeping.js';
import { ExplorerServer } from './server.js';

export interface ExploreOptions extends SessionOptions {
  port: number;
  /** It goes on until this aborts. */
  signal: AbortSignal;
  /** With what differs from the stored run, if the path is one. */
  onReady(address: string, warnings: string[]): void;
}

async function sourceOf(path: string): Promise<Source & { fingerprint?: string }> {
  if (!statSync(path, { throwIfNoEntry: false })?.isDirectory())
    return { scenario: path, name: parse(path).name, folder: dirname(resolve(path)) };
  const file = join(path, RESULT_FILE);
  if (!existsSync(file)) throw new InputError(path, `it is not the folder of a run, with ${RESULT_FILE}`);
  const { scenario, fingerprint, partial } = await readResult<ScenarioInput>(file);
  return {
    scenario: withoutUnusedDefaults(scenario),
    name: basename(resolve(path)),
    folder: resolve(path),
    fingerprint: partial ? undefined : fingerprint,
  };
}

/** Resolves to the scenario of the steps so far, if they are not those that it began with. */
export async function explore(
  path: string,
  options: ExploreOptions,
): Promise<{ name: string; text: string } | undefined> {
  const { port, signal, onReady, set = [] } = options;
  const source = await sourceOf(path);
  let begin = (): void => {};
  const opening = new Promise<void>((resolve): void => {
    begin = resolve;
  }).then(() => Exploration.open(source, options));
  const server = new ExplorerServer(opening);
  await server.listen(port);
  try {
    begin();
    const { history } = await opening;
    const first = scenarioText(history);
    const differs = set.length === 0 && (source.fingerprint ?? history.last.fingerprint) !== history.last.fingerprint;
    const unlike = differs ? [`the run in ${path} does not repeat. Its inputs, or dbnsim, have changed since.`] : [];
    onReady(server.address, [...history.session.loaded.warnings, ...unlike]);
    if (!signal.aborted) await once(signal, 'abort');
    const text = scenarioText(history);
    await history.close();
    return text === first ? undefined : { name: source.name, text };
  } finally {
    server.close();
  }
}
