import { expect, test } from 'vitest';
import { ReplyConvoys } from '../../../actors/node/queries/reply-convoys.js';

/** Sends replies through convoys, and reads back what each asker gets. */
function carry(replies) {
  const convoys = new ReplyConvoys();
  const arrived = [];
  let counted = 0;
  const context = {
    sendDirect(asker, _, { words, length }) {
      counted++;
      for (let at = 1; at < length; at += words[at])
        arrived.push({
          query: words[0],
          asker,
          trail: words[at + 1],
          streams: [...words.subarray(at + 2, at + words[at])],
        });
    },
    countMore(_, more) {
      counted += more;
    },
  };
  for (const { query, asker, trail, streams } of replies) {
    const at = convoys.add(query, asker, trail, streams.length, context);
    convoys.words.set(streams, at);
  }
  convoys.sendAll(context);
  return { arrived: arrived.sort((one, other) => one.trail - other.trail), counted };
}

test.each([
  ['many replies to a few queries', 3000, 3, (index) => 1 + (index % 5)],
  ['replies that are longer than a convoy', 40, 2, (index) => (index % 3 === 0 ? 490 + index : 2)],
  ['more queries than may have a convoy open', 12_000, 5000, () => 1],
])('of %s, each arrives whole and is counted once', (_, count, queries, streamsIn) => {
  const replies = Array.from({ length: count }, (_, index) => ({
    query: index % queries,
    asker: 7 + (index % queries),
    trail: index,
    streams: Array.from({ length: streamsIn(index) }, (_, stream) => index + stream),
  }));
  expect(carry(replies)).toEqual({ arrived: replies, counted: count });
});
