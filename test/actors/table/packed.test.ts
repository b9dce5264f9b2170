import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { Heap } from '../../../runtime/support/heap.js';
import { Simulation } from '../../../scenarios/index.js';
import { docsFile } from '../../docs/page.js';
import { command } from '../../support/command.js';
import { effort } from '../../support/effort.js';
import { fileWith, folderWith } from '../../support/files.js';
import { readPacked } from '../../support/packed-reader.js';
import { drawCase } from '../../support/timelines/case.js';

const EXAMPLE = {
  'line.txt': 'a b\nb c',
  'streams.csv': 'id,node,kind\ns1,a,co\ns2,c,no2',
  'line.yaml': 'network: { file: line.txt }\nstreams: { file: streams.csv }\nrouting: { masterBits: 0 }',
};

async function start(scenario, options = {}) {
  const simulation = await Simulation.start(scenario, { workers: 1, ...options });
  onTestFinished(() => simulation.close());
  return simulation;
}

function scenarioWith(links, rows, rest) {
  return {
    ...rest,
    network: { file: fileWith('map.txt', links.join('\n')) },
    streams: { file: fileWith('streams.csv', rows.join('\n')), ...rest.streams },
  };
}

/** Holds a node's file against the tables in the worker's heap, for every keyword that the run knows and for `unknown`. */
async function expectFileToAgree(simulation, name, unknown = []) {
  const { world, driver, observer } = simulation.session.stage;
  const { network, names, catalogue, codebooks } = world;
  const { vocabulary } = catalogue;
  const node = [...Array(network.nodeCount).keys()].find((one) => names.of(one) === name);
  const read = readPacked((await simulation.packedTable(name)).file);
  const lengths = read.trees.flatMap(({ tables }) => tables.map(({ length }) => length));
  expect(lengths.reduce((sum, length) => sum + length, 0)).toBe((await observer.census()).bytes[node]);

  for (const [attribute, keyword] of unknown) vocabulary.descriptor(vocabulary.findAttribute(attribute), keyword);
  const codebook = codebooks.of(read.epoch);
  const descriptors = [...vocabulary.keywords.keys()].filter(
    (one) => codebook.has(one) || read.attributes[vocabulary.attributeOf(one)].coding !== 2,
  );
  for (const descriptor of descriptors) codebook.locate(descriptor);
  const space = { ...driver.shared(), heap: new Heap(), codebook: codebook.shareLive() };
  const handles = (await driver.engine.call('tables', [node])).flat();
  expect(read.trees).toHaveLength(handles.length);
  for (const [tree, [, { regions }]] of handles.entries()) {
    const live = driver.scheme.tables.open(space, driver.settings, { regions });
    const differing = descriptors.flatMap((descriptor) => {
      const ports = [...Array(network.portCount(node)).keys()];
      const wanted = ports
        .filter((port) => live.signatureFor(port, space.codebook.codes[descriptor]))
        .map((port) => names.of(network.peer(network.endOf(node, port))));
      const term = [vocabulary.attributes[vocabulary.attributeOf(descriptor)], vocabulary.keywords[descriptor]];
      const found = read.lookUp(tree, ...term);
      return `${found}` === `${wanted}` ? [] : [{ term, found, wanted }];
    });
    expect(differing).toEqual([]);
  }
  return read;
}

