import { groupBy, groupOf } from '../runtime/groups.js';
import type { Graph } from './graph.js';

/**
 * Divides a network into regions of equal size by the order of a traversal (§8.3): depth first, over the breadth-first
 * tree of each part. A region is then a few neighbouring branches.
 */
export function divideIntoRegions(graph: Graph, regionCount: number): number[] {
  const { nodeCount } = graph;
  const parent = new Int32Array(nodeCount).fill(-1);
  const roots: number[] = [];
  for (let root = 0; root < nodeCount; root++) {
    if (parent[root] >= 0) continue;
    roots.push(root);
    parent[root] = nodeCount;
    for (const queue = [root]; queue.length > 0; ) {
      for (const node of queue.splice(0).sort((first, second): number => first - second)) {
        for (const peer of graph.neighboursOf(node)) {
          if (parent[peer] >= 0) continue;
          parent[peer] = node;
          queue.push(peer);
        }
      }
    }
  }
  const children = groupBy(nodeCount + 1, (emit): void => {
    for (const [node, above] of parent.entries()) emit(above, node);
  });
  const regions = new Array<number>(nodeCount);
  const stack = roots.reverse();
  for (let place = 0; place < nodeCount; place++) {
    const node = stack.pop() as number;
    regions[node] = Math.floor((place * regionCount) / nodeCount);
    for (const child of groupOf(children, node).toReversed()) stack.push(child);
  }
  return regions;
}
