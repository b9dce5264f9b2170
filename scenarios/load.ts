import { dirname, resolve } from 'node:path';
import { type Document, isMap, isNode, isScalar, isSeq, LineCounter, parse, parseDocument } from 'yaml';
import { InputError, quote } from './input-error.js';
import { type KeyPath, Place } from './place.js';
import { readText } from './readers/text.js';
import { type Scenario, type ScenarioInput, scenarioSchema } from './schema.js';
import { SCHEMES } from './schemes.js';
import type { StepInput } from './steps/steps.js';
import { validate } from './validate.js';

const MOST_ALIASES = 1000;
const FILE_KEYS = ['file', 'vectors'];
/** Below these keys, the user chooses the names. */
const FREE_KEYS = ['where', 'values', 'rename'];

export interface LoadedScenario {
  scenario: Scenario;
  place: Place;
  warnings: string[];
}

interface Source {
  data: unknown;
  folder: string;
  describe(path: KeyPath): string;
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

/** The offset of the deepest key on a path that the document has. */
function offsetOf(document: Document, path: KeyPath): number {
  let node: unknown = document.contents;
  let offset = document.contents?.range?.[0] ?? 0;
  for (const key of path) {
    const pair = isMap(node) && node.items.find((item) => isScalar(item.key) && String(item.key.value) === String(key));
    const marker = pair ? pair.key : isSeq(node) && node.items[Number(key)];
    if (!isNode(marker)) break;
    offset = marker.range?.[0] ?? offset;
    node = pair ? pair.value : marker;
  }
  return offset;
}

function readSource(file: string): Source {
  const lineCounter = new LineCounter();
  const { text } = readText(file, Place.named(file));
  const document = parseDocument(text, { lineCounter, prettyErrors: false, logLevel: 'silent' });
  const placeAt = (offset: number): string => {
    const { line, col } = lineCounter.linePos(offset);
    return `${file}:${Math.max(line, 1)}:${col}`;
  };
  const [error] = document.errors;
  if (error) {
    const key = /^["']?([^"':\s]*)/.exec(text.slice(error.pos[0]))?.[1];
    const reason = error.code === 'DUPLICATE_KEY' ? `the key ${quote(key)} is repeated` : error.message;
    throw new InputError(placeAt(error.pos[0]), reason);
  }
  try {
    const data: unknown = document.toJS({ maxAliasCount: MOST_ALIASES }) ?? {};
    // An alias inside its own anchor makes a cycle, which this refuses.
    JSON.stringify(data);
    return { data, folder: dirname(file), describe: (path): string => placeAt(offsetOf(document, path)) };
  } catch (cause) {
    throw new InputError(file, `its aliases cannot be expanded: ${(cause as Error).message.split('\n')[0]}`);
  }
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
    .filter((key): boolean => scheme.ignores.includes(key) && !stillUsed.includes(key))
    .map((key): string => `${key} does not apply to the scheme ${routing.scheme}, and is ignored`);
}

/**
 * Reads a scenario from a YAML or JSON file, or takes it as an object, and applies `key=value` overrides.
 * `timeline` replaces the default one.
 */
export function loadScenario(
  input: string | ScenarioInput,
  set: readonly string[] = [],
  timeline?: StepInput[],
): LoadedScenario {
  const source: Source =
    typeof input === 'string'
      ? readSource(input)
      : { data: structuredClone(input), folder: '.', describe: (): string => 'scenario' };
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
  return { scenario, place, warnings: unusedKeys(source.data as Container, scenario) };
}
