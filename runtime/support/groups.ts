import { sharedInts } from './int-list.js';

/** Lists of numbers by key, end to end: those of key `k` are `values[starts[k]..starts[k + 1])`. */
export interface Groups {
  starts: Int32Array;
  values: Int32Array;
}

/** Groups the pairs that `each` emits, keeping their order. It is called twice: to count, then to fill. */
export function groupBy(keyLimit: number, each: (emit: (key: number, value: number) => void) => void): Groups {
  // Counts go two places up. Summed, `starts[key + 1]` is where a key begins; once filled, it is where the next does.
  const starts = sharedInts(keyLimit + 2);
  each((key): void => {
    starts[key + 2]++;
  });
  for (let key = 2; key < starts.length; key++) starts[key] += starts[key - 1];
  const values = sharedInts(starts[keyLimit + 1]);
  each((key, value): void => {
    values[starts[key + 1]++] = value;
  });
  return { starts: starts.subarray(0, keyLimit + 1), values };
}

/** A key past the limit has no values. */
export function groupOf({ starts, values }: Groups, key: number): Int32Array {
  return key + 1 < starts.length ? values.subarray(starts[key], starts[key + 1]) : values.subarray(0, 0);
}

export function groupSize({ starts }: Groups, key: number): number {
  return key + 1 < starts.length ? starts[key + 1] - starts[key] : 0;
}
