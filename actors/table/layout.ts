// The field widths of the packed layout (§7.1). They are the paper's wherever a table fits them, and wider elsewhere.
import { bitsFor, powerOfTwo } from '../../runtime/support/bits.js';
import { childOf, hasMaster, ROOT, type TreeData } from '../coding/summary-tree.js';

export const CELL_BITS = 64;
export const TYPE_BITS = 2;
export const LEAST_POINTER_BITS = 16;
const CODE_BITS = 11;
const PORT_BITS = 5;
const LISTED_NEIGHBOURS = 8;
/** An entry of the alphabetical trie has its type, the length of its text, and its sibling count. */
export const SPELLED_ENTRY_BYTES = 3;

/** Counts of the entries that name links (A and M), of those of them that have children (M), and of the rest (P). */
export interface EntryCounts {
  named: number;
  mixed: number;
  pointer: number;
}

function noEntries(): EntryCounts {
  return { named: 0, mixed: 0, pointer: 0 };
}

/** What the layout of one attribute's heap depends on. */
export interface TrieShape {
  all: EntryCounts;
  /** The entries that a first pointer leads to: the paper's zero entries. */
  zero: EntryCounts;
  masterSlots: number;
  /** Levels below the master table. */
  levels: number;
  mostNeighbours: number;
}

export interface SpelledShape extends TrieShape {
  /** Whether its entries hold text, and how much. */
  isSpelled: boolean;
  labelBytes: number;
}

export function emptyShape(tree: TreeData, attribute: number): SpelledShape {
  const root = childOf(tree, ROOT, attribute);
  return {
    all: noEntries(),
    zero: noEntries(),
    masterSlots: tree.bundles?.masterWidths[attribute] || (hasMaster(tree, attribute) ? tree.width[root] : 1),
    levels: 0,
    mostNeighbours: 1,
    isSpelled: tree.labelBytes[root] >= 0,
    labelBytes: 0,
  };
}

export interface NeighbourField {
  /** 0 where the neighbours are a bit per link, which can be shorter than a list. */
  portBits: number;
  neighbourBits: number;
}

export interface Fields extends NeighbourField {
  degree: number;
  /** The width of the code, and of the sibling-count vector. */
  codeBits: number;
  pointerBits: number;
  actualCells: number;
  pointerCells: number;
}

/** The cells that a first pointer, two bits short, can reach from either end of the heap. */
export function firstPointerReach(pointerBits: number): number {
  return powerOfTwo(pointerBits - TYPE_BITS) - 1;
}

/** The bits of an entry's neighbour field, and of each link in it. */
export function neighbourField(portCount: number, mostNeighbours: number): NeighbourField {
  // A link is written as its number plus one, so that 0 can end the list.
  const portBits = Math.max(PORT_BITS, bitsFor(portCount));
  const leastBits = LISTED_NEIGHBOURS * PORT_BITS;
  const listBits = Math.max(leastBits, portBits * mostNeighbours);
  if (listBits > Math.max(leastBits, portCount)) return { portBits: 0, neighbourBits: Math.max(leastBits, portCount) };
  return { portBits, neighbourBits: listBits };
}

export function fieldsOf(
  { levels, mostNeighbours }: Pick<TrieShape, 'levels' | 'mostNeighbours'>,
  digitBits: number,
  portCount: number,
  pointerBits: number,
): Fields {
  const degree = 1 << digitBits;
  const codeBits = Math.max(CODE_BITS, 1 + digitBits * levels);
  const { portBits, neighbourBits } = neighbourField(portCount, mostNeighbours);
  const actualCells = Math.ceil((TYPE_BITS + 2 * codeBits + neighbourBits) / CELL_BITS);
  const pointerCells = Math.ceil((degree * pointerBits) / CELL_BITS);
  return { degree, codeBits, portBits, neighbourBits, pointerBits, actualCells, pointerCells };
}

/** Whether pointers are wide enough for a heap, of whose cells `zeroCells` belong to zero entries. */
export function pointersReach(
  { pointerBits, actualCells, pointerCells }: Fields,
  cells: number,
  zeroCells: number,
): boolean {
  // An entry of several cells may not fit the last of the top quarter.
  const mostZeroCells = 2 * firstPointerReach(pointerBits) - actualCells - pointerCells;
  return cells < powerOfTwo(pointerBits) && zeroCells <= mostZeroCells;
}

function cellsOf({ named, mixed, pointer }: EntryCounts, { actualCells, pointerCells }: Fields): number {
  return named * actualCells + (pointer + mixed) * pointerCells;
}

function bytesOfCells(shape: TrieShape, digitBits: number, portCount: number): number {
  for (let pointerBits = LEAST_POINTER_BITS; ; pointerBits *= 2) {
    const fields = fieldsOf(shape, digitBits, portCount, pointerBits);
    const cells = cellsOf(shape.all, fields);
    if (pointersReach(fields, cells, cellsOf(shape.zero, fields)))
      return (shape.masterSlots * pointerBits + cells * CELL_BITS) / 8;
  }
}

function spelledBytes({ all, mostNeighbours, labelBytes }: SpelledShape, portCount: number): number {
  const entries = all.named + all.pointer;
  const neighbourBytes = Math.ceil(neighbourField(portCount, mostNeighbours).neighbourBits / 8);
  const bytes = entries * SPELLED_ENTRY_BYTES + labelBytes + all.named * neighbourBytes;
  return bytes + entries * (bytes + 2 * entries < 2 ** 16 ? 2 : 4);
}

/** The size of one attribute's packed table, worked out without building it. */
export function bytesOfShape(shape: SpelledShape, digitBits: number, portCount: number): number {
  return shape.isSpelled ? spelledBytes(shape, portCount) : bytesOfCells(shape, digitBits, portCount);
}
