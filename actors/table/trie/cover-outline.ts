// A hub sends a cover over each of its links, of what it has for all the others. Walking its whole table for each would
// make a star's cost quadratic. But those covers differ only above the entries that name one link alone. So the table is
// walked once, into an outline, and a link's cover is worked out afresh only on the paths to that link's own entries.
import { IntList } from '../../../runtime/support/int-list.js';
import { type CarriedCounts, neededFor } from '../../coding/carried-counts.js';
import { childOf, ROOT, type TreeData } from '../../coding/summary-tree.js';
import type { PortSet } from '../port-set.js';
import {
  blockOf,
  capacityOf,
  codeInTail,
  hasBlock,
  isTail,
  portInTail,
  ROOT_SLOT,
  setOf,
  slotIn,
  type TrieMemory,
} from './trie-memory.js';

// An item is an entry. Those below it follow it, in the order of the tree.
const CODE = 0;
const PARENT = 1;
/** Where the items below it end. */
const END = 2;
/** The one link that it names, or else NO_LINK or SEVERAL. */
const LINK = 3;
/** The item before it that names the same one link. */
const EARLIER = 4;
/** How many whole children make a summary of it, or 0. */
const NEEDED = 5;
/** 1 if the cover for all links has its code. */
const IS_WHOLE = 6;
/** The last link that has an entry of its own here or below. */
const MARK = 7;
const ITEM_WORDS = 8;

const NO_LINK = -1;
const SEVERAL = -2;
const NO_ITEM = -1;

interface Outlining {
  /** Entries count only for these links. */
  ports: PortSet;
  portCount: number;
  summarizes: boolean;
  counts: CarriedCounts | undefined;
}

/** It is valid until the table changes. */
export class CoverOutline {
  private readonly items = new IntList();
  /** By link: the last item that names it alone. */
  private readonly latest = new IntList();

  constructor(
    private readonly trie: TrieMemory,
    private readonly tree: TreeData,
    private readonly outlining: Outlining,
  ) {
    this.latest.extend(outlining.portCount, NO_ITEM);
    this.add(trie.words[ROOT_SLOT], ROOT, NO_ITEM);
  }

  /** Appends what `Trie.appendCover` would for the links less one. */
  appendCoverWithout(port: number, out: IntList): void {
    const { words } = this.items;
    for (let own = this.latest.words[port]; own !== NO_ITEM; own = words[own + EARLIER])
      for (let item = own; item !== NO_ITEM && words[item + MARK] !== port; item = words[item + PARENT])
        words[item + MARK] = port;
    this.append(0, port, out);
  }

  /** Returns whether the entry is whole. One with none of the links in or below it gets no item. */
  private add(entry: number, code: number, parent: number): boolean {
    const { trie, tree, items, latest } = this;
    const { summarizes, counts } = this.outlining;
    const link = this.linkOf(entry);
    const needed = summarizes && hasBlock(entry) ? neededFor(tree, code, counts) : 0;
    const item = items.extend(ITEM_WORDS, NO_LINK);
    let wholeChildren = 0;
    if (link !== SEVERAL && hasBlock(entry)) {
      for (let digit = 0, capacity = capacityOf(trie.words, blockOf(entry)); digit < capacity; digit++) {
        const child = trie.words[slotIn(blockOf(entry), digit)];
        if (child === 0) continue;
        const childCode = isTail(child) ? codeInTail(child) : childOf(tree, code, digit);
        if (this.add(child, childCode, item) && !isTail(child)) wholeChildren++;
      }
    }
    if (link === NO_LINK && items.length === item + ITEM_WORDS && parent !== NO_ITEM) {
      items.length = item;
      return false;
    }
    const isWhole = link !== NO_LINK || (needed > 0 && wholeChildren >= needed);
    const { words } = items;
    words[item + CODE] = code;
    words[item + PARENT] = parent;
    words[item + END] = items.length;
    words[item + LINK] = link;
    words[item + NEEDED] = needed;
    words[item + IS_WHOLE] = Number(isWhole);
    if (link >= 0) {
      words[item + EARLIER] = latest.words[link];
      latest.words[link] = item;
    }
    return isWhole;
  }

  private linkOf(entry: number): number {
    const { trie, outlining } = this;
    const named = isTail(entry) ? [portInTail(entry)] : trie.portsOf(setOf(trie.words, entry));
    const links = named.filter((port): boolean => outlining.ports.has(port));
    return links.length > 1 ? SEVERAL : (links[0] ?? NO_LINK);
  }

  /** Returns whether all that it appended is the item's own code. */
  private append(item: number, port: number, out: IntList): boolean {
    const { words } = this.items;
    const code = words[item + CODE];
    const link = words[item + LINK];
    const isWhole = words[item + MARK] === port ? link !== NO_LINK && link !== port : words[item + IS_WHOLE] === 1;
    if (!isWhole) {
      const start = out.length;
      let wholeChildren = 0;
      for (let child = item + ITEM_WORDS; child < words[item + END]; child = words[child + END]) {
        // A tail's code lies further down.
        if (this.append(child, port, out) && this.tree.parent[words[child + CODE]] === code) wholeChildren++;
      }
      if (words[item + NEEDED] === 0 || wholeChildren < words[item + NEEDED]) return false;
      out.length = start;
    }
    out.push(code);
    return true;
  }
}
