import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { run, Simulation } from '../../../scenarios/index.js';
import { command } from '../../support/command.js';
import { effort, SLOW, testEach } from '../../support/effort.js';
import { fileWith, folderWith, ROOT } from '../../support/files.js';
import { scenarioOf } from '../../support/model.js';

async function start(scenario) {
  const simulation = await Simulation.start(scenario, { workers: 1 });
  onTestFinished(() => simulation.close());
  return simulation;
}

const stepsOf = async (scenario) => (await run(scenario, { workers: 1 })).result.steps;
const mesh = { network: { nodes: 300 } };

/** A ring of six, with a stream on each node. Its tree leaves out the link between 3 and 4. */
function ring(routing = {}) {
  const nodes = ['0', '1', '2', '3', '4', '5'];
  const links = nodes.map((node, index) => [node, nodes[(index + 1) % 6]]);
  const rows = nodes.map((node) => ({ id: `s${node}`, node, kind: 'co', place: `p${node}` }));
  return { ...scenarioOf({ nodes: 6, links, rows, queries: [] }, routing), timeline: [] };
}

async function found(simulation, from, where = { kind: 'co' }) {
  await simulation.query({ list: [{ from, where }] });
  return simulation.queries().at(-1).found.join(' ');
}

test('a crash is repaired over the link that remains, and a restart brings the streams back', async () => {
  const simulation = await start(ring());
  expect(await simulation.crash({ nodes: ['1'] })).toMatchObject({ nodes: 5, links: 4, streams: 5, targets: ['1'] });
  expect([await found(simulation, '2'), await found(simulation, '1')]).toEqual(['s0 s2 s3 s4 s5', '']);
  expect(simulation.result().steps.at(-1).queries.recall).toBeNull();
  await simulation.restart();
  expect(await found(simulation, '1')).toBe('s0 s1 s2 s3 s4 s5');
});

test('without repair the damage shows, until the link returns or the network is reestablished', async () => {
  const simulation = await start(ring({ repair: false }));
  const links = [['1', '0']];
  expect((await simulation.cut({ links })).cost.messages).toBe(0);
  expect(await found(simulation, '2')).toBe('s1 s2 s3');
  expect(simulation.result().steps.at(-1).queries.recall).toBe(0.5);
  await simulation.mend({ links });
  expect(await found(simulation, '2')).toBe('s0 s1 s2 s3 s4 s5');
  await simulation.crash({ nodes: ['5'] });
  expect(await found(simulation, '0')).toBe('s0 s1 s2 s3');
  await simulation.reestablish();
  expect(await found(simulation, '0')).toBe('s0 s1 s2 s3 s4');
});

test('healing leaves cut links cut', async () => {
  const simulation = await start(ring());
  await simulation.cut({ links: [['0', '1']] });
  expect(await simulation.partition({ around: '0', radius: 0 })).toMatchObject({ parts: 2, links: 4, targets: ['0'] });
  expect(await simulation.heal()).toMatchObject({ parts: 1, links: 5 });
});

test('new values replace old ones, and a retired stream is not found', async () => {
  const simulation = await start(ring());
  await simulation.update({ streams: ['s3'], values: { kind: ['o3', 'new'], place: null } });
  await simulation.retire({ streams: ['s4'] });
  const answers = [];
  for (const where of [{ kind: 'co' }, { kind: 'new' }, { place: 'p3' }])
    answers.push(await found(simulation, '0', where));
  expect(answers).toEqual(['s0 s1 s2 s5', 's3', '']);
  expect(await simulation.update({ fraction: 1, redraw: ['place'] })).toMatchObject({
    streams: 5,
    changed: { streams: 5 },
  });
});

test('delays stretch time, not hops', async () => {
  const simulation = await start(ring());
  const before = await simulation.delay({ ticks: 10 });
  const after = await simulation.query({ list: [{ from: '0', where: { place: 'p3' } }] });
  // A tick to ask, three hops, and a tick for the reply.
  expect([after.tick - before.tick, after.queries.latency.max]).toEqual([32, 3]);
});

