// The size of a table as a device would hold it (§7.1): a trie, with any signature beside each link that an entry names.
//
// Its digest is the sum, over each code and each link that it names, of the code's hash times the link's. A sum has no
// order, and a bundle's hash is the sum of its cells', so the digest is the same however the table is held.
import { mix } from '../../../runtime/support/bits.js';
import { IntList } from '../../../runtime/support/int-list.js';
import { childOf, ROOT, type TreeData } from '../../coding/summary-tree.js';
import { bytesOfShape, emptyShape, neighbourField, type SpelledShape } from '../layout.js';
import { portHash, type Regions, SIGNATURE, SIGNED_WORDS, type TableSize, type TableSpace } from '../table.js';
import { type DepthFirstOrder, NO_KEY, orderOf } from './depth-first-order.js';
import { countOf, endOf, entryWordsOf, FIRST_ENTRY } from './range-list.js';
import { Runs } from './runs.js';
import type { BundleShape, TrieFacts } from './trie-facts.js';
import { DEPTH_SHIFT, IS_BUNDLE, IS_ENTRY, IS_IN_BUNDLE, IS_ZERO, trieFactsOf } from './trie-facts.js';

const runs = new Runs();

function readTogether(lists: Regions, order: DepthFirstOrder): Runs {
  const some = lists.find((list): boolean => list !== undefined);
  runs.begin(order, some ? entryWordsOf(some) : 1);
  for (const list of lists) if (list) runs.addSorted(list, FIRST_ENTRY, endOf(list));
  return runs;
}

/** The distinct codes of all the lists. */
export function countCodes(lists: Regions, space: TableSpace): number {
  let count = 0;
  for (readTogether(lists, orderOf(space)); runs.key !== NO_KEY; count++) runs.take();
  return count;
}

function digestOf(list: Int32Array, tree: TreeData | undefined): number {
  let sum = 0;
  for (let at = FIRST_ENTRY, end = endOf(list), step = entryWordsOf(list); at < end; at += step) {
    // Signed tables have no bundles, so a code is the same in all runs.
    sum = (sum + (step === SIGNED_WORDS || !tree ? mix(list[at], list[at + SIGNATURE]) : tree.pathHash[list[at]])) | 0;
  }
  return sum;
}

/** Counts the entries of one attribute's trie, from those that name links, in depth-first order. */
class ShapeCounter {
  shape!: SpelledShape;
  /** The named bundles around the node in hand: where each ends, and the links of it and of those around it. */
  private readonly bundleEnds = new IntList();
  private readonly bundleLinks = new IntList();
  private previousKey = 0;

  begin(shape: SpelledShape): void {
    this.shape = shape;
    this.bundleEnds.clear();
    this.bundleLinks.clear();
    this.previousKey = 0;
  }

  add(order: DepthFirstOrder, facts: TrieFacts, code: number, links: number, hasChildren: boolean): void {
    const { shape, bundleEnds, bundleLinks } = this;
    const key = order.keyOf(code);
    while (bundleEnds.length > 0 && bundleEnds.words[bundleEnds.length - 1] <= key) {
      bundleEnds.length--;
      bundleLinks.length--;
    }
    // An ancestor that comes before the previous entry lies above that too, and has been counted.
    for (let above = order.parentOf(code); order.keyOf(above) > this.previousKey; above = order.parentOf(above))
      this.count(facts, above, false, true);
    this.previousKey = key;
    const inherited = this.isInNamedBundle(facts.flags[code]) ? bundleLinks.words[bundleLinks.length - 1] : 0;
    if (inherited + links > shape.mostNeighbours) shape.mostNeighbours = inherited + links;
    this.count(facts, code, true, hasChildren);
    if (!(facts.flags[code] & IS_BUNDLE)) return;
    bundleEnds.push(order.endOf(code));
    bundleLinks.push(inherited + links);
  }

  private isInNamedBundle(flags: number): boolean {
    return this.bundleEnds.length > 0 && (flags & IS_IN_BUNDLE) !== 0;
  }

  private count(facts: TrieFacts, code: number, isNamed: boolean, hasChildren: boolean): void {
    const { shape } = this;
    const flags = facts.flags[code];
    const zero = flags & IS_ZERO ? 1 : 0;
    // What a named bundle holds has been counted with it.
    const isCounted = this.isInNamedBundle(flags);
    if (hasChildren && (isNamed || isCounted) && !(flags & IS_BUNDLE)) {
      shape.all.mixed++;
      shape.zero.mixed += zero;
    }
    if (isCounted) return;
    if (isNamed && flags & IS_BUNDLE) this.countBundle(facts.bundles.get(code) as BundleShape);
    else if (flags & IS_ENTRY) {
      if (isNamed) {
        shape.all.named++;
        shape.zero.named += zero;
      } else {
        shape.all.pointer++;
        shape.zero.pointer += zero;
      }
      if (shape.isSpelled) shape.labelBytes += facts.labelBytes[code];
      if (flags >> DEPTH_SHIFT > shape.levels) shape.levels = flags >> DEPTH_SHIFT;
    }
  }

  private countBundle(bundle: BundleShape): void {
    const { shape } = this;
    shape.all.named += bundle.named;
    shape.all.pointer += bundle.pointers;
    shape.zero.named += bundle.zeroNamed;
    shape.zero.pointer += bundle.zeroPointers;
    shape.labelBytes += bundle.labelBytes;
    shape.levels = Math.max(shape.levels, bundle.depth);
  }
}

const counter = new ShapeCounter();

function measureTries(tree: TreeData, order: DepthFirstOrder, portCount: number, size: TableSize): void {
  const facts = trieFactsOf(tree, order);
  for (let attribute = 0; runs.key !== NO_KEY; attribute++) {
    const end = order.endOf(childOf(tree, ROOT, attribute));
    if (runs.key >= end) continue;
    counter.begin(emptyShape(tree, attribute));
    while (runs.key < end) {
      const { code } = runs;
      const links = runs.take();
      counter.add(order, facts, code, links, runs.key < order.endOf(code));
    }
    size.entries += counter.shape.all.named;
    size.bytes += bytesOfShape(counter.shape, tree.digitBits, portCount);
  }
}

/** With no tree, an entry holds its keyword, a terminator and its neighbours. */
function measureKeywords({ vocabulary }: TableSpace, links: number, portCount: number, size: TableSize): void {
  const neighbourBytes = Math.ceil(neighbourField(portCount, links).neighbourBits / 8);
  for (; runs.key !== NO_KEY; runs.take()) {
    size.entries++;
    size.bytes += vocabulary.textBytes[runs.code] + 1 + neighbourBytes;
  }
}

export function measureLists(lists: Regions, space: TableSpace, portCount: number, signatureBits: number): TableSize {
  const { tree } = space.codebook;
  const size = { entries: 0, bytes: 0, digest: 0 };
  let links = 0;
  for (let port = 0; port < lists.length; port++) {
    const list = lists[port];
    if (!list) continue;
    links++;
    size.bytes += (countOf(list) * signatureBits) / 8;
    size.digest = (size.digest + Math.imul(digestOf(list, tree), portHash(port))) | 0;
  }
  const order = orderOf(space);
  readTogether(lists, order);
  if (tree) measureTries(tree, order, portCount, size);
  else measureKeywords(space, links, portCount, size);
  return size;
}
