// Summaries stop at the master table, so nearly every node lists nearly every master slot for the link to its parent.
// Holding and sending those thousands of entries one by one would be most of a run. So live tables follow a copy of the
// tree in which the slots of an establishment hang from **bundles**. A bundle replaces its children only when a link has
// them all, and never gains a child, so it stands for exactly those slots. Sizes and costs count the slots.
//
// An estimate above the true count of children **blocks** a summary, with the same effect further down. So a blocked node
// is a bundle too, whose slots are the highest summaries below it. That holds only while no keyword joins the tree.
import { IntList } from '../../runtime/support/int-list.js';
import { childOf, hasMaster, ROOT, SummaryTree, type TreeData } from './summary-tree.js';

const BUNDLE_WIDTH = 16;

export function isBundle({ bundles }: TreeData, code: number): boolean {
  return bundles !== undefined && bundles.slotCount[code] > 0;
}

/** Appends a code, or in place of a bundle its slots. */
export function appendUnbundled(tree: TreeData | undefined, code: number, out: IntList): void {
  if (!tree || !isBundle(tree, code)) {
    out.push(code);
    return;
  }
  for (let digit = 0; digit < tree.width[code]; digit++) {
    const child = childOf(tree, code, digit);
    if (child !== ROOT) appendUnbundled(tree, child, out);
  }
}

/** By code: whether no table could ever summarize into it, or into anything above it. Master tables are left out. */
function blockedIn({ size, parent, needed, childCount }: TreeData): Uint8Array {
  const reachable = new Int32Array(size);
  const blocked = new Uint8Array(size);
  for (let code = size - 1; code > ROOT; code--) {
    blocked[code] = Number(childCount[code] > 0 && reachable[code] < needed[code]);
    if (!blocked[code]) reachable[parent[code]]++;
  }
  for (let code = ROOT + 1; code < size; code++) if (needed[parent[code]] > 0) blocked[code] &= blocked[parent[code]];
  return blocked;
}

/** The entries that a list of codes stands for. */
export function countUnbundled({ bundles }: TreeData, codes: Int32Array, start: number, end: number): number {
  if (!bundles) return end - start;
  let count = 0;
  for (let at = start; at < end; at++) count += bundles.slotCount[codes[at]] || 1;
  return count;
}

export class BundledTree {
  private readonly copy: SummaryTree;
  /** By the code in the plain tree. */
  private readonly bundledCodes = new IntList();
  /** These two are by the code in this tree. */
  private readonly plainCodes = new IntList('shared');
  private readonly slotCount = new IntList('shared');
  private readonly masterWidths: number[] = [];

  /** Numeric attributes are left as they are, since a range needs their slots in order. */
  constructor(
    private readonly plain: SummaryTree,
    numeric: readonly boolean[],
    isFinal: boolean,
  ) {
    const tree = plain.share();
    this.copy = new SummaryTree(tree.digitBits, 1);
    this.bundledCodes.extend(plain.size);
    this.note(ROOT, 0);
    for (const [attribute, isNumeric] of numeric.entries()) {
      const root = childOf(tree, ROOT, attribute);
      const bundlesSlots = !isNumeric && hasMaster(tree, attribute);
      this.masterWidths.push(bundlesSlots ? tree.width[root] : 0);
      const copied = this.add(tree, root, ROOT, attribute, bundlesSlots ? 1 : tree.width[root]);
      const slots = tree.children.subarray(tree.childrenAt[root], tree.childrenAt[root] + tree.width[root]);
      if (bundlesSlots && tree.childCount[root] > 0)
        this.bundle(
          tree,
          copied,
          0,
          slots.filter((slot) => slot !== ROOT),
        );
      else this.addBelow(tree, root);
    }
    const blocked = isFinal ? blockedIn(tree) : undefined;
    if (blocked?.includes(1)) this.bundleBlocked(blocked);
  }

  /** The code here of one that the plain tree had at the last `share`. */
  codeOf(plainCode: number): number {
    return this.bundledCodes.words[plainCode];
  }

  /** A keyword that no stream has may lie just below a blocked node, where no entry covers it. */
  keywordCodeOf(plainCode: number): number {
    const code = this.codeOf(plainCode);
    return this.slotCount.words[code] > 0 ? ROOT : code;
  }

