import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import seedrandom from 'seedrandom';
import { describe, expect, test } from 'vitest';
import { cellOf, cellsCovering, quadtreeAround, quadtreeOfGlobe } from '../../../actors/coding/places/quadtree.js';
import { run, Simulation } from '../../../scenarios/index.js';
import { command } from '../../support/command.js';
import { effort } from '../../support/effort.js';
import { fileWith, folderWith, ROOT } from '../../support/files.js';

const random = seedrandom('places');
const between = (low, high) => low + (high - low) * random();
const pick = (items) => items[Math.floor(random() * items.length)];

/** By the angle between two vectors, which is not how the simulator works it out. */
function kmBetween(...points) {
  const [one, other] = points.map(([longitude, latitude]) => {
    const [east, north] = [longitude, latitude].map((degrees) => (degrees * Math.PI) / 180);
    return [Math.cos(north) * Math.cos(east), Math.cos(north) * Math.sin(east), Math.sin(north)];
  });
  return 2 * 6371.0088 * Math.asin(Math.min(1, Math.hypot(...one.map((value, axis) => value - other[axis])) / 2));
}

const GLOBE = {
  columns: ['longitude', 'latitude'],
  // Around each pole, across the date line, and in one town.
  point: () =>
    pick([
      [between(-180, 180), between(88, 90)],
      [between(-180, 180), pick([-90, between(-90, -89)])],
      [pick([between(179, 180), between(-180, -179), 180, -180, between(180, 181)]), between(-1, 1)],
      [between(-84.6, -84.4), between(39, 39.2)],
    ]),
  near: ([longitude, latitude]) => ({ longitude, latitude, km: pick([0, 5, 60, 200, 12_000]) }),
  isNear: ({ longitude, latitude, km }, point) => kmBetween([longitude, latitude], point) <= km + 1e-9,
};
const PLANE = {
  columns: ['x', 'y'],
  // Whole numbers put many just on an edge.
  point: () => [Math.floor(between(-10, 10)), Math.floor(between(0, 13))],
  near: ([x, y]) => ({ x: x + pick([0, 0, 15]), y, distance: pick([0, 1, 5, 13]) }),
  isNear: ({ x, y, distance }, point) => (point[0] - x) ** 2 + (point[1] - y) ** 2 <= distance ** 2,
};

const ROUTINGS = [
  {},
  { preset: 'resilient', trees: 2 },
  { scheme: 'alphabetical', budget: 30, degree: 8 },
  { scheme: 'meaning', coverage: 0.5, siblings: 'carried' },
  { siblings: 'estimate', matching: 'paper' },
  ...['none', 'per-stream', 'flood', 'gsd', 'central', 'pskey', 'mkey'].map((scheme) => ({ scheme })),
  { scheme: 'custom', module: join(ROOT, 'scenarios/examples/bloom.mjs') },
];

test('the cells of a circle have each of its points, at any depth', () => {
  for (let round = 0; round < effort(300, 5000); round++) {
    const [space, levels] = [pick([GLOBE, PLANE]), pick([1, 7, 20, 24])];
    const quadtree =
      space === GLOBE
        ? quadtreeOfGlobe(levels)
        : quadtreeAround(
            [
              [-4, 2],
              [4, 7],
            ],
            levels,
          );
    const near = space.near(space.point());
    const circle = {
      kind: quadtree.kind,
      centre: [near.x ?? near.longitude, near.y ?? near.latitude],
      radius: near.km ?? near.distance,
    };
    const runs = cellsCovering(quadtree, circle);
    const inside = [circle.centre, ...Array.from({ length: 60 }, space.point)].filter((point) =>
      space.isNear(near, point),
    );
    const isCovered = (point) =>
      runs.some(([first, last]) => first <= cellOf(quadtree, point) && cellOf(quadtree, point) <= last);
    expect(
      inside.filter((point) => !isCovered(point)),
      JSON.stringify(near),
    ).toEqual([]);
    expect(runs.length).toBeLessThanOrEqual(24);
  }
});

