// Small files as each format's specification or publisher has them, with invented values.
import { spawnSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { SLOW } from '../../support/effort.js';
import { COMMAND, folderWith } from '../../support/files.js';
import { linksOf, read } from '../../support/maps.js';

const TIMED = { ticksPerMs: 1 };
const json = JSON.stringify;
const many = (count, line) => Array.from({ length: count }, (_, index) => `${line(index)}\n`).join('');
const summaryOf = (map) => `${map.graph.names.join(' ')}: ${linksOf(map).join(' ')}`;

test.each([
  // Matrices
  ['0,1,1\n1,0,0\n1,0,0\n', '0 1 2: 0-1 0-2'],
  [',a,b,c\na,0,1,0\nb,1,0,1\nc,0,1,0\n', 'a b c: a-b b-c'],
  ['site;c;b;a\na;0;2,5;0\nb;1,5;0;2,5\nc;0;1,5;0\n', 'a b c: a-b b-c'],
  ['"a" "b" "c"\n"a" 0 1 0\n"b" 1 0 0\n"c" 0 0 0\n', 'a b c: a-b'],
  ['a,b,c\n0,1,0\n1,0,1\n0,1,0\n', 'a b c: a-b b-c'],
  [',0,1,2\n0,0,1,0\n1,1,0,1\n2,0,1,0\n', '0 1 2: 0-1 1-2'],
  ['\ta\tb\tc\na\t\t4\t\nb\t\t\t7\nc\t\t\t\n', 'a b c: a-b b-c'],
  ['3\n0 1,5 0\n1,5 0 2\n0 2 0\n', '0 1 2: 0-1 1-2'],
  ['Round trips\n0 5 NA -1\n5 0 7 0\nNA 7 0 0\n-1 0 0 0\n', '0 1 2 3: 0-1 1-2'],
  // Lists
  ['0: 1, 2\n1: 0\n2: 0\n3:\n', '0 1 2 3: 0-1 0-2'],
  [
    'New York -> Boston, Albany\nBoston -> Salem\n',
    'New York Boston Albany Salem: Boston-New York Albany-New York Boston-Salem',
  ],
  ['# GMT\n0 1 2\n1 2\n2\n3\n', '0 1 2 3: 0-1 0-2 1-2'],
  ['a pp b c\nb pd c\nd\n', 'a b c d: a-b a-c b-c'],
  [
    'main hub\tfeeds\tpump 1\npump 1\tfeeds\tvalve\nx\nz w\n',
    'main hub pump 1 valve x z w: main hub-pump 1 pump 1-valve',
  ],
  ['source,interaction,target\na,pp,b\nb,pp,c\n', 'a b c: a-b b-c'],
  ['3 2\n1 2 0.5\n2 3 0.7\n', '1 2 3: 1-2 2-3'],
  ['4\n2\n0 1\n1 3\n', '0 1 3: 0-1 1-3'],
  ['a b\nb c\nu v\n', 'a b c u v: a-b b-c u-v'],
  ['a #1\n#1 #2\n#2 b\n# note\n', 'a #1 #2 b: #1-a #1-#2 #2-b'],
  ['"#1" a\n#1 b\n', '#1 a b: #1-a #1-b'],
  ['a,b c\nc d,e\n', 'a,b c d,e: a,b-c c-d,e'],
  ['"a\nb",c\nc,"d,e"\n', 'a\nb c d,e: a\nb-c c-d,e'],
  ['D\t1\t2_3\t0\nI\t2_3\t4,5\t1\t0\n', '1 2_3 4,5: 1-2_3 2_3-4,5'],
  // Numbered nodes
  ['% asym positive\n% 2 4 4\n2 1 3 1400000000\n1 2 1 1400000001\n', '2 1 3 4: 1-2'],
  ['% bip unweighted\n1 1\n2 1\n', 'L1 R1 L2: L1-R1 L2-R1'],
  ['%%MatrixMarket matrix coordinate pattern general\n2 3 2\n1 1\n2 3\n', 'L1 L2 R1 R2 R3: L1-R1 L2-R3'],
  ['%%MatrixMarket matrix coordinate complex hermitian\n3 3 2\n2 1 0 1\n3 1 0 0\n', '1 2 3: 1-2'],
  ['%%MatrixMarket matrix array real skew-symmetric\n3 3\n0\n4\n5\n', '1 2 3: 1-3 2-3'],
  ['*Network x\n*vertices 4\n*arcslist\n1 2 3\n*Edges :2 "ring"\n3 4 1 c Red\n', '1 2 3 4: 1-2 1-3 3-4'],
  ['*Vertices 3 1\n*Matrix\n0\n1\n*Partition p\n*Vertices 3\n1\n2\n2\n', '1 2 3: 1-3'],
  // JSON
  [json({ graph: [], nodes: [{ id: 1 }, { id: 2 }, { id: 0 }], links: [{ source: 0, target: 1 }] }), '1 2 0: 1-2'],
  [json({ graph: {}, nodes: [{ id: 1 }, { id: 2 }, { id: 0 }], edges: [{ source: 0, target: 1 }] }), '1 2 0: 0-1'],
  [
    json({ nodes: [{ id: [0, 0] }, { id: [0, 1] }], links: [{ source: [0, 0], target: [0, 1] }] }),
    '[0,0] [0,1]: [0,0]-[0,1]',
  ],
  [json({ nodes: [{ id: 'a' }, { id: 'b' }], adjacency: [[{ id: 'b' }], [{ id: 'a' }]] }), 'a b: a-b'],
  [
    json({ version: 1, batadv: { nodes: [{ id: 'aa' }, { id: 'bb' }], links: [{ source: 1, target: 0, tq: 1 }] } }),
    'aa bb: aa-bb',
  ],
  [
    json({
      elements: {
        nodes: [{ data: { id: 'a' } }, { data: { id: 'b' } }],
        edges: [{ data: { source: 'a', target: 'b' } }],
      },
    }),
    'a b: a-b',
  ],
  [json({ graph: { nodes: { a: {}, b: { label: 'B' } }, edges: [{ source: 'a', target: 'b' }] } }), 'a b: a-b'],
  [
    json({
      type: 'NetworkCollection',
      collection: [
        {
          type: 'NetworkGraph',
          nodes: [{ id: 'a', local_addresses: ['10.0.0.2'] }, { id: 'b' }],
          links: [{ source: '10.0.0.2', target: 'b', cost: 1 }],
        },
      ],
    }),
    'a b: a-b',
  ],
  // XML and GML
  [
    '<g:graphml xmlns:g="urn:g"><g:graph><g:node id="Z&uuml;rich"/><x:node xmlns:x="urn:x" id="no"/></g:graph></g:graphml>',
    'Zürich: ',
  ],
  [
    '<graphml><graph><node id="g"><graph><node id="a"/></graph></node><node id="b"/><edge source="g" target="b"/></graph></graphml>',
    'a g b: b-g',
  ],
  [
    '<gexf><graph><nodes><node id="g"><nodes><node id="a"/></nodes></node><node id="h"/><node id="b" pid="h"/></nodes></graph></gexf>',
    'a b: ',
  ],
  ['graph [ node [ id 0 isGroup 1 ] node [ id 1 gid 0 ] node [ id 2 ] edge [ source 1 target 2 ] ]', '1 2: 1-2'],
])('%j is %j', async (content, summary) => {
  expect(summaryOf(await read(content))).toBe(summary);
});

test.each([
  [
    '0 1 5\n1 0 7\n5 7 0\n',
    /may be a matrix.*; or an edge list\. Set network.format to matrix or edge-list/,
    { format: 'matrix' },
    3,
  ],
  ['0 1 2\n1 2 3\n2 3 1\n3 0 1\n', /may be an adjacency list.*; or an edge list/, { format: 'adjacency-list' }, 6],
  ['hub a b\nfar c\n', /map:1: expected two node names.* may be an adjacency list/, { format: 'adjacency-list' }, 3],
  ['a,hub,fibre\nb,hub,copper\n', /may be SIF.*; or an edge list/, { format: 'edge-list' }, 2],
  ['3 2\n1 2\n2 3\n', /map:1: this line may be a link, or the counts of 3 nodes and 2 links/, { header: true }, 2],
  [`100 250\n${many(60, (index) => `${index} ${index + 1}`)}`, /counts .* of which 60 follow/, { header: false }, 61],
  ['47.1 8.2\n46.9 7.4\n', /names such as "47.1" look like measurements/, { format: 'edge-list' }, 2],
  [
    many(8, (index) => `d${index},${index % 2 ? 'sensor' : 'gateway'}`),
    /one column has only the values/,
    { format: 'edge-list' },
    8,
  ],
  ['e 1 2\ne 2 3\ne 3 1\n', /second and third columns look more like the ends/, { format: 'edge-list' }, 3],
  [
    many(30, (index) => `${1000 + 20 * index} ${index % 7} ${(index + 1) % 7}`),
    /second and third columns/,
    { format: 'edge-list' },
    30,
  ],
  ['start end\nend x\n', /may be a header or a link/, { header: false }, 2],
])('doubt %# is refused with both readings, and a key settles it', async (content, message, options, links) => {
  await expect(read(content)).rejects.toThrow(message);
  expect((await read(content, options)).graph.linkCount).toBe(links);
});

test("a file's name settles a doubt too", async () => {
  const content = 'a,hub,fibre\nb,hub,copper\n';
  expect(linksOf(await read(content, {}, 'map.sif'))).toEqual(['a-fibre', 'b-copper']);
  expect(linksOf(await read(content, {}, 'map.edges'))).toEqual(['a-hub', 'b-hub']);
});

test.each([
  [
    '6 5\n0 1 1\n1 2 2\n2 3 3\n3 4 4\n4 5 5\n5 6 6\n0 1 9\n',
    /map:1: 6 nodes and 5 links of an Inet map are promised, and 7 lines/,
  ],
  ['%%MatrixMarket matrix coordinate pattern general\n3 3 2\n1 2\n', /map:2: 2 entries are promised, and 1 follow/],
  ['%%MatrixMarket matrix coordinate pattern general\n3 3 1\n0 2\n', /map:3: .* counted from 1/],
  [
    '%%MatrixMarket matrix coordinate pattern general\n99999999 99999999 0\n',
    /map:2: .* 10,000,000 nodes, which is the limit/,
  ],
  ['*Vertices 2\n*Edges\n1 3\n', /map:3: expected the number of a vertex, from 1 to 2, not "3"/],
  ['*Vertices 2\n*Matrix\n0 1\n1\n', /map:2: the matrix needs 2 by 2 values, and has 3/],
  [
    '{\n"nodes": [{"id": "a"}],\n"links": [\n{"source": "a", "target": "b"}]}',
    /map:4: a link names the node "b", which is not declared/,
  ],
  ['{"nodes": [{"id": "a"}]}', /JSON with no list of "links" or "edges"/],
  ['1 hub\n2 pump\n#\n1 2\n', /map:2: .* Trivial Graph Format/],
  ['# a\nb 1\nc 2\n# b\nc 1\n# c\na 4\n', /LGL/],
  ['p edge 2 1\ne 1 2\n', /DIMACS/],
  ['0 1\n1 {}\n1 0\n', /multiline adjacency list/],
  ['0 1.5 2.5 3.5\n1.5 0 4.5 5.5\n2.5 4.5 0 6.5\n', /a matrix that is not square/],
  [',a,b,c\na,0,1,2\nB,1,0,3\nc,2,3,0\n', /map:3: it looks like a matrix, but no column is named "B"/],
  ['0 1 2 3\n1 0 4 5\n2 4 0 #REF!\n3 5 6 0\n', /map:3: it looks like a matrix, but "#REF!" is not a number/],
  ['a,b\n"c,d\n', /map:2: a quote opens here/],
  [
    'graph [ node [ id 0 ] node [ id 1 ] edge [ source 0 target 1 delay "3 fortnights" ] ]',
    /"3 fortnights" is not a time/,
  ],
])('bad map %# is refused with its place and cause', async (content, message) => {
  await expect(read(content, content.includes('delay') ? TIMED : {})).rejects.toThrow(message);
});

test('network.format must fit the file', async () => {
  await expect(read('<gexf/>', { format: 'graphml' })).rejects.toThrow('it is GEXF, and network.format says graphml');
  await expect(read('a b\nb c\n', { format: 'matrix' })).rejects.toThrow('it is no matrix');
  await expect(read('a b\n', { format: 'pajek' })).rejects.toThrow('it has no nodes');
});

test.each([
  ['a b 1 9\nb c 2 8\n', '2 line(s) have cells after column 3'],
  ['a b\n#old b\nb c\n', '1 line(s) that look like links are left out as comments, from line 2'],
  ['# Nodes: 9 Edges: 12\n1 2\n2 3\n', 'announces 12 links, and it has 2'],
  ['9 2\n1 2 5\n2 3 5\n', '6 of the nodes that it announces have no link'],
  ['% sym unweighted\n% 9 9 9\n1 2\n', 'announces 9 links and 9 nodes, which do not fit its 1 links'],
  ['0 -1 2 3\n-1 0 4 5\n2 4 0 6\n3 5 6 0\n', '2 negative value(s) are read as no link'],
  ['%%MatrixMarket matrix coordinate real general\n2 2 1\n1 2 0\n', '1 entries are 0'],
  [
    json({ nodes: [{ node_id: 'a' }], links: [{ source: 'a', target: 'hidden' }] }),
    '1 link(s) to nodes that it does not list',
  ],
  [
    '<graphml><graph><node id="a"/><node id="g" yfiles.foldertype="folder"/></graph></graphml>',
    '1 group(s) with no link',
  ],
  ['<gexf><graph mode="dynamic"><nodes><node id="a"/></nodes></graph></gexf>', 'changes over time'],
])('what %j leaves out is counted and told', async (content, note) => {
  expect((await read(content)).notes).toEqual([expect.stringContaining(note)]);
});

test.each([
  ['a b 1500 us\n', 2],
  ['*Vertices 2\n*Edges\n1 2 7\n', 7],
  ['*Vertices 2\n*Edges\n1 2 1.0 delay 4\n', 4],
  ['% sym posweighted\n1 2 6\n', 6],
  [
    json({
      graph: { delay_unit: 's' },
      nodes: ['a', 'b'],
      links: [{ source: 'a', target: 'b', properties: { delay: 2 } }],
    }),
    2000,
  ],
  [
    '<gexf><graph><attributes class="node"><attribute id="0" title="delay"><default>50</default></attribute></attributes><attributes class="edge"><attribute id="0" title="latency_us"/></attributes>' +
      '<nodes><node id="a"/><node id="b"/></nodes><edges><edge source="a" target="b" weight="9"><attvalues><attvalue for="0" value="3000"/></attvalues></edge></edges></graph></gexf>',
    3,
  ],
  [
    '<graphml><key id="k" for="edge" attr.name="delay"/><key id="k" for="node" attr.name="label"/><graph><node id="a"/><node id="b"/><edge source="a" target="b"><data key="k">8</data></edge></graph></graphml>',
    8,
  ],
])('%j has a delay of %d', async (content, delay) => {
  expect((await read(content, TIMED)).graph.delays).toEqual([delay]);
});

test('a physical network does not take a weight for a latency', async () => {
  expect((await read('*Vertices 2\n*Edges\n1 2 7\n', { ...TIMED, physical: true })).graph.delays).toEqual([]);
});

test.each([
  [
    json({ nodes: [{ node_id: 'a', hostname: 'Mill', location: { latitude: 50, longitude: 8 } }], links: [] }),
    'Mill',
    { kind: 'geographic', points: [[8, 50]] },
  ],
  [json({ nodes: [{ id: 0, name: 'Mill', pos: [3, 4] }], edges: [] }), 'Mill', { kind: 'planar', points: [[3, 4]] }],
  ['*Vertices 1\n1 "Old Mill" 0.25 0.5 0.5\n', 'Old Mill', { kind: 'planar', yAxis: 'down', points: [[0.25, 0.5]] }],
  [
    '<gexf><graph><nodes><node id="a" label="Mill"><viz:position x="1" y="2"/></node></nodes></graph></gexf>',
    'Mill',
    { kind: 'planar', points: [[1, 2]] },
  ],
  ['1 0\n0 30 40\n', undefined, { kind: 'planar', points: [[30, 40]] }],
])('%j has a label and a place', async (content, label, coordinates) => {
  const { graph } = await read(content);
  expect([graph.labels[0], graph.coordinates]).toEqual([label, coordinates]);
});

test('a long edge list needs no heap for its links, and what cannot fit is refused', SLOW, () => {
  const folder = folderWith({
    'long.txt': many(1_000_000, (index) => `${index % 1000} ${1000 + Math.floor(index / 1000)}\r`),
    'wide.txt': many(700_000, (index) => `a-long-name-${index} another-name-${index}`),
    's.yaml': 'streams: {count: 10}',
  });
  const check = (file) =>
    spawnSync(
      process.execPath,
      ['--max-old-space-size=96', COMMAND, 'check', 's.yaml', '--set', `network.file=${file}`],
      { cwd: folder, encoding: 'utf8' },
    );
  expect(check('long.txt').stdout).toContain('2,000 nodes and 1,000,000 links');
  expect(check('wide.txt')).toMatchObject({ status: 2, stderr: expect.stringContaining('--max-old-space-size') });
});

test('node-link JSON is found in a Markdown fence below prose', async () => {
  const data = json({ nodes: [{ id: 'a' }, { id: 'b' }], links: [{ source: 'a', target: 'b' }] });
  expect(summaryOf(await read(`Here is the map\n\n\`\`\`json\n${data}\n\`\`\`\nThat is all\n`))).toBe('a b: a-b');
});
