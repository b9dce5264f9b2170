// Nearly all query traffic is for a few common keywords, so nodes keep their answers for those side by side in memory.
// Which keywords count as common changes speed, and never results.
import { sharedInts } from '../../runtime/support/int-list.js';

const MOST_COMMON = 256;
/** The other keywords share this many columns, so what one of those suggests has to be checked. */
const SHARED_COLUMNS = 64;
const NOT_COMMON = -1;

/** The most frequent descriptors. Each has a column of its own in a node's answers. */
export interface Common {
  /** Where none is common, nodes keep no columns at all. */
  count: number;
  descriptors: Int32Array;
  /** By descriptor: its place among them, the most frequent first. */
  popularity: Int32Array;
}

/** It lies past all columns. */
export function noColumnOf({ count }: Common): number {
  return count > 0 ? count + SHARED_COLUMNS : 0;
}

export function columnOf({ count, popularity }: Common, descriptor: number): number {
  if (descriptor < popularity.length && popularity[descriptor] !== NOT_COMMON) return popularity[descriptor];
  return count > 0 ? count + (descriptor & (SHARED_COLUMNS - 1)) : 0;
}

export function commonOf(descriptors: readonly number[]): Common {
  const popularity = sharedInts(Math.max(-1, ...descriptors) + 1).fill(NOT_COMMON);
  for (const [place, descriptor] of descriptors.entries()) popularity[descriptor] = place;
  const shared = sharedInts(descriptors.length);
  shared.set(descriptors);
  return { count: descriptors.length, descriptors: shared, popularity };
}

/** By id: how often it occurs. */
export function countOccurrences(occurrences: Int32Array, idLimit: number): Int32Array {
  const counts = new Int32Array(idLimit);
  for (let at = 0; at < occurrences.length; at++) counts[occurrences[at]]++;
  return counts;
}

export function findCommon(occurrences: Int32Array, idLimit: number): Common {
  const counts = countOccurrences(occurrences, idLimit);
  const least = Math.max(counts.toSorted().at(-MOST_COMMON) ?? 0, 1);
  const ids: number[] = [];
  for (let id = 0; id < idLimit; id++) if (counts[id] >= least) ids.push(id);
  return commonOf(ids.sort((one, other): number => counts[other] - counts[one]).slice(0, MOST_COMMON));
}
