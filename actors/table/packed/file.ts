// A node's tables as one file, with all that is needed to look a keyword up. docs/appendix/packed.md is the format's definition.
import type { Codebook } from '../../coding/codebook.js';
import { digitsOf } from '../../coding/digit-paths.js';
import { childOf, pathOf, ROOT, type TreeData } from '../../coding/summary-tree.js';
import type { Vocabulary } from '../../coding/vocabulary.js';
import type { RangeTable } from '../ranges/range-table.js';
import { BitWriter } from './bit-writer.js';
import { masterLevelsOf, packCells } from './cells.js';
import { trieOf } from './entries.js';
import { packSpelled, sideBranchesOf } from './spelled.js';

const MAGIC = 'DBNT';
const FORMAT_VERSION = 1;
const CODINGS = { hashed: 0, numeric: 1, listed: 2, spelled: 3 };

export interface NodeTables {
  name: string;
  /** By link. */
  neighbours: readonly string[];
  vocabulary: Vocabulary;
  codebook: Codebook;
  /** The tables are plain copies, under the codebook's own tree. */
  trees: readonly { root: string; table: RangeTable }[];
}

export interface PackedFile {
  file: Uint8Array;
  /** The part of the file that is tables, which is what results report as the node's bytes. */
  tableBytes: number;
}

function isSpelled(tree: TreeData, root: number): boolean {
  return tree.labelBytes[root] >= 0;
}

function writeText(out: BitWriter, text: string | Uint8Array): void {
  const bytes = typeof text === 'string' ? Buffer.from(text) : text;
  out.number(bytes.length, 32);
  out.append(bytes);
}

function writeList<Item>(out: BitWriter, items: readonly Item[], write: (item: Item) => void): void {
  out.number(items.length, 32);
  for (const item of items) write(item);
}

function writeFloat(out: BitWriter, value: number): void {
  const bytes = Buffer.alloc(8);
  bytes.writeDoubleBE(value);
  out.append(bytes);
}

/** How a keyword of an attribute becomes a code. */
function writeCoding(out: BitWriter, { codebook, vocabulary }: NodeTables, tree: TreeData, attribute: number): void {
  const root = childOf(tree, ROOT, attribute);
  if (isSpelled(tree, root)) {
    out.number(CODINGS.spelled, 8);
    writeList(out, sideBranchesOf(codebook, tree, root), (pair): void => {
      for (const text of pair) writeText(out, text);
    });
    return;
  }
  const rule = codebook.ruleOf(attribute);
  const masterLevels = masterLevelsOf(tree, root);
  for (const byte of [CODINGS[rule?.kind ?? 'listed'], tree.digitBits, masterLevels]) out.number(byte, 8);
  if (rule) {
    out.number(rule.depth, 8);
    if (rule.kind === 'numeric') writeList(out, [...rule.bounds], (bound): void => writeFloat(out, bound));
    return;
  }
  const keywords = codebook
    .descriptorsOf(attribute)
    .map((descriptor): [Buffer, number] => [Buffer.from(vocabulary.keywords[descriptor]), codebook.codeOf(descriptor)])
    .sort(([first], [second]): number => first.compare(second));
  writeList(out, keywords, ([keyword, code]): void => {
    const [, first, ...rest] = pathOf(tree, code);
    writeText(out, keyword);
    writeText(out, Uint8Array.of(...digitsOf(first, 2 ** tree.digitBits, Math.max(masterLevels, 1)), ...rest));
  });
}

/** Returns the bytes of the tables themselves. */
function writeTables(out: BitWriter, { codebook, vocabulary, neighbours }: NodeTables, table: RangeTable): number {
  const tree = table.space.codebook.tree as TreeData;
  const roots = trieOf(table);
  let tableBytes = 0;
  for (const attribute of vocabulary.attributes.keys()) {
    const root = roots.find(({ code }): boolean => tree.digit[code] === attribute);
    if (!root) {
      out.number(0, 32);
      continue;
    }
    const { bytes, pointerBits, keyBits, portBits, neighbourBits } = isSpelled(tree, root.code)
      ? packSpelled(root, codebook, tree, neighbours.length)
      : packCells(root, tree, neighbours.length);
    out.number(bytes.length, 32);
    out.number(pointerBits, 8);
    out.number(portBits, 8);
    out.number(keyBits, 16);
    out.number(neighbourBits, 32);
    out.append(bytes);
    tableBytes += bytes.length;
  }
  return tableBytes;
}

export function packFile(node: NodeTables): PackedFile {
  const { name, neighbours, vocabulary, codebook, trees } = node;
  const tree = codebook.share().tree as TreeData;
  const out = new BitWriter();
  out.append(Buffer.from(MAGIC));
  out.number(FORMAT_VERSION, 32);
  out.number(codebook.epoch, 32);
  writeText(out, name);
  writeList(out, neighbours, (neighbour): void => writeText(out, neighbour));
  writeList(out, [...vocabulary.attributes.entries()], ([attribute, attributeName]): void => {
    writeText(out, attributeName);
    writeCoding(out, node, tree, attribute);
  });
  let tableBytes = 0;
  writeList(out, trees, ({ root, table }): void => {
    writeText(out, root);
    tableBytes += writeTables(out, node, table);
  });
  return { file: out.bytes, tableBytes };
}
