// Measures the trie of a `LeafTable` without building it. Whether a code has an entry is as good as random, so the loop
// over codes has no branch on that: it counts each under its kind and its type, and the kinds are summed afterwards.
import { IntList } from '../../runtime/support/int-list.js';
import { hasMaster, ROOT, type TreeData } from '../coding/summary-tree.js';
import { bytesOfShape, emptyShape, type SpelledShape, type TrieShape } from './layout.js';
import { portHash, type TableSize } from './table.js';

/** A type has a bit for naming a link, and one for having children. */
const ACTUAL = 1;
const POINTER = 2;
const MIXED = 3;
const TYPES = 4;
const BYTE_VALUES = 256;

/** For each byte of a mask and each of its values, the sum of the hashes of those links. */
const BYTE_HASHES = new Int32Array(4 * BYTE_VALUES).map((_, index): number => {
  const [byte, value] = [Math.floor(index / BYTE_VALUES), index % BYTE_VALUES];
  return [0, 1, 2, 3, 4, 5, 6, 7].reduce((sum, bit) => sum + ((value >> bit) & 1) * portHash(8 * byte + bit), 0) | 0;
});

/** Codes whose entries take the same room. A master table itself has the depth -1. */
interface Kind {
  attribute: number;
  depth: number;
  isZero: boolean;
  labelBytes: number;
}

export class CodeKinds {
  readonly kinds: Kind[] = [];
  /** By code. */
  readonly kindOf = new IntList();
  private readonly byKey = new Map<string, number>();

  catchUp(tree: TreeData): this {
    if (this.kindOf.length === 0) this.kindOf.push(0);
    for (let code = this.kindOf.length; code < tree.size; code++) {
      const attribute = tree.digits[tree.pathAt[code]];
      const depth = tree.level[code] - (hasMaster(tree, attribute) ? 2 : 1);
      const kind = { attribute, depth, isZero: depth > 0 && tree.digit[code] === 0, labelBytes: tree.labelBytes[code] };
      const key = Object.values(kind).join();
      if (!this.byKey.has(key)) this.byKey.set(key, this.kinds.push(kind) - 1);
      this.kindOf.push(this.byKey.get(key) as number);
    }
    return this;
  }
}

/** By code: the links that cover it, and those that cover anything below it. */
export interface Coverage {
  size: number;
  covered: Int32Array;
  deeper: Int32Array;
}

function countTypes(
  tree: TreeData,
  kindOf: Int32Array,
  { size, covered, deeper }: Coverage,
  counts: Int32Array,
): number {
  const { parent, pathHash } = tree;
  let digest = 0;
  for (let code = ROOT + 1; code < size; code++) {
    const own = covered[code] & ~covered[parent[code]];
    const below = deeper[code] & ~covered[code];
    counts[TYPES * kindOf[code] + ((own | -own) >>> 31) + 2 * ((below | -below) >>> 31)]++;
    const lower = BYTE_HASHES[own & 255] + BYTE_HASHES[BYTE_VALUES + ((own >>> 8) & 255)];
    const upper = BYTE_HASHES[2 * BYTE_VALUES + ((own >>> 16) & 255)] + BYTE_HASHES[3 * BYTE_VALUES + (own >>> 24)];
    digest = (digest + Math.imul(pathHash[code], (lower + upper) | 0)) | 0;
  }
  return digest;
}

function addCounts(counts: Int32Array, at: number, entries: TrieShape['all']): void {
  entries.named += counts[at + ACTUAL] + counts[at + MIXED];
  entries.pointer += counts[at + POINTER];
  entries.mixed += counts[at + MIXED];
}

/** Only for a node whose links fit a mask. Its neighbour fields have one width, however many links an entry names. */
export function measureLeaves(
  tree: TreeData,
  { kinds, kindOf }: CodeKinds,
  coverage: Coverage,
  portCount: number,
): TableSize {
  const counts = new Int32Array(TYPES * kinds.length);
  const size = { entries: 0, bytes: 0, digest: countTypes(tree, kindOf.words, coverage, counts) };
  const shapes: SpelledShape[] = [];
  for (let kind = 0, at = 0; kind < kinds.length; kind++, at += TYPES) {
    const { attribute, depth, isZero, labelBytes } = kinds[kind];
    const count = counts[at + ACTUAL] + counts[at + POINTER] + counts[at + MIXED];
    if (count === 0 || depth < 0) continue;
    shapes[attribute] ??= emptyShape(tree, attribute);
    const shape = shapes[attribute];
    addCounts(counts, at, shape.all);
    if (isZero) addCounts(counts, at, shape.zero);
    shape.levels = Math.max(shape.levels, depth);
    shape.labelBytes += count * labelBytes;
  }
  for (const shape of shapes.filter(Boolean)) {
    size.entries += shape.all.named;
    size.bytes += bytesOfShape(shape, tree.digitBits, portCount);
  }
  return size;
}
