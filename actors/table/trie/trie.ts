import { IntList } from '../../../runtime/support/int-list.js';
import { type CarriedCounts, neededFor } from '../../coding/carried-counts.js';
import { isWithin, pathOf, ROOT, type TreeData } from '../../coding/summary-tree.js';
import type { PortSet } from '../port-set.js';
import {
  blockOf,
  capacityOf,
  childIn,
  codeInTail,
  ENTRY_COUNT,
  hasBlock,
  isMask,
  isTail,
  MASK_PORTS,
  portInTail,
  ROOT_SLOT,
  setOf,
  slotIn,
  TAIL_CODES,
  TrieMemory,
  tailOf,
} from './trie-memory.js';

/** The root and the attributes always have blocks of their own. */
const FIRST_TAIL_LEVEL = 2;
/** The codes and slots on the path of the last descent, by level. */
const pathCodes = new IntList();
const pathSlots = new IntList();

/** Whether a code has any leaf from `first` to `last` below it. */
function overlaps(tree: TreeData, code: number, first: number, last: number): boolean {
  const path = pathOf(tree, code);
  const side = (leaf: number): number => {
    const digits = pathOf(tree, leaf);
    const parting = path.findIndex((digit, level): boolean => digit !== digits[level]);
    return parting < 0 ? 0 : path[parting] - digits[parting];
  };
  return side(first) >= 0 && side(last) <= 0;
}

/**
 * The hybrid table-trie of §7, and its three algorithms. It follows the shape of the summarization tree, and keeps one
 * rule: on any path, at most one entry names a given link.
 */
export class Trie extends TrieMemory {
  protected counts: CarriedCounts | undefined = undefined;

  get entries(): number {
    return this.words[ENTRY_COUNT];
  }

  /** Algorithm 1: every entry on the path to a code contributes its neighbours. */
  collectPath(tree: TreeData, code: number, ports: PortSet): void {
    const { words } = this;
    const { digits } = tree;
    let entry = words[ROOT_SLOT];
    for (let at = tree.pathAt[code], end = at + tree.level[code]; hasBlock(entry); at++) {
      this.collect(setOf(words, entry), ports);
      const block = blockOf(entry);
      if (at === end || digits[at] >= capacityOf(words, block)) return;
      entry = words[slotIn(block, digits[at])];
    }
    if (!isTail(entry)) this.collect(entry, ports);
    else if (isWithin(tree, code, codeInTail(entry))) ports.add(portInTail(entry));
  }

  /** Collects from every entry that overlaps the leaves from `first` to `last`, which are of one depth. */
  collectRange(tree: TreeData, first: number, last: number, ports: PortSet): void {
    const { words } = this;
    const visit = (entry: number, level: number, onFirst: boolean, onLast: boolean): void => {
      this.collect(setOf(words, entry), ports);
      if (isTail(entry) && overlaps(tree, codeInTail(entry), first, last)) ports.add(portInTail(entry));
      if (!hasBlock(entry)) return;
      const low = onFirst ? tree.digits[tree.pathAt[first] + level] : 0;
      const high = onLast ? tree.digits[tree.pathAt[last] + level] : Number.POSITIVE_INFINITY;
      for (let digit = low; digit <= high && digit < capacityOf(words, blockOf(entry)); digit++) {
        visit(words[slotIn(blockOf(entry), digit)], level + 1, onFirst && digit === low, onLast && digit === high);
      }
    };
    if (first !== ROOT) visit(words[ROOT_SLOT], 0, true, true);
  }

  /** The level of the highest entry on a code's path that names a link, or one of a set of links; else -1. */
  levelNaming(tree: TreeData, code: number, links: number | PortSet): number {
    const { words } = this;
    let entry = words[ROOT_SLOT];
    for (let level = 0; ; level++) {
      const set = setOf(words, entry);
      if (typeof links === 'number' ? this.has(set, links) : this.hasAny(set, links)) return level;
      if (isTail(entry)) {
        const named = typeof links === 'number' ? links === portInTail(entry) : links.has(portInTail(entry));
        return named && isWithin(tree, code, codeInTail(entry)) ? tree.level[codeInTail(entry)] : -1;
      }
      if (!hasBlock(entry) || level === tree.level[code]) return -1;
      entry = childIn(words, blockOf(entry), tree.digits[tree.pathAt[code] + level]);
    }
  }

