import seedrandom from 'seedrandom';
import { fileWith } from '../files.js';
import { ATTRIBUTES, catalogueOf } from '../model.js';
import { GLOBE, PLANE } from './surfaces.js';

/** Whole numbers put many just on an edge, and the rare ones lie outside the first streams' square. */
function grid(surface, random, pick) {
  const coordinate = () => (random() < 0.05 ? pick([-7, 30]) : pick([0, 1, 2, 3, 4, 0.5, 2.25]));
  return {
    point: () => surface.point(coordinate(), coordinate()),
    radius: () => surface.radius(pick([0, 1, 1.5, 2, 3, 50])),
  };
}

/** Points lie about a pole and the date line too. */
function globe(pick) {
  return {
    point: () => ({ latitude: pick([0, 0.01, -33.9, 89.99]), longitude: pick([0, 0.01, 179.99, -179.99]) }),
    radius: () => ({ km: pick([0, 1.3, 3, 4000, 21_000]) }),
  };
}

function geoJsonOf(rows) {
  const features = rows.map(({ id, point, ...properties }) => ({
    type: 'Feature',
    id,
    geometry: { type: 'Point', coordinates: [point.longitude, point.latitude] },
    properties,
  }));
  return fileWith('streams.geojson', JSON.stringify({ type: 'FeatureCollection', features }));
}

/** Where nodes and streams are, and the circles and limits of queries, from a generator of their own. */
export function geography(seed) {
  const random = seedrandom(`geography ${seed}`);
  const pick = (items) => items[Math.floor(random() * items.length)];
  const place = pick([undefined, undefined, 'node', 'node', 'node', ['x', 'y'], ['latitude', 'longitude'], 'geometry']);
  const hasColumns = Array.isArray(place);
  const topology = pick([undefined, undefined, 'geometric', 'three-tier']);
  const surface = !topology && seed % 11 > 7 ? GLOBE : PLANE;
  const isWorldwide = place === 'geometry' || place?.includes('latitude');
  const { point, radius } = isWorldwide ? globe(pick) : grid(place === 'node' ? surface : PLANE, random, pick);
  const limit = () => pick([{}, {}, { limit: pick([1, 2, 5]) }]);
  const narrowed = (query) => {
    if (!place || random() < 0.4) return query;
    const near = { ...point(), ...radius() };
    return pick([
      { ...query, near },
      { from: query.from, near },
    ]);
  };
  const attributes = hasColumns ? [...ATTRIBUTES, ...place] : ATTRIBUTES;
  return {
    attributes,
    surface,
    layout: topology && { topology, sideMetres: 4 },
    streams: place && { place, ...pick([{}, { placeLevels: pick([1, 2, 4, 24]) }]) },
    columns: () => (hasColumns ? { ...point(), ...(random() < 0.1 && { [place[0]]: null }) } : {}),
    /** Only the file's streams have points. Its first has every attribute, since JSON has no header to name them. */
    located: (row, index) =>
      place === 'geometry'
        ? { ...row, ...(index === 0 && { kind: 'co', place: 'p0', height: 0 }), point: point() }
        : row,
    catalogue: (rows) => (place === 'geometry' ? geoJsonOf(rows) : catalogueOf(rows, attributes)),
    written: (query) => ({ ...narrowed(query), ...limit() }),
    generated: () => ({ ...(place && pick([{}, { near: radius() }])), ...limit() }),
  };
}
