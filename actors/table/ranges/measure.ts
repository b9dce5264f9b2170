// A device would hold a signed table as the plain one, with a signature beside each link that an entry names.
import { mix } from '../../../runtime/support/bits.js';
import { IntList } from '../../../runtime/support/int-list.js';
import { childOf, hasMaster, ROOT, type TreeData } from '../../coding/summary-tree.js';
import { emptyShape, layoutOf, neighbourField, type SpelledShape, spelledBytes, tally } from '../layout.js';
import type { Regions, TableSize, TableSpace } from '../table.js';
import { preorderOf } from './depth-first-order.js';
import { countOf, ENTRY_WORDS, endOf, FIRST_ENTRY, SIGNATURE } from './range-list.js';

const HAS_CHILDREN = 1;
const ONE_LINK = 2;

/** By code: its links, and whether it has children. All 0 between calls. */
const marks = new IntList();
const marked = new IntList();

/** Marks the codes that name any link. */
function markEntries(lists: Regions, space: TableSpace): Int32Array {
  marks.extend(Math.max(0, preorderOf(space).size - marks.length));
  const { words } = marks;
  marked.clear();
  for (const list of lists) {
    for (let at = FIRST_ENTRY, end = list ? endOf(list) : 0; list && at < end; at += ENTRY_WORDS) {
      if (words[list[at]] === 0) marked.push(list[at]);
      words[list[at]] += ONE_LINK;
    }
  }
  return words;
}

function unmark(): void {
  for (let index = 0; index < marked.length; index++) marks.words[marked.words[index]] = 0;
}

/** The distinct codes of all the lists, valid until the next call. */
export function codesIn(lists: Regions, space: TableSpace): Int32Array {
  markEntries(lists, space);
  unmark();
  return marked.view();
}

function markAncestors({ parent }: TreeData, marksOf: Int32Array): void {
  for (let index = 0; index < marked.length; index++) {
    const above = parent[marked.words[index]];
    if (above === ROOT) continue;
    if (marksOf[above] === 0) marked.push(above);
    marksOf[above] |= HAS_CHILDREN;
  }
}

interface AttributeShape extends SpelledShape {
  /** The level of the summarization tree at which its tries start: 2 below a master table, and otherwise 1. */
  topLevel: number;
  isSpelled: boolean;
}

function shapeFor(tree: TreeData, attribute: number): AttributeShape {
  // V8 makes an object that is spread and then extended far slower to build and to use.
  return Object.assign(emptyShape(tree, attribute), {
    topLevel: hasMaster(tree, attribute) ? 2 : 1,
    isSpelled: tree.labelBytes[childOf(tree, ROOT, attribute)] >= 0,
  });
}

function trieBytes(tree: TreeData, marksOf: Int32Array, portCount: number): number {
  markAncestors(tree, marksOf);
  const shapes: AttributeShape[] = [];
  for (let index = 0; index < marked.length; index++) {
    const code = marked.words[index];
    const attribute = tree.digits[tree.pathAt[code]];
    shapes[attribute] ??= shapeFor(tree, attribute);
    const shape = shapes[attribute];
    if (shape.isSpelled) shape.labelBytes += tree.labelBytes[code];
    const level = tree.level[code] - shape.topLevel;
    if (level < 0) continue;
    const hasChildren = (marksOf[code] & HAS_CHILDREN) !== 0;
    const links = Math.floor(marksOf[code] / ONE_LINK);
    tally(shape.all, hasChildren, links > 0);
    if (level > 0 && tree.digit[code] === 0) tally(shape.zero, hasChildren, links > 0);
    if (level > shape.levels) shape.levels = level;
    if (links > shape.mostNeighbours) shape.mostNeighbours = links;
  }
  return shapes.reduce(
    (sum, shape): number =>
      sum +
      (shape.isSpelled
        ? spelledBytes(shape, shape.labelBytes, portCount)
        : layoutOf(shape, tree.digitBits, portCount).bytes),
    0,
  );
}

/** An entry holds its keyword, a terminator and its neighbours. */
function flatBytes({ vocabulary }: TableSpace, links: number, portCount: number): number {
  const neighbourBytes = Math.ceil(neighbourField(portCount, links).neighbourBits / 8);
  return marked.view().reduce((sum, code): number => sum + vocabulary.textBytes[code] + 1 + neighbourBytes, 0);
}

export function measureSigned(lists: Regions, space: TableSpace, portCount: number, signatureBits: number): TableSize {
  let digest = 0;
  let signatures = 0;
  let links = 0;
  for (const [port, list] of lists.entries()) {
    if (!list) continue;
    links++;
    signatures += countOf(list);
    let sum = 0;
    for (let at = FIRST_ENTRY, end = endOf(list); at < end; at += ENTRY_WORDS)
      sum = (sum + mix(list[at], list[at + SIGNATURE])) | 0;
    digest = mix(mix(digest, port), sum);
  }
  const { tree } = space.codebook;
  const marksOf = markEntries(lists, space);
  const entries = marked.length;
  const bytes = tree ? trieBytes(tree, marksOf, portCount) : flatBytes(space, links, portCount);
  unmark();
  return { entries, bytes: bytes + (signatures * signatureBits) / 8, digest };
}
