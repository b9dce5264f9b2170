// A scheme of one's own: a Bloom filter of the descriptors beyond each link. See docs/schemes.md.
// Filters only ever gain bits, so on a network with cycles they fill up and queries flood. Try it on a tree.

const HASHES = 2;

/** @type {import('dbnsim').Scheme} */
export default {
  cannot: ['ranges'],

  createNode(tools) {
    const { context } = tools;
    const words = Math.ceil(Number(tools.options.bits ?? 8192) / 32);
    const heard = new Map();
    const told = new Map();

    const bitsOf = (descriptor) =>
      Array.from(
        { length: HASHES },
        (_, hash) => (Math.imul(HASHES * descriptor + hash + 1, 0x9e3779b1) >>> 8) % (32 * words),
      );
    const has = (filter, descriptor) => bitsOf(descriptor).every((bit) => filter[bit >> 5] & (1 << bit));

    return {
      onMail(mail) {
        heard.set(mail.port, mail.words.slice(mail.start, mail.end));
      },

      onLink(port) {
        heard.delete(port);
        told.delete(port);
      },

      // Tells each neighbour of what lies here and beyond the other links, if that is news.
      flush() {
        const own = new Int32Array(words);
        for (const stream of tools.streams) {
          for (const bit of [...tools.descriptorsOf(stream)].flatMap(bitsOf)) own[bit >> 5] |= 1 << bit;
        }
        for (let port = 0; port < context.portCount; port++) {
          const before = told.get(port) ?? new Int32Array(words);
          const others = [...heard].filter(([other]) => other !== port).map(([, filter]) => filter);
          const filter = own.map((bits, word) => others.reduce((all, other) => all | other[word], bits | before[word]));
          if (!context.isUp(port) || filter.every((bits, word) => bits === before[word])) continue;
          told.set(port, filter);
          tools.send(port, filter);
        }
      },

      onQuery(query) {
        if (!query.isFirstSight()) return;
        query.answer();
        const terms = query.terms();
        for (const [port, filter] of heard) {
          const likely = terms.filter(({ keywords }) => keywords.some((descriptor) => has(filter, descriptor)));
          if (port !== query.cameBy && likely.length >= query.needed) query.forward(port);
        }
      },

      state: () => ({ entries: heard.size, bytes: heard.size * words * 4 }),
    };
  },
};
