import { IntList } from '../../../runtime/support/int-list.js';
import { appendUnbundled, isBundle } from '../../coding/bundled-tree.js';
import { fetchCommonest, RARE, rankOf } from '../../coding/common.js';
import {
  CODE,
  FIRST_CODE,
  FIRST_TERM,
  LAST_CODE,
  NEEDED,
  nextTerm,
  soleKeyword,
  TERM_COUNT,
} from '../../coding/query-words.js';
import { childOf, hasMaster, ROOT, type TreeData } from '../../coding/summary-tree.js';
import { PortSet } from '../port-set.js';
import type { CoverWithout, Foldable, Shrinkable } from '../table.js';
import { routeByTerms, type Table, type TableSize, type TableSpace, type TermTable, type Widened } from '../table.js';
import type { TableLimits } from '../tighten.js';
import { tighten } from '../tighten.js';
import { CoverOutline } from './cover-outline.js';
import { maskOnPath, masksOnCommonPaths } from './masks.js';
import { measureTrie } from './measure.js';
import { Trie } from './trie.js';
import { blockWords, ROOT_SLOT } from './trie-memory.js';
import { foldablesOf, summarizeAll } from './trie-shrinking.js';

/** Up to this many links, a node's answer for a code is a mask of 16 bits. */
const FEW_PORTS = 16;
/** The answers for all common codes are worked out once a table has served this many queries without a change. */
const QUERIES_FOR_ROW = 12;
const NO_MASK = -1;
const ALL_PORTS = -1;
const FEW_PORTS_MASK = (1 << FEW_PORTS) - 1;

const unbundled = new IntList();

/** Nearly every table ends up with all its master tables, so starting with room for them saves moving it. */
function expectedWords(tree: TreeData): number {
  let words = blockWords(tree.width[ROOT]);
  for (let attribute = 0; attribute < tree.childCount[ROOT]; attribute++) {
    if (hasMaster(tree, attribute)) words += blockWords(tree.width[childOf(tree, ROOT, attribute)]);
  }
  return words;
}

/** The table of the three summarization policies. */
export class TrieTable extends Trie implements Table, TermTable, Shrinkable {
  unsummarized = false;
  private size: TableSize | undefined = undefined;
  private sizePortCount = 0;
  /** A mask with every link that an entry may name. A query that came by the only one needs no look-up. */
  namedLinks: number;
  private steadyQueries = 0;
  /** The mask of links for each common code, by its rank. */
  private commonPorts: Uint16Array | undefined = undefined;

  /** With a region it is a view of a table that exists. With a number of words, the caller writes its entries. */
  constructor(
    private readonly space: TableSpace,
    private readonly limits: TableLimits,
    region?: Int32Array | number,
  ) {
    super(space.heap, region ?? expectedWords(space.codebook.tree as TreeData));
    this.namedLinks = region ? ALL_PORTS : 0;
    this.counts = limits.counts;
  }

  get tree(): TreeData {
    return this.space.codebook.tree as TreeData;
  }

  add(port: number, cover: Int32Array, start: number, end: number, stored?: IntList): void {
    const { summarizeAbove } = this.limits;
    const summarize = summarizeAbove === 0 || this.entries > summarizeAbove;
    this.unsummarized ||= !summarize;
    if (port < FEW_PORTS) this.namedLinks |= 1 << port;
    this.changed();
    const { tree } = this;
    if (!stored) {
      if (end - start > this.entries >> 3) this.fetchAll();
      this.insert(tree, port, cover, start, end, summarize);
      return;
    }
    // A bundle may hold slots that the link has already, so it is stored slot by slot to learn which are new.
    unbundled.clear();
    for (let at = start; at < end; at++) appendUnbundled(tree, cover[at], unbundled);
    const first = stored.length;
    this.insert(tree, port, unbundled.words, 0, unbundled.length, summarize, stored);
    this.dropReplaced(port, stored, first);
  }

  remove(port: number): void {
    this.changed();
    this.removeBelow(ROOT_SLOT, port);
  }

  cover(ports: PortSet, own: Int32Array, out: IntList): void {
    // Under a size trigger a cover is not summarized, since each receiver decides that by its own size.
    this.appendCover(this.tree, ports, this.limits.summarizeAbove === 0, out);
    this.appendUncovered(own, ports, out);
  }

  coversForHub(ports: PortSet, portCount: number, own: Int32Array): CoverWithout {
    const summarizes = this.limits.summarizeAbove === 0;
    const outline = new CoverOutline(this, this.tree, { ports, portCount, summarizes, counts: this.counts });
    const others = new PortSet();
    return (port, out): void => {
      outline.appendCoverWithout(port, out);
      if (own.length > 0) this.appendUncovered(own, others.copyWithout(ports, port), out);
    };
  }

  lookUp(code: number, ports: PortSet): void {
    this.collectPath(this.tree, code, ports);
  }

