// Rows that every judge would otherwise work out for itself. The first worker to want one fills it for all. A worker that
// comes meanwhile fills a copy of its own, so none ever waits, and a row that no one wants takes no memory.
import { lowerBound } from '../../runtime/support/bits.js';
import { type Groups, groupSize } from '../../runtime/support/groups.js';
import { sharedInts } from '../../runtime/support/int-list.js';

const EMPTY = 0;
const FILLING = 1;
const FILLED = 2;

export interface SharedRows {
  /** Those that have a row, ascending. */
  keys: Int32Array;
  states: Int32Array;
  rowWords: number;
  words: Int32Array;
}

/** Makes room for a row for each key with more than `size` values. */
export function rowsForLargeGroups(groups: Groups, size: number, rowWords: number): SharedRows {
  const keys: number[] = [];
  for (let key = 0; key + 1 < groups.starts.length; key++) if (groupSize(groups, key) > size) keys.push(key);
  const shared = sharedInts(keys.length);
  shared.set(keys);
  return { keys: shared, states: sharedInts(keys.length), rowWords, words: sharedInts(keys.length * rowWords) };
}

/** A key's row, if it has one. `fill` is given zeros. */
export function rowFor(rows: SharedRows, key: number, fill: (row: Int32Array) => void): Int32Array | undefined {
  const { keys, states, rowWords, words } = rows;
  const index = lowerBound(keys, 0, keys.length, key);
  if (keys[index] !== key) return undefined;
  const state = Atomics.compareExchange(states, index, EMPTY, FILLING);
  const row = state === FILLING ? new Int32Array(rowWords) : words.subarray(index * rowWords, (index + 1) * rowWords);
  if (state !== FILLED) fill(row);
  if (state === EMPTY) Atomics.store(states, index, FILLED);
  return row;
}
