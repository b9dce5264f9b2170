import { type Groups, groupBy } from '../../runtime/support/groups.js';
import { sharedInts } from '../../runtime/support/int-list.js';
import { NO_PARENT } from '../tables/census.js';
import type { GroundTruth } from '../truth/ground-truth.js';
import { allocateBitmaps, type Indexing, OFF_TREE } from './host-indexes.js';

const NO_CHILD = -1;

/** The nodes of the tree in depth-first order, so that each side of a link is one or two ranges of indexes. */
export interface DepthFirstTree extends Indexing {
  /** Differs between moments. */
  version: string;
  /** By node. Its subtree has the indexes from `enter` to before `leave`. */
  parent: Int32Array;
  rootOf: Int32Array;
  leave: Int32Array;
  /** The live descriptors of each code. */
  sharingCode: Groups;
}

function orderOf(parent: Int32Array): Pick<DepthFirstTree, 'parent' | 'rootOf' | 'enter' | 'leave'> {
  const [enter, leave, rootOf] = [0, 1, 2].map((): Int32Array => sharedInts(parent.length));
  enter.fill(OFF_TREE);
  // Each node's children that have no index yet, as a linked list.
  const firstChild = new Int32Array(parent.length).fill(NO_CHILD);
  const nextSibling = new Int32Array(parent.length);
  for (let node = 0; node < parent.length; node++) {
    if (parent[node] < 0) continue;
    nextSibling[node] = firstChild[parent[node]];
    firstChild[parent[node]] = node;
  }
  let index = 0;
  for (let root = parent.indexOf(NO_PARENT); root >= 0; root = parent.indexOf(NO_PARENT, root + 1)) {
    for (let node = root; node !== NO_PARENT; ) {
      if (enter[node] === OFF_TREE) enter[node] = index++;
      const child = firstChild[node];
      if (child === NO_CHILD) {
        leave[node] = index;
        rootOf[node] = root;
        node = parent[node];
      } else {
        firstChild[node] = nextSibling[child];
        node = child;
      }
    }
  }
  return { parent, rootOf, enter, leave };
}

/** Puts each tree in depth-first order. */
export function orderTrees(
  version: string,
  truth: GroundTruth,
  treeParents: Int32Array[],
  codes: Int32Array,
): DepthFirstTree[] {
  const { descriptors } = truth;
  const codeLimit = 1 + descriptors.reduce((most, descriptor): number => Math.max(most, codes[descriptor]), 0);
  const sharingCode = groupBy(codeLimit, (emit): void => {
    for (const descriptor of descriptors) emit(codes[descriptor], descriptor);
  });
  return treeParents.map(
    (parent): DepthFirstTree => ({
      version,
      ...orderOf(parent),
      sharingCode,
      bitmaps: allocateBitmaps(truth.moment().postings.byDescriptor, parent.length),
    }),
  );
}
