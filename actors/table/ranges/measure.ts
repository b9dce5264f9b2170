// The size of a table as a device would hold it (§7.1): a trie, with any signature beside each link that an entry names.
//
// Its digest is the sum, over each code and each link that it names, of the code's hash times the link's. A sum has no
// order, and a bundle's hash is the sum of its cells', so the digest is the same however the table is held.
import { mix } from '../../../runtime/support/bits.js';
import { IntList } from '../../../runtime/support/int-list.js';
import { SparseBits } from '../../../runtime/support/sparse-bits.js';
import { childOf, ROOT, type TreeData } from '../../coding/summary-tree.js';
import { bytesOfShape, emptyShape, neighbourField, type SpelledShape } from '../layout.js';
import { portHash, type Regions, SIGNATURE, SIGNED_WORDS, type TableSize, type TableSpace } from '../table.js';
import { type DepthFirstOrder, orderOf } from './depth-first-order.js';
import { countOf, endOf, entryWordsOf, FIRST_ENTRY } from './range-list.js';
import type { BundleShape, TrieFacts } from './trie-facts.js';
import { DEPTH_SHIFT, IS_BUNDLE, IS_ENTRY, IS_IN_BUNDLE, IS_ZERO, trieFactsOf } from './trie-facts.js';

const marks = new SparseBits();
/** The indexes that name any link, ascending, and how many each names. */
const named = new IntList();
const linkCounts = new IntList();
/** The same counts by index. All 0 between calls. */
let linksByIndex = new Int32Array(0);

function mergeLinks(lists: Regions, order: DepthFirstOrder): void {
  if (linksByIndex.length < order.size) linksByIndex = new Int32Array(2 * order.size);
  const links = linksByIndex;
  let most = 0;
  marks.reserve(order.size);
  for (const list of lists) {
    if (!list) continue;
    most += countOf(list);
    for (let at = FIRST_ENTRY, end = endOf(list), step = entryWordsOf(list); at < end; at += step) {
      const index = order.indexOf(list[at]);
      links[index]++;
      marks.add(index);
    }
  }
  marks.takeAll(named, most);
  linkCounts.clear().reserve(named.length);
  for (let entry = 0; entry < named.length; entry++) {
    linkCounts.words[entry] = links[named.words[entry]];
    links[named.words[entry]] = 0;
  }
}

/** The distinct codes of all the lists. */
export function countCodes(lists: Regions, space: TableSpace): number {
  mergeLinks(lists, orderOf(space));
  return named.length;
}

function digestOf(list: Int32Array, tree: TreeData | undefined): number {
  let sum = 0;
  for (let at = FIRST_ENTRY, end = endOf(list), step = entryWordsOf(list); at < end; at += step) {
    const hash = tree ? tree.pathHash[list[at]] : list[at];
    sum = (sum + (step === SIGNED_WORDS ? mix(hash, list[at + SIGNATURE]) : hash)) | 0;
  }
  return sum;
}

/** Counts the entries of one attribute's trie, from those that name links, in depth-first order. */
class ShapeCounter {
  shape!: SpelledShape;
  /** The named bundles around the node in hand: where each ends, and the links of it and of those around it. */
  private readonly bundleEnds = new IntList();
  private readonly bundleLinks = new IntList();
  private previous = 0;

  begin(shape: SpelledShape): void {
    this.shape = shape;
    this.bundleEnds.clear();
    this.bundleLinks.clear();
    this.previous = 0;
  }

  add(order: DepthFirstOrder, facts: TrieFacts, index: number, links: number, hasChildren: boolean): void {
    const { shape, bundleEnds, bundleLinks } = this;
    while (bundleEnds.length > 0 && bundleEnds.words[bundleEnds.length - 1] <= index) {
      bundleEnds.length--;
      bundleLinks.length--;
    }
    // An ancestor that comes before the previous entry lies above that too, and has been counted.
    for (let above = order.parentAt(index); above > this.previous; above = order.parentAt(above))
      this.count(facts, above, false, true);
    this.previous = index;
    const inherited = this.isInNamedBundle(facts.flags[index]) ? bundleLinks.words[bundleLinks.length - 1] : 0;
    if (inherited + links > shape.mostNeighbours) shape.mostNeighbours = inherited + links;
    this.count(facts, index, true, hasChildren);
    if (!(facts.flags[index] & IS_BUNDLE)) return;
    bundleEnds.push(order.endAt(index));
    bundleLinks.push(inherited + links);
  }

  private isInNamedBundle(flags: number): boolean {
    return this.bundleEnds.length > 0 && (flags & IS_IN_BUNDLE) !== 0;
  }

  private count(facts: TrieFacts, index: number, isNamed: boolean, hasChildren: boolean): void {
    const { shape } = this;
    const flags = facts.flags[index];
    const zero = flags & IS_ZERO ? 1 : 0;
    // What a named bundle holds has been counted with it.
    const isCounted = this.isInNamedBundle(flags);
    if (hasChildren && (isNamed || isCounted) && !(flags & IS_BUNDLE)) {
      shape.all.mixed++;
      shape.zero.mixed += zero;
    }
    if (isCounted) return;
    if (isNamed && flags & IS_BUNDLE) this.countBundle(facts.bundles.get(index) as BundleShape);
    else if (flags & IS_ENTRY) {
      if (isNamed) {
        shape.all.named++;
        shape.zero.named += zero;
      } else {
        shape.all.pointer++;
        shape.zero.pointer += zero;
      }
      if (shape.isSpelled) shape.labelBytes += facts.labelBytes[index];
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
  const { words: indexes, length } = named;
  for (let attribute = 0, entry = 0; entry < length; attribute++) {
    const end = order.endOf(childOf(tree, ROOT, attribute));
    if (indexes[entry] >= end) continue;
    counter.begin(emptyShape(tree, attribute));
    for (; entry < length && indexes[entry] < end; entry++) {
      const hasChildren = entry + 1 < length && indexes[entry + 1] < order.endAt(indexes[entry]);
      counter.add(order, facts, indexes[entry], linkCounts.words[entry], hasChildren);
    }
    size.entries += counter.shape.all.named;
    size.bytes += bytesOfShape(counter.shape, tree.digitBits, portCount);
  }
}

/** With no tree, an entry holds its keyword, a terminator and its neighbours. */
function measureKeywords({ vocabulary }: TableSpace, links: number, portCount: number, size: TableSize): void {
  const neighbourBytes = Math.ceil(neighbourField(portCount, links).neighbourBits / 8);
  size.entries = named.length;
  for (const descriptor of named.view()) size.bytes += vocabulary.textBytes[descriptor] + 1 + neighbourBytes;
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
  mergeLinks(lists, order);
  if (tree) measureTries(tree, order, portCount, size);
  else measureKeywords(space, links, portCount, size);
  return size;
}
