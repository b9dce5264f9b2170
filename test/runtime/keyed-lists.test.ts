import fc from 'fast-check';
import { expect, test } from 'vitest';
import { IntList } from '../../runtime/support/int-list.js';
import { appendList, KeyedLists } from '../../runtime/support/keyed-lists.js';

test('lists that grow in pieces hold what plain arrays would, also once the first are dropped', () => {
  const lists = new KeyedLists();
  let expected = Array.from({ length: 8 }, () => []);
  let value = 0;
  const read = (key) => {
    const out = new IntList();
    appendList(lists.share(), key, out);
    return [...out.view()];
  };
  const additions = fc.array(fc.tuple(fc.nat(5), fc.nat(70)), { maxLength: 60, size: 'max' });
  fc.assert(
    fc.property(additions, fc.nat(7), (added, dropped) => {
      lists.dropFirst(dropped);
      expected = expected.map((_, key) => expected[key + dropped] ?? []);
      for (const [key, count] of added) {
        const at = lists.extend(key, count);
        for (let index = 0; index < count; index++, value++) {
          lists.words[at + index] = value;
          expected[key].push(value);
        }
      }
      expect(expected.map((_, key) => read(key))).toEqual(expected);
    }),
  );
});
