// The live layout of a table-trie: one region of the shared heap, with offsets for pointers so that it can move.
//
//   slot    0             no entry
//           a set, > 0    an A entry: neighbours and no children
//           ~block, < 0   a P entry, or an M entry if the block's set is not empty
//           a tail        a chain of P entries that ends in one A entry with one link: TAIL | its code | the link
//   block   its set, its capacity, and a slot per digit. A master table is a block with 2^masterBits slots.
//   set     a mask of the links below 30, or LIST | the offset of a block that lists the links in order
import { bitsFor, countBits, lowerBound, lowestBit } from '../../../runtime/support/bits.js';
import type { Heap } from '../../../runtime/support/heap.js';
import { copyWords, LINE_WORDS } from '../../../runtime/support/int-list.js';
import type { PortSet } from '../port-set.js';

const USED_WORDS = 0;
/** Entries that name a neighbour. */
export const ENTRY_COUNT = 1;
export const ROOT_SLOT = 2;
/** Those of the used words that are in freed blocks. */
const FREED_WORDS = 3;
/** Heads of the lists of freed blocks, one for each power of two. */
const FREE_LISTS = 4;
const HEADER_WORDS = FREE_LISTS + 25;

const SET = 0;
const LIST_LENGTH = 0;
const CAPACITY = 1;
const SLOTS = 2;

const LIST = 1 << 30;
export const MASK_PORTS = 30;

/** Most of a sparse trie would be chains. To the functions on sets, a tail is an empty one. */
const TAIL = LIST + (1 << 29);
export const TAIL_CODES = 1 << 24;

/** Whether an entry keeps its set and its children in a block. Any other is just the word in its slot. */
export function hasBlock(entry: number): boolean {
  return entry < 0;
}

export function blockOf(entry: number): number {
  return ~entry;
}

function entryFor(block: number): number {
  return ~block;
}

export function blockWords(slotCount: number): number {
  return SLOTS + slotCount;
}

/** How many slots a block has. A child with a higher digit has no entry. */
export function capacityOf(words: Int32Array, block: number): number {
  return words[block + CAPACITY];
}

export function slotIn(block: number, digit: number): number {
  return block + SLOTS + digit;
}

/** The entry for a digit, or 0. */
export function childIn(words: Int32Array, block: number, digit: number): number {
  return digit < capacityOf(words, block) ? words[slotIn(block, digit)] : 0;
}

export function setOf(words: Int32Array, entry: number): number {
  return entry < 0 ? words[~entry + SET] : entry;
}

export function isMask(set: number): boolean {
  return set < LIST;
}

function isList(set: number): boolean {
  return set >= LIST && set < TAIL;
}

/** The block that holds the links of a list. */
function listOf(set: number): number {
  return set - LIST;
}

export function isTail(entry: number): boolean {
  return entry >= TAIL;
}

export function tailOf(code: number, port: number): number {
  return TAIL | (code << 5) | port;
}

export function codeInTail(tail: number): number {
  return (tail - TAIL) >> 5;
}

export function portInTail(tail: number): number {
  return tail & 31;
}

/** A table that fills this share of its region is not worth moving. */
const FULL_ENOUGH = 0.8;

const MOST_FETCHED_WORDS = 1 << 14;
/** Keeps the compiler from dropping the reads of `fetchAll`. */
const fetched = new Int32Array(1);

export class TrieMemory {
  words: Int32Array;

  /** Takes the region of an existing table, or the number of words to expect in a new one. */
  constructor(
    private readonly heap: Heap,
    region: Int32Array | number,
  ) {
    if (typeof region !== 'number') this.words = region;
    else {
      this.words = heap.allocate(HEADER_WORDS + region).fill(0, 0, HEADER_WORDS);
      this.words[USED_WORDS] = HEADER_WORDS;
    }
  }

  free(): void {
    this.heap.free(this.words);
  }

