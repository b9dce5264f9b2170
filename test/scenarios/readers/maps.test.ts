import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import iconv from 'iconv-lite';
import { expect, test } from 'vitest';
import { toGraphMl } from '../../../scenarios/cli/graphml.js';
import { run } from '../../../scenarios/index.js';
import { NodeNames } from '../../../scenarios/values/node-names.js';
import { command } from '../../support/command.js';
import { effort, SLOW, seeded } from '../../support/effort.js';
import { fileWith, folderWith, lacksSharedData, SHARED } from '../../support/files.js';
import { damaged, expectNoCrash } from '../../support/fuzz.js';
import { linksOf, read } from '../../support/maps.js';

const lines = (items, write) => items.map(write).join('\n');

/** Each writes nodes and [from, to, latency] links as its format's tools do. */
const WRITERS = {
  SNAP: (_, links) => `# Directed graph\n# From\tTo\n${lines(links, (link) => link.join('\t'))}`,
  CSV: (_, links) =>
    `weight,Target,Source,latency_ms\r\n${lines(links, ([from, to, ms]) => `9,"${to}",${from},${ms}\r`)}`,
  intra: (_, links) => lines(links, (link) => link.join(' ')),
  GML: (nodes, links) =>
    `Creator "x"\ngraph\n[\n${lines(links, ([from, to, ms]) => `edge [ source ${from} target ${to} delay ${ms} ]`)}\n` +
    `${lines(nodes, (id) => `node [ id ${id} label "same [\n# ] label" graphics [ id 0 ] ]`)}]`,
  GraphML: (nodes, links) =>
    `<?xml version="1.0"?><graphml><key id="d" attr.name="latency"/><graph>${lines(nodes, (id) => `<node id="${id}"/>`)}` +
    `${lines(links, ([from, to, ms]) => `<edge source="${from}" target="${to}"><data key="d">${ms}</data></edge>`)}</graph></graphml>`,
  FNSS: (nodes, links) =>
    `<topology><property name="delay_unit">us</property>${lines(nodes, (id) => `<node id="${id}"/>`)}` +
    `${lines(links, ([from, to, ms]) => `<link><from>${from}</from><to>${to}</to><property name="delay">${ms}000</property></link>`)}</topology>`,
  BRITE: (nodes, links) =>
    `Topology: ( )\nModel (1)\0\n\nNodes: (${nodes.length})\n${lines(nodes, (id) => `${id} 1 1 2 2 -1 RT`)}\n\n` +
    `Edges: (${links.length}):\n${lines(links, ([from, to, ms], id) => `${id} ${from} ${to} 9.5 ${ms} 10 -1 -1 E_RT U`)}`,
  cch: (nodes, links) =>
    lines(
      nodes,
      (id) =>
        `${id} @A,+B + bb\t(1) -> ${links.flatMap(([from, to]) => (from === id ? `<${to}>` : [])).join(' ')}  =r.net r0`,
    ),
};

const node = fc.nat(7);
const linksArbitrary = fc.array(fc.tuple(node, node, fc.integer({ min: 2, max: 9 })), { minLength: 1, maxLength: 25 });
const NODES = [0, 1, 2, 3, 4, 5, 6, 7];

test.each(Object.keys(WRITERS))('any graph survives %s, with its counts and its quickest latencies', async (format) => {
  const property = fc.asyncProperty(linksArbitrary, async (links) => {
    const ticksPerMs = format === 'cch' ? undefined : 2;
    // A first link such as "7 7 4" above four others could be their counts.
    const header = ['SNAP', 'intra'].includes(format) ? false : undefined;
    const map = await read(WRITERS[format](NODES, links), { ticksPerMs, header });
    const proper = links.filter(([from, to]) => from !== to);
    const quickest = {};
    for (const [from, to, ms] of proper) {
      const key = [from, to].sort().join('-');
      quickest[key] = ticksPerMs && Math.min(quickest[key] ?? Infinity, 2 * ms);
    }
    expect(Object.fromEntries(linksOf(map).map((key, link) => [key, map.graph.delays[link]]))).toStrictEqual(quickest);
    const parallelLinks = proper.length - Object.keys(quickest).length;
    expect(map.report).toMatchObject({ records: links.length, selfLoops: links.length - proper.length, parallelLinks });
    if (!['SNAP', 'CSV', 'intra'].includes(format)) expect(map.graph.nodeCount).toBe(8);
  });
  await fc.assert(property, { seed: seeded(1), numRuns: effort(12, 60) });
});

