// YAML reads the station 03161500 as the number 3161500, which would quietly match nothing. So where a value is a name
// or a keyword, it stays as it was written: in a scenario, in a sweep and after --set.
import { isMap, isScalar, isSeq } from 'yaml';
import { type KeyPath, Place } from '../errors/place.js';
import { isRecord, jsonValues, NUMBER_MARK, placeIn, refuseRepeatedKeys } from './json.js';

/** Keys of mappings from attributes to text, keys of one name, and keys of a list of names. */
const FREE_KEYS = ['where', 'values', 'rename'];
const NAME_KEYS = ['from', 'id', 'node', 'around', 'idColumn', 'nodeColumn', 'sheet'];
const NAME_LIST_KEYS = ['nodes', 'links', 'streams', 'missing', 'columns', 'drop', 'numeric', 'redraw'];

function isIndex(key: string | number | undefined): boolean {
  return /^\d+$/.test(String(key));
}

/** A sweep writes a whole path as one key, and in its grid lists the values for it. */
function scenarioPath(path: KeyPath): KeyPath {
  const [top, second, third, ...rest] = path;
  if (top === 'grid' && path.length > 2) return [...String(second).split('.'), ...rest];
  if (top === 'list' && path.length > 2) return [...String(third).split('.'), ...rest];
  return path;
}

function holdsText(path: KeyPath): boolean {
  // A branch may have any name.
  const keys = path.map((key, index): string => (path[index - 1] === 'branches' ? '' : String(key)));
  const free = keys.findIndex((key): boolean => FREE_KEYS.includes(key));
  if (free >= 0) {
    const isBound = keys[free] === 'where' && keys.length === free + 3 && ['min', 'max'].includes(keys[free + 2]);
    return !isBound;
  }
  const key = keys.findLast((one): boolean => !isIndex(one)) ?? '';
  return (isIndex(keys.at(-1)) ? NAME_LIST_KEYS : NAME_KEYS).includes(key);
}

/** Changes a parsed node that stands at `path`. */
export function keepSpelling(node: unknown, path: KeyPath): void {
  if (isSeq(node)) for (const [index, item] of node.items.entries()) keepSpelling(item, [...path, index]);
  else if (isMap(node)) {
    for (const { key, value } of node.items) {
      if (isScalar(key) && typeof key.value === 'number') key.value = key.source;
      // What is merged in stands where the mapping does.
      const isMerge = isScalar(key) && key.source === '<<';
      for (const inner of isMerge && isSeq(value) ? value.items : [value])
        keepSpelling(inner, isMerge ? path : [...path, String(isScalar(key) ? key.value : '')]);
    }
  } else if (isScalar(node) && typeof node.value === 'number' && node.source !== String(node.value)) {
    if (holdsText(scenarioPath(path))) node.value = node.source;
  }
}

function withSpelling(value: unknown, path: KeyPath): unknown {
  if (Array.isArray(value)) return value.map((item, index) => withSpelling(item, [...path, index]));
  if (isRecord(value))
    return Object.fromEntries(Object.entries(value).map(([key, inner]) => [key, withSpelling(inner, [...path, key])]));
  if (typeof value !== 'string' || !value.startsWith(NUMBER_MARK)) return value;
  const spelled = value.slice(NUMBER_MARK.length);
  return holdsText(path) ? spelled : Number(spelled);
}

/** The queries or steps of JSON Lines, or of one JSON list, by the same rule. */
export function* jsonItems(file: string, text: string): Generator<{ item: unknown; place: Place }> {
  for (const json of jsonValues(file, text, NUMBER_MARK)) {
    refuseRepeatedKeys(json);
    const isList = Array.isArray(json.value);
    for (const [index, item] of [json.value].flat().entries())
      yield { item: withSpelling(item, []), place: new Place((): string => placeIn(json, isList ? [index] : [])) };
  }
}
