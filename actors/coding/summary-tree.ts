import { mix } from '../../runtime/support/bits.js';
import { IntList } from '../../runtime/support/int-list.js';

/** The node above all attributes. As a child it means "none", since it is nobody's child. */
export const ROOT = 0;

/**
 * The summarization trees of all attributes (§4.2), under one root. A **code** is the number of a tree node, and stands
 * for the path of digits that leads to it: first the attribute, then the master index if any, then a digit per level.
 * Numbering nodes lets one table serve every policy, whatever its degree and the length of its paths.
 */
export interface TreeData {
  /** The paper's c. */
  digitBits: number;
  /** The number of codes. The columns may be longer. */
  size: number;
  parent: Int32Array;
  digit: Int32Array;
  level: Int32Array;
  /** How many digits a node's children may use. */
  width: Int32Array;
  /** Children that a link must cover to be summarized into the node; 0 where summaries never reach it. */
  needed: Int32Array;
  childCount: Int32Array;
  /** The child with digit `d` is `children[childrenAt[code] + d]`. */
  childrenAt: Int32Array;
  children: Int32Array;
  /** The path is `digits[pathAt[code]..pathAt[code] + level[code])`. */
  pathAt: Int32Array;
  digits: Int32Array;
  /** Bytes of text that a node adds to its parent's prefix; -1 where codes are not spelled. */
  labelBytes: Int32Array;
  /** A hash of the node's path in the plain tree. That of a bundle is the sum of those of its master slots. */
  pathHash: Int32Array;
  bundles?: Bundles;
}

/** The extra columns of a `BundledTree`. */
export interface Bundles {
  /** By code: how many entries that name a link a bundle stands for, or 0 if the code is no bundle. */
  slotCount: Int32Array;
  /** By code: the same node's code in the plain tree. A bundle of master slots has none. */
  plainCodes: Int32Array;
  /** By attribute: the size of its master table, or 0 if that is not bundled. */
  masterWidths: number[];
}

export interface NodeShape {
  /** The digits that its children may use, to begin with. */
  width: number;
  /** False for a master table, where summaries stop. */
  summarizable: boolean;
  /** An estimate to use in place of the true count of its children (§5.2). */
  expectedChildren?: number;
  labelBytes?: number;
}

export function childOf(tree: TreeData, code: number, digit: number): number {
  return digit < tree.width[code] ? tree.children[tree.childrenAt[code] + digit] : ROOT;
}

/** Whether an attribute's tree starts with a master table, where summaries stop. */
export function hasMaster(tree: TreeData, attribute: number): boolean {
  return tree.needed[childOf(tree, ROOT, attribute)] === 0;
}

/** The `pathHash` of a child in a plain tree. It is odd, so that multiplying by it loses no bits. */
export function childHash(parentHash: number, digit: number): number {
  return mix(parentHash, digit) | 1;
}

export function pathOf(tree: TreeData, code: number): Int32Array {
  return tree.digits.subarray(tree.pathAt[code], tree.pathAt[code] + tree.level[code]);
}

/** Rounds a share of a count up, without letting 0.7 × 10 become 8. */
export function shareOf(share: number, count: number): number {
  return Math.ceil(share * count - 1e-9);
}

type Column = Exclude<keyof TreeData, 'digitBits' | 'size' | 'bundles'>;

/** Builds a tree, and lets it grow. Nodes are never moved or removed, so the codes in tables stay valid. */
export class SummaryTree {
  private readonly lists: Record<Column, IntList> = {
    parent: new IntList('shared'),
    digit: new IntList('shared'),
    level: new IntList('shared'),
    width: new IntList('shared'),
    needed: new IntList('shared'),
    childCount: new IntList('shared'),
    childrenAt: new IntList('shared'),
    children: new IntList('shared'),
    pathAt: new IntList('shared'),
    digits: new IntList('shared'),
    labelBytes: new IntList('shared'),
    pathHash: new IntList('shared'),
  };
  /** 1 where `needed` follows the true count of children. */
  private readonly counted = new IntList();
  private isCounting = true;

  constructor(
    readonly digitBits: number,
    private readonly coverage: number,
  ) {
    this.addNode(ROOT, 0, 0, 0, { width: 0, summarizable: false });
  }

  get size(): number {
    return this.lists.parent.length;
  }

  child(code: number, digit: number): number {
    const { width, children, childrenAt } = this.lists;
    return digit < width.words[code] ? children.words[childrenAt.words[code] + digit] : ROOT;
  }

  childCount(code: number): number {
    return this.lists.childCount.words[code];
  }

  addChild(parent: number, digit: number, shape: NodeShape): number {
    const { level, pathAt, digits, width, children, childrenAt, childCount, needed } = this.lists;
    const depth = level.words[parent];
    let path = pathAt.words[parent];
    // A path that ends the list is extended in place, so a new branch stores its digits once.
    if (path + depth !== digits.length) {
      digits.append(digits.words, path, path + depth);
      path = digits.length - depth;
    }
    digits.push(digit);
    const code = this.addNode(parent, digit, depth + 1, path, shape);
    if (digit >= width.words[parent]) this.widen(parent, Math.max(digit + 1, 2 * width.words[parent]));
    children.words[childrenAt.words[parent] + digit] = code;
    childCount.words[parent]++;
    if (this.isCounting && this.counted.words[parent]) needed.words[parent] = this.threshold(childCount.words[parent]);
    return code;
  }

  /** From now on `needed` stays as it is, and that of a new node is for one child. */
  stopCounting(): void {
    this.isCounting = false;
  }

  setNeeded(code: number, needed: number): void {
    this.lists.needed.words[code] = needed;
  }

  setPathHash(code: number, hash: number): void {
    this.lists.pathHash.words[code] = hash;
  }

  share(): TreeData {
    const columns = Object.entries(this.lists).map(([name, list]): [string, Int32Array] => [name, list.words]);
    return {
      digitBits: this.digitBits,
      size: this.size,
      ...(Object.fromEntries(columns) as Record<Column, Int32Array>),
    };
  }

  private threshold(children: number): number {
    return Math.max(1, shareOf(this.coverage, children));
  }

  private addNode(parent: number, digit: number, level: number, pathAt: number, shape: NodeShape): number {
    const { lists } = this;
    lists.parent.push(parent);
    lists.digit.push(digit);
    lists.level.push(level);
    lists.pathAt.push(pathAt);
    lists.width.push(shape.width);
    lists.childrenAt.push(lists.children.extend(shape.width));
    lists.childCount.push(0);
    lists.needed.push(shape.summarizable ? this.threshold(shape.expectedChildren ?? 1) : 0);
    lists.labelBytes.push(shape.labelBytes ?? -1);
    lists.pathHash.push(level === 0 ? 0 : childHash(lists.pathHash.words[parent], digit));
    this.counted.push(Number(shape.summarizable && shape.expectedChildren === undefined));
    return lists.parent.length - 1;
  }

  private widen(code: number, newWidth: number): void {
    const { width, children, childrenAt } = this.lists;
    const moved = children.extend(newWidth);
    children.words.copyWithin(moved, childrenAt.words[code], childrenAt.words[code] + width.words[code]);
    childrenAt.words[code] = moved;
    width.words[code] = newWidth;
  }
}
