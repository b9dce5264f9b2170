import { expect, test, vi } from 'vitest';
import { rowFor, rowsForLargeGroups } from '../../metrics/support/shared-rows.js';
import { groupBy } from '../../runtime/support/groups.js';

/** Keys 1 and 3 have two values each, and key 0 has one. A clone is what another worker would get. */
function twoViews() {
  const groups = groupBy(4, (emit) => {
    for (const key of [0, 1, 1, 3, 3]) emit(key, 7);
  });
  const rows = rowsForLargeGroups(groups, 1, 2);
  return [rows, structuredClone(rows)];
}

test('only the keys of large groups have rows, each its own', () => {
  const [rows] = twoViews();
  const found = [0, 1, 2, 3, 4].map((key) => rowFor(rows, key, (row) => row.fill(key)));
  expect(found).toEqual([undefined, Int32Array.of(1, 1), undefined, Int32Array.of(3, 3), undefined]);
});

test('a row that one worker has filled is there for the others', () => {
  const [own, other] = twoViews();
  rowFor(own, 3, (row) => row.set([5, 6]));
  const fill = vi.fn();
  expect(rowFor(other, 3, fill)).toEqual(Int32Array.of(5, 6));
  expect(fill).not.toHaveBeenCalled();
});

test('a worker that finds a row half filled makes a whole one of its own', () => {
  const [own, other] = twoViews();
  const meanwhile = [];
  rowFor(own, 1, (row) => {
    row[0] = 5;
    meanwhile.push([...rowFor(other, 1, (copy) => copy.set([copy[0] + 5, 6]))]);
    row[1] = 6;
  });
  expect(meanwhile).toEqual([[5, 6]]);
});
