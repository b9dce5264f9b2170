import { type Directory, ringIdOf, successorOf } from './directory.js';

export const ID_BITS = 32;
/** An id and an address. */
export const FINGER_BYTES = 8;

function clockwise(from: number, to: number): number {
  return (to - from) >>> 0;
}

/** One node's finger table (Stoica et al., 2001). */
export class Fingers {
  /** The distinct successors of id + 2^i, nearest first. */
  readonly nodes: number[] = [];
  private readonly id: number;

  constructor(
    private readonly node: number,
    directory: Directory,
  ) {
    this.id = ringIdOf(node);
    for (let bit = 0; bit < ID_BITS; bit++) {
      const finger = successorOf(directory, directory.rootOf[node], (this.id + 2 ** bit) | 0);
      if (finger !== node && finger !== this.nodes.at(-1)) this.nodes.push(finger);
    }
  }

  /** The closest finger before a key, or -1 if this node is the key's predecessor. */
  before(key: number): number {
    const gap = clockwise(this.id, key) || 2 ** ID_BITS;
    return this.nodes.findLast((finger): boolean => clockwise(this.id, ringIdOf(finger)) < gap) ?? -1;
  }

  get successor(): number {
    return this.nodes[0] ?? this.node;
  }
}
