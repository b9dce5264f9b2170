import type { KeyPath } from '../errors/place.js';
import { SCHEME_FILE_KEYS } from './scheme-keys.js';

const FILE_KEYS = ['file', ...SCHEME_FILE_KEYS];
/** Below these keys, the user chooses the names. */
const FREE_KEYS = ['where', 'values', 'drift', 'rename', 'options'];

/** A copy of a scenario or a step, with every path of a file replaced. */
export function mapFiles<Value>(
  value: Value,
  replace: (file: string, key: KeyPath) => string,
  path: KeyPath = [],
): Value {
  if (typeof value !== 'object' || value === null) return value;
  const entries = Object.entries(value).map(([key, inner]): [string, unknown] => {
    if (FILE_KEYS.includes(key) && typeof inner === 'string') return [key, replace(inner, [...path, key])];
    // A branch may have any name, and it holds a list.
    return [key, FREE_KEYS.includes(key) && !Array.isArray(inner) ? inner : mapFiles(inner, replace, [...path, key])];
  });
  return (Array.isArray(value) ? entries.map(([, inner]) => inner) : Object.fromEntries(entries)) as Value;
}
