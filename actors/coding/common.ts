// Nearly all query traffic is for a few common keywords, so nodes keep their answers for those side by side in memory.
// Which keywords count as common changes speed, and never results.
import { sharedInts } from '../../runtime/support/int-list.js';

export const COMMON_COUNT = 256;
export const RARE = -1;
/** Rare descriptors share this many columns of a node's answers, so what one suggests has to be checked. */
export const RARE_COLUMNS = 64;

export function rareColumnOf(descriptor: number): number {
  return descriptor & (RARE_COLUMNS - 1);
}

/** The most frequent descriptors, or their codes. */
export interface Common {
  /** By rank, the most frequent first. */
  ids: Int32Array;
  ranks: Int32Array;
}

/** Where no keyword is common, nodes keep no answers. */
export function hasAny({ ids }: Common): boolean {
  return ids.length > 0;
}

export function rankOf({ ranks }: Common, id: number): number {
  return id < ranks.length ? ranks[id] : RARE;
}

/** Reads the first three cache lines of answers by rank, for `Actor.fetch`. */
export function fetchCommonest(answers: Uint16Array): number {
  return answers.length > 64 ? answers[0] ^ answers[32] ^ answers[64] : 0;
}

export function commonOf(ids: readonly number[]): Common {
  const ranks = sharedInts(Math.max(-1, ...ids) + 1).fill(RARE);
  for (const [rank, id] of ids.entries()) ranks[id] = rank;
  return { ids: Int32Array.from(ids), ranks };
}

/** By id: how often it occurs. */
export function countOccurrences(occurrences: Int32Array, idLimit: number): Int32Array {
  const counts = new Int32Array(idLimit);
  for (let at = 0; at < occurrences.length; at++) counts[occurrences[at]]++;
  return counts;
}

export function findCommon(occurrences: Int32Array, idLimit: number): Common {
  const counts = countOccurrences(occurrences, idLimit);
  const least = Math.max(counts.toSorted().at(-COMMON_COUNT) ?? 0, 1);
  const ids: number[] = [];
  for (let id = 0; id < idLimit; id++) if (counts[id] >= least) ids.push(id);
  return commonOf(ids.sort((one, other): number => counts[other] - counts[one]).slice(0, COMMON_COUNT));
}