test('a damaged map is read or refused, and never crashes the reader', async () => {
  const samples = Object.values(WRITERS).map((write) =>
    write(
      [0, 1, 2],
      [
        [0, 1, 3],
        [1, 2, 4],
        [2, 0, 5],
      ],
    ),
  );
  const property = fc.asyncProperty(damaged(samples), (content) => expectNoCrash(read(content)));
  await fc.assert(property, { seed: seeded(2), numRuns: effort(300, 1500) });
});

test.each([
  ['# CAIDA\n1|2|-1\n2|3|0|bgp\n', ['1-2', '2-3']],
  ['AS links\n\nas_x;as_y\n1;2\n2;3\n', ['1-2', '2-3']],
  ['New York, Köln\nKöln, Bern\n', ['Köln-New York', 'Bern-Köln']],
  ['Perth,+AU1 Darwin,+AU2 15\nDarwin,+AU2 London3 7\n', ['Darwin,+AU2-Perth,+AU1', 'Darwin,+AU2-London3']],
  ["a b {'weight': 2}\nb c {}\n", ['a-b', 'b-c']],
  ['node1 node2\nnode2 node3\n', ['node1-node2', 'node2-node3']],
  ["0 1 {'weight': 1, 'x': 2}\n1 2 {'weight': 3, 'x': 2}\n", ['0-1', '1-2']],
  ['1 2 # up, fast\n2 3 # down, slow\n', ['1-2', '2-3']],
  ["('a', 'b')\n('b', 'c')\n", ['a-b', 'b-c']],
  ['# id source target\n0 5 6\n1 6 7\n', ['5-6', '6-7']],
  ['id,node_a,node_b\n0,a,b\n1,b,c\n', ['a-b', 'b-c']],
  ['node1,node2\na,b\n', ['a-b']],
  ['a b\nb 1\n1 2\n', ['a-b', '1-b', '1-2']],
  [iconv.encode('__proto__\tKöln\r', 'utf16'), ['Köln-__proto__']],
  [
    iconv.encode(
      '<?xml version="1.0" encoding="ISO-8859-2"?><graphml><graph><node id="Łódź"/><node id="a&amp;b"/><edge source="Łódź" target="a&amp;b"/></graph></graphml>',
      'latin2',
    ),
    ['a&b-Łódź'],
  ],
  ['1 @A + bb (1) &1 -> <2> {-7} =a! r0\n-7 =far r1\n', ['1-2', '-7-1']],
])('%j', async (content, expected) => {
  expect(linksOf(await read(content))).toEqual(expected);
});

test.each([
  ['a b\nc\n', /map:2: expected two node names/],
  ['New York Boston\nBoston New Haven\n', /map:1: expected two node names/],
  ['1 2 3 4\n2 3\n3 1\n', /map:1: expected two node names/],
  ['0,1,1,0\n1,0,0,1\n1,0,0,1\n', /adjacency matrix that is not square/],
  [
    'graph [\n node [ id 1 ]\n edge [ source 1 target 2 ]\n]',
    /map:3: a link names the node "2", which is not declared/,
  ],
  ['graph [\n node [ id 1 ]\n node [ id 1 ]\n]', /map:3: the node "1" is declared twice/],
  ['graph [\n node [ id 1\n', /map:2: the file ends before/],
  ['Nodes: (2)\n0 1 1\nEdges: (0)\n', /map:1: 2 nodes are promised, and 1 follow/],
  [
    '<!DOCTYPE graphml [<!ENTITY e "text">]>\n<graphml><graph><node id="&e;"/></graph></graphml>',
    /map:2: it uses an XML entity/,
  ],
  [`<graphml>${'<a>'.repeat(100_000)}`, /nests deeper than 64/],
  ['source,target\n', /it has no nodes/],
  ['id,left,right\n0,a,b\n', /map:1: it is not clear which columns/],
])('bad map %# is refused with its place and cause', async (content, message) => {
  await expect(read(content)).rejects.toThrow(message);
});

test('events can name a node by a label that only it has', async () => {
  const file = fileWith(
    'm.gml',
    'graph [ node [ id 1 label "Bern" ] node [ id 2 label "None" ] node [ id 5 label "None" ] ]',
  );
  const crash = (name) =>
    run({ network: { file }, timeline: [{ grow: { nodes: 1 } }, { crash: { nodes: [name, '6'] } }] });
  expect((await crash('Bern')).result.steps[2].targets).toEqual(['1', '6']);
  await expect(crash('None')).rejects.toThrow('is the label of the nodes "2", "5"');
});

