// A hub sends a cover over each of its links, of what it has for all the others. Merging all their lists for each would
// make a star's cost quadratic. But a cover of covers is the cover of all their entries. So the links are halved again and
// again, and what lies outside each part is merged once, from what lies outside its whole and from its other half.
import { bitsFor } from '../../../runtime/support/bits.js';
import { IntList } from '../../../runtime/support/int-list.js';
import type { CoverWithout } from '../table.js';

/** Appends the cover of the links from `first` to before `end`, and of another cover. */
type Merge = (first: number, end: number, other: Int32Array, out: IntList) => void;

/** Keeping what lies outside smaller parts would take about as much memory as the covers that are sent. */
const LEAST_KEPT_PART = 8;

/** Parts of one size are merged from those of the next, so the sizes take turns at these. */
const buffers = [new IntList(), new IntList()];

export function coversByHalves(portCount: number, own: Int32Array, merge: Merge): CoverWithout {
  /** By the middle of the part. */
  const kept = new Map<number, Int32Array>();

  /** A part has a power of two of links, and starts at a multiple of that. The cover is valid until the next call. */
  function outside(first: number, size: number): Int32Array {
    if (size > portCount) return own;
    const known = kept.get(first + size / 2);
    if (known) return known;
    const outsideWhole = outside(first & ~size, 2 * size);
    const merged = buffers[bitsFor(size) % 2];
    const otherHalf = first ^ size;
    merge(otherHalf, otherHalf + size, outsideWhole, merged.clear());
    if (size >= LEAST_KEPT_PART) kept.set(first + size / 2, merged.view().slice());
    return merged.view();
  }

  return (port, out): void => out.append(outside(port, 1));
}