describe.each([
  ['on the globe', GLOBE],
  ['on a plane', PLANE],
])('%s', (_, space) => {
  const rows = Array.from({ length: 200 }, (_, index) => ({
    id: `s${index}`,
    kind: pick(['camera', 'rain', 'wind']),
    owner: pick(['city', 'port']),
    point: index % 20 === 0 ? undefined : space.point(),
  }));
  const lines = rows.map(({ id, kind, owner, point = ['', ''] }) => [id, kind, owner, ...point]);
  const file = fileWith('streams.csv', [['id', 'kind', 'owner', ...space.columns], ...lines].join('\n'));

  test.each(ROUTINGS)('circles and limits equal brute force under %j', async (routing) => {
    const isExact = ['pskey', 'mkey'].includes(routing.scheme) || routing.matching;
    const list = Array.from({ length: 60 }, () => ({
      from: String(Math.floor(between(0, 40))),
      near: space.near(pick(rows).point ?? space.point()),
      ...pick([
        {},
        { where: { kind: 'camera' } },
        { where: { kind: isExact ? 'rain' : ['rain', 'wind'], owner: 'port' }, alpha: isExact ? 1 : pick([0, 0.5, 1]) },
      ]),
      limit: pick([undefined, undefined, 1, 5]),
    }));
    const place = space === GLOBE ? ['latitude', 'longitude'] : space.columns;
    const scenario = {
      network: { nodes: 40 },
      streams: { file, place, replicas: 1.5 },
      routing,
      timeline: [{ query: { list } }],
    };
    const { queries, result } = await run(scenario, { workers: 1 });
    for (const [index, { near, where = {}, alpha = 1, limit = Infinity }] of list.entries()) {
      const terms = Object.entries(where);
      const hasTerms = (row) =>
        terms.filter(([key, value]) => [value].flat().includes(row[key])).length >= alpha * terms.length;
      const all = rows.filter((row) => row.point && space.isNear(near, row.point) && hasTerms(row)).map(({ id }) => id);
      expect(all, JSON.stringify(list[index])).toEqual(expect.arrayContaining(queries[index].found));
      expect(queries[index].found, JSON.stringify(list[index])).toHaveLength(Math.min(limit, all.length));
    }
    expect(result.steps[1].queries).toMatchObject({ recall: 1, availability: 1, lostReplies: 0 });
    expect(result.warnings).toContainEqual(expect.stringContaining('10 of 200 streams have no place'));
  });
});

const feature = (id, coordinates) => ({
  type: 'Feature',
  id,
  geometry: { type: 'Point', coordinates },
  properties: { kind: 'camera' },
});
const geoJson = () =>
  fileWith(
    'streams.geojson',
    JSON.stringify({
      type: 'FeatureCollection',
      features: [feature('in', [-84.5, 39.11, 250]), feature('out', [-84.5, 39.12])],
    }),
  );
const accident = { from: '0', near: { latitude: 39.1, longitude: -84.5, km: 2 } };

test.each([[undefined], ['geometry'], [['latitude', 'longitude']]])(
  'a GeoJSON point is a place, under place: %j',
  async (place) => {
    const streams = { file: geoJson(), place };
    // A hundredth of a degree of latitude is 1.11 km.
    const { queries } = await run(
      { network: { nodes: 5 }, streams, timeline: [{ query: { list: [accident] } }] },
      { workers: 1 },
    );
    expect(queries[0].found).toEqual(['in']);
  },
);

const withCrs = (name, inside, outside) =>
  fileWith(
    'streams.geojson',
    JSON.stringify({
      type: 'FeatureCollection',
      crs: { type: 'name', properties: { name } },
      features: [feature('in', inside), feature('out', outside)],
    }),
  );
const askAt = (streams, near) =>
  run({ network: { nodes: 5 }, streams, timeline: [{ query: { list: [{ from: '0', near }] } }] }, { workers: 1 });

