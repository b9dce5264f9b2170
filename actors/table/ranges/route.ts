// Which streams beyond one link may match a query, as far as their signatures tell.
import { IntList } from '../../../runtime/support/int-list.js';
import {
  CODE,
  descriptorsInRange,
  FIRST_CODE,
  FIRST_TERM,
  isRange,
  LAST_CODE,
  NEEDED,
  nextChoice,
  nextTerm,
  TERM_COUNT,
} from '../../coding/query-words.js';
import { ROOT } from '../../coding/summary-tree.js';
import type { TableSpace } from '../table.js';
import { type Preorder, preorderOf } from './depth-first-order.js';
import { ENTRY_WORDS, entriesFrom, entryCovering, NO_ENTRY, SIGNATURE } from './range-list.js';

const ALL_BITS = -1;

/** By a number of terms: the bits that have at least so many. */
const bitsWithTerms = new IntList();

export function signatureIn(list: Int32Array, order: Preorder, code: number): number {
  const at = entryCovering(list, order, code);
  return at === NO_ENTRY ? 0 : list[at + SIGNATURE];
}

function bitsOfRange(list: Int32Array, space: TableSpace, query: Int32Array, choice: number): number {
  const order = preorderOf(space);
  const { codebook, vocabulary } = space;
  if (!codebook.tree) {
    const within = descriptorsInRange(query, choice, codebook, vocabulary);
    return within.reduce((bits, descriptor): number => bits | signatureIn(list, order, descriptor), 0);
  }
  const [first, last] = [query[choice + FIRST_CODE], query[choice + LAST_CODE]];
  if (first === ROOT) return 0;
  let bits = signatureIn(list, order, first);
  const end = entriesFrom(list, order.rank, order.past[last]);
  for (let at = entriesFrom(list, order.rank, order.rank[first]); at < end; at += ENTRY_WORDS)
    bits |= list[at + SIGNATURE];
  return bits;
}

function bitsOfTerm(list: Int32Array, space: TableSpace, order: Preorder, query: Int32Array, term: number): number {
  let bits = 0;
  for (let choice = term + 1, end = nextTerm(query, term); choice < end; choice = nextChoice(query, choice)) {
    bits |= isRange(query, choice)
      ? bitsOfRange(list, space, query, choice)
      : signatureIn(list, order, query[choice + CODE]);
  }
  return bits;
}

/** The bits that have enough of a query's terms. */
export function bitsMatching(list: Int32Array, space: TableSpace, order: Preorder, query: Int32Array): number {
  const needed = query[NEEDED];
  let left = query[TERM_COUNT];
  if (needed === left) {
    let bits = ALL_BITS;
    for (let term = FIRST_TERM; left > 0 && bits !== 0; left--, term = nextTerm(query, term))
      bits &= bitsOfTerm(list, space, order, query, term);
    return bits;
  }
  bitsWithTerms.clear().push(ALL_BITS);
  bitsWithTerms.extend(needed);
  const atLeast = bitsWithTerms.words;
  for (let term = FIRST_TERM; left > 0; left--, term = nextTerm(query, term)) {
    const bits = bitsOfTerm(list, space, order, query, term);
    for (let count = needed; count > 0; count--) atLeast[count] |= atLeast[count - 1] & bits;
  }
  return atLeast[needed];
}
