// Reads a packed file as docs/appendix/packed.md describes it. It imports nothing of dbnsim, so it also tests that page.

import { createHash } from 'node:crypto';
import { expect } from 'vitest';

function cursorAt(bytes, bit = 0) {
  const cursor = {
    bit,
    take(width) {
      if (cursor.bit + width > 8 * bytes.length) throw new RangeError('read past the end');
      let value = 0;
      for (let left = width; left > 0; left--, cursor.bit++)
        value = 2 * value + ((bytes[cursor.bit >> 3] >> (7 - (cursor.bit & 7))) & 1);
      return value;
    },
    several: (count, read) => Array.from({ length: count }, read),
    bytes: (count) => Buffer.from(cursor.several(count, () => cursor.take(8))),
    list: (read) => cursor.several(cursor.take(32), read),
    text: () => cursor.bytes(cursor.take(32)),
  };
  return cursor;
}

function readNeighbours(cursor, { portBits, neighbourBits }) {
  const width = portBits || 1;
  const fields = cursor.several(Math.floor(neighbourBits / width), () => cursor.take(width));
  cursor.take(neighbourBits % width);
  if (portBits === 0) return [...fields.keys()].filter((link) => fields[link] === 1);
  return fields.slice(0, [...fields, 0].indexOf(0)).map((field) => field - 1);
}

/** Walks a table of cells, each of which must be used exactly once. */
export function readCells(table, { digitBits, masterLevels, masterSlots = 2 ** (digitBits * masterLevels) }) {
  const { bytes, pointerBits, keyBits } = table;
  const degree = 2 ** digitBits;
  const start = cursorAt(bytes);
  const master = start.several(masterSlots, () => start.take(pointerBits));
  const uses = new Array((8 * bytes.length - start.bit) / 64).fill(0);
  const types = new Set();

  function entryAt(pointer, digits) {
    if (pointer === 0) return undefined;
    const cursor = cursorAt(bytes, start.bit + 64 * (pointer - 1));
    const finishPart = () => {
      if (cursor.take((64 - ((cursor.bit - start.bit) % 64)) % 64) !== 0) throw new Error('padding is not zero');
    };
    const type = cursor.take(2);
    types.add(type);
    const entry = { links: [], children: [] };
    if (type === 0 || type === 3) {
      if (cursor.take(keyBits) !== digits.reduce((code, digit) => code * degree + digit, 1))
        throw new Error(`the entry at ${digits} has another code`);
      entry.siblingCounts = cursor.take(keyBits);
      entry.links = readNeighbours(cursor, table);
      finishPart();
    }
    let pointers = [];
    if (type !== 0) {
      pointers = cursor.several(degree, (_, digit) => cursor.take(pointerBits - (digit === 0 && type !== 3 ? 2 : 0)));
      if (type === 2) pointers[0] = uses.length + 1 - pointers[0];
      finishPart();
    }
    for (let cell = pointer - 1; cell < (cursor.bit - start.bit) / 64; cell++) uses[cell]++;
    entry.children = pointers.map((child, digit) => entryAt(child, [...digits, digit]));
    return entry;
  }

  const tops = master.map((pointer) => entryAt(pointer, []));
  expect(uses.filter((count) => count !== 1)).toEqual([]);

  function lookUp(digits) {
    let entry = tops[digits.slice(0, masterLevels).reduce((slot, digit) => slot * degree + digit, 0)];
    const links = [];
    for (let level = masterLevels; entry; entry = entry.children[digits[level++]]) links.push(...entry.links);
    return links.sort((first, second) => first - second);
  }
  return { tops, types, lookUp };
}

