import seedrandom from 'seedrandom';

/**
 * Radios, sleepers and the like, from a generator of their own. Some timelines with a physical layer have them, and
 * their rules come after the others, so that links also cease to be radio links.
 */
export function radios(seed, nodeCount) {
  const random = seedrandom(`radios ${seed}`);
  const pick = (items) => items[Math.floor(random() * items.length)];
  const some = (keys) => Object.fromEntries(Object.entries(keys).filter(() => random() < 0.3));
  const target = () =>
    pick([{}, {}, { fraction: 0.5 }, { around: String(Math.floor(random() * nodeCount)), radius: 1 }]);
  const traits = () =>
    some({
      dutyCycle: pick([0.2, 0.5, 1]),
      loss: pick([0, 0.2]),
      jitterMs: pick([0, 0.5, 20]),
      sendJoulesPerByte: pick([0, 1e-5]),
      receiveJoulesPerByte: 1e-5,
    });
  const radio = () => ({
    ...pick([
      { preset: '802.15.4-csma' },
      { preset: '802.15.4-csma' },
      { access: 'csma' },
      { access: 'aloha' },
      { preset: `lorawan-sf${pick([7, 7, 7, 7, 7, 7, 7, 8, 9, 10, 11, 12])}`, dutyCycle: 0.5 },
    ]),
    ...some({ channel: pick(['one', 'other']), hearHops: pick([1, 3]), capture: random() < 0.5 }),
  });
  const link = () => ({
    ...target(),
    ...pick([radio, radio, radio, () => ({ access: 'own', ...some({ spreadingFactor: 7 }) })])(),
    ...traits(),
  });
  const node = () => ({
    ...target(),
    ...pick([
      { sleep: { everyMs: pick([5, 50]), listenMs: pick([0, 2]), watts: 0.01 } },
      { sleep: false },
      { bitsPerSecond: pick([3e4, 1e6, 'unlimited']) },
    ]),
  });
  const list = (draw, lengths) => Array.from({ length: pick(lengths) }, draw);
  if (seed % 2 === 1 || random() < 0.7) return { slowness: 1, added: (rules) => rules };
  return {
    // Just fine enough for CSMA-CA. A period must grow with that and with the radios' slowness, or nothing else would happen.
    network: { ticksPerMs: 6 },
    slowness: 60,
    added: ({ links, nodes }) => ({
      links: [...links, ...list(link, [1, 1, 2])],
      nodes: [...nodes, ...list(node, [0, 1, 2])],
    }),
  };
}
