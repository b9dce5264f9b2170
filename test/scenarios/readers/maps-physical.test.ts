import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { toGraphMl } from '../../../scenarios/cli/graphml.js';
import { Place } from '../../../scenarios/errors/place.js';
import { run } from '../../../scenarios/index.js';
import { readMap } from '../../../scenarios/readers/maps/map.js';
import { Graph } from '../../../scenarios/values/graph.js';
import { NodeNames } from '../../../scenarios/values/node-names.js';
import { command } from '../../support/command.js';
import { effort, SLOW, seeded } from '../../support/effort.js';
import { fileWith, folderWith, lacksSharedData, ROOT, SHARED } from '../../support/files.js';
import { damaged, expectNoCrash } from '../../support/fuzz.js';
import { otherNotes } from '../../support/maps.js';

const PHYSICAL = { physical: true, ticksPerMs: 1 };
const readFile = (file, options = PHYSICAL) => readMap(file, Place.named('map'), options);
const read = (content, options = PHYSICAL) => readFile(fileWith('map', content), options);

/** As {"a>b": bits a second}, for each direction of the links that have an entry. */
function ratesOf({ graph }) {
  const names = new NodeNames(graph);
  const directions = graph.bandwidths.flatMap(([there, back], link) => {
    const [first, second] = graph.endsOf(link).map((node) => names.of(node));
    return [
      [`${first}>${second}`, there],
      [`${second}>${first}`, back],
    ];
  });
  return Object.fromEntries(directions);
}

const csv = (names, cells) => `source,target,${names}\na,b,${cells}\n`;
const gml = (edge, rest = '') => `graph [\nnode [ id 0 ] node [ id 1 ]\nedge [ source 0 target 1 ${edge} ]\n${rest} ]`;
const graphMl = (keys, edge, rest = '') =>
  `<graphml>${keys}<graph><node id="a"/><node id="b"/>\n<edge source="a" target="b">${edge}</edge>${rest}</graph></graphml>`;
const key = (name) => `<key id="${name}" attr.name="${name}"/>`;
const data = (name, value) => `<data key="${name}">${value}</data>`;
const fnss = (capacity, unit) =>
  `<topology><node id="a"/><node id="b"/>\n<link><from>a</from><to>b</to><property name="capacity">${capacity}</property></link>` +
  `${unit ? `<property name="capacity_unit">${unit}</property>` : ''}</topology>`;
const brite = (delay, bandwidth) =>
  `Nodes: (2)\n0 1 1\n1 2 2\nEdges: (1)\n0 0 1 9.5 ${delay} ${bandwidth} -1 -1 E_RT U\n`;

const SHADOW = `graph [
  directed 0
  edge [ source 0 target 0 latency "1 ms" ]
  edge [ source 1 target 0 latency "50 ms" jitter "0 ms" packet_loss 0.0 ]
  edge [ source 1 target 2 latency "1500 us" ]
  edge [ source 2 target 3 latency "2" ]
  node [ id 0 host_bandwidth_up "1 Gbit" host_bandwidth_down "20 Mbit" ]
  node [ id 1 host_bandwidth_up "10 Mibit" host_bandwidth_down "100 megabits" ]
  node [ id 2 host_bandwidth_up "512 Kbit" ]
  node [ id 3 ]
]`;

test('every capacity_unit of FNSS is read, in bits and in bytes', async () => {
  for (const [prefix, scale] of Object.entries({ '': 1, k: 1e3, K: 1e3, M: 1e6, G: 1e9, T: 1e12 })) {
    for (const [ending, bits] of Object.entries({ bps: 1, 'bit/s': 1, b: 1, Bps: 8, 'B/s': 8, B: 8 })) {
      const { graph } = await read(fnss(3, prefix + ending));
      expect(graph.bandwidths, prefix + ending).toEqual([[3 * scale * bits, 3 * scale * bits]]);
    }
  }
});