  /**
   * Algorithm 2, for many codes at once. Siblings that follow each other share one descent and one try at a summary.
   * Appends to `stored` each entry made, including those that a later one replaces.
   */
  insert(
    tree: TreeData,
    port: number,
    codes: Int32Array,
    start: number,
    end: number,
    summarize: boolean,
    stored?: IntList,
  ): void {
    const parents = tree.parent;
    let levelsKnown = 0;
    for (let index = start; index < end; ) {
      const parent = parents[codes[index]];
      let last = index + 1;
      while (last < end && parents[codes[last]] === parent) last++;
      const depth = tree.level[parent];
      const alone = summarize && last === index + 1 && port < MASK_PORTS ? codes[index] : ROOT;
      levelsKnown = this.descend(tree, parent, port, levelsKnown, alone, stored);
      if (levelsKnown > depth) {
        const block = blockOf(this.words[pathSlots.words[depth]]);
        if (this.insertSiblings(tree, block, port, codes, index, last, stored) && summarize) {
          for (let code = parent; this.summarize(tree, code, pathSlots.words[levelsKnown - 1], port); levelsKnown--) {
            stored?.push(code);
            code = parents[code];
          }
        }
      }
      index = last;
    }
  }

  /** Algorithm 3, for one link: names it in an entry, in place of below it, if enough of the children name it. */
  summarize(tree: TreeData, code: number, slot: number, port: number): boolean {
    let missing = neededFor(tree, code, this.counts);
    if (missing === 0) return false;
    const { words } = this;
    const block = blockOf(words[slot]);
    const first = slotIn(block, 0);
    const end = first + capacityOf(words, block);
    for (let child = first; child < end && missing > 0; child++) {
      if (this.has(setOf(words, words[child]), port)) missing--;
    }
    if (missing > 0) return false;
    this.nameLink(slot, port);
    return true;
  }

  /** Removes a link from all entries below a slot, and prunes those left empty. */
  removeBelow(slot: number, port: number): void {
    const { words } = this;
    if (isTail(words[slot]) && portInTail(words[slot]) === port) this.clearSet(slot);
    if (!hasBlock(words[slot])) return;
    const block = blockOf(words[slot]);
    const first = slotIn(block, 0);
    const end = first + capacityOf(words, block);
    let remaining = 0;
    for (let child = first; child < end; child++) {
      if (words[child] === 0) continue;
      const at = this.setAt(child);
      if (this.has(words[at], port)) this.removePort(at, port);
      else this.removeBelow(child, port);
      remaining |= words[child];
    }
    if (remaining === 0) this.unbranch(slot);
  }

  /** Appends the highest entries that name any of `ports`, in the order of the tree, and summarizes across those links. */
  appendCover(tree: TreeData, ports: PortSet, summarize: boolean, out: IntList): void {
    if (!hasBlock(this.words[ROOT_SLOT]) || ports.next(0) < 0) return;
    out.reserve(this.entries);
    out.length = this.writeCover(tree, blockOf(this.words[ROOT_SLOT]), ROOT, ports, summarize, out.words, out.length);
  }

  /** Calls `visit` for each child of the entry in a slot. It opens tails, so `visit` meets none. */
  eachChild(tree: TreeData, slot: number, code: number, visit: (slot: number, code: number) => void): void {
    if (!hasBlock(this.words[slot])) return;
    const block = blockOf(this.words[slot]);
    for (let digit = 0, capacity = capacityOf(this.words, block); digit < capacity; digit++) {
      const child = slotIn(block, digit);
      if (this.words[child] === 0) continue;
      const childCode = tree.children[tree.childrenAt[code] + digit];
      if (isTail(this.words[child])) this.open(tree, child, childCode);
      visit(child, childCode);
    }
  }

  /** Moves the tail in a slot down a level, into a block that it returns. */
  open(tree: TreeData, slot: number, code: number): number {
    const tail = this.words[slot];
    this.words[slot] = 0;
    const block = this.branch(slot, tree.width[code]);
    let child = codeInTail(tail);
    while (tree.parent[child] !== code) child = tree.parent[child];
    this.words[slotIn(block, tree.digit[child])] = child === codeInTail(tail) ? 1 << portInTail(tail) : tail;
    return block;
  }

  /** Ends a tail a level higher, unless a cover would summarize it from there: one takes a tail's code as it is. */
  shortenTail(tree: TreeData, slot: number): boolean {
    const end = tree.parent[codeInTail(this.words[slot])];
    if (neededFor(tree, tree.parent[end], this.counts) === 1) return false;
    this.words[slot] = tailOf(end, portInTail(this.words[slot]));
    return true;
  }