/** Walks a spelled table, each byte of which must be used exactly once. */
function readSpelled(table, { sideBranches }) {
  const { bytes, pointerBits, keyBits, neighbourBits } = table;
  const uses = new Array(bytes.length).fill(0);

  function siblingsFrom(first, above) {
    const entries = [];
    let offset = first;
    do {
      const cursor = cursorAt(bytes, 8 * offset);
      const [next, hasNeighbours, hasChildren, length, others] = [pointerBits, 1, 1, keyBits, 22 - keyBits].map(
        cursor.take,
      );
      const prefix = Buffer.concat([above, cursor.bytes(length)]);
      const links = hasNeighbours ? readNeighbours(cursor, table) : [];
      if (hasNeighbours) cursor.take((8 - (neighbourBits % 8)) % 8);
      for (let byte = offset; byte < cursor.bit / 8; byte++) uses[byte]++;
      entries.push({
        prefix,
        links,
        siblings: others + 1,
        children: hasChildren ? siblingsFrom(cursor.bit / 8, prefix) : [],
      });
      offset = next;
    } while (offset !== 0);
    return entries;
  }

  const tops = siblingsFrom(0, Buffer.alloc(0));
  expect(uses.filter((count) => count !== 1)).toEqual([]);

  function lookUp(code) {
    const starts = (prefix) => code.subarray(0, prefix.length).equals(prefix);
    const leadsOn = ({ prefix }) =>
      starts(prefix) && !sideBranches.some(([branch, edge]) => branch.equals(prefix) && starts(edge));
    const links = [];
    for (let entry = tops[0]; entry; entry = entry.children.find(leadsOn)) links.push(...entry.links);
    return links.sort((first, second) => first - second);
  }
  return { tops, lookUp };
}

function placeOf(keyword, bounds) {
  if (keyword === '' || bounds.length === 0) return 0;
  const number = Number(keyword);
  const below = bounds.filter((bound) => bound < number).length;
  if (below === bounds.length) return below;
  if (below === 0 || number === bounds[below]) return below + 1;
  const [low, high] = [bounds[below - 1], bounds[below]];
  return below + (number / 2 - low / 2) / (high / 2 - low / 2);
}

function readAttribute(cursor) {
  const [name, coding] = [String(cursor.text()), cursor.take(8)];
  const pairs = () => cursor.list(() => [cursor.text(), cursor.text()]);
  if (coding === 3) {
    const codeOf = (keyword) => Buffer.concat([Buffer.from(keyword), Buffer.of(0xff)]);
    return { name, coding, sideBranches: pairs(), codeOf };
  }
  const [digitBits, masterLevels] = [cursor.take(8), cursor.take(8)];
  const common = { name, coding, digitBits, masterLevels };
  if (coding === 2) {
    const listed = pairs();
    expect(listed).toEqual(listed.toSorted(([first], [second]) => first.compare(second)));
    const codes = new Map(listed.map(([keyword, digits]) => [String(keyword), [...digits]]));
    return { ...common, codeOf: (keyword) => codes.get(keyword) };
  }
  const [depth, degree] = [cursor.take(8), 2 ** digitBits];
  const bounds = coding === 1 ? cursor.list(() => cursor.bytes(8).readDoubleBE()) : [];
  const leafOf = (keyword) =>
    coding === 0
      ? cursorAt(createHash('sha1').update(`${name}\n${keyword}`).digest()).take(depth * digitBits)
      : Math.floor((placeOf(keyword, bounds) * degree ** depth) / (bounds.length + 1));
  const digitsOf = (leaf) =>
    Array.from({ length: depth }, (_, level) => Math.floor(leaf / degree ** (depth - 1 - level)) % degree);
  return { ...common, codeOf: (keyword) => digitsOf(leafOf(keyword)) };
}

function readTable(cursor, attribute) {
  const length = cursor.take(32);
  if (length === 0) return { length, lookUp: () => [] };
  const [pointerBits, portBits, keyBits, neighbourBits] = [8, 8, 16, 32].map(cursor.take);
  const table = { length, pointerBits, portBits, keyBits, neighbourBits, bytes: cursor.bytes(length) };
  return { ...table, ...(attribute.coding === 3 ? readSpelled : readCells)(table, attribute) };
}

export function readPacked(file) {
  const cursor = cursorAt(file);
  expect([String(cursor.bytes(4)), cursor.take(32)]).toEqual(['DBNT', 1]);
  const [epoch, node] = [cursor.take(32), String(cursor.text())];
  const neighbours = cursor.list(() => String(cursor.text()));
  const attributes = cursor.list(() => readAttribute(cursor));
  const trees = cursor.list(() => ({
    root: String(cursor.text()),
    tables: attributes.map((attribute) => readTable(cursor, attribute)),
  }));
  expect(cursor.bit).toBe(8 * file.length);

  /** The names of the neighbours that a tree's table gives for a keyword. */
  function lookUp(tree, name, keyword) {
    const index = attributes.findIndex((attribute) => attribute.name === name);
    const code = attributes[index].codeOf(keyword);
    return code ? trees[tree].tables[index].lookUp(code).map((link) => neighbours[link]) : [];
  }
  return { epoch, node, neighbours, attributes, trees, lookUp };
}