test.each([
  [fnss(4.1, 'Mbps'), 4_100_000],
  [brite(1, '7.5E-5'), 75],
  [gml('LinkSpeed "1" LinkSpeedUnits "M" LinkSpeedRaw 2500000000.0'), 2_500_000_000],
  [gml('LinkSpeed "155" LinkSpeedUnits "M"'), 155_000_000],
  [gml('bandwidth_MBps 2'), 16_000_000],
  [gml('capacity 2', 'capacity_unit "Gbps"'), 2_000_000_000],
  [graphMl(key('LinkSpeed') + key('LinkSpeedUnits'), data('LinkSpeed', 64) + data('LinkSpeedUnits', 'K')), 64_000],
  [graphMl(key('capacity') + key('capacity_unit'), data('capacity', 2), data('capacity_unit', 'kB/s')), 16_000],
  [graphMl('<key id="w" for="edge" attr.name="bandwidth_MBps"><default>1</default></key>', ''), 8_000_000],
  [csv('Bandwidth (Mbit/s)', 10), 10_000_000],
  [csv('capacity,bandwidth_kbps', '7,250'), 250_000],
  [csv('bandwidth_mbps', '1 Gbps'), 1_000_000_000],
  [csv('bandwidth,bandwidth_unit', '2,KiB/s'), 16_384],
  [csv('bandwidth_Mbps', '1.544'), 1_544_000],
  ['source;target;delay;bandwidth_Mbps\na;b;0.5;1.544\n', 1_544_000],
  [csv('bw', '10G'), 10_000_000_000],
  [csv('bandwidth_bps', '"1,544,000"'), 1_544_000],
  ['source;target;capacity [Mbps]\na;b;2,5\n', 2_500_000],
  ['source target delay (ms) bandwidth (kbps)\na b 3 9.6\n', 9600],
])('%j has %d bits a second each way', async (content, rate) => {
  expect((await read(content)).graph.bandwidths).toEqual([[rate, rate]]);
});

test.each([
  csv('capacity_used,weight', '5,5'),
  graphMl('<key id="c" for="node" attr.name="capacity"><default>5 Mbps</default></key>', ''),
  gml('LinkLabel "OC-192"'),
  'from,to,medium\na,b,fibre\nb,c,copper\n1,2,radio\n',
])('%j has no bandwidth or latency, and only a capacity is named', async (content) => {
  const { graph, notes } = await read(content);
  const named = content.includes('capacity') ? [expect.stringContaining('are not used: "capacity')] : [];
  expect([graph.bandwidths, graph.delays, notes]).toEqual([[], [], named]);
});

test("in Shadow's graph, a node has its up, and a direction its receiver's down", async () => {
  const map = await read(SHADOW, { physical: true, ticksPerMs: 10 });
  expect(map.graph.uplinks).toEqual([1e9, 10_485_760, 512_000]);
  expect(ratesOf(map)).toEqual({ '0>1': 100_000_000, '1>0': 20_000_000, '1>2': Infinity, '2>1': 100_000_000 });
  expect(map.graph.delays).toEqual([500, 15, 20_000]);
  // Node 1 can get 100 Mbit/s from node 0, and 512 kbit/s more from node 2.
  expect(map.notes).toEqual([expect.stringContaining('so 1 host can receive faster than in Shadow')]);
  expect((await read(SHADOW.replace('1 Gbit', '1 Mbit'))).notes.join()).not.toContain('faster');
});

const shadowCase = (name, ...set) => run(join(ROOT, 'test/cases/files', name, 'scenario.yaml'), { workers: 1, set });

test("Shadow's packet_loss of 0.5 loses half of the queries, and its jitter spreads the rest", async () => {
  const { result, queries } = await shadowCase('31-shadow-packet-loss-ignored');
  // Some 600 messages give a standard deviation of 0.02.
  expect(Math.abs(result.steps[1].queries.recall - 0.5)).toBeLessThan(0.06);
  const times = queries.flatMap(({ lastMs }) => lastMs ?? []);
  // There and back is 20 ms. Sending ends on the next tick, and the jitter adds up to 5.
  expect([...new Set(times)].sort()).toEqual([21, 22, 23, 24, 25, 26]);
});

test('a rule overrides the loss and the jitter of a map', async () => {
  const set = 'physical.links=[{loss: 0, jitterMs: 0, bitsPerSecond: unlimited}]';
  const { queries } = await shadowCase(
    '31-shadow-packet-loss-ignored',
    set,
    'physical.nodes=[{bitsPerSecond: unlimited}]',
  );
  expect([...new Set(queries.map(({ recalled, lastMs }) => `${recalled} by ${lastMs}`))]).toEqual(['3 by 20']);
});

test.each([
  // Three copies of 48 bytes, and 20 ms there and back.
  [[], 3020],
  [['physical.nodes=[{nodes: ["0"], bitsPerSecond: 1152}]'], 1020],
])("the links of Shadow's host share its 384 bit/s, or what %j gives it", async (set, lastMs) => {
  expect((await shadowCase('32-shadow-uplink-per-link', ...set)).queries[0].lastMs).toBe(lastMs);
});