  /** Writes the cover of what lies below `code` into `out` from `start`, and returns where it ends. */
  private writeCover(
    tree: TreeData,
    block: number,
    code: number,
    ports: PortSet,
    summarize: boolean,
    out: Int32Array,
    start: number,
  ): number {
    const { words } = this;
    const { children } = tree;
    const firstChild = tree.childrenAt[code];
    const mask = ports.bits[0];
    let at = start;
    let covered = 0;
    for (let digit = 0, capacity = capacityOf(words, block); digit < capacity; digit++) {
      const entry = words[slotIn(block, digit)];
      const set = setOf(words, entry);
      if (isTail(set)) {
        if ((mask & (1 << portInTail(set))) !== 0) out[at++] = codeInTail(set);
      } else if (isMask(set) ? (set & mask) !== 0 : this.hasAny(set, ports)) {
        out[at++] = children[firstChild + digit];
        covered++;
      } else if (hasBlock(entry)) {
        const child = children[firstChild + digit];
        const before = at;
        at = this.writeCover(tree, blockOf(entry), child, ports, summarize, out, at);
        if (at > before && out[before] === child) covered++;
      }
    }
    const needed = summarize ? neededFor(tree, code, this.counts) : 0;
    if (needed === 0 || covered < needed) return at;
    out[start] = code;
    return start + 1;
  }

  /**
   * Makes the P entries down to a code, and stops at one that names the link. It starts where the path parts from the
   * first `levelsKnown` levels of the last one. Returns the number of levels that it passed. A child of the code that
   * is inserted `alone`, without siblings, may be stored as a tail on the way; ROOT means that there is none.
   */
  private descend(
    tree: TreeData,
    code: number,
    port: number,
    levelsKnown: number,
    alone: number,
    stored: IntList | undefined,
  ): number {
    const depth = tree.level[code];
    if (depth >= pathCodes.length) for (const list of [pathCodes, pathSlots]) list.extend(depth + 1);
    const codes = pathCodes.words;
    const slots = pathSlots.words;
    let level = depth;
    for (; level >= 0 && (level >= levelsKnown || codes[level] !== code); level--) {
      codes[level] = code;
      code = tree.parent[code];
    }
    let block = level < 0 ? 0 : blockOf(this.words[slots[level]]);
    for (level++; level <= depth; level++) {
      code = codes[level];
      const slot = level === 0 ? ROOT_SLOT : slotIn(block, tree.digit[code]);
      const entry = this.words[slot];
      if (this.has(setOf(this.words, entry), port)) break;
      const mayEnd = alone !== ROOT && level >= FIRST_TAIL_LEVEL && (entry === 0 || isTail(entry));
      if (mayEnd && this.endInTail(tree, slot, code, alone, port, stored)) break;
      slots[level] = slot;
      block = isTail(entry) ? this.open(tree, slot, code) : this.branch(slot, tree.width[code]);
    }
    return level;
  }

  /** Tries to store a code as a tail in the slot of its ancestor `top`. Returns whether a tail there now covers it. */
  private endInTail(tree: TreeData, slot: number, top: number, code: number, port: number, stored?: IntList): boolean {
    const entry = this.words[slot];
    if (entry !== 0) return portInTail(entry) === port && isWithin(tree, code, codeInTail(entry));
    let summary = code;
    while (summary !== top && neededFor(tree, tree.parent[summary], this.counts) === 1) summary = tree.parent[summary];
    if (summary === top || summary >= TAIL_CODES) return false;
    this.words[slot] = tailOf(summary, port);
    this.words[ENTRY_COUNT]++;
    // A parent's number is lower than its child's, so this reports the code and its ancestors up to the summary.
    for (; stored && code >= summary; code = tree.parent[code]) stored.push(code);
    return true;
  }

  /** Names a link for codes that share the parent whose block is given. Returns whether any of them was new. */
  private insertSiblings(
    tree: TreeData,
    block: number,
    port: number,
    codes: Int32Array,
    start: number,
    end: number,
    stored: IntList | undefined,
  ): boolean {
    const bit = port < MASK_PORTS ? 1 << port : 0;
    let { words } = this;
    let made = 0;
    let changed = false;
    for (let index = start; index < end; index++) {
      const slot = slotIn(block, tree.digit[codes[index]]);
      const entry = words[slot];
      // Nearly every insert is into an A entry, or none, with a mask for its set.
      if (bit !== 0 && !hasBlock(entry) && isMask(entry)) {
        if ((entry & bit) !== 0) continue;
        if (entry === 0) made++;
        words[slot] = entry | bit;
      } else {
        if (this.has(setOf(words, words[slot]), port)) continue;
        if (isTail(entry)) this.open(tree, slot, codes[index]);
        this.nameLink(slot, port);
        words = this.words;
      }
      changed = true;
      stored?.push(codes[index]);
    }
    words[ENTRY_COUNT] += made;
    return changed;
  }

  private nameLink(slot: number, port: number): void {
    this.removeBelow(slot, port);
    this.addPort(this.setAt(slot), port);
  }
}