  /** Moves to a smaller region, if much of this one is spare. */
  shrinkToFit(): void {
    const { words, heap } = this;
    const used = words[USED_WORDS];
    const freed = words[FREED_WORDS];
    if (used - freed > FULL_ENOUGH * words.length) return;
    if (used <= FULL_ENOUGH * words.length && freed < (1 - FULL_ENOUGH) * used) {
      this.words = heap.resize(words, used, used);
      return;
    }
    this.words = heap.allocate(used - freed).fill(0, 0, HEADER_WORDS);
    this.words[USED_WORDS] = HEADER_WORDS;
    this.words[ENTRY_COUNT] = words[ENTRY_COUNT];
    this.words[ROOT_SLOT] = this.copyEntry(words, words[ROOT_SLOT]);
    heap.free(words);
  }

  /** Reads the table into the cache before a long walk. Memory comes far faster in order than by following pointers. */
  fetchAll(): void {
    const { words } = this;
    let sum = 0;
    for (let at = Math.min(words[USED_WORDS], MOST_FETCHED_WORDS) - 1; at >= 0; at -= LINE_WORDS) sum ^= words[at];
    fetched[0] = sum;
  }

  /** Where the set of the entry in a slot is kept. */
  setAt(slot: number): number {
    const entry = this.words[slot];
    return hasBlock(entry) ? blockOf(entry) + SET : slot;
  }

  /** Whether the entry in a slot is P or M. */
  hasChildren(slot: number): boolean {
    return hasBlock(this.words[slot]) || isTail(this.words[slot]);
  }

  /** The links that the entry in a slot names, ascending. */
  portsAt(slot: number): number[] {
    return this.portsOf(setOf(this.words, this.words[slot]));
  }

  has(set: number, port: number): boolean {
    if (isMask(set)) return port < MASK_PORTS && (set & (1 << port)) !== 0;
    return !isTail(set) && this.listHas(listOf(set), port);
  }

  hasAny(set: number, ports: PortSet): boolean {
    if (isMask(set)) return (set & ports.bits[0]) !== 0;
    const first = slotIn(listOf(set), 0);
    for (let at = first; at < first + this.sizeOf(set); at++) if (ports.has(this.words[at])) return true;
    return false;
  }

  collect(set: number, ports: PortSet): void {
    if (isMask(set)) ports.bits[0] |= set;
    else for (let index = 0; index < this.sizeOf(set); index++) ports.add(this.words[slotIn(listOf(set), index)]);
  }

  sizeOf(set: number): number {
    if (isMask(set)) return countBits(set);
    return isTail(set) ? 0 : this.words[listOf(set) + LIST_LENGTH];
  }

  portsOf(set: number): number[] {
    if (!isMask(set)) {
      const first = slotIn(listOf(set), 0);
      return [...this.words.subarray(first, first + this.sizeOf(set))];
    }
    const ports: number[] = [];
    for (let bits = set; bits !== 0; bits &= bits - 1) ports.push(lowestBit(bits));
    return ports;
  }

  /** Adds a link that the set at `at` lacks. */
  addPort(at: number, port: number): void {
    const set = this.words[at];
    if (set === 0) this.words[ENTRY_COUNT]++;
    if (isMask(set) && port < MASK_PORTS) this.words[at] = set | (1 << port);
    else this.addToList(at, port);
  }

  /** Removes a link that the set at `at` has. */
  removePort(at: number, port: number): void {
    const { words } = this;
    const set = words[at];
    if (this.sizeOf(set) === 1) this.clearSet(at);
    else if (isMask(set)) words[at] = set & ~(1 << port);
    else {
      const list = listOf(set);
      const end = slotIn(list, words[list + LIST_LENGTH]);
      const found = lowerBound(words, slotIn(list, 0), end, port);
      words.copyWithin(found, found + 1, end);
      words[list + LIST_LENGTH]--;
    }
  }