test("without a physical section, a warning counts what Shadow's graph loses", async () => {
  const { graph, notes } = await readFile(join(ROOT, 'test/cases/files/31-shadow-packet-loss-ignored/map.gml'), {});
  expect([graph.losses, graph.jittersMs]).toEqual([[], []]);
  expect(otherNotes({ notes })).toEqual([
    'a scenario with no physical section leaves out the packet_loss of 3 links, and the jitter of 3 links, and the bandwidths of 4 hosts',
  ]);
  expect((await read(gml('packet_loss 0.0 jitter "0 ms"'), {})).notes).toEqual([]);
});

test('of parallel links the least loss and jitter count, and a jitter has the units of a latency', async () => {
  const parallel = 'edge [ source 1 target 0 packet_loss 0.1 jitter "2" ] node [ id 2 host_bandwidth_up "1 Gbit" ]';
  const { graph } = await read(gml('packet_loss 0.25 jitter "1500000 us"', parallel));
  expect([graph.losses, graph.jittersMs]).toEqual([[0.1], [1500]]);
});

test.each([
  [gml('packet_loss 1.0'), /map:3: the packet_loss "1.0" is not a chance from 0 to 0.99. Leave out a link that/],
  [gml('packet_loss "5%"'), /map:3: the packet_loss "5%" is not a chance from 0 to 0.99$/],
  [gml('packet_loss -0.1'), /map:3: the packet_loss "-0.1" is not a chance/],
  [gml('jitter "-1 ms"'), /map:3: the jitter "-1 ms" is not a time/],
  [gml('jitter "some"'), /map:3: the jitter "some" is not a time/],
  [SHADOW.replace('512 Kbit', '512 Kbot'), /map:9: .* unknown unit "Kbot"/],
])("Shadow's bad figure %# is refused with its line if physical, and otherwise left out", async (content, message) => {
  await expect(read(content)).rejects.toThrow(message);
  expect(otherNotes(await read(content, {}))).toEqual([expect.stringContaining('no physical section leaves out')]);
});

test.each([
  [csv('latency_us', 2500), 25],
  [csv('Delay (s)', 0.5), 5000],
  [csv('latency_us,delay', '9000,2'), 20],
  [gml('latency "3000000 ns"'), 30],
  [gml('latency "3"'), 30],
  [gml('latency 3', 'node [ id 2 host_bandwidth_up "1 Gbit" ]'), 30],
  [gml('delay 700', 'delay_unit "us"'), 7],
])('%j takes %d tenths of a millisecond, physical or not', async (content, ticks) => {
  for (const physical of [true, false])
    expect((await read(content, { physical, ticksPerMs: 10 })).graph.delays).toEqual([ticks]);
});

test('of parallel links the fastest and the quickest count, and links with neither are counted', async () => {
  const map = await read('source,target,delay,bandwidth_kbps\na,b,4,5\nb,a,6,9\na,b,,\nb,c,,\nc,c,1,0\nc,d,2,\n');
  expect([ratesOf(map), map.graph.delays]).toEqual([{ 'a>b': 9000, 'b>a': 9000 }, [4, undefined, 2]]);
  expect(map.notes).toEqual([
    expect.stringContaining('no latency for 1 of its 3 links'),
    expect.stringContaining('no bandwidth for 2 of its 3 links'),
  ]);
});

test.each([
  [csv('bandwidth', 10), 2],
  [fnss(10), 2],
  [gml('LinkSpeed "10"'), 3],
])('the bare number in %j is left out, with its line only if physical', async (content, line) => {
  const { graph, notes } = await read(content);
  expect([graph.bandwidths, notes]).toEqual([[], [expect.stringContaining(`no unit are left out, at line ${line}.`)]]);
  expect(otherNotes(await read(content, {}))).toEqual([]);
});

test.each([
  [csv('bandwidth_mbps', 0), /map:2: the bandwidth "0" must be above zero/],
  [brite(1, -4), /map:5: the bandwidth "-4" must be above zero/],
  [csv('bandwidth', 'fast'), /map:2: the bandwidth "fast" is not a number/],
  [gml('LinkSpeedRaw 1e999'), /map:3: the bandwidth "1e999" is not a number/],
  [fnss(3, 'baud'), /map:2: the bandwidth "3" is in the unknown unit "baud"/],
  [csv('capacity (lanes)', 3), /map:2: .* unknown unit "lanes"/],
  [csv('BANDWIDTH_MBPS', 3), /map:2: .* "MBPS", which may be bits or bytes/],
  [csv('bandwidth', '"1,500 kbps"'), /map:2: .* decimals or a group of thousands/],
  ['source;target;bandwidth_Mbps\na;b;100\nb;c;1.500\n', /map:3: .* decimals or a group of thousands/],
  [csv('latency', -2), /map:2: the latency "-2" is not a time/],
  [gml('latency "1,500 us"'), /map:3: the latency "1,500 us" is not a time/],
])('bad figure %# is refused with its line if physical, and otherwise left out', async (content, message) => {
  await expect(read(content)).rejects.toThrow(message);
  expect(otherNotes(await read(content, {}))).toEqual([]);
});

