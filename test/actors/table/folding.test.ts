// The reference is the same table with all its tails opened before each fold.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { effort } from '../../support/effort.js';
import { tableOn, treeOf } from '../../support/tables.js';

const PORTS = [0, 1, 2, 31];

function foldOnce({ table }) {
  const widened = [];
  const [attribute] = table.foldables();
  if (attribute?.canFold) attribute.fold((port, code) => widened.push([port, code]));
  return { widened, counted: attribute?.entries ?? 0, entries: table.entries };
}

test('a tail is folded like the chain of entries that it stands for', () => {
  const leaf = fc.array(fc.nat(1), { minLength: 5, maxLength: 5 }).map((digits) => digits.join(''));
  const additions = fc.array(fc.tuple(fc.constantFrom(...PORTS), fc.nat()), { minLength: 1, maxLength: 5 });
  const leaves = fc.uniqueArray(leaf, { minLength: 1, maxLength: 30, size: 'max' });
  fc.assert(
    fc.property(leaves, fc.array(additions, { minLength: 1, maxLength: 5 }), (paths, rounds) => {
      const tree = treeOf(paths, { digitBits: 1 });
      const [shut, opened] = [tableOn(tree), tableOn(tree)];
      for (const added of rounds) {
        for (const [port, index] of added) for (const one of [shut, opened]) one.add(port, paths[index % paths.length]);
        // Listing the entries opens the tails.
        opened.entries();
        const folded = foldOnce(shut);
        expect(folded).toEqual(foldOnce(opened));
        expect(folded.counted).toBe(folded.entries);
        for (const port of PORTS) expect(shut.cover(port, 32)).toEqual(opened.cover(port, 32));
      }
      expect(shut.entries()).toEqual(opened.entries());
    }),
    { numRuns: effort(1000, 5000) },
  );
});
