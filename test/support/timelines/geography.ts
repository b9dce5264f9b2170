import seedrandom from 'seedrandom';
import { ATTRIBUTES } from '../model.js';

/** Where nodes and streams are, and the circles and limits of queries, from a generator of their own. */
export function geography(seed) {
  const random = seedrandom(`geography ${seed}`);
  const pick = (items) => items[Math.floor(random() * items.length)];
  const place = pick([undefined, 'node', 'node', ['x', 'y']]);
  const hasColumns = Array.isArray(place);
  const topology = pick([undefined, undefined, 'geometric', 'three-tier']);
  // Whole numbers put many just on an edge, and the rare ones lie outside the first streams' square.
  const coordinate = () => (random() < 0.05 ? pick([-7, 30]) : pick([0, 1, 2, 3, 4, 0.5, 2.25]));
  const distance = () => pick([0, 1, 1.5, 2, 3, 50]);
  const limit = () => pick([{}, {}, { limit: pick([1, 2, 5]) }]);
  const narrowed = (query) => {
    if (!place || random() < 0.4) return query;
    const near = { x: coordinate(), y: coordinate(), distance: distance() };
    return pick([
      { ...query, near },
      { from: query.from, near },
    ]);
  };
  return {
    attributes: hasColumns ? [...ATTRIBUTES, ...place] : ATTRIBUTES,
    layout: topology && { topology, sideMetres: 4 },
    streams: place && { place, ...pick([{}, { placeLevels: pick([1, 2, 4, 24]) }]) },
    columns: () => (hasColumns ? { x: random() < 0.1 ? null : coordinate(), y: coordinate() } : {}),
    written: (query) => ({ ...narrowed(query), ...limit() }),
    generated: () => ({ ...(place && pick([{}, { near: { distance: distance() } }])), ...limit() }),
  };
}
