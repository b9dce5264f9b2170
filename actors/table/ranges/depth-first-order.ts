// Codes in depth-first order, so that each summary stands for one range of **indexes**. A tree that grows gives its codes
// new indexes, but never changes their order. So a list of codes that is sorted by index stays sorted.
import { ROOT, type TreeData } from '../../coding/summary-tree.js';
import type { TableSpace } from '../table.js';

// By code.
const INDEX = 0;
const RANGE_END = 1;
const RANGE_WORDS = 2;

// By index. All that a merge needs of a node lies in one cache line, and mostly beside its parent's.
const CODE = 0;
const END = 1;
const PARENT = 2;
const NEEDED = 3;
const NODE_WORDS = 4;

export class DepthFirstOrder {
  private readonly ranges: Int32Array;
  private readonly nodes: Int32Array;

  /** Without a tree, the codes are leaves in the order of their numbers. */
  constructor(
    readonly size: number,
    tree: TreeData | undefined,
  ) {
    this.ranges = new Int32Array(size * RANGE_WORDS);
    this.nodes = new Int32Array(size * NODE_WORDS);
    if (tree) this.placeTree(tree);
    else for (let code = 0; code < size; code++) this.place(code, code, 1);
  }

  indexOf(code: number): number {
    return this.ranges[code * RANGE_WORDS + INDEX];
  }

  /** The first index past all that lies below a code. */
  endOf(code: number): number {
    return this.ranges[code * RANGE_WORDS + RANGE_END];
  }

  codeAt(index: number): number {
    return this.nodes[index * NODE_WORDS + CODE];
  }

  endAt(index: number): number {
    return this.nodes[index * NODE_WORDS + END];
  }

  /** As an index. */
  parentAt(index: number): number {
    return this.nodes[index * NODE_WORDS + PARENT];
  }

  neededAt(index: number): number {
    return this.nodes[index * NODE_WORDS + NEEDED];
  }

  private place(code: number, index: number, span: number): void {
    this.ranges[code * RANGE_WORDS + INDEX] = index;
    this.ranges[code * RANGE_WORDS + RANGE_END] = index + span;
    this.nodes[index * NODE_WORDS + CODE] = code;
    this.nodes[index * NODE_WORDS + END] = index + span;
  }

  /** A parent's code is lower than its child's. */
  private placeTree({ size, parent, childrenAt, children, needed }: TreeData): void {
    const spans = new Int32Array(size).fill(1);
    for (let child = size - 1; child > ROOT; child--) spans[parent[child]] += spans[child];
    this.place(ROOT, 0, size);
    for (let code = ROOT; code < size; code++) {
      const index = this.indexOf(code);
      this.nodes[index * NODE_WORDS + NEEDED] = needed[code];
      for (let next = index + 1, at = childrenAt[code]; next < index + spans[code]; at++) {
        if (children[at] === ROOT) continue;
        this.place(children[at], next, spans[children[at]]);
        this.nodes[next * NODE_WORDS + PARENT] = index;
        next += spans[children[at]];
      }
    }
  }
}

/** It is made when first wanted, and again once the tree has grown. */
export function orderOf(space: TableSpace): DepthFirstOrder {
  const { tree } = space.codebook;
  const size = tree ? tree.size : space.vocabulary.size;
  if (space.order?.size !== size) space.order = new DepthFirstOrder(size, tree);
  return space.order as DepthFirstOrder;
}