test('the crs of GeoJSON says whether its points are degrees or lie on a plane', async () => {
  for (const name of ['urn:ogc:def:crs:OGC:1.3:CRS84', 'urn:ogc:def:crs:EPSG::4269']) {
    const { queries } = await askAt({ file: withCrs(name, [-84.5, 39.11], [-84.5, 39.12]) }, accident.near);
    expect(queries[0].found).toEqual(['in']);
  }
  const file = withCrs('urn:ogc:def:crs:EPSG::27700', [530000, 180300], [530000, 180600]);
  expect((await askAt({ file }, { x: 530000, y: 180000, distance: 500 })).queries[0].found).toEqual(['in']);
  await expect(askAt({ file, place: ['latitude', 'longitude'] }, accident.near)).rejects.toThrow('lies on a plane');
});

test('a place follows an update of its columns, and a circle spares the links that lead elsewhere', async () => {
  const simulation = await Simulation.start(
    {
      network: { file: fileWith('map.txt', 'hub a\nhub b\nhub c') },
      streams: { file: fileWith('streams.csv', 'id,node,x,y\nsa,a,0,0\nsb,b,100,0\nsc,c,0,100'), place: ['x', 'y'] },
      routing: { withdraw: true },
    },
    { workers: 1 },
  );
  const reached = async () =>
    (await simulation.trace({ from: 'hub', near: { x: 100, y: 0, distance: 10 } })).hops.map(({ to, found }) => [
      to,
      found,
    ]);
  expect(await reached()).toEqual([['b', ['sb']]]);
  await simulation.update({ streams: ['sb'], values: { x: 50 } });
  await simulation.update({ streams: ['sc'], values: { x: 106, y: 8 } });
  expect(await reached()).toEqual([['c', ['sc']]]);
  await simulation.close();
});

test.each([
  [{}, { near: { km: 1 } }, 'streams have no places. Set streams.place'],
  [{ place: 'node' }, { near: { km: 1 } }, 'lie on a plane'],
  [{ place: ['lat', 'lon'], file: fileWith('s.csv', 'id,lat,lon\ns,91,0') }, {}, 'the stream "s" has the latitude 91'],
  [{ place: ['lat', 'lon'], file: fileWith('s.csv', 'id,lat,lon\ns,north,0') }, {}, 's.csv:2'],
  [{ placeLevels: 5 }, {}, 'there is no "place" beside it'],
  [{}, { terms: 0 }, 'terms must be at least 1'],
  [{}, { list: [{ from: '0', limit: 1 }] }, 'needs "where" with one or more keys, or "near"'],
])('%j with the query %j is refused', async (streams, query, reason) => {
  await expect(run({ network: { nodes: 5, topology: 'geometric' }, streams, timeline: [{ query }] })).rejects.toThrow(
    reason,
  );
});

test('a trace draws the circle', async () => {
  const folder = folderWith({
    's.json': JSON.stringify({ network: { nodes: 5 }, streams: { file: geoJson(), place: 'geometry' } }),
  });
  expect((await command(folder, 'trace', 's.json', JSON.stringify(accident), '--svg', 'path.svg')).status).toBe(0);
  // 1.11 of 2 km due north of the centre of a circle of 96 pixels.
  expect(readFileSync(join(folder, 'path.svg'), 'utf8')).toMatch(/<circle .*class="found" d="M120 67h0"/);
});

test('degree shapes the tree of places under alphabetical too, and is not called ignored', async () => {
  const warningsUnder = async (place) => {
    const streams = { count: 10, place };
    const routing = { scheme: 'alphabetical', degree: 2 };
    const scenario = { network: { nodes: 5, topology: 'geometric' }, streams, routing, timeline: [] };
    return (await run(scenario, { workers: 1 })).result.warnings;
  };
  expect(await warningsUnder('node')).toEqual([]);
  expect(await warningsUnder(undefined)).toEqual([expect.stringContaining('routing.degree does not apply')]);
});

test('nor is it where a query for a circle makes GeoJSON points places', async () => {
  const routing = { scheme: 'alphabetical', degree: 2, density: 0.5 };
  const timeline = [{ query: { list: [accident] } }];
  const { result } = await run(
    { network: { nodes: 5 }, streams: { file: geoJson() }, routing, timeline },
    { workers: 1 },
  );
  expect(result.warnings).toEqual([expect.stringContaining('routing.density does not apply')]);
});