test('the command writes the example of the docs, and never replaces a file', async () => {
  const folder = folderWith(EXAMPLE);
  const [, words, said, listing] = readFileSync(docsFile('appendix/packed.md'), 'utf8').match(
    /\$ dbnsim (.*?)\n(.*?)```\n\n```text\n(.*?)```/s,
  );
  expect(await command(folder, ...words.split(' '))).toMatchObject({ status: 0, stdout: said });
  const file = readFileSync(join(folder, 'b.dbnt'));
  expect(file.toString('hex')).toBe(listing.replace(/ {2}.*|\s/g, ''));
  const read = readPacked(file);
  expect([read.lookUp(0, 'kind', 'co'), read.lookUp(0, 'kind', 'no2')]).toEqual([['a'], ['c']]);
  expect(await command(folder, ...words.split(' '))).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('exists already'),
  });
});

test.each([
  [['--set', 'routing.scheme=none'], 'none has no packed form'],
  [['--set', 'routing.scheme=per-stream'], 'per-stream has no packed form'],
  [['--set', 'routing.signatureBits=8'], 'signatures have no packed form'],
  [['--set', 'timeline=[{crash: {nodes: [b]}}]'], '"b" is down'],
  [['--attribute', 'kind'], 'leave out --attribute'],
])('with %j the command refuses, and writes nothing', async (flags, cause) => {
  const folder = folderWith(EXAMPLE);
  const ended = await command(folder, 'table', 'line.yaml', 'b', '--packed', 'b.dbnt', ...flags);
  expect(ended).toMatchObject({ status: 2, stderr: expect.stringContaining(cause) });
  expect(existsSync(join(folder, 'b.dbnt'))).toBe(false);
});

test('a reported size that is not that of the real bytes is an error', async () => {
  const simulation = await start(join(folderWith(EXAMPLE), 'line.yaml'));
  (await simulation.session.stage.observer.census()).bytes.fill(27);
  await expect(simulation.packedTable('b')).rejects.toThrow('pack into 26 bytes, but the run reports 27');
});

const WORDS = ['co', 'co2', 'cobalt', 'température', 'temp', 'tea', '温度', '温泉', '🌡a', '🌧', 'a$', 'a*'];
const wordOf = (index) => WORDS[index % WORDS.length] + (index % 5 === 0 ? '' : index % 37);
const ROWS = [
  'id,kind,level',
  ...Array.from({ length: 300 }, (_, row) => `s${row},${wordOf(row)},${row % 9 ? (row * 7.3) % 101 : ''}`),
];
const LATER = ['te', 'team', 'tempest', 'cob', '温', 'zinc'].map((kind, index) => ({
  id: kind,
  node: String(index),
  values: { kind, level: 33.33 * index - 20 },
}));
const UNKNOWN = [
  ...['t', 'tem', 'temperate', 'cobalt99', 'zz', '温室'].map((keyword) => ['kind', keyword]),
  ...['-500', '50.05', '1e+300'].map((keyword) => ['level', keyword]),
];

test.each([
  { scheme: 'hash' },
  { scheme: 'hash', masterBits: 0, coverage: 0.5, matching: 'paper' },
  { scheme: 'hash', masterBits: 3, degree: 8, trees: 3 },
  { scheme: 'hash', masterBits: 0, degree: 2, density: 0.001, summarizeAbove: 100_000 },
  { scheme: 'hash', masterBits: 2, routes: 'paper' },
  { scheme: 'meaning' },
  { scheme: 'meaning', masterBits: 0, budget: 40, trees: 2 },
  { scheme: 'alphabetical', matching: 'paper' },
  { scheme: 'alphabetical', coverage: 0.5, trees: 2 },
])('under %o, files answer as the live tables do, in the bytes reported', async (routing) => {
  const streams = { file: fileWith('streams.csv', ROWS.join('\n')), numeric: ['level'] };
  const simulation = await start({ network: { nodes: 12 }, streams, routing }, { workers: 2 });
  for (const step of [{ add: { list: LATER } }, { crash: { nodes: ['0'] } }, { reestablish: {} }]) {
    await simulation.step(step);
    for (let node = 1; node < 12; node++) await expectFileToAgree(simulation, String(node), UNKNOWN);
  }
});

test.each([
  ['hash', 3, { portBits: 7, neighbourBits: 40 }],
  ['hash', 9, { portBits: 7, neighbourBits: 63 }],
  ['hash', 70, { portBits: 0, neighbourBits: 70 }],
  ['alphabetical', 9, { portBits: 7, neighbourBits: 63 }],
  ['alphabetical', 70, { portBits: 0, neighbourBits: 70 }],
])('under %s, a hub of 70 links with a keyword behind %d of them has %o', async (scheme, count, widths) => {
  const leaves = Array.from({ length: 70 }, (_, leaf) => `n${leaf}`);
  const hosts = leaves.slice(-count);
  const rows = ['id,node,kind', ...hosts.map((host) => `${host},${host},co`)];
  const simulation = await start(
    scenarioWith(
      leaves.map((leaf) => `hub ${leaf}`),
      rows,
      { routing: { scheme } },
    ),
  );
  const read = await expectFileToAgree(simulation, 'hub');
  expect(read.trees[0].tables[0]).toMatchObject(widths);
  expect(read.lookUp(0, 'kind', 'co').sort()).toEqual(hosts.sort());
});

test('a side branch does not answer for the edge beside it', async () => {
  const timeline = [{ add: { list: [{ id: 'late', node: 'c', values: { kind: 'tea' } }] } }];
  const rows = ['id,node,kind', 's1,b,temp', 's2,a,co'];
  const simulation = await start(scenarioWith(['a b', 'b c'], rows, { routing: { scheme: 'alphabetical' }, timeline }));
  const read = await expectFileToAgree(simulation, 'b');
  expect(['co', 'tea', 'temp'].map((keyword) => read.lookUp(0, 'kind', keyword))).toEqual([['a'], ['c'], []]);
  // The root, "co" with its terminator and the branch "t": 5 bytes each, 4 of labels, and 5 for each neighbour field.
  const [{ length, tops }] = read.trees[0].tables;
  expect(length).toBe(3 * 5 + 4 + 2 * 5);
  expect(tops[0].children.map(({ siblings }) => siblings)).toEqual([3, 3]);
});

test('a spelled table of more than 64 kB has pointers of 32 bits', async () => {
  const rows = [
    'id,node,kind',
    ...Array.from({ length: 700 }, (_, row) => `s${row},${'ac'[row % 2]},${row}${'x'.repeat(90)}`),
  ];
  const simulation = await start(scenarioWith(['a b', 'b c'], rows, { routing: { scheme: 'alphabetical' } }));
  expect((await expectFileToAgree(simulation, 'b')).trees[0].tables[0].pointerBits).toBe(32);
});

test('a label and a sibling count that do not fit together are refused', async () => {
  const keywords = [
    'x'.repeat(5000),
    ...Array.from({ length: 600 }, (_, index) => String.fromCodePoint(0x4e00 + index)),
  ];
  const rows = ['id,node,kind', ...keywords.map((keyword, row) => `s${row},${'ac'[row % 2]},${keyword}`)];
  const simulation = await start(scenarioWith(['a b', 'b c'], rows, { routing: { scheme: 'alphabetical' } }));
  await expect(simulation.packedTable('b')).rejects.toThrow('a label of 5001 bytes and a count of 601 siblings');
});

test('after random timelines, the file of every live node agrees with its tables', async () => {
  for (let seed = 1; seed <= effort(2, 80); seed++) {
    const { scenario, steps } = drawCase(seed);
    if (!['hash', 'meaning', 'alphabetical'].includes(scenario.routing.scheme)) continue;
    const simulation = await start({ ...scenario, routing: { ...scenario.routing, signatureBits: 0 } });
    const { network, names } = simulation.session.stage.world;
    for (const { step } of steps) {
      await simulation.step(step);
      for (let node = 0; node < network.nodeCount; node++)
        if (network.isAlive(node)) await expectFileToAgree(simulation, names.of(node));
    }
    await simulation.close();
  }
});

test.each(['hash', 'alphabetical', 'meaning'])(
  'under %s, a file lists the cells of places, and gives the links to each',
  async (scheme) => {
    const rows = ['id,node,x,y', 's1,a,0,0', 's2,c,8,1', 's3,c,5,8'];
    const simulation = await start(
      scenarioWith(['a b', 'b c'], rows, { routing: { scheme }, streams: { place: ['x', 'y'], placeLevels: 2 } }),
    );
    await expectFileToAgree(simulation, 'b');
    const read = readPacked((await simulation.packedTable('b')).file);
    // Of 4 × 4 cells, they lie in column and row (0, 0), (3, 0) and (2, 3). A digit is twice a row's bit, plus a column's.
    expect([0, 4 * 1 + 1, 4 * 3 + 2, 7].map((cell) => read.lookUp(0, 'Place', String(cell)))).toEqual([
      ['a'],
      ['c'],
      ['c'],
      [],
    ]);
  },
);

test('the file of a gateway follows the cells of hosts that have moved', async () => {
  const simulation = await start({
    network: { topology: 'three-tier', nodes: 60, sideMetres: 1000 },
    streams: { place: 'node' },
    routing: { preset: 'lean' },
  });
  await simulation.step({ move: { tier: 'device', count: 10, to: { x: 990, y: 10 }, attach: { tier: 'gateway' } } });
  for (const name of ['0', '1', '2', '3', '4']) await expectFileToAgree(simulation, name);
});
