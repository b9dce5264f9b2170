// A hub sends a cover over each of its links, of what it has for all the others. Merging all their lists for each would
// make a star's cost quadratic. But a cover of covers is the cover of all their entries. So the links are halved again and
// again, and what lies outside each part is merged once, from what lies outside its whole and from its other half.
import { bitsFor } from '../../runtime/support/bits.js';
import { IntList } from '../../runtime/support/int-list.js';
import type { CoverWithout } from '../table/table.js';

/** Appends the cover of the links from `first` to before `end`, and of another cover. */
type Merge = (first: number, end: number, other: Int32Array, out: IntList) => void;

/** For two links or more. It is quickest where they come in order. */
export function coversByHalves(portCount: number, own: Int32Array, merge: Merge): CoverWithout {
  const levels = bitsFor(portCount - 1);
  /** By level: the cover of all but the 2^level links around the last one. */
  const outside = Array.from({ length: levels + 1 }, (): IntList => new IntList());
  outside[levels].append(own);
  let last: number | undefined;
  return (port, out): void => {
    const staleLevels = last === undefined ? levels : bitsFor(port ^ last);
    for (let level = staleLevels - 1; level >= 0; level--) {
      const otherHalf = ((port >> level) ^ 1) << level;
      merge(otherHalf, otherHalf + (1 << level), outside[level + 1].view(), outside[level].clear());
    }
    last = port;
    out.append(outside[0].view());
  };
}
