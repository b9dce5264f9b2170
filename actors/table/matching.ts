// §3.3: a link is an α-match when its entries cover enough of a query's terms. With signatures, one bit must do so.
import { IntList } from '../../runtime/support/int-list.js';
import { CODE, FIRST_TERM, isRange, NEEDED, nextChoice, nextTerm, TERM_COUNT } from '../coding/query-words.js';
import type { Table } from './table.js';

export const ALL_BITS = -1;

/** By a number of terms: the bits that have at least so many. */
const bitsWithTerms = new IntList();

export function bitsOfTerm(table: Table, port: number, query: Int32Array, term: number): number {
  let bits = 0;
  for (let choice = term + 1, end = nextTerm(query, term); choice < end; choice = nextChoice(query, choice)) {
    bits |= isRange(query, choice)
      ? table.signatureForRange(port, query, choice)
      : table.signatureFor(port, query[choice + CODE]);
  }
  return bits;
}

/** The bits of a link that have enough of a query's terms. */
export function bitsMatching(table: Table, port: number, query: Int32Array): number {
  const needed = query[NEEDED];
  let left = query[TERM_COUNT];
  if (needed === left) {
    let bits = ALL_BITS;
    for (let term = FIRST_TERM; left > 0 && bits !== 0; left--, term = nextTerm(query, term))
      bits &= bitsOfTerm(table, port, query, term);
    return bits;
  }
  bitsWithTerms.clear().push(ALL_BITS);
  bitsWithTerms.extend(needed);
  const atLeast = bitsWithTerms.words;
  for (let term = FIRST_TERM; left > 0; left--, term = nextTerm(query, term)) {
    const bits = bitsOfTerm(table, port, query, term);
    for (let count = needed; count > 0; count--) atLeast[count] |= atLeast[count - 1] & bits;
  }
  return atLeast[needed];
}