test('exported GraphML reads back, with any names and its delays', async () => {
  const map = await read('from,to,delay\n<a&b>,"c""d",3\n"c""d",é,8\n'.replace('from', '\n# x\nfrom'), {
    ticksPerMs: 1,
  });
  const again = await read(toGraphMl(map.graph, new NodeNames(map.graph)), { ticksPerMs: 1 });
  expect([again.graph.names, again.graph.delays]).toEqual([
    ['<a&b>', 'c"d', 'é'],
    [3, 8],
  ]);
});

test('init writes a scenario that check understands, export writes its map, and neither replaces a file', async () => {
  const folder = folderWith();
  expect([(await command(folder, 'init')).status, (await command(folder, 'init')).status]).toEqual([0, 2]);
  expect((await command(folder, 'check', 'scenario.yaml')).stdout).toMatch(
    /1,000 nodes.*measures +text +3,600.*By the end: 1,200 nodes.*Memory: roughly/s,
  );
  expect((await command(folder, 'export', 'scenario.yaml', 'map.graphml')).status).toBe(0);
  const [generated, exported] = await Promise.all(
    [[], ['network={}', `network.file=${join(folder, 'map.graphml')}`]].map((set) =>
      run(join(folder, 'scenario.yaml'), { set }),
    ),
  );
  expect(exported.result.fingerprint).toBe(generated.result.fingerprint);
  expect(generated.result.failures).toEqual([]);
});

test('an init that is refused writes nothing, and two scenarios can share the files of an example', async () => {
  const folder = folderWith({ 'taken.yaml': '{}', 'valley.gml': 'mine' });
  const init = (file, example) => command(folder, 'init', file, '--example', example);
  expect((await init('taken.yaml', 'bloom')).status).toBe(2);
  expect(await init('new.yaml', 'valley')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('this one differs'),
  });
  expect(readdirSync(folder).sort()).toEqual(['taken.yaml', 'valley.gml']);
  expect([(await init('one.yaml', 'bloom')).status, (await init('other.yaml', 'bloom')).status]).toEqual([0, 0]);
});

test('scenarios and queries are read in any encoding, and names keep their spelling', async () => {
  const encode = (text, encoding) => iconv.encode(text.replaceAll('\n', '\r\n'), encoding);
  const folder = folderWith({
    's.yaml': encode(
      'streams: {file: s.csv}\ntimeline:\n  - query: {list: [{from: 0, where: {site: 0316, city: Köln}}]}\n  - query: {file: q.json}\n',
      'utf16',
    ),
    's.csv': 'site,city\n0316,Köln\n316,Köln\n',
    'q.json': encode('[\n {"from": 0,\n  "where": {"city": "KÖLN"}}\n]', 'win1252'),
    'twice.jsonl': '\n{"from": 0, "where": {"city": "a", "city": "b"}}',
  });
  const file = join(folder, 's.yaml');
  expect((await run(file)).queries.map(({ found }) => found)).toEqual([['1'], ['1', '2']]);
  await expect(run(file, { set: [`timeline.1.query.file=${folder}/twice.jsonl`] })).rejects.toThrow(
    'twice.jsonl:2: the key "city" is repeated',
  );
});

test.skipIf(lacksSharedData)("every real map gives its publisher's counts, and runs with recall 1", SLOW, async () => {
  const table = readFileSync(join(SHARED, 'topologies/SOURCES.md'), 'utf8').matchAll(
    /^\| `(.+)` \|((?: \d+ \|){7})$/gm,
  );
  const rows = [...table].map(([, name, counts]) => [name, ...counts.match(/\d+/g).map(Number)]);
  expect(rows).toHaveLength(13);
  for (const [name, nodes, records, links, selfLoops, parts, largestPart, isolatedNodes] of rows) {
    const { result } = await run({
      network: { file: join(SHARED, 'topologies', name) },
      streams: { count: effort(300, undefined) },
      timeline: [{ query: { count: 200 } }],
    });
    expect(result.inputs.network, name).toMatchObject({
      nodes,
      links,
      parts,
      largestPart,
      isolatedNodes,
      map: { records, selfLoops },
    });
    expect(result.steps[1].queries.recall, name).toBe(1);
  }
});
