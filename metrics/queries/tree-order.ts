import { type Groups, groupBy } from '../../runtime/support/groups.js';
import { sharedInts } from '../../runtime/support/int-list.js';
import { NO_PARENT } from '../tables/census.js';
import type { GroundTruth } from '../truth/ground-truth.js';
import { OFF_TOUR, type Placing, roomForPlaces } from './places.js';

/** The nodes of the tree in depth-first order, so that each side of a link is one or two ranges of places. */
export interface Tour extends Placing {
  /** Differs between moments. */
  version: string;
  /** By node. Its subtree has the places from `enter` to before `leave`. */
  parent: Int32Array;
  rootOf: Int32Array;
  leave: Int32Array;
  /** The live descriptors of each code. */
  sharingCode: Groups;
}

function orderOf(parent: Int32Array): Pick<Tour, 'parent' | 'rootOf' | 'enter' | 'leave'> {
  const [enter, leave, rootOf] = [0, 1, 2].map((): Int32Array => sharedInts(parent.length));
  enter.fill(OFF_TOUR);
  const children = groupBy(parent.length, (emit): void => {
    for (let node = 0; node < parent.length; node++) if (parent[node] >= 0) emit(parent[node], node);
  });
  const stack = [...parent.keys()].filter((node): boolean => parent[node] === NO_PARENT);
  const order: number[] = [];
  for (let node = stack.pop(); node !== undefined; node = stack.pop()) {
    enter[node] = order.length;
    order.push(node);
    leave[node] = order.length;
    rootOf[node] = parent[node] === NO_PARENT ? node : rootOf[parent[node]];
    for (let at = children.starts[node]; at < children.starts[node + 1]; at++) stack.push(children.values[at]);
  }
  for (const node of order.toReversed()) {
    if (parent[node] !== NO_PARENT) leave[parent[node]] = Math.max(leave[parent[node]], leave[node]);
  }
  return { parent, rootOf, enter, leave };
}

/** A tour for each tree. */
export function makeTours(version: string, truth: GroundTruth, treeParents: Int32Array[], codes: Int32Array): Tour[] {
  const { descriptors } = truth;
  const codeLimit = 1 + descriptors.reduce((most, descriptor): number => Math.max(most, codes[descriptor]), 0);
  const sharingCode = groupBy(codeLimit, (emit): void => {
    for (const descriptor of descriptors) emit(codes[descriptor], descriptor);
  });
  return treeParents.map(
    (parent): Tour => ({
      version,
      ...orderOf(parent),
      sharingCode,
      bitmaps: roomForPlaces(truth.postings, parent.length),
    }),
  );
}
