// Turns a sweep file into its runs.
import { createHash } from 'node:crypto';
import { resolve } from 'node:path';
import { z } from 'zod';
import { type Override, parseOverride, resolveScenario } from '../config/load.js';
import type { ScenarioInput } from '../config/schema.js';
import { InputError, quote } from '../errors/input-error.js';
import { Place } from '../errors/place.js';
import { validate } from '../errors/validate.js';
import { mapFiles } from '../inputs/file-keys.js';
import { streamBytes } from '../readers/bytes.js';
import { readScenario, type ScenarioSource } from '../readers/scenario.js';
import { filePath, freeMapping } from '../values/fields.js';
import { digestOf } from '../values/shared-work.js';
import type { Outcome } from './child.js';

const MOST_RUNS = 100_000;

const sweepSchema = z.strictObject({
  scenario: z
    .union([filePath, z.custom<object>((value) => typeof value === 'object' && value !== null)], {
      error: 'must be a path or a scenario',
    })
    .default({}),
  grid: freeMapping<unknown>().optional(),
  list: z
    .array(z.union([freeMapping<unknown>(), z.strictObject({})], { error: 'must map keys to values' }))
    .min(1)
    .default([{}]),
  seeds: z
    .union([z.int().min(1).max(MOST_RUNS), z.array(z.int().min(0)).min(1)], {
      error: 'must be a count or a list of seeds',
    })
    .optional(),
});

export interface SweepRun {
  /** A hash of its scenario and of the content of its files. It names its result. */
  key: string;
  /** The swept keys that it sets. */
  point: Record<string, unknown>;
  seed: number;
  /** As written, with its overrides applied and its paths absolute. */
  scenario: ScenarioInput;
}

export interface SweepPlan {
  keys: string[];
  runs: SweepRun[];
  /** The hash of each input file. */
  files: Map<string, string>;
}

export async function hashFile(file: string, named: Place): Promise<string> {
  const hash = createHash('sha256');
  for await (const chunk of streamBytes(file, named)) hash.update(chunk);
  return hash.digest('hex');
}

/** The same text for the same data, in whatever order its keys were written. */
function canonical(data: unknown): string {
  const sorted = (_: string, value: unknown): unknown =>
    typeof value === 'object' && value !== null && !Array.isArray(value)
      ? Object.fromEntries(Object.entries(value).sort(([one], [other]): number => (one < other ? -1 : 1)))
      : value;
  return JSON.stringify(data, sorted);
}

function overrideAt(place: Place, key: string, value: unknown, folder: string): Override {
  if (key === 'seed') place.fail('seeds are listed under "seeds"');
  return { place: place.name, path: key.split('.'), value, folder };
}

/** Each item of the list, with each combination of the grid. */
function pointsOf({ grid = {}, list }: z.output<typeof sweepSchema>, place: Place, folder: string): Override[][] {
  let points = list.map((item, index) =>
    Object.entries(item).map(([key, value]) => overrideAt(place.at('list', index, key), key, value, folder)),
  );
  for (const [key, given] of Object.entries(grid)) {
    const at = place.at('grid', key);
    const values = validate(z.array(z.unknown()).min(1), given, at);
    if (list.some((item): boolean => key in item)) at.fail(`${quote(key)} is also set in the list`);
    if (points.length * values.length > MOST_RUNS)
      at.fail(`the sweep has more than ${MOST_RUNS} runs, which is the limit`);
    const choices = values.map((value, index): Override => overrideAt(at.at(index), key, value, folder));
    points = points.flatMap((point) => choices.map((choice): Override[] => [...point, choice]));
  }
  return points;
}

/** Every point is checked against the schema here, so that a misspelt key stops the sweep before its first run. */
export async function planSweep(file: string, set: readonly string[] = []): Promise<SweepPlan> {
  const source = await readScenario(file);
  const place = new Place(source.describe);
  const sweep = validate(sweepSchema, source.data, place);
  const base: ScenarioSource =
    typeof sweep.scenario === 'string'
      ? await readScenario(resolve(source.folder, sweep.scenario))
      : { ...source, data: sweep.scenario, describe: (path): string => source.describe(['scenario', ...path]) };
  const seeds =
    typeof sweep.seeds === 'number' ? Array.from({ length: sweep.seeds }, (_, index) => index + 1) : sweep.seeds;
  const points = pointsOf(sweep, place, source.folder);
  if (points.length * (seeds?.length ?? 1) > MOST_RUNS)
    place.at('seeds').fail(`the sweep has more than ${MOST_RUNS} runs, which is the limit`);
  const keys = [...new Set(points.flat().map(({ path }): string => path.join('.')))];
  const common = set.map(parseOverride);
  const clash = common.find(({ path }): boolean => [...keys, ...(seeds ? ['seed'] : [])].includes(path.join('.')));
  if (clash) throw new InputError(clash.place, 'the sweep sets this key itself');
  const files = new Map<string, string>();
  const runs = new Map<string, SweepRun>();
  for (const overrides of points) {
    const loaded = resolveScenario(base, [...common, ...overrides]);
    const named = new Map<string, Place>();
    mapFiles(loaded.written, (path, key): string => {
      named.set(path, loaded.place.at(...key));
      return path;
    });
    for (const [path, at] of named) if (!files.has(path)) files.set(path, await hashFile(path, at));
    const point = Object.fromEntries(overrides.map(({ path, value }) => [path.join('.'), value]));
    for (const seed of seeds ?? [loaded.scenario.seed]) {
      const scenario = { ...loaded.written, seed };
      const key = `run-${digestOf(canonical(mapFiles(scenario, (path): string => files.get(path) as string))).slice(0, 24)}`;
      if (runs.has(key)) place.fail(`the sweep has the run ${quote({ ...point, seed })} twice`);
      runs.set(key, { key, point, seed, scenario });
    }
  }
  return { keys, runs: [...runs.values()], files };
}

/** Runs the runs, and reports each as it ends. */
export type Executor = (runs: readonly SweepRun[], report: (run: SweepRun, outcome: Outcome) => void) => Promise<void>;
