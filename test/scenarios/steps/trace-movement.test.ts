import { createHash } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { run } from '../../../scenarios/index.js';
import { planSweep } from '../../../scenarios/sweep/plan.js';
import { command } from '../../support/command.js';
import { fileWith, folderWith } from '../../support/files.js';

// Two masts, each with a stream: west at 0,0 and east at 100,0. On the globe, at 0° and 1° east on the equator.
const mapWith = (west, east) =>
  `graph [ node [ id "west" ${west} ] node [ id "east" ${east} ] edge [ source "west" target "east" ] ]`;
const [PLANE, GLOBE] = [mapWith('x 0 y 0', 'x 100 y 0'), mapWith('lat 0 lon 0', 'lat 0 lon 1')];
const STREAMS = 'id,node,kind\nw,west,mast\ne,east,mast\n';
const attach = { nodes: ['west', 'east'], within: 60 };
const streams = [{ id: 'front', values: { kind: 'camera' } }];
const cameras = (more = {}) => ({ query: { list: [{ from: 'west', where: { kind: 'camera' }, ...more }] } });

/** Each timestep is its time, and the x of each vehicle. */
function fcd(...timesteps) {
  const listed = (all) => Object.entries(all).map(([id, x]) => `<vehicle id="${id}" x="${x}" y="0"/>`);
  const lines = timesteps.map(([time, all]) => `<timestep time="${time}">${listed(all).join('')}</timestep>\n`);
  return `<fcd-export>\n${lines.join('')}</fcd-export>\n`;
}

// The car drives from west to east at 10 m/s. The van joins at 2.5 s, is away from 6 s, and is back at 8 s.
const TRAFFIC = fcd(
  [0, { car: 0 }],
  [2.5, { car: 25, van: 90 }],
  [4, { car: 40, van: 90 }],
  [6, { car: 60 }],
  [8, { car: 80, van: 10 }],
  [10, { car: 100, van: 10 }],
);
const traffic = (more = {}) => ({ move: { file: fileWith('traffic.xml', TRAFFIC), attach, streams, ...more } });

function scenarioOf(timeline, map = PLANE) {
  return {
    network: { file: fileWith('map.gml', map) },
    streams: { file: fileWith('streams.csv', STREAMS), place: 'node' },
    physical: {},
    timeline,
  };
}

async function play(timeline, { map, workers = 1 } = {}) {
  const out = join(folderWith(), 'out');
  const { result, queries } = await run(scenarioOf(timeline, map), { workers, out, report: false });
  const nodes = JSON.parse(readFileSync(join(out, 'nodes.json'), 'utf8'));
  return { result, steps: result.steps.slice(1), found: queries.map(({ found }) => found.join(' ')), nodes };
}

test.each([
  ['ns-2', '$ns_ at 0 "$node_(7) setdest 100 20 10.198039027185569"\n$node_(7) set X_ 0\n$node_(7) set Y_ 0\n', '7'],
  ['BonnMotion', '0 0 0 10 100 20\n', '0'],
  ['SUMO', fcd([0, { car: 0 }], [10, { car: 100 }]).replace('x="100" y="0"', 'x="100" y="20"'), 'car'],
  ['the ONE', '0 10 0 100 0 20\n0 p1 0 0\n10 p1 100 20\n', 'p1'],
  ['a table', 'time,node,x,y\n0,bus,0,0\n10,bus,100,20\n', 'bus'],
  [
    'GPX',
    `<gpx><trk><name>ship</name><trkseg><trkpt lat="0" lon="0"><time>2026-03-04T08:00:00Z</time></trkpt>
    <trkpt lat="0.2" lon="1"><time>2026-03-04T08:00:10Z</time></trkpt></trkseg></trk></gpx>`,
    'ship',
  ],
])(
  'a mover of %s, gzipped, joins, is between its points after 7.5 s, and has changed masts',
  async (format, text, name) => {
    const [map, scale, within] = format === 'GPX' ? [GLOBE, 0.01, 66_000] : [PLANE, 1, 60];
    const move = { file: fileWith('trace.gz', gzipSync(text)), ms: 7500, attach: { ...attach, within } };
    const { steps, nodes } = await play([{ move }], { map });
    expect(nodes.name).toEqual(['west', 'east', name]);
    expect(nodes.map.x[2]).toBeCloseTo(75 * scale, 6);
    expect(nodes.map.y[2]).toBeCloseTo(15 * scale, 6);
    expect(nodes.map.links).toEqual([
      [0, 1],
      [1, 2],
    ]);
    expect(nodes.map.tracks).toEqual([{ row: 2, x: [0, nodes.map.x[2]], y: [0, nodes.map.y[2]] }]);
    expect(steps[0]).toMatchObject({ handovers: 2, streams: 2 });
  },
);

