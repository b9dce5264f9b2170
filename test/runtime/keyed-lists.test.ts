import fc from 'fast-check';
import { expect, test } from 'vitest';
import { KeyedLists, piecesFor } from '../../runtime/support/keyed-lists.js';

test('lists that grow in pieces hold what plain arrays would, also after a clearing', () => {
  const lists = new KeyedLists();
  const additions = fc.array(fc.tuple(fc.nat(5), fc.nat(70)), { maxLength: 60, size: 'max' });
  fc.assert(
    fc.property(additions, (added) => {
      const expected = Array.from({ length: 8 }, () => []);
      let value = 0;
      lists.clear();
      for (const [key, count] of added) {
        const at = lists.extend(key, count);
        for (let index = 0; index < count; index++, value++) {
          lists.words[at + index] = value;
          expected[key].push(value);
        }
      }
      expect(expected.map((_, key) => piecesFor(lists.share(), key).flatMap((piece) => [...piece]))).toEqual(expected);
    }),
  );
});