test('lost advertisements are sent again and counted; lost queries are not', async () => {
  const query = { query: { count: 200 } };
  const steps = await stepsOf({
    ...mesh,
    timeline: [{ loss: { probability: 0.2 } }, { reestablish: {} }, query, { loss: { probability: 0 } }, query],
  });
  expect(steps[2].cost.resentMessages / steps[2].cost.messages).toBeCloseTo(0.2, 1);
  expect(steps[3]).toMatchObject({ cost: { resentMessages: 0 } });
  expect(steps[3].queries.recall).toBeLessThan(0.5);
  expect(steps[3].queries.misledBy.cutShort).toBeGreaterThan(0);
  expect(steps[5].queries.recall).toBe(1);
});

test.each([
  {},
  { scheme: effort('hash', 'meaning'), budget: 100, masterBits: 0 },
  { scheme: 'alphabetical' },
  { advertHops: 99 },
])('queries asked during a reestablishment have recall 1 under %j', async (routing) => {
  const together = [{ query: { count: 600, overTicks: effort(60, 150) } }, { at: 5, reestablish: {} }];
  const timeline = [
    { grow: { nodes: 100, streams: effort(400, 1500) } },
    { delay: { ticks: 3, fraction: 0.3 } },
    { together },
  ];
  const step = (await stepsOf({ network: { nodes: effort(100, 300) }, routing, timeline }))[3];
  expect(step).toMatchObject({
    epoch: 1,
    queries: { count: 600, recall: 1 },
    reestablishments: [{ trigger: 'hand', leaders: ['0'] }],
  });
  expect(step.reestablishments[0].cost.messages).toBe(step.cost.messages);
  expect(step.members.map(({ kind, at }) => [kind, at])).toEqual([
    ['query', 0],
    ['reestablish', 5],
  ]);
});

test('after streams retire, a reestablishment lowers misled', async () => {
  const query = { query: { count: 1000 } };
  const steps = await stepsOf({
    ...mesh,
    timeline: [{ retire: { fraction: 0.6 } }, query, { reestablish: {} }, query],
  });
  expect(steps[4].queries.misled).toBeLessThan(0.7 * steps[2].queries.misled);
});

testEach(
  [
    ['hash', 'newDescriptors', 500],
    ['hash', 'density', 0.5],
    ['alphabetical', 'density', 1.5],
  ],
  [
    ['meaning', 'clusterFill', 3],
    ['meaning', 'clusterDistance', 0.01],
  ],
)('under %s, %s fires once it is above %d', async (scheme, trigger, threshold) => {
  const timeline = [
    { add: { count: trigger === 'clusterDistance' ? 0 : 5 } },
    { grow: { nodes: 100, streams: 2000 } },
    { query: { count: 100 } },
  ];
  const steps = await stepsOf({
    ...mesh,
    routing: { scheme, clusterSize: 20 },
    triggers: { [trigger]: threshold },
    timeline,
  });
  expect(steps[1].reestablishments).toBeUndefined();
  expect(steps[2].reestablishments).toMatchObject([{ trigger, epoch: 1 }]);
  expect(steps[2].reestablishments[0].pressure[trigger]).toBeGreaterThan(threshold);
  expect(steps[3]).toMatchObject({ pressure: { newDescriptors: 0 }, queries: { recall: 1 } });
});

test('many super-peers that ask at once get one reestablishment', async () => {
  for (let seed = 1; seed <= effort(3, 10); seed++) {
    const timeline = [{ add: { count: 2000 } }];
    const steps = await stepsOf({
      seed,
      ...mesh,
      routing: { clusterSize: 3 },
      triggers: { newDescriptors: 1 },
      timeline,
    });
    expect(steps[1].reestablishments).toHaveLength(1);
  }
});

test('a period outlives the root that was timing it', async () => {
  const timeline = [{ crash: { role: 'root' } }, { wait: { months: 13 } }];
  const steps = await stepsOf({ ...mesh, triggers: { period: { months: 6 } }, timeline });
  expect(steps[2].reestablishments.map(({ trigger, years }) => [trigger, years])).toEqual([
    ['period', 0.5],
    ['period', 1],
  ]);
});

