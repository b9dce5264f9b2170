// A plain model of discovery, by brute force over raw rows. It uses none of the simulator's code.
import fc from 'fast-check';
import { fileWith } from './files.js';

export const ATTRIBUTES = ['kind', 'place', 'height'];
const KINDS = ['co', 'co2', 'co3', 'no2', 'o3', 'pm10', 'pm2.5', 'température', '温度', '湿度', '🌧', '🌩'];
const PLACES = Array.from({ length: 40 }, (_, index) => `p${index * 7}`);

const kind = fc.constantFrom(...KINDS);
const place = fc.constantFrom(...PLACES);
const height = fc.integer({ min: -20, max: 20 }).map((half) => half / 2);
const maybe = (value) => fc.option(value, { nil: undefined, freq: 4 });

export const valuesArbitrary = fc.record({ kind: maybe(kind), place: maybe(place), height: maybe(height) });

export function exactWhere() {
  return fc
    .record({ kind: fc.oneof(kind, fc.constant('unheard')), place, height }, { requiredKeys: [] })
    .filter((where) => Object.keys(where).length > 0);
}

export function anyWhere() {
  const list = (value) => fc.oneof(value, fc.array(value, { minLength: 1, maxLength: 3 }));
  const range = fc.oneof(
    fc.tuple(height, fc.nat(8)).map(([min, span]) => ({ min: min - 0.1, max: min + span })),
    height.map((min) => ({ min })),
    height.map((max) => ({ max })),
  );
  return fc
    .record({ kind: list(kind), place: list(place), height: fc.oneof(list(height), range) }, { requiredKeys: [] })
    .filter((where) => Object.keys(where).length > 0);
}

/** Small networks, often in several parts, with streams and queries. */
export function caseArbitrary(where = exactWhere(), alpha = fc.constant(1)) {
  return fc.integer({ min: 1, max: 24 }).chain((nodes) => {
    const node = fc.nat(nodes - 1).map(String);
    return fc.record({
      nodes: fc.constant(nodes),
      links: fc.array(fc.tuple(node, node), { maxLength: 2 * nodes, size: 'max' }),
      rows: fc
        .array(fc.tuple(node, valuesArbitrary), { minLength: 1, maxLength: 80, size: 'max' })
        .map((rows) => rows.map(([node, values], index) => ({ id: `s${index}`, node, ...values }))),
      queries: fc.array(fc.record({ from: node, where, alpha }), { minLength: 20, maxLength: 20 }),
    });
  });
}

export function catalogueOf(rows, attributes = ATTRIBUTES) {
  const columns = ['id', ...('node' in rows[0] ? ['node'] : []), ...attributes];
  return fileWith('streams.csv', [columns, ...rows.map((row) => columns.map((name) => row[name] ?? ''))].join('\n'));
}

export function scenarioOf({ nodes, links, rows, queries }, routing = {}) {
  // A loop names a node without linking it.
  const lines = [...Array.from({ length: nodes }, (_, node) => [node, node]), ...links];
  return {
    network: { file: fileWith('map.txt', lines.map((link) => link.join(' ')).join('\n')) },
    streams: { file: catalogueOf(rows), numeric: ['height'] },
    routing,
    timeline: [{ query: { list: queries } }],
  };
}

/** The same network with its nodes in rows of five. Every seventh has no coordinates. */
export function placedMapOf({ nodes, links }, pointOf) {
  const coordinatesOf = (node) => Object.entries(pointOf(node % 5, Math.floor(node / 5)));
  const placeOf = (node) => (node % 7 === 6 ? '' : coordinatesOf(node).flat().join(' '));
  const declared = Array.from({ length: nodes }, (_, node) => `node [ id ${node} ${placeOf(node)} ]`);
  const edges = links.map(([source, target]) => `edge [ source ${source} target ${target} ]`);
  return fileWith('map.gml', ['graph [', ...declared, ...edges, ']'].join('\n'));
}

