import { lowerBound, powerOfTwo } from '../../runtime/support/bits.js';
import type { CoderInput } from './coder.js';
import { ROOT, type SummaryTree } from './summary-tree.js';

/** One attribute's tree of fixed degree, with its top levels merged into a master table (§7.1). */
export class DigitPaths {
  private readonly tree: SummaryTree;
  private readonly degree: number;
  private readonly masterLevels: number;
  private readonly root: number;

  /** `expectedAt` estimates how many siblings, itself included, a node of a level has. */
  constructor(
    { tree, attribute, settings }: CoderInput,
    depth: number,
    private readonly expectedAt?: (level: number) => number,
  ) {
    this.tree = tree;
    this.degree = settings.degree;
    this.masterLevels = Math.min(Math.floor(settings.masterBits / tree.digitBits), depth);
    this.root = tree.addChild(ROOT, attribute, {
      width: powerOfTwo(tree.digitBits * Math.max(this.masterLevels, 1)),
      summarizable: this.masterLevels === 0,
      expectedChildren: expectedAt?.(1),
    });
  }

  /** Follows a path as far as the tree has it; with `create`, to its end. */
  follow(digits: readonly number[], create: boolean): number {
    const { tree, masterLevels, degree } = this;
    let code = this.root;
    for (let level = Math.max(masterLevels, 1); level <= Math.max(digits.length, masterLevels); level++) {
      const digit = level === masterLevels ? this.masterIndex(digits) : digits[level - 1];
      let child = tree.child(code, digit);
      if (child === ROOT) {
        if (!create) break;
        const width = level < digits.length ? degree : 0;
        child = tree.addChild(code, digit, {
          width,
          summarizable: true,
          expectedChildren: this.expectedAt?.(level + 1),
        });
      }
      code = child;
    }
    return code;
  }

  /** A path that ends above the master level takes the first slot of its range. */
  private masterIndex(digits: readonly number[]): number {
    let index = 0;
    for (let level = 0; level < this.masterLevels; level++) index = index * this.degree + (digits[level] ?? 0);
    return index;
  }
}

/** The `depth` digits of a whole number, most significant first. */
export function digitsOf(value: number, degree: number, depth: number): number[] {
  const digits = new Array<number>(depth);
  for (let level = depth - 1; level >= 0; level--) {
    const above = Math.floor(value / degree);
    // The value may outgrow a word, which makes `%` a slow call. A digit does not.
    digits[level] = (value - above * degree) | 0;
    value = above;
  }
  return digits;
}

/** The codes of some leaves. They are placed from left to right, so that the tree's codes are in depth-first order. */
export function placeInOrder(leaves: Float64Array, place: (leaf: number) => number): Int32Array {
  const sorted = leaves.toSorted();
  const codes = sorted.map(place);
  return new Int32Array(leaves.map((leaf): number => codes[lowerBound(sorted, 0, sorted.length, leaf)]));
}