describe('vehicles with cameras', () => {
  const at = (ms, step) => ({ at: { ms }, ...step });

  test('are found while SUMO lists them, and where they are, on any number of workers', async () => {
    const nearWest = { near: { x: 0, y: 0, distance: 30 } };
    const asking = [2400, 2600, 5500, 6500, 8500].flatMap((ms) => [at(ms, cameras()), at(ms + 50, cameras(nearWest))]);
    const timeline = [{ together: [traffic(), ...asking] }];
    const [one, two] = [await play(timeline), await play(timeline, { workers: 2 })];
    const [car, van, both] = ['car/front', 'van/front', 'car/front van/front'];
    expect(one.found).toEqual([car, car, both, car, both, '', car, '', both, van]);
    // Each takes one mast and then the other.
    expect(one.steps[0]).toMatchObject({ handovers: 4, nodes: 4, links: 3, streams: 4 });
    expect(two.result.fingerprint).toBe(one.result.fingerprint);
  });

  test('can be named by later steps, and one that has left stays down', async () => {
    const add = { list: [{ id: 'spare', node: 'car', values: { kind: 'camera' } }] };
    const { steps, found, nodes } = await play([
      traffic({ seconds: 7 }),
      { restart: { nodes: ['van'] } },
      { add },
      { retire: { streams: ['car/front'] } },
      cameras(),
      { crash: { nodes: ['car'] } },
    ]);
    expect(steps.map((step) => step.nodes)).toEqual([3, 3, 3, 3, 3, 2]);
    expect(steps[1].warnings).toEqual([expect.stringMatching(/"van": .*trace/)]);
    expect(found).toEqual(['spare']);
    expect(nodes.map.failed).toEqual(['car', 'van']);
  });

  test('that a short step never reaches are no nodes', async () => {
    await expect(play([traffic({ seconds: 2 }), { crash: { nodes: ['van'] } }])).rejects.toThrow('unknown node "van"');
  });

  test('that come and go within a tick keep their streams for their return', async () => {
    const file = fileWith(
      'blink.xml',
      fcd([0, {}], [1.0001, { car: 0 }], [1.0002, {}], [1.0003, { van: 0 }], [2, { car: 5 }]),
    );
    expect((await play([traffic({ file }), cameras()])).found).toEqual(['car/front']);
  });

  test('are the same nodes, with the same streams, in each round of a repeat', async () => {
    const { result, steps, found } = await play([{ repeat: { times: 2, steps: [traffic(), cameras()] } }]);
    expect(found).toEqual(['car/front van/front', 'car/front van/front']);
    expect(steps[0]).toMatchObject({ handovers: 8, nodes: 4, streams: 4 });
    expect(result.warnings).toEqual([]);
  });

  test('of a branch are not in the next, nor in what follows', async () => {
    const bus = traffic({ file: fileWith('bus.csv', 'time,node,x,y\n0,bus,0,0\n1,bus,5,0\n') });
    const branches = {
      cars: [traffic(), cameras()],
      bus: [bus, cameras()],
      early: [traffic({ seconds: 2 }), cameras()],
    };
    const { found, nodes } = await play([{ branches }, cameras(), bus, cameras()]);
    expect(found).toEqual(['car/front van/front', 'bus/front', 'car/front', '', 'bus/front']);
    expect(nodes.name).toEqual(['west', 'east', 'bus']);
    expect(nodes.map).toMatchObject({ failed: [], movers: 1, tracks: [{ row: 2, x: [0, 5] }] });
  });

  test('may be named before they appear, and be overtaken by growth', async () => {
    const add = { list: [{ id: 'early', node: 'van', values: { kind: 'camera' } }] };
    const { found, nodes } = await play([
      {
        together: [
          traffic(),
          at(500, { add }),
          at(700, cameras({ from: 'van' })),
          at(1000, { grow: { nodes: 1 } }),
          at(1500, cameras()),
        ],
      },
      cameras(),
    ]);
    expect(found.slice(-2)).toEqual(['car/front', 'car/front early van/front']);
    expect(nodes.name).toEqual(['west', 'east', 'car', 'van', '4']);
  });

  test('that are nodes already move, and get no streams', async () => {
    const file = fileWith('mast.csv', 'time,node,x,y\n0,east,100,0\n2,east,100,50\n');
    const { result, steps, nodes } = await play([{ move: { file, streams } }]);
    expect(result.warnings).toEqual([expect.stringContaining('"east": in the network already')]);
    expect(steps[0]).toMatchObject({ nodes: 2, links: 1, streams: 2 });
    expect(nodes.map.y).toEqual([0, 50]);
  });

  test.each([
    [{ streams: [{ id: 'a', values: { kinds: 'x' } }] }, 'unknown attribute "kinds"'],
    [{ streams: [...streams, ...streams] }, 'the id "car/front" is taken'],
    [{ file: undefined, nodes: ['east'], to: { x: 1, y: 1 } }, 'there is no "file" beside it'],
  ])('are refused with %j', async (more, message) => {
    await expect(play([traffic(more)])).rejects.toThrow(message);
  });
});