export function hopsFrom(start, links) {
  const hops = new Map([[start, 0]]);
  for (const [node, distance] of hops) {
    for (const [first, second] of links) {
      if (first === node && !hops.has(second)) hops.set(second, distance + 1);
      if (second === node && !hops.has(first)) hops.set(first, distance + 1);
    }
  }
  return hops;
}

function accepts(term, value) {
  if (Array.isArray(term)) return term.includes(value);
  if (typeof term !== 'object') return term === value;
  return value >= (term.min ?? -Infinity) && value <= (term.max ?? Infinity);
}

/** By the chord between two points of a sphere with the Earth's mean radius. */
function kilometresBetween(...points) {
  const [one, other] = points.map(({ latitude, longitude }) => {
    const [north, east] = [latitude, longitude].map((degrees) => (degrees * Math.PI) / 180);
    return [Math.cos(north) * Math.cos(east), Math.cos(north) * Math.sin(east), Math.sin(north)];
  });
  const chord = Math.hypot(...one.map((value, axis) => value - other[axis]));
  return 2 * 6371.0088 * Math.asin(Math.min(1, chord / 2));
}

/** A row that lacks a coordinate is never near. */
function isNear(row, near) {
  if ('km' in near) return kilometresBetween(row.point ?? row, near) <= near.km;
  return Math.hypot(row.x - near.x, row.y - near.y) <= near.distance * (1 + 1e-9);
}

export function isMatch(row, { where = {}, alpha = 1, near }, matching = 'given', attributes = ATTRIBUTES) {
  if (near && !isNear(row, near)) return false;
  if (matching === 'paper') {
    const matched = attributes.filter(
      (name) => !(name in where) || row[name] === undefined || accepts(where[name], row[name]),
    );
    return matched.length >= alpha * attributes.length;
  }
  const names = Object.keys(where);
  return (
    names.filter((name) => row[name] !== undefined && accepts(where[name], row[name])).length >= alpha * names.length
  );
}

export function expectedFound({ links, rows, attributes }, query, matching = 'given', mostHops = Infinity) {
  const hops = hopsFrom(query.from, links);
  const reached = rows.filter((row) => hops.get(row.node) <= mostHops && isMatch(row, query, matching, attributes));
  return [...new Set(reached.map((row) => row.id))].sort();
}

/** Every scheme and limit that keeps recall at 1. */
export const routingArbitrary = fc
  .record({
    scheme: fc.constantFrom('hash', 'hash', 'alphabetical', 'alphabetical', 'meaning', 'meaning', 'none', 'per-stream'),
    degree: fc.constantFrom(2, 4, 8),
    density: fc.constantFrom(0.25, 2),
    coverage: fc.constantFrom(0.3, 0.75, 1, 1),
    siblings: fc.constantFrom('exact', 'estimate', 'carried'),
    hashSpace: fc.constantFrom('codes', 'paper'),
    trie: fc.constantFrom('prefixes', 'characters'),
    masterBits: fc.constantFrom(0, 0, 2, 8),
    matching: fc.constantFrom('given', 'given', 'paper'),
    summarizeAbove: fc.constantFrom(0, 0, 10),
    budget: fc.option(fc.integer({ min: 12, max: 30 }), { nil: undefined, freq: 2 }),
  })
  .map((routing) => (routing.budget ? { ...routing, masterBits: Math.min(routing.masterBits, 2) } : routing));

/** The same, over several trees and with signatures. */
export const forestArbitrary = fc
  .tuple(
    routingArbitrary,
    fc.record({
      trees: fc.constantFrom(1, 2, 3, 5),
      roots: fc.constantFrom('lowest', 'degree'),
      copies: fc.constantFrom(1, 1, 2),
      rebalance: fc.boolean(),
      signatureBits: fc.constantFrom(0, 8, 16, 32),
    }),
  )
  .map(([routing, { trees, copies, ...rest }]) => ({
    ...routing,
    ...rest,
    trees,
    copies: Math.min(copies, trees),
    budget: routing.budget && trees * routing.budget,
  }));
