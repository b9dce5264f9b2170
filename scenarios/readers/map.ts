import { Graph } from '../graph.js';
import { InputError, quote } from '../input-error.js';
import type { Place } from '../place.js';
import { readText } from './text.js';

/** Reads an edge list: two node names a line. */
export function readMap(file: string, named: Place): Graph {
  const graph = new Graph();
  const numbers = new Map<string, number>();
  const nodeNamed = (name: string): number => {
    if (!numbers.has(name)) numbers.set(name, graph.addNode());
    graph.names[numbers.get(name) as number] = name;
    return numbers.get(name) as number;
  };
  for (const [index, line] of readText(file, named).text.split('\n').entries()) {
    const names = line.trim().split(/[\s,]+/);
    if (names[0] === '' || names[0].startsWith('#')) continue;
    if (names.length !== 2) throw new InputError(`${file}:${index + 1}`, `expected two node names, not ${quote(line)}`);
    graph.link(nodeNamed(names[0]), nodeNamed(names[1]));
  }
  if (graph.nodeCount === 0) throw new InputError(file, 'it has no nodes');
  return graph;
}