  /** Also removes a tail. */
  clearSet(at: number): void {
    const set = this.words[at];
    if (set === 0) return;
    if (isList(set)) this.freeBlock(listOf(set));
    this.words[at] = 0;
    this.words[ENTRY_COUNT]--;
  }

  /** Gives the entry in a slot a block of at least `width` slots: an A entry becomes M. Returns the block. */
  branch(slot: number, width: number): number {
    const entry = this.words[slot];
    if (hasBlock(entry) && capacityOf(this.words, blockOf(entry)) >= width) return blockOf(entry);
    const block = this.allocateBlock(width);
    const { words } = this;
    words[block + SET] = setOf(words, entry);
    if (hasBlock(entry)) {
      const old = blockOf(entry);
      words.copyWithin(slotIn(block, 0), slotIn(old, 0), slotIn(old, capacityOf(words, old)));
      this.freeBlock(old);
    }
    words[slot] = entryFor(block);
    return block;
  }

  /** Frees the block of an entry with no children left: an M entry becomes A, and a P entry goes. */
  unbranch(slot: number): void {
    const block = blockOf(this.words[slot]);
    this.words[slot] = this.words[block + SET];
    this.freeBlock(block);
  }

  /** Copies an entry and all below it from another region, and returns the word for its slot. */
  private copyEntry(from: Int32Array, entry: number): number {
    if (!hasBlock(entry) && !isList(entry)) return entry;
    const old = hasBlock(entry) ? blockOf(entry) : listOf(entry);
    const size = blockWords(capacityOf(from, old));
    const { words } = this;
    const block = words[USED_WORDS];
    words[USED_WORDS] += size;
    copyWords(from, old, old + size, words, block);
    if (!hasBlock(entry)) return LIST + block;
    words[block + SET] = this.copyEntry(from, words[block + SET]);
    for (let slot = slotIn(block, 0); slot < block + size; slot++) words[slot] = this.copyEntry(from, words[slot]);
    return entryFor(block);
  }

  private listHas(list: number, port: number): boolean {
    const end = slotIn(list, this.words[list + LIST_LENGTH]);
    const at = lowerBound(this.words, slotIn(list, 0), end, port);
    return at < end && this.words[at] === port;
  }

  private addToList(at: number, port: number): void {
    const set = this.words[at];
    const size = this.sizeOf(set);
    let list = listOf(set);
    if (isMask(set) || size === capacityOf(this.words, list)) {
      const ports = this.portsOf(set);
      if (isList(set)) this.freeBlock(list);
      list = this.allocateBlock(size + 1);
      this.words.set(ports, slotIn(list, 0));
      this.words[at] = LIST + list;
    }
    const { words } = this;
    let place = slotIn(list, size);
    for (; place > slotIn(list, 0) && words[place - 1] > port; place--) words[place] = words[place - 1];
    words[place] = port;
    words[list + LIST_LENGTH] = size + 1;
  }

  private allocateBlock(width: number): number {
    const power = bitsFor(width - 1);
    const size = blockWords(1 << power);
    let block = this.words[FREE_LISTS + power];
    if (block !== 0) {
      this.words[FREE_LISTS + power] = this.words[block];
      this.words[FREED_WORDS] -= size;
    } else {
      block = this.words[USED_WORDS];
      if (block + size > this.words.length)
        this.words = this.heap.resize(this.words, block, block + size + (block >> 1));
      this.words[USED_WORDS] = block + size;
    }
    const { words } = this;
    if (size > 32) words.fill(0, block, block + size);
    else for (let at = block; at < block + size; at++) words[at] = 0;
    words[block + CAPACITY] = 1 << power;
    return block;
  }

  private freeBlock(block: number): void {
    const head = FREE_LISTS + bitsFor(capacityOf(this.words, block) - 1);
    this.words[block] = this.words[head];
    this.words[head] = block;
    this.words[FREED_WORDS] += blockWords(capacityOf(this.words, block));
  }
}
