import { ROOT, SummaryTree } from '../../actors/coding/summary-tree.js';
import { allOf, trieOf } from '../../actors/table/packed/entries.js';
import { PortSet } from '../../actors/table/port-set.js';
import { RangeTable } from '../../actors/table/ranges/range-table.js';
import { Heap } from '../../runtime/support/heap.js';
import { IntList } from '../../runtime/support/int-list.js';

/** A tree of one attribute, from paths such as "2.110": a master index, then a digit a level. */
export function treeOf(paths, { digitBits = 2, masterBits = 0, coverage = 1 } = {}) {
  const builder = new SummaryTree(digitBits, coverage);
  const width = 1 << digitBits;
  const root = builder.addChild(ROOT, 0, { width: masterBits ? 1 << masterBits : width, summarizable: !masterBits });
  const codes = new Map([['', root]]);
  for (const path of paths) {
    let code = root;
    let prefix = '';
    for (const step of path.match(/\d+\.|\d/g)) {
      const digit = Number.parseInt(step, 10);
      code = builder.child(code, digit) || builder.addChild(code, digit, { width, summarizable: true });
      prefix += step;
      codes.set(prefix, code);
    }
  }
  return {
    builder,
    tree: builder.share(),
    root,
    codes,
    paths: new Map([...codes].map(([path, code]) => [code, path])),
  };
}

export function tableOn({ tree, codes, paths }, limits = {}) {
  const table = new RangeTable(
    { heap: new Heap(), codebook: { tree } },
    { budget: Infinity, summarizeAbove: 0, signatureBits: 0, ...limits },
  );
  return {
    table,
    /** Returns the paths of what was stored. */
    add(port, ...added) {
      const stored = new IntList();
      table.add(
        port,
        Int32Array.from(added, (path) => codes.get(path)),
        0,
        added.length,
        stored,
      );
      return [...stored.view()].map((code) => paths.get(code));
    },
    lookUp(path) {
      return [...table.regions().keys()].filter((port) => table.signatureFor(port, codes.get(path)) !== 0);
    },
    cover(port, portCount = 4) {
      const out = new IntList();
      table.cover(PortSet.of(portCount, [port]), new Int32Array(0), out);
      return [...out.view()].map((code) => paths.get(code));
    },
    /** Every entry of the attribute's trie, as its type and its neighbours. */
    entries() {
      const typeOf = ({ ports, children }) => (ports.length === 0 ? 'P' : children.length > 0 ? 'M' : 'A');
      const all = allOf(trieOf(table)[0].children);
      return Object.fromEntries(all.map((entry) => [paths.get(entry.code), typeOf(entry) + entry.ports.join('')]));
    },
  };
}
