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

/** Counts of A, P and M entries. */
export interface EntryCounts {
  actual: number;
  pointer: number;
  mixed: number;
}

export function noEntries(): EntryCounts {
  return { actual: 0, pointer: 0, mixed: 0 };
}

export function tally(counts: EntryCounts, hasChildren: boolean, hasPorts: boolean): void {
  if (!hasChildren) counts.actual++;
  else if (hasPorts) counts.mixed++;
  else counts.pointer++;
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

export type SpelledShape = TrieShape & { labelBytes: number };

export function emptyShape(tree: TreeData, attribute: number): SpelledShape {
  const masterSlots = hasMaster(tree, attribute) ? tree.width[childOf(tree, ROOT, attribute)] : 1;
  return { all: noEntries(), zero: noEntries(), masterSlots, levels: 0, mostNeighbours: 1, labelBytes: 0 };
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

export interface Layout {
  cells: number;
  bytes: number;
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
  const zeroRoom = 2 * firstPointerReach(pointerBits) - actualCells - pointerCells;
  return cells < powerOfTwo(pointerBits) && zeroCells <= zeroRoom;
}

function cellsOf({ actual, pointer, mixed }: EntryCounts, { actualCells, pointerCells }: Fields): number {
  return (actual + mixed) * actualCells + (pointer + mixed) * pointerCells;
}

/** The size of a table of cells, worked out without building it. */
export function layoutOf(shape: TrieShape, digitBits: number, portCount: number): Layout {
  for (let pointerBits = LEAST_POINTER_BITS; ; pointerBits *= 2) {
    const fields = fieldsOf(shape, digitBits, portCount, pointerBits);
    const cells = cellsOf(shape.all, fields);
    if (pointersReach(fields, cells, cellsOf(shape.zero, fields)))
      return { cells, bytes: (shape.masterSlots * pointerBits + cells * CELL_BITS) / 8 };
  }
}

/** The size of an alphabetical trie, whose entries hold `labelBytes` of text. */
export function spelledBytes({ all, mostNeighbours }: TrieShape, labelBytes: number, portCount: number): number {
  const entries = all.actual + all.pointer + all.mixed;
  const neighbourBytes = Math.ceil(neighbourField(portCount, mostNeighbours).neighbourBits / 8);
  const bytes = entries * SPELLED_ENTRY_BYTES + labelBytes + (all.actual + all.mixed) * neighbourBytes;
  return bytes + entries * (bytes + 2 * entries < 2 ** 16 ? 2 : 4);
}
