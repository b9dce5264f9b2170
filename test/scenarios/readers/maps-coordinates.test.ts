import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Random } from '../../../runtime/support/random.js';
import { toGraphMl } from '../../../scenarios/cli/graphml.js';
import { Place } from '../../../scenarios/errors/place.js';
import { geometric } from '../../../scenarios/generators/geometric.js';
import { readMap } from '../../../scenarios/readers/maps/map.js';
import { NodeNames } from '../../../scenarios/values/node-names.js';
import { command } from '../../support/command.js';
import { SLOW } from '../../support/effort.js';
import { fileWith, folderWith, lacksSharedData, SHARED } from '../../support/files.js';
import { otherNotes } from '../../support/maps.js';

const read = (content) => readMap(fileWith('map', content), Place.named('map'));
const gml = (...nodes) => `graph [\n${nodes.map((keys, id) => `node [ id ${id} ${keys} ]`).join('\n')}\n]`;
const graphMl = (data) =>
  `<graphml>${Object.keys(data)
    .map((name, id) => `<key id="d${id}" for="node" attr.name="${name}"/>`)
    .join('')}` +
  `<graph><node id="a">${Object.values(data)
    .map((value, id) => `<data key="d${id}">${value}</data>`)
    .join('')}</node></graph></graphml>`;
const YED = `<graphml xmlns:y="http://www.yworks.com/xml/graphml"><key id="d" for="node" yfiles.type="nodegraphics"/><graph>
  <node id="a"><data key="d"><y:ShapeNode><y:Geometry height="30.0" width="40.0" x="-10.0" y="100.0"/>
  <y:NodeLabel x="5" y="6">A</y:NodeLabel></y:ShapeNode></data></node></graph></graphml>`;

const SANTIAGO = { kind: 'geographic', points: [[-70.75, -33.5]] };
const PLANE = { kind: 'planar', points: [[10, 115]] };

test.each([
  ['the Zoo', gml('Longitude -70.75 Internal 1 Latitude -33.5'), SANTIAGO],
  ['short names', gml('LAT -33.5 lng -70.75'), SANTIAGO],
  ['decimal commas', gml('geo_lat "-33,500" geo_long " −70,75 "'), SANTIAGO],
  ['hemispheres', graphMl({ 'Latitude (deg)': '33.5° S', lon: 'W 70.75' }), SANTIAGO],
  ['minutes and seconds', graphMl({ lat: `33°30'S`, lon: `-70° 45' 0"` }), SANTIAGO],
  ['degrees beside a layout', gml('graphics [ x 1 y 2 ] Latitude -33.5 Longitude -70.75', 'x 1 y 2'), SANTIAGO],
  [
    'FNSS',
    '<topology><node id="a"><property name="longitude">-70.75</property><property name="latitude">-33.5</property></node></topology>',
    SANTIAGO,
  ],
  ['GML graphics', gml('LabelGraphics [ x 1 y 2 ] graphics [ x 10.0 y 1.15e2 w 5 ]'), PLANE],
  ['a centre in graphics', gml('graphics [ center [ x 10 y 115 ] ]'), PLANE],
  ['Gephi', graphMl({ x: 10, y: 115, latency: 3, longest: 4 }), PLANE],
  ['longer names', graphMl({ pos_x: 10, yCoord: 115 }), PLANE],
  ['BRITE', 'Nodes: (1)\n7 10 115 0 0 -1 RT\nEdges: (0)\n', PLANE],
  ["yEd's GraphML", YED, { ...PLANE, yAxis: 'down' }],
  ["yEd's GML", `Creator "yFiles"\n${gml('graphics [ x 10 y 115 ]')}`, { ...PLANE, yAxis: 'down' }],
  ['empty values', gml('Latitude "" Longitude ""'), undefined],
  ['an edge list', 'a b\n', undefined],
])('coordinates are read from %s', async (_, content, coordinates) => {
  const { graph, notes } = await read(content);
  expect([graph.coordinates, notes.filter((note) => note.includes('coordinates'))]).toEqual([coordinates, []]);
});

