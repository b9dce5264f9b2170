import { IntList } from '../runtime/int-list.js';

/** A network before it runs: nodes numbered from 0, and links between different nodes, each once. */
export class Graph {
  /** Only for maps that were read. Generated nodes are named by their numbers. */
  readonly names: string[] = [];
  /** Pairs of nodes. */
  readonly ends = new IntList();
  private readonly neighbours: number[][] = [];

  constructor(nodeCount = 0) {
    for (let node = 0; node < nodeCount; node++) this.addNode();
  }

  get nodeCount(): number {
    return this.neighbours.length;
  }

  get linkCount(): number {
    return this.ends.length / 2;
  }

  addNode(): number {
    return this.neighbours.push([]) - 1;
  }

  neighboursOf(node: number): readonly number[] {
    return this.neighbours[node];
  }

  degree(node: number): number {
    return this.neighbours[node].length;
  }

  /** Returns false, and adds nothing, for a loop or a link that is there. */
  link(first: number, second: number): boolean {
    const [fewer, other] = this.degree(first) < this.degree(second) ? [first, second] : [second, first];
    if (first === second || this.neighbours[fewer].includes(other)) return false;
    this.neighbours[first].push(second);
    this.neighbours[second].push(first);
    this.ends.push(first);
    this.ends.push(second);
    return true;
  }
}
