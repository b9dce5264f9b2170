// Codes in depth-first order, so that each summary stands for one range of **keys**. A tree that grows gives its codes new
// keys, but never changes their order. So a list of codes that is sorted by key stays sorted.
//
// Looking each key up would make every step of a search wait for memory twice. But a tree is mostly built depth first, so
// its first codes are in order already. Their keys are the codes themselves, spread out to leave room for the rest.
import { bitsFor } from '../../../runtime/support/bits.js';
import type { CodebookData } from '../../coding/codebook.js';
import type { StreamData } from '../../coding/query-words.js';
import { ROOT, type TreeData } from '../../coding/summary-tree.js';

/** Above every key. */
export const NO_KEY = 2 ** 30;

// By code: all that a merge needs of a node, in one cache line.
const END = 0;
const PARENT = 1;
const PARENT_END = 2;
const PARENT_NEEDS = 3;
const NODE_WORDS = 4;
const LONGEST_SPAN = 255;

/** The entries of a longer list lie close enough for the processor to fetch ahead by itself. */
const MOST_FETCHED = 4096;

/** By code: its place in depth-first order, and how many codes lie at or below it. A parent's code is lower than its child's. */
function placesIn({ size, parent, childrenAt, children }: TreeData): { places: Int32Array; spans: Int32Array } {
  const [places, spans] = [new Int32Array(size), new Int32Array(size).fill(1)];
  for (let child = size - 1; child > ROOT; child--) spans[parent[child]] += spans[child];
  for (let code = ROOT; code < size; code++) {
    for (let next = places[code] + 1, at = childrenAt[code]; next < places[code] + spans[code]; at++) {
      if (children[at] === ROOT) continue;
      places[children[at]] = next;
      next += spans[children[at]];
    }
  }
  return { places, spans };
}

export class DepthFirstOrder {
  /** The codes below this one are in order, and are shifted by so many bits. */
  private sortedLimit: number;
  private shift = 0;
  private otherKeys: Int32Array = new Int32Array(0);
  private readonly nodes: Int32Array;
  /** By code: how far its end is from its own, less the shift. It fits the processor's cache, and mostly tells enough. */
  private readonly spans: Uint8Array;
  /** Keeps the compiler from dropping the reads of `fetch`. */
  fetched = 0;

  /** Without a tree, the codes are leaves in the order of their numbers. */
  constructor(
    readonly size: number,
    tree: TreeData | undefined,
  ) {
    this.sortedLimit = size;
    this.nodes = new Int32Array(size * NODE_WORDS);
    this.spans = new Uint8Array(size);
    if (tree) this.placeTree(tree);
    else for (let code = 0; code < size; code++) this.nodes[code * NODE_WORDS + END] = code + 1;
  }

  keyOf(code: number): number {
    return code < this.sortedLimit ? code << this.shift : this.otherKeys[code - this.sortedLimit];
  }

  /** The first key past all that lies below a code. */
  endOf(code: number): number {
    return this.nodes[code * NODE_WORDS + END];
  }

  /** Whether a key that is not before that of a code lies at or below it. */
  covers(code: number, key: number): boolean {
    const distance = (key - this.keyOf(code)) >> this.shift;
    const span = this.spans[code];
    return distance < span || ((distance === span || span === LONGEST_SPAN) && key < this.endOf(code));
  }

  /** Reads the nodes of some entries in a loop that does nothing else, so that the processor waits for many at once. */
  fetch(entries: Int32Array, start: number, end: number, entryWords: number): void {
    const { nodes } = this;
    let sum = 0;
    for (let at = start, last = Math.min(end, start + MOST_FETCHED * entryWords); at < last; at += entryWords)
      sum ^= nodes[entries[at] * NODE_WORDS];
    this.fetched = sum;
  }

  parentOf(code: number): number {
    return this.nodes[code * NODE_WORDS + PARENT];
  }

  endOfParent(code: number): number {
    return this.nodes[code * NODE_WORDS + PARENT_END];
  }

  neededByParent(code: number): number {
    return this.nodes[code * NODE_WORDS + PARENT_NEEDS];
  }

  private placeTree(tree: TreeData): void {
    const { size, parent, needed } = tree;
    const { places, spans } = placesIn(tree);
    const keys = this.chooseKeys(places);
    this.otherKeys = places.slice(this.sortedLimit).map((place): number => keys[place]);
    for (let code = ROOT, at = 0; code < size; code++, at += NODE_WORDS) {
      this.nodes[at + END] = keys[places[code] + spans[code] - 1] + 1;
      this.spans[code] = Math.min((this.endOf(code) - this.keyOf(code)) >> this.shift, LONGEST_SPAN);
      this.nodes[at + PARENT] = parent[code];
      this.nodes[at + PARENT_END] = this.endOf(parent[code]);
      this.nodes[at + PARENT_NEEDS] = needed[parent[code]];
    }
  }

  /** Returns the keys by place. */
  private chooseKeys(places: Int32Array): Int32Array {
    const { size } = this;
    let widestGap = 1;
    let limit = ROOT + 1;
    for (; limit < size && places[limit] > places[limit - 1]; limit++)
      widestGap = Math.max(widestGap, places[limit] - places[limit - 1]);
    const shift = bitsFor(Math.max(widestGap, size - places[limit - 1]) - 1);
    const fits = limit * 2 ** shift < NO_KEY;
    this.sortedLimit = fits ? limit : ROOT + 1;
    this.shift = fits ? shift : 0;
    const keys = new Int32Array(size);
    for (let code = ROOT; code < this.sortedLimit; code++) keys[places[code]] = code << shift;
    for (let place = 1; place < size; place++) keys[place] ||= keys[place - 1] + 1;
    return keys;
  }
}

export interface OrderedSpace extends StreamData {
  codebook: CodebookData;
  /** A cache, which a restore drops. */
  order?: DepthFirstOrder;
}

/** It is made when first wanted, and again once the tree has grown. */
export function orderOf(space: OrderedSpace): DepthFirstOrder {
  const { tree } = space.codebook;
  const size = tree ? tree.size : space.vocabulary.size;
  if (space.order?.size !== size) space.order = new DepthFirstOrder(size, tree);
  return space.order as DepthFirstOrder;
}