test('lost super-peers are replaced', async () => {
  const steps = await stepsOf({
    network: { nodes: 1000 },
    routing: { clusterSize: 50 },
    timeline: [{ crash: { role: 'superPeers' } }],
  });
  // Every cluster but the root's has at least 50 nodes.
  for (const { superPeers, parts } of steps) expect(superPeers - parts).toBeLessThanOrEqual(20);
  expect(steps[1].targets).toHaveLength(steps[0].superPeers);
  expect(steps[1].superPeers - steps[1].parts).toBeGreaterThan(5);
});

test('growth at a rate compounds, and is sampled at each interval and at the end', async () => {
  const grow = { rate: 0.21, years: 1.5, everyMonths: 12, queries: 50 };
  const [, step] = await stepsOf({ network: { nodes: 100 }, streams: { count: 1000 }, timeline: [{ grow }] });
  expect(step.samples.map(({ months, nodes, streams }) => [months, nodes, streams])).toEqual([
    [12, 121, 1210],
    [18, 133, 1331],
  ]);
  expect(step.queries).toMatchObject({ count: 100, recall: 1 });
});

test('streams can come from a second file or from the generator, with new attributes', async () => {
  const file = fileWith('more.csv', 'id,colour\nx,red\ny,red\n');
  const list = [{ from: '7', where: { colour: 'red' } }];
  const timeline = [
    { grow: { nodes: 2, streams: 1, file } },
    { add: { count: 1, file, nodes: ['3'] } },
    { grow: { streams: 9, synthetic: true } },
    { query: { list } },
  ];
  const { result, queries } = await run({ ...ring(), timeline });
  expect([result.steps[4].streams, queries[0].found]).toEqual([17, ['x', 'y']]);
});

test('under routes: paper, a node that joins takes its table from its neighbour', async () => {
  const simulation = await start(ring({ routes: 'paper' }));
  await simulation.grow({ nodes: 1 });
  expect(await found(simulation, '6', { place: 'p3' })).toBe('s3');
});

test.each([
  [{ crash: { nodes: ['6'] } }, 'unknown node "6"'],
  [{ cut: { links: [['0', '3']] } }, 'there is no link between "0" and "3"'],
  [{ retire: { streams: ['s9'] } }, 'unknown stream "s9"'],
  [{ grow: { streams: 1 } }, /needs 1 more streams, and .* has 0 rows left/],
  [{ grow: { rate: 0.1 } }, 'needs "nodes" or "streams", or else "rate" and "years"'],
  [{ crash: {} }, 'needs a target'],
  [{ crash: { region: 7 } }, 'unknown region 7'],
  [{ expect: { recall: { min: 1 } } }, 'no step before this one asks any'],
  [{ repeat: { times: 2, steps: [{ crash: { node: ['1'] } }] } }, 'Did you mean "nodes"?'],
  [{ crash: { count: 1 }, heal: {} }, 'cannot be used together'],
])('%j is refused before the run starts', async (step, message) => {
  const started = [];
  await expect(run({ ...ring(), timeline: [step] }, { onStep: (one) => started.push(one) })).rejects.toThrow(message);
  expect(started).toEqual([]);
});

test('a budget that growth would break is refused before the first step', async () => {
  const started = [];
  const scenario = { network: { nodes: 10 }, routing: { budget: 400 }, timeline: [{ grow: { streams: 5000 } }] };
  await expect(run(scenario, { onStep: (one) => started.push(one) })).rejects.toThrow('cannot be met');
  expect(started).toEqual([]);
});

test('an event that changes nothing is a warning, and a script goes on after a refused step', async () => {
  const simulation = await start(ring());
  await expect(simulation.crash({ nodes: ['nobody'] })).rejects.toThrow('unknown node');
  expect((await simulation.crash({ nodes: ['2'] })).warnings).toBeUndefined();
  expect((await simulation.crash({ nodes: ['2'] })).warnings).toEqual(['"2": crashed already']);
  for (const step of [{ heal: {} }, { mend: {} }, { restart: { nodes: ['0'] } }, { loss: { probability: 0 } }]) {
    expect((await simulation.step(step)).warnings).toHaveLength(1);
  }
});

