// The reference is the plain walk of the whole table, once for each link.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { FlatTable } from '../../../actors/table/flat-table.js';
import { PortSet } from '../../../actors/table/port-set.js';
import { RangeTable } from '../../../actors/table/ranges/range-table.js';
import { Heap } from '../../../runtime/support/heap.js';
import { IntList } from '../../../runtime/support/int-list.js';
import { run } from '../../../scenarios/index.js';
import { effort } from '../../support/effort.js';
import { scenarioOf } from '../../support/model.js';
import { tableOn, treeOf } from '../../support/tables.js';

const PORTS = 34;
const port = fc.constantFrom(0, 1, 2, 3, 31, 33);

/** Of all links, and of some. */
function expectSameCovers(table, own) {
  const ports = [...Array(PORTS).keys()];
  const written = (write) => {
    const out = new IntList();
    write(out);
    return [...out.view()];
  };
  for (const among of [ports, [0, 2, 33]]) {
    const without = (one) =>
      PortSet.of(
        PORTS,
        among.filter((other) => other !== one),
      );
    const plain = ports.map((one) => written((out) => table.cover(without(one), own, out)));
    const coverWithout = table.coversForHub(PortSet.of(PORTS, among), PORTS, own);
    expect(ports.map((one) => written((out) => coverWithout(one, out)))).toEqual(plain);
  }
}

const leaf = fc.array(fc.nat(2), { minLength: 4, maxLength: 4 }).map((digits) => digits.join(''));
const shape = fc.record({
  leaves: fc.uniqueArray(leaf, { minLength: 1, maxLength: 30, size: 'max' }),
  coverage: fc.constantFrom(1, 0.5),
  summarizeAbove: fc.constantFrom(0, 1000),
  added: fc.array(fc.tuple(port, fc.nat()), { maxLength: 60, size: 'max' }),
  own: fc.array(fc.nat(), { maxLength: 3 }),
});

test("a hub's covers from a plain table are those that each link would get alone", () => {
  fc.assert(
    fc.property(shape, ({ leaves, coverage, summarizeAbove, added, own }) => {
      const tree = treeOf(leaves, { coverage });
      const { table, add } = tableOn(tree, { summarizeAbove });
      const paths = [...leaves, ...tree.codes.keys()];
      for (const [link, index] of added) add(link, paths[index % paths.length]);
      expectSameCovers(
        table,
        Int32Array.from(own, (index) => tree.codes.get(leaves[index % leaves.length])),
      );
    }),
    { numRuns: effort(300, 3000) },
  );
});

test('so are those from a table with signatures', () => {
  fc.assert(
    fc.property(shape, ({ leaves, coverage, summarizeAbove, added, own }) => {
      const { tree, codes } = treeOf(leaves, { coverage });
      const table = new RangeTable(
        { heap: new Heap(), codebook: { tree } },
        { budget: Infinity, summarizeAbove, signatureBits: 32 },
      );
      const paths = [...leaves, ...codes.keys()];
      const entryOf = (among, index) => [codes.get(among[index % among.length]), 1 << (index % 32)];
      for (const [link, index] of added) table.add(link, Int32Array.from(entryOf(paths, index)), 0, 2);
      expectSameCovers(table, Int32Array.from(own.flatMap((index) => entryOf(leaves, index))));
    }),
    { numRuns: effort(300, 3000) },
  );
});

test('so are those from sets of descriptors', () => {
  const descriptors = fc.uniqueArray(fc.nat(199), { minLength: 1, maxLength: 12 });
  fc.assert(
    fc.property(fc.array(fc.tuple(port, descriptors)), descriptors, (added, own) => {
      const table = new FlatTable({ heap: new Heap(), vocabulary: { size: 200 } });
      for (const [link, some] of added) table.add(link, Int32Array.from(some), 0, some.length);
      expectSameCovers(table, Int32Array.from(own));
    }),
    { numRuns: effort(100, 1000) },
  );
});

test.each([{ scheme: 'hash' }, { scheme: 'none' }, { scheme: 'hash', signatureBits: 8 }])(
  'under a hop bound, a gateway tells each of its devices of all the others: %o',
  async (routing) => {
    const devices = Array.from({ length: 20 }, (_, index) => String(index + 1));
    // The last five host nothing.
    const hosts = devices.slice(0, 15);
    const star = {
      nodes: 21,
      links: devices.map((device) => ['0', device]),
      rows: hosts.map((node) => ({ id: `s${node}`, node, kind: `k${node}`, place: 'p0', height: 1 })),
      queries: devices.map((from) => ({ from, where: { place: 'p0' } })),
    };
    const recalled = async (advertHops) =>
      (await run(scenarioOf(star, { ...routing, advertHops }))).queries.map((line) => line.recalled);
    expect(await recalled(2)).toEqual(devices.map(() => 15));
    expect(await recalled(1)).toEqual(devices.map((device) => Number(hosts.includes(device))));
  },
);