test('only a physical network may lack a latency, or have one of up to 10,000,000 ticks', async () => {
  const plain = { ticksPerMs: 1 };
  for (const content of [gml(''), brite(-1, 10)]) expect((await read(content)).graph.delays).toEqual([]);
  await expect(read(gml(''), plain)).rejects.toThrow('has no valid latency');
  expect((await read('a b 10000000\n')).graph.delays).toEqual([10_000_000]);
  await expect(read('a b 10000001\n')).rejects.toThrow(/map:1: .* the most is 10000000\./);
  await expect(read('a b 100001\n', plain)).rejects.toThrow(/map:1: .* the most is 100000\./);
});

test('a damaged map with bandwidths is refused, or read with rates above zero', async () => {
  const samples = [SHADOW, fnss(3, 'MB/s'), brite(1, 10), csv('delay (us),bandwidth [Mbps]', '3,2.5')];
  const check = async (content) => {
    const { graph } = await read(content);
    expect(graph.bandwidths.flat().filter((rate) => !(rate > 0))).toEqual([]);
  };
  const property = fc.asyncProperty(damaged(samples), (content) => expectNoCrash(check(content)));
  await fc.assert(property, { seed: seeded(3), numRuns: effort(120, 600) });
});

test('exported bandwidths read back, whichever end of a link comes first', async () => {
  const rate = fc.constantFrom(0.5, 9600, 1e21, Infinity);
  const links = fc.array(fc.tuple(fc.nat(5), fc.nat(5), rate, rate), { maxLength: 12 });
  const property = fc.asyncProperty(links, async (listed) => {
    const graph = new Graph(6);
    for (const [first, second, there, back] of listed) {
      if (graph.link(first, second) && Math.min(there, back) < Infinity)
        graph.bandwidths[graph.linkCount - 1] = [there, back];
    }
    expect(ratesOf(await read(toGraphMl(graph, new NodeNames(graph))))).toEqual(ratesOf({ graph }));
  });
  await fc.assert(property, { seed: seeded(4), numRuns: effort(12, 60) });
});

test("dbnsim export gives a direction of Shadow's graph the lower of its sender's up and its receiver's down", async () => {
  const folder = folderWith({ 'map.gml': SHADOW, 'scenario.yaml': 'network: {file: map.gml}\n' });
  expect((await command(folder, 'export', 'scenario.yaml', 'map.graphml')).status).toBe(0);
  expect(ratesOf(await readFile(join(folder, 'map.graphml')))).toEqual({
    '0>1': 100_000_000,
    '1>0': 10_485_760,
    '1>2': 10_485_760,
    '2>1': 512_000,
    '2>3': 512_000,
    '3>2': Infinity,
  });
});

test.skipIf(lacksSharedData)('real maps give the bandwidths that their text shows', SLOW, async () => {
  const real = (name) => readFile(join(SHARED, 'topologies', name));
  const tally = ({ graph }) => {
    const counts = {};
    for (const [there] of graph.bandwidths.filter(Boolean)) counts[there / 1e6] = (counts[there / 1e6] ?? 0) + 1;
    return counts;
  };
  const geant = await real('zoo-Geant2012.graphml');
  expect(tally(geant)).toEqual({ 155: 2, 1000: 6, 2500: 5, 10000: 26 });
  expect(geant.notes).toEqual([expect.stringContaining('no bandwidth for 22 of its 61 links')]);
  expect(tally(await real('fnss-topology.xml'))).toEqual({ 10: 6, 20: 6, 20.77: 1, 40: 4, 100.87: 1 });
  const topDown = await real('brite-topdown.brite');
  expect(ratesOf(topDown)['34>31']).toBeCloseTo(16_587_053.56, 1);
  expect(topDown.graph.bandwidths.filter(Boolean)).toHaveLength(3060);
  expect(topDown.notes).toEqual(
    ['Mbit/s is assumed', 'short beside a tick'].map((text) => expect.stringContaining(text)),
  );
  for (const name of ['zoo-Abilene.gml', 'zoo-Kdl.graphml', 'rocketfuel-3257.r0.cch', 'p2p-Gnutella04.txt']) {
    const { graph, notes } = await real(name);
    expect([graph.bandwidths, graph.delays, notes], name).toEqual([[], [], []]);
  }
});
