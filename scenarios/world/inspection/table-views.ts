import type { CodebookData } from '../../../actors/coding/codebook.js';
import { openTable } from '../../../actors/discovery/tree.js';
import { LeafTable } from '../../../actors/table/leaf-table.js';
import { SignedTable } from '../../../actors/table/ranges/range-table.js';
import type { Table, TableSpace } from '../../../actors/table/table.js';
import { TrieTable } from '../../../actors/table/trie/trie-table.js';
import { Heap } from '../../../runtime/support/heap.js';
import type { Codebooks } from '../codebooks.js';
import type { Driver } from '../driver.js';

/** The table of one of a node's trees. */
export interface TableView {
  epoch: number;
  /** Without its signatures. */
  table: Table;
  signatures: Pick<SignedTable, 'signatureFor'> | undefined;
}

/**
 * Nodes' tables by slot, for reading until the engine runs again. They are read where they lie in the workers' heaps, and
 * copied only to undo their bundles, tails and signatures.
 */
export async function viewTables(
  driver: Driver,
  plain: Codebooks,
  nodes: number[],
): Promise<Map<number, Map<number, TableView>>> {
  const { vocabulary, annotations, codebooks } = driver.shared();
  const heap = new Heap();
  const spaceOf = (codebook: CodebookData): TableSpace => ({ heap, vocabulary, annotations, codebook });
  const plainSpaces = plain.all.map((codebook): TableSpace => spaceOf(codebook.share()));
  const views = new Map<number, Map<number, TableView>>();
  const { engine, scheme, settings } = driver;
  for (const [node, { epoch, slot, regions }] of (await engine.call('tables', nodes)).flat()) {
    const index = codebooks.findIndex((codebook): boolean => codebook.epoch === epoch);
    if (index < 0 || !scheme.tables) continue;
    const live = openTable(scheme.tables, spaceOf(codebooks[index]), settings, { regions });
    const portCount = engine.network.portCount(node);
    const signatures = live instanceof SignedTable ? live : undefined;
    let table = live instanceof TrieTable ? live.plainCopy(plainSpaces[index], portCount) : live;
    if (live instanceof LeafTable) table = live.toTrie();
    if (signatures) {
      table = scheme.tables.open(plainSpaces[index], { ...settings, summarizeAbove: Number.POSITIVE_INFINITY }, {});
      for (let port = 0; port < portCount; port++) {
        const codes = signatures.codesFor(port);
        table.add(port, codes, 0, codes.length);
      }
    }
    views.set(node, (views.get(node) ?? new Map<number, TableView>()).set(slot, { epoch, table, signatures }));
  }
  return views;
}
