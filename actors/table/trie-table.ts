import type { IntList } from '../../runtime/int-list.js';
import { childOf, ROOT, type TreeData } from '../coding/summary-tree.js';
import { FIRST_CODE, LAST_CODE } from '../query.js';
import { measureTrie } from './measure.js';
import type { PortSet } from './port-set.js';
import { routeByTerms, type Table, type TableSize, type TableSpace, type TermTable, type Widened } from './table.js';
import { fitBudget, summarizeAll } from './tighten.js';
import { Trie } from './trie.js';
import { ROOT_SLOT, SLOTS } from './trie-memory.js';

export interface TableLimits {
  budget: number;
  /** The size up to which a table is not summarized. At 0 it is summarized on every insert. */
  summarizeAbove: number;
}

/** Nearly every table ends up with all its master tables, so starting with room for them saves moving it. */
function expectedWords(tree: TreeData): number {
  let words = SLOTS + tree.width[ROOT];
  for (let attribute = 0; attribute < tree.childCount[ROOT]; attribute++) {
    words += SLOTS + tree.width[childOf(tree, ROOT, attribute)];
  }
  return words;
}

/** The table of the three summarization policies. */
export class TrieTable extends Trie implements Table, TermTable {
  /** Whether anything was added without a try at a summary. */
  unsummarized = false;
  private size: TableSize | undefined = undefined;
  private sizePortCount = 0;

  constructor(
    private readonly space: TableSpace,
    private readonly limits: TableLimits,
    region?: Int32Array,
  ) {
    super(space.heap, region ?? expectedWords(space.codebook.tree as TreeData));
  }

  get tree(): TreeData {
    return this.space.codebook.tree as TreeData;
  }

  add(port: number, cover: Int32Array, start: number, end: number, stored?: IntList): void {
    const { summarizeAbove } = this.limits;
    const summarize = summarizeAbove === 0 || this.entries > summarizeAbove;
    this.unsummarized ||= !summarize;
    this.size = undefined;
    const first = stored?.length ?? 0;
    this.insert(this.tree, port, cover, start, end, summarize, stored);
    if (stored) this.dropReplaced(port, stored, first);
  }

  remove(port: number): void {
    this.size = undefined;
    this.removeBelow(ROOT_SLOT, port);
  }

  cover(ports: PortSet, own: Int32Array, out: IntList): void {
    // Under a size trigger it is for each receiver to decide.
    this.appendCover(this.tree, ports, this.limits.summarizeAbove === 0, out);
    for (const code of own) if (this.levelNaming(this.tree, code, ports) < 0) out.push(code);
  }

  lookUp(code: number, ports: PortSet): void {
    this.collectPath(this.tree, code, ports);
  }

  lookUpRange(query: Int32Array, choice: number, ports: PortSet): void {
    this.collectRange(this.tree, query[choice + FIRST_CODE], query[choice + LAST_CODE], ports);
  }

  route(query: Int32Array, portCount: number, cameBy: number, ports: PortSet): void {
    routeByTerms(this, query, portCount, cameBy, ports);
  }

  tighten(widened: Widened): void {
    const { budget, summarizeAbove } = this.limits;
    // Summaries lose less than folds, so a table over its budget tries them first.
    if (this.unsummarized && this.entries > Math.min(summarizeAbove, budget)) {
      summarizeAll(this, this.tree, widened);
      this.unsummarized = false;
      this.size = undefined;
    }
    if (this.entries > budget) {
      fitBudget(this, this.tree, budget, widened);
      this.size = undefined;
    }
  }

  measure(portCount: number): TableSize {
    if (!this.size || this.sizePortCount !== portCount) this.size = measureTrie(this, this.tree, portCount);
    this.sizePortCount = portCount;
    return this.size;
  }

  regions(): Int32Array[] {
    return [this.words];
  }

  private dropReplaced(port: number, stored: IntList, first: number): void {
    const { tree } = this;
    let kept = first;
    for (let index = first; index < stored.length; index++) {
      const code = stored.words[index];
      if (this.levelNaming(tree, code, port) === tree.level[code]) stored.words[kept++] = code;
    }
    stored.length = kept;
  }
}
