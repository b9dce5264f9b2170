import { resolve } from 'node:path';
import { InputError, quote } from '../errors/input-error.js';
import { type KeyPath, Place } from '../errors/place.js';
import { validate } from '../errors/validate.js';
import { mapFiles } from '../inputs/file-keys.js';
import { ignoredKeys } from '../inputs/ignored-keys.js';
import { withPreset } from '../inputs/routing-presets.js';
import type { LoadedSetup } from '../inputs/setup.js';
import { checkTime } from '../inputs/setup.js';
import { readScenario, type ScenarioSource } from '../readers/scenario.js';
import { parseYaml } from '../readers/yaml.js';
import type { StepInput } from '../steps/timeline.js';
import { type Scenario, type ScenarioInput, scenarioSchema } from './schema.js';

export interface LoadedScenario extends LoadedSetup {
  scenario: Scenario;
  /** Without the defaults. */
  written: ScenarioInput;
}

export interface Override {
  /** Where it was written, and what a path in it is relative to. */
  place: string;
  folder: string;
  path: KeyPath;
  value: unknown;
}

type Container = Record<string | number, unknown>;

function isContainer(value: unknown): value is Container {
  return typeof value === 'object' && value !== null;
}

export function parseOverride(text: string): Override {
  const match = /^([^=]+)=(.*)$/s.exec(text);
  if (!match) throw new InputError(`--set ${text}`, 'write it as key=value, such as routing.scheme=none');
  const path = match[1]
    .trim()
    .replace(/\[(\d+)\]/g, '.$1')
    .split('.');
  const place = `--set ${text}`;
  return { place, folder: '.', path, value: parseYaml(match[2], (): string => place, path).data };
}

/** An empty value removes the key, which brings back its default. */
function applyOverride(data: Container, { place, path, value }: Override): void {
  let container = data;
  for (const [depth, key] of path.entries()) {
    const above = quote(path.slice(0, depth).join('.'));
    if (Array.isArray(container) && !(/^\d+$/.test(String(key)) && Number(key) <= container.length)) {
      throw new InputError(place, `${above} is a list of ${container.length}, counted from 0`);
    }
    const isLast = depth === path.length - 1;
    const present = Object.hasOwn(container, key) ? container[key] : undefined;
    const next = isLast ? structuredClone(value) : (present ?? (/^\d+$/.test(String(path[depth + 1])) ? [] : {}));
    if (next === null && Array.isArray(container)) container.splice(Number(key), 1);
    else if (next === null) delete container[key];
    // Defined rather than assigned, so that a key such as __proto__ is only a key.
    else Object.defineProperty(container, key, { value: next, enumerable: true, writable: true, configurable: true });
    if (isLast) return;
    if (!isContainer(next)) throw new InputError(place, `${quote(key)} is a plain value, with no keys`);
    container = next;
  }
}

export function resolveScenario(
  source: ScenarioSource,
  overrides: readonly Override[],
  timeline?: StepInput[],
): LoadedScenario {
  const data = structuredClone(source.data);
  if (isContainer(data)) for (const override of overrides) applyOverride(data, override);
  if (timeline && isContainer(data)) data.timeline ??= timeline;
  const overrideOf = (path: KeyPath): Override | undefined =>
    overrides.findLast((override): boolean => {
      const shared = Math.min(override.path.length, path.length);
      return override.path.slice(0, shared).join('.') === path.slice(0, shared).join('.');
    });
  const place = new Place((path): string => overrideOf(path)?.place ?? source.describe(path));
  if (isContainer(data) && 'scenario' in data)
    place.at('scenario').fail('unknown key "scenario". If this is a sweep, run it with `dbnsim sweep`.');
  const absolute = (file: string, key: KeyPath): string => resolve((overrideOf(key) ?? source).folder, file);
  const scenario = mapFiles(validate(scenarioSchema, withPreset(data), place), absolute);
  const warnings = [...source.notes, ...ignoredKeys(data as Container, scenario)];
  checkTime({ scenario, place, warnings });
  return { scenario, written: mapFiles(data as ScenarioInput, absolute), place, warnings };
}

/**
 * Reads a scenario from a YAML or JSON file, or takes it as an object, and applies `key=value` overrides.
 * `timeline` replaces the default one.
 */
export async function loadScenario(
  input: string | ScenarioInput,
  set: readonly string[] = [],
  timeline?: StepInput[],
): Promise<LoadedScenario> {
  const source =
    typeof input === 'string'
      ? await readScenario(input)
      : { data: input, folder: '.', notes: [], describe: (): string => 'scenario' };
  return resolveScenario(source, set.map(parseOverride), timeline);
}
