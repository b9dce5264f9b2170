// What `Trie.collectPath` finds, as a mask. It is for a node with few links, where no set is a list.
import { IntList } from '../../../runtime/support/int-list.js';
import type { CommonCodes } from '../../coding/common-codes.js';
import { isWithin, type TreeData } from '../../coding/summary-tree.js';
import {
  blockOf,
  capacityOf,
  childIn,
  codeInTail,
  hasBlock,
  isTail,
  portInTail,
  ROOT_SLOT,
  setOf,
  slotIn,
} from './trie-memory.js';

/** The entries on the path of the last look-up of a common code, by level, and the links of those above each. */
const pathEntries = new IntList();
const masksAbove = new IntList();

/** The links that a mask or a tail, at the end of a code's path, has for that code. */
function maskAtEnd(tree: TreeData, entry: number, code: number): number {
  if (!isTail(entry)) return entry;
  return isWithin(tree, code, codeInTail(entry)) ? 1 << portInTail(entry) : 0;
}

/** The links of every entry on the path to a code. */
export function maskOnPath(words: Int32Array, tree: TreeData, code: number): number {
  const { digits } = tree;
  let entry = words[ROOT_SLOT];
  let mask = 0;
  for (let at = tree.pathAt[code], end = at + tree.level[code]; hasBlock(entry); at++) {
    mask |= setOf(words, entry);
    const block = blockOf(entry);
    if (at === end || digits[at] >= capacityOf(words, block)) return mask;
    entry = words[slotIn(block, digits[at])];
  }
  return mask | maskAtEnd(tree, entry, code);
}

/** The same for all common codes, by rank. Each look-up starts where its path parts from the one before. */
export function masksOnCommonPaths(
  words: Int32Array,
  tree: TreeData,
  { ids, order, sharedDigits }: CommonCodes,
  out: Uint16Array,
): void {
  pathEntries.clear().push(words[ROOT_SLOT]);
  masksAbove.clear().push(0);
  for (let index = 0; index < order.length; index++) {
    const code = ids[order[index]];
    let level = Math.min(pathEntries.length - 1, sharedDigits[index]);
    pathEntries.length = level + 1;
    masksAbove.length = level + 1;
    let entry = pathEntries.words[level];
    let mask = masksAbove.words[level];
    for (; hasBlock(entry) && level < tree.level[code]; level++) {
      mask |= setOf(words, entry);
      entry = childIn(words, blockOf(entry), tree.digits[tree.pathAt[code] + level]);
      pathEntries.push(entry);
      masksAbove.push(mask);
    }
    out[order[index]] = mask | maskAtEnd(tree, setOf(words, entry), code);
  }
}
