import { resolve } from 'node:path';
import { parse } from 'yaml';
import { InputError, quote } from './input-error.js';
import { type KeyPath, Place } from './place.js';
import { readScenario, type ScenarioSource } from './readers/scenario.js';
import { type Scenario, type ScenarioInput, scenarioSchema } from './schema.js';
import { SCHEMES, usesKey } from './schemes.js';
import type { StepInput } from './steps/steps.js';
import { validate } from './validate.js';

const FILE_KEYS = ['file', 'vectors', 'module'];
/** Below these keys, the user chooses the names. */
const FREE_KEYS = ['where', 'values', 'rename', 'options'];

export interface LoadedScenario {
  scenario: Scenario;
  place: Place;
  warnings: string[];
}

interface Override {
  text: string;
  path: KeyPath;
  value: unknown;
}

type Container = Record<string | number, unknown>;

function isContainer(value: unknown): value is Container {
  return typeof value === 'object' && value !== null;
}

function parseOverride(text: string): Override {
  const match = /^([^=]+)=(.*)$/s.exec(text);
  if (!match) throw new InputError(`--set ${text}`, 'write it as key=value, such as routing.scheme=none');
  const path = match[1]
    .trim()
    .replace(/\[(\d+)\]/g, '.$1')
    .split('.');
  try {
    return { text, path, value: parse(match[2], { logLevel: 'error', prettyErrors: false }) };
  } catch (cause) {
    throw new InputError(`--set ${text}`, (cause as Error).message);
  }
}

/** An empty value removes the key, which brings back its default. */
function applyOverride(data: Container, { text, path, value }: Override): void {
  let container = data;
  for (const [depth, key] of path.entries()) {
    const above = quote(path.slice(0, depth).join('.'));
    if (Array.isArray(container) && !(/^\d+$/.test(String(key)) && Number(key) <= container.length)) {
      throw new InputError(`--set ${text}`, `${above} is a list of ${container.length}, counted from 0`);
    }
    const isLast = depth === path.length - 1;
    const present = Object.hasOwn(container, key) ? container[key] : undefined;
    const next = isLast ? value : (present ?? (/^\d+$/.test(String(path[depth + 1])) ? [] : {}));
    if (next === null && Array.isArray(container)) container.splice(Number(key), 1);
    else if (next === null) delete container[key];
    // Defined rather than assigned, so that a key such as __proto__ is only a key.
    else Object.defineProperty(container, key, { value: next, enumerable: true, writable: true, configurable: true });
    if (isLast) return;
    if (!isContainer(next)) throw new InputError(`--set ${text}`, `${quote(key)} is a plain value, with no keys`);
    container = next;
  }
}

export function resolveFiles(value: unknown, folderOf: (path: KeyPath) => string, path: KeyPath = []): void {
  if (!isContainer(value)) return;
  for (const [key, inner] of Object.entries(value)) {
    if (FILE_KEYS.includes(key) && typeof inner === 'string') value[key] = resolve(folderOf([...path, key]), inner);
    else if (!FREE_KEYS.includes(key)) resolveFiles(inner, folderOf, [...path, key]);
  }
}

function unusedKeys(data: Container, { routing, streams }: Scenario): string[] {
  const scheme = SCHEMES[routing.scheme];
  // Numeric attributes have trees of fixed degree under every policy.
  const stillUsed = scheme.table === 'trie' && streams.numeric.length > 0 ? ['routing.degree', 'routing.density'] : [];
  return ['routing', 'triggers']
    .flatMap((group): string[] => Object.keys(data[group] ?? {}).map((key): string => `${group}.${key}`))
    .filter((key): boolean => !usesKey(scheme, key) && !stillUsed.includes(key))
    .map((key): string => `${key} does not apply to the scheme ${routing.scheme}, and is ignored`);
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
  const source: ScenarioSource =
    typeof input === 'string'
      ? await readScenario(input)
      : { data: structuredClone(input), folder: '.', notes: [], describe: (): string => 'scenario' };
  const overrides = set.map(parseOverride);
  if (isContainer(source.data)) for (const override of overrides) applyOverride(source.data, override);
  if (timeline && isContainer(source.data)) source.data.timeline ??= timeline;
  const overrideOf = (path: KeyPath): Override | undefined =>
    overrides.findLast((override): boolean => {
      const shared = Math.min(override.path.length, path.length);
      return override.path.slice(0, shared).join('.') === path.slice(0, shared).join('.');
    });
  const place = new Place((path): string => {
    const override = overrideOf(path);
    return override ? `--set ${override.text}` : source.describe(path);
  });
  const scenario = validate(scenarioSchema, source.data, place);
  resolveFiles(scenario, (path): string => (overrideOf(path) ? '.' : source.folder));
  return {
    scenario,
    place,
    warnings: [
      ...source.notes.map((note): string => `${input}: ${note}`),
      ...unusedKeys(source.data as Container, scenario),
    ],
  };
}