  share(): TreeData {
    const firstNew = this.bundledCodes.length;
    this.bundledCodes.extend(this.plain.size - firstNew);
    this.catchUp(firstNew);
    const { slotCount, plainCodes, masterWidths } = this;
    return {
      ...this.copy.share(),
      bundles: {
        slotCount: slotCount.words,
        plainCodes: plainCodes.words,
        masterWidths,
      },
    };
  }

  /** Copies the nodes of the plain tree, from the code `first` on. */
  private catchUp(first: number): void {
    const tree = this.plain.share();
    for (let code = first; code < this.plain.size; code++) {
      const above = tree.parent[code];
      const parent = this.codeOf(above);
      // A master slot that comes later hangs beside the bundles.
      const isLate = tree.level[code] === 2 && this.masterWidths[tree.digit[above]] > 0;
      this.add(tree, code, parent, isLate ? this.copy.childCount(parent) : tree.digit[code], tree.width[code]);
      this.copy.setNeeded(parent, tree.needed[above]);
    }
  }

  private bundle(tree: TreeData, parent: number, digit: number, slots: Int32Array): void {
    let part = 1;
    while (part * BUNDLE_WIDTH < slots.length) part *= BUNDLE_WIDTH;
    const width = Math.ceil(slots.length / part);
    const code = this.copy.addChild(parent, digit, { width, summarizable: true });
    const hashSum = slots.reduce((sum, slot): number => (sum + tree.pathHash[slot]) | 0, 0);
    this.copy.setPathHash(code, hashSum);
    this.note(ROOT, slots.length);
    for (let index = 0; index < width; index++) {
      if (part > 1) this.bundle(tree, code, index, slots.subarray(index * part, (index + 1) * part));
      else {
        this.add(tree, slots[index], code, index, tree.width[slots[index]]);
        this.addBelow(tree, slots[index]);
      }
    }
  }

  /** Copies all that lies below a node of the plain tree, depth first, in which order tables are quickest to search. */
  private addBelow(tree: TreeData, top: number): void {
    const waiting = [top];
    for (let code = waiting.pop(); code !== undefined; code = waiting.pop()) {
      if (code !== top) {
        const parent = this.codeOf(tree.parent[code]);
        this.add(tree, code, parent, tree.digit[code], tree.width[code]);
        this.copy.setNeeded(parent, tree.needed[tree.parent[code]]);
      }
      for (let digit = tree.width[code] - 1; digit >= 0; digit--)
        if (childOf(tree, code, digit) !== ROOT) waiting.push(childOf(tree, code, digit));
    }
  }

  /** Sums up what each bundle stands for. Children come first, since their codes are higher. */
  private bundleBlocked(blocked: Uint8Array): void {
    const tree = this.copy.share();
    const [plainCodes, slotCount] = [this.plainCodes.words, this.slotCount.words];
    for (let code = tree.size - 1; code > ROOT; code--) {
      if (plainCodes[code] !== ROOT && !blocked[plainCodes[code]]) continue;
      let [slots, hashSum] = [0, 0];
      for (const child of tree.children.subarray(tree.childrenAt[code], tree.childrenAt[code] + tree.width[code])) {
        if (child === ROOT) continue;
        slots += slotCount[child] || 1;
        hashSum = (hashSum + tree.pathHash[child]) | 0;
      }
      slotCount[code] = slots;
      this.copy.setPathHash(code, hashSum);
      this.copy.setNeeded(code, tree.childCount[code]);
    }
  }

  private add(tree: TreeData, plainCode: number, parent: number, digit: number, width: number): number {
    const code = this.copy.addChild(parent, digit, {
      width,
      summarizable: false,
      labelBytes: tree.labelBytes[plainCode],
    });
    this.copy.setNeeded(code, tree.needed[plainCode]);
    this.copy.setPathHash(code, tree.pathHash[plainCode]);
    this.bundledCodes.words[plainCode] = code;
    this.note(plainCode, 0);
    return code;
  }

  private note(plainCode: number, slotCount: number): void {
    this.plainCodes.push(plainCode);
    this.slotCount.push(slotCount);
  }
}
