// The model: a fold cuts the last digit off the longest paths.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { effort } from '../../support/effort.js';
import { tableOn, treeOf } from '../../support/tables.js';

const PORTS = [0, 1, 2, 31];

test('a fold moves the deepest entries of all links into their parents, and tells of each', () => {
  const leaf = fc.array(fc.nat(1), { minLength: 5, maxLength: 5 }).map((digits) => digits.join(''));
  const additions = fc.array(fc.tuple(fc.constantFrom(...PORTS), fc.nat()), { minLength: 1, maxLength: 5 });
  const leaves = fc.uniqueArray(leaf, { minLength: 1, maxLength: 30, size: 'max' });
  fc.assert(
    fc.property(leaves, fc.array(additions, { minLength: 1, maxLength: 5 }), (paths, rounds) => {
      const tree = treeOf(paths, { digitBits: 1 });
      const { table, add } = tableOn(tree);
      const held = () => PORTS.flatMap((port) => [...table.codesFor(port)].map((code) => [port, tree.paths.get(code)]));
      const textsOf = (entries) => [...new Set(entries.map(String))].sort();
      for (const added of rounds) {
        for (const [port, index] of added) add(port, paths[index % paths.length]);
        const before = held();
        const deepest = Math.max(...before.map(([, path]) => path.length));
        const [attribute] = table.foldables();
        expect(attribute.canFold).toBe(deepest > 0);
        if (deepest === 0) return;
        const widened = [];
        attribute.fold((port, code) => widened.push([port, tree.paths.get(code)]));
        const cut = (entries) => textsOf(entries.map(([port, path]) => [port, path.slice(0, deepest - 1)]));
        expect(textsOf(held())).toEqual(cut(before));
        expect(widened.map(String).sort()).toEqual(cut(before.filter(([, path]) => path.length === deepest)));
        expect(attribute.entries).toBe(new Set(held().map(([, path]) => path)).size);
      }
    }),
    { numRuns: effort(300, 3000) },
  );
});
