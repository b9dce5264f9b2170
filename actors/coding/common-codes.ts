import { type Common, commonOf } from './common.js';
import { pathOf, type TreeData } from './summary-tree.js';

/** The code of each common descriptor, by the descriptor's rank, and a way for one walk of a trie to look them all up. */
export interface CommonCodes extends Common {
  /** The ranks, in the order of their paths. Without a tree there are none. */
  order: Int32Array;
  /** For each of those: how many digits its path shares with the one before. */
  sharedDigits: Int32Array;
}

function countShared(one: Int32Array, other: Int32Array): number {
  let count = 0;
  while (count < one.length && one[count] === other[count]) count++;
  return count;
}

function comparePaths(one: Int32Array, other: Int32Array): number {
  const parting = countShared(one, other);
  return (one[parting] ?? -1) - (other[parting] ?? -1);
}

export function commonCodesOf(codes: readonly number[], tree: TreeData | undefined): CommonCodes {
  const paths = tree ? codes.map((code): Int32Array => pathOf(tree, code)) : [];
  const order = Int32Array.from(paths.keys()).sort((one, other): number => comparePaths(paths[one], paths[other]));
  const sharedDigits = order.map((rank, index): number =>
    index === 0 ? 0 : countShared(paths[order[index - 1]], paths[rank]),
  );
  return { ...commonOf(codes), order, sharedDigits };
}
