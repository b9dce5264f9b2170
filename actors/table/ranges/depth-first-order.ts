// Codes in depth-first order, so that each summary stands for one interval of **ranks**. A tree that grows gives its codes
// new ranks, but never changes their order. So a list of codes that is sorted by rank stays sorted.
import { ROOT, type TreeData } from '../../coding/summary-tree.js';
import type { TableSpace } from '../table.js';

export interface Preorder {
  size: number;
  /** By code: its rank, and the first rank past those below it. */
  rank: Int32Array;
  past: Int32Array;
  /** By rank. */
  code: Int32Array;
}

function orderOfTree({ size, parent, width, childrenAt, children }: TreeData): Preorder {
  const [rank, past, code] = [0, 1, 2].map((): Int32Array => new Int32Array(size));
  const spans = new Int32Array(size).fill(1);
  // A parent's number is lower than its child's.
  for (let child = size - 1; child > ROOT; child--) spans[parent[child]] += spans[child];
  for (let above = ROOT; above < size; above++) {
    code[rank[above]] = above;
    past[above] = rank[above] + spans[above];
    let next = rank[above] + 1;
    for (let at = childrenAt[above]; at < childrenAt[above] + width[above]; at++) {
      if (children[at] === ROOT) continue;
      rank[children[at]] = next;
      next += spans[children[at]];
    }
  }
  return { size, rank, past, code };
}

function orderOfDescriptors(size: number): Preorder {
  const rank = new Int32Array(size).map((_, code): number => code);
  return { size, rank, code: rank, past: rank.map((code): number => code + 1) };
}

type Known = { era: number | undefined; order: Preorder } | undefined;

const orders = new WeakMap<TableSpace, Known>();
let lastSpace: TableSpace | undefined;
let last: Known;

export function preorderOf(space: TableSpace): Preorder {
  const { tree } = space.codebook;
  const size = tree?.size ?? space.vocabulary.size;
  if (space !== lastSpace) last = orders.get(space);
  lastSpace = space;
  if (last?.order.size === size && last.era === space.era) return last.order;
  last = { era: space.era, order: tree ? orderOfTree(tree) : orderOfDescriptors(size) };
  orders.set(space, last);
  return last.order;
}