  linksCovering(code: number): number {
    return maskOnPath(this.words, this.tree, code);
  }

  linksCoveringCommon(out: Uint16Array): void {
    this.fetchAll();
    masksOnCommonPaths(this.words, this.tree, this.space.codebook.common, out);
  }

  lookUpRange(query: Int32Array, choice: number, ports: PortSet): void {
    this.collectRange(this.tree, query[choice + FIRST_CODE], query[choice + LAST_CODE], ports);
  }

  route(query: Int32Array, portCount: number, cameBy: number, ports: PortSet): void {
    const mask = portCount <= FEW_PORTS ? this.routeByMasks(query, cameBy) : NO_MASK;
    if (mask === NO_MASK) routeByTerms(this, query, portCount, cameBy, ports);
    else ports.reset(portCount).bits[0] = mask;
  }

  fetch(): number {
    const ports = this.commonPorts;
    return ports ? fetchCommonest(ports) : this.namedLinks;
  }

  tighten(widened: Widened): void {
    const { entries } = this;
    tighten(this, this.limits, widened);
    if (this.entries < entries) this.shrinkToFit();
  }

  summarizeRest(widened: Widened): void {
    summarizeAll(this, this.tree, widened);
    this.unsummarized = false;
    this.changed();
  }

  foldables(): Foldable[] {
    this.changed();
    return foldablesOf(this, this.tree);
  }

  measure(portCount: number): TableSize {
    if (!this.size || this.sizePortCount !== portCount) this.size = measureTrie(this, this.tree, portCount);
    this.sizePortCount = portCount;
    return this.size;
  }

  regions(): Int32Array[] {
    return [this.words];
  }

  /** The same table with no bundles or tails, under the plain tree of `space`. */
  plainCopy(space: TableSpace, portCount: number): TrieTable {
    const { tree } = this;
    const plain = new TrieTable(space, this.limits);
    plain.namedLinks = ALL_PORTS;
    const cover = new IntList();
    for (let port = 0; port < portCount; port++) {
      this.appendCover(tree, PortSet.of(portCount, [port]), false, cover.clear());
      unbundled.clear();
      for (const code of cover.view()) appendUnbundled(tree, code, unbundled);
      const codes = unbundled.view().map((code): number => tree.bundles?.plainCodes[code] ?? code);
      plain.insert(plain.tree, port, codes, 0, codes.length, false);
    }
    return plain;
  }

  private appendUncovered(codes: Int32Array, ports: PortSet, out: IntList): void {
    for (const code of codes) if (this.levelNaming(this.tree, code, ports) < 0) out.push(code);
  }

  private changed(): void {
    this.size = undefined;
    this.commonPorts = undefined;
    this.steadyQueries = 0;
  }

  /** For a query that needs all its terms, each one keyword. The common ones go first, and often settle it. */
  private routeByMasks(query: Int32Array, cameBy: number): number {
    const terms = query[TERM_COUNT];
    let mask = this.namedLinks & FEW_PORTS_MASK;
    if (cameBy >= 0) mask &= ~(1 << cameBy);
    if (mask === 0) return 0;
    if (query[NEEDED] !== terms) return NO_MASK;
    const { common } = this.space.codebook;
    const commonPorts = this.commonPorts ?? this.learnCommonPorts();
    let pending = 0;
    for (let left = terms, term = FIRST_TERM; left > 0; left--, term = nextTerm(query, term)) {
      if (soleKeyword(query, term) < 0) return NO_MASK;
      const rank = rankOf(common, query[term + 1 + CODE]);
      if (rank !== RARE && commonPorts) mask &= commonPorts[rank];
      else pending++;
    }
    for (let term = FIRST_TERM; pending > 0 && mask !== 0; term = nextTerm(query, term)) {
      const code = query[term + 1 + CODE];
      if (commonPorts && rankOf(common, code) !== RARE) continue;
      mask &= this.linksCovering(code);
      pending--;
    }
    return mask;
  }

  private learnCommonPorts(): Uint16Array | undefined {
    const { ids } = this.space.codebook.common;
    if (++this.steadyQueries < QUERIES_FOR_ROW || ids.length === 0) return undefined;
    this.commonPorts = new Uint16Array(ids.length);
    this.linksCoveringCommon(this.commonPorts);
    return this.commonPorts;
  }

  /** Drops from `stored` the bundles, and the codes that a later summary replaced. A slot in a bundle still counts. */
  private dropReplaced(port: number, stored: IntList, first: number): void {
    const { tree } = this;
    let kept = first;
    for (let index = first; index < stored.length; index++) {
      const code = stored.words[index];
      if (isBundle(tree, code)) continue;
      if (isBundle(tree, tree.parent[code]) || this.levelNaming(tree, code, port) === tree.level[code])
        stored.words[kept++] = code;
    }
    stored.length = kept;
  }
}