describe('the command', () => {
  const folderOf = (trace, timeline) =>
    folderWith({ 'traffic.xml': trace, 'city.json': JSON.stringify(scenarioOf(timeline)) });
  const move = { file: 'traffic.xml', attach, streams };

  test.each([['check'], ['run', '--out', 'out']])('%s refuses a bad trace before any step', async (verb, ...flags) => {
    const folder = folderOf(fcd([2, { car: 0 }], [1, { car: 5 }]), [{ branches: { late: [{ move }] } }]);
    const { status, stderr } = await command(folder, verb, 'city.json', ...flags);
    expect(status).toBe(2);
    expect(stderr.trim()).toMatch(/^\S*traffic\.xml:3: time runs backwards: timestep 1 follows 2$/);
  });

  test('shows handovers, draws tracks, and explains a query only while the trace is as it was', async () => {
    const folder = folderOf(TRAFFIC, [{ move }, cameras()]);
    const { stdout } = await command(folder, 'run', 'city.json', '--out', 'out', '--workers', '1');
    expect(stdout).toMatch(/handovers\n.*\n1 move .* 4\n/);
    expect(readFileSync(join(folder, 'out/charts/map.svg'), 'utf8')).toContain('>track<');
    expect((await command(folder, 'explain', 'out', '1')).stdout).toContain('east -> car');
    writeFileSync(join(folder, 'traffic.xml'), TRAFFIC.replace('x="25"', 'x="26"'));
    expect(await command(folder, 'explain', 'out', '1')).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/traffic\.xml.*changed/),
    });
  });

  test('knows a trace that only a replayed log names: by its digest, in explain and in a sweep', async () => {
    const folder = folderWith({
      'logs/traffic.xml': TRAFFIC,
      'logs/day.jsonl': JSON.stringify({ at: 0, move }),
      'city.json': JSON.stringify(scenarioOf([{ replay: { file: 'logs/day.jsonl' } }, cameras()])),
      'sweep.json': '{"scenario": "city.json"}',
    });
    const sweepKey = async () => (await planSweep(join(folder, 'sweep.json'))).runs[0].key;
    const before = await sweepKey();
    await command(folder, 'run', 'city.json', '--out', 'out', '--workers', '1', '--no-report');
    expect(JSON.parse(readFileSync(join(folder, 'out/result.json'), 'utf8')).inputs.files).toContainEqual({
      name: 'traffic.xml',
      sha256: createHash('sha256').update(TRAFFIC).digest('hex'),
    });
    expect(await sweepKey()).toBe(before);
    writeFileSync(join(folder, 'logs/traffic.xml'), TRAFFIC.replace('x="25"', 'x="26"'));
    expect((await command(folder, 'explain', 'out', '1')).stderr).toMatch(/traffic\.xml.*changed/);
    expect(await sweepKey()).not.toBe(before);
  });
});