test.each([
  ['Latitude 200 Longitude 11', 'longitude "11" and latitude "200"'],
  ['Latitude 48 Longitude -181', 'longitude "-181" and latitude "48"'],
  ['Latitude "north" Longitude NaN', 'longitude "NaN" and latitude "north"'],
  ['Latitude "48 E" Longitude 11', 'longitude "11" and latitude "48 E"'],
  ['Latitude "-48 S" Longitude 11', 'longitude "11" and latitude "-48 S"'],
  [`Latitude "48°61'" Longitude 11`, `longitude "11" and latitude "48°61'"`],
  ['Latitude 48', 'no longitude and latitude "48"'],
])('%s is left out, counted and warned of', async (keys, said) => {
  const { graph, notes } = await read(gml('Latitude 0 Longitude 0', keys, keys, ''));
  expect([graph.nodeCount, graph.coordinates.points]).toEqual([4, [[0, 0]]]);
  expect(notes).toEqual([expect.stringContaining(`of 2 node(s) are left out. The first is at line 3, with ${said}.`)]);
});

test.each(['"1,500"', '1e999', '0x10'])('an x of %s is not guessed at', async (x) => {
  const { graph, notes } = await read(gml(`x ${x} y 1`));
  expect([graph.coordinates, notes.length]).toEqual([undefined, 1]);
});

test('the links of the topology geometric are those of its points', () => {
  const graph = geometric(200, new Random(1, 'topology'));
  const { kind, points } = graph.coordinates;
  const range = Math.sqrt(8 / (Math.PI * 200));
  expect([kind, points.length]).toEqual(['planar', 200]);
  for (const [node, [x, y]] of points.entries()) {
    const inRange = [...points.keys()].filter(
      (one) => one !== node && Math.hypot(points[one][0] - x, points[one][1] - y) <= range,
    );
    expect([...graph.neighboursOf(node)]).toEqual(expect.arrayContaining(inRange));
  }
});

test('check says how many nodes have coordinates', async () => {
  const folder = folderWith({
    'map.gml': gml('lat 1 lon 2', '', 'lat 91 lon 2'),
    's.yaml': 'network: {file: map.gml}',
  });
  expect(await command(folder, 'check', 's.yaml')).toMatchObject({
    status: 0,
    stdout: expect.stringContaining('1 of 3 nodes have coordinates, as latitude and longitude'),
    stderr: expect.stringContaining('map.gml: the coordinates of 1 node(s) are left out'),
  });
});

// The counts are those of the files' own lines.
test.skipIf(lacksSharedData).each([
  ['zoo-Abilene.gml', 'geographic', 11],
  ['zoo-Geant2012.graphml', 'geographic', 37],
  ['zoo-Kdl.gml', 'geographic', 726],
  ['zoo-Kdl.graphml', 'geographic', 726],
  ['zoo-Ntt.graphml', 'geographic', 47],
  ['fnss-topology.xml', 'geographic', 1],
  ['brite-as.brite', 'planar', 1000],
  ['brite-topdown.brite', 'planar', 1500],
])('%s has %s coordinates for %i nodes', SLOW, async (name, kind, count) => {
  const { graph, notes } = await readMap(join(SHARED, 'topologies', name), Place.named(name));
  expect([graph.coordinates.kind, graph.coordinates.points.filter(Boolean).length, otherNotes({ notes })]).toEqual([
    kind,
    count,
    [],
  ]);
});

test('an export reads back with the same coordinates', async () => {
  const maps = [gml('lat 48.137 lon 200.1', '', 'lat 1e-7 lon -0.1'), gml('x 1.500 y -1e11'), YED];
  const graphs = await Promise.all(maps.map(async (map) => (await read(map)).graph));
  for (const graph of [...graphs, geometric(50, new Random(1, 'topology'))]) {
    expect(graph.coordinates).toBeDefined();
    expect((await read(toGraphMl(graph, new NodeNames(graph)))).graph.coordinates).toEqual(graph.coordinates);
  }
});