test("a script's result holds a scenario that repeats it", async () => {
  const simulation = await start(mesh);
  await Promise.all([
    simulation.grow({ nodes: 20, streams: 50 }),
    simulation.churn({ ticks: 3000 }),
    simulation.query({ count: 50 }),
  ]);
  const { scenario, fingerprint } = simulation.result();
  expect((await run(JSON.parse(JSON.stringify(scenario)))).result.fingerprint).toBe(fingerprint);
});

test('an expectation that fails exits with 1, after the whole run is saved', async () => {
  const folder = folderWith({
    's.yaml': 'network: {nodes: 9}\ntimeline:\n  - expect: {nodes: {max: 8}}\n  - query: {count: 1}',
  });
  const { status, stderr, stdout } = await command(folder, 'run', 's.yaml');
  expect(stderr).toContain('s.yaml:3:14: expected nodes to be at most 8, and it is 9');
  expect(stdout).toContain('2 query');
  expect(status).toBe(1);
});

test('the example day runs at a small size', async () => {
  const set = [
    'streams.count=300',
    'timeline.0.together.0.query.perSecond=[0.002,0.01]',
    'timeline.0.together.1.update.perSecond=0.001',
  ];
  const { result } = await run(join(ROOT, 'scenarios/examples/day.yaml'), { set });
  expect(result.failures).toEqual([]);
  // Ten outages end, and one does not.
  expect(result.steps[1]).toMatchObject({ nodes: 1999, physical: { seconds: expect.closeTo(86_400, -1) } });
  expect(result.steps[1].members[2].changed).toEqual({ nodes: 21, links: 0 });
});

test.each(['discovery', 'growth', 'five-years', 'regional-outage', 'partition', 'root-loss'])(
  'the example %s runs at a small size',
  async (name) => {
    const smaller = ['triggers.newDescriptors=100', 'timeline.0.grow.queries=50', 'timeline.2.branches.calm=[]'];
    const set = [`network.nodes=${effort(150, 300)}`, 'streams.count=1000', ...(name === 'growth' ? smaller : [])];
    const { result } = await run(join(ROOT, `scenarios/examples/${name}.yaml`), { set });
    expect(result.failures).toEqual([]);
    expect(result.steps.findLast(({ queries }) => queries).queries.recall).toBe(1);
  },
);

test('the example ambulance finds all that match in its file, and then five of them for fewer messages', async () => {
  const matching = readFileSync(join(ROOT, 'scenarios/examples/ambulance.csv'), 'utf8')
    .split('\n')
    .map((line) => line.split(','))
    .filter((row) => row[1] === 'gps' && ['ambulance', 'car'].includes(row[2]) && row[6] >= 600 && row[6] <= 1400);
  const { result, queries } = await run(join(ROOT, 'scenarios/examples/ambulance.yaml'));
  expect(result.failures).toEqual([]);
  expect(queries.map(({ found }) => found.length)).toEqual([matching.length, 5, 5]);
  expect(queries[1].traffic).toBeLessThan(queries[0].traffic / 4);
});

test('the example hit-and-run keeps its recall while 300 vehicles change gateways', async () => {
  const set = ['timeline.0.together.0.move.minutes=1', 'timeline.0.together.1.query.minutes=1'];
  const { result } = await run(join(ROOT, 'scenarios/examples/hit-and-run.yaml'), { set });
  expect(result.failures).toEqual([]);
  expect(result.steps[1].members[0].changed.nodes).toBe(300);
  expect(result.steps[1].measures.handovers).toBeGreaterThan(100);
});

test('the example script reacts to its results', SLOW, () => {
  const output = execFileSync(process.execPath, [join(ROOT, 'scenarios/examples/react.mjs'), '100'], {
    encoding: 'utf8',
  });
  expect(output).toMatch(/round 1.*reestablished.*round 6/s);
});

test('a node with no link that crashes is not counted, though a target was chosen by role in the same tick', async () => {
  const network = { file: fileWith('map.txt', 'a b\nc c') };
  const together = [{ crash: { nodes: ['c'] } }, { loss: { role: 'root', probability: 0 } }];
  const { result } = await run({ network, timeline: [{ together }] }, { workers: 1 });
  expect(result.steps[1]).toMatchObject({ nodes: 2, roots: ['a'], superPeers: 1 });
});
