import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import Papa from 'papaparse';
import { describe, expect, test } from 'vitest';
import { run, Simulation, sweep } from '../../../scenarios/index.js';
import { command } from '../../support/command.js';
import { SLOW } from '../../support/effort.js';
import { fileWith, folderWith } from '../../support/files.js';
import { fromA, line, QUERY_BYTES, runLine } from '../../support/line.js';

const small = { network: { nodes: 200 } };
const ask = { query: { count: 50 } };
const stepsOf = async (scenario) => (await run(scenario, { workers: 1 })).result.steps;

/** A ring a-b-c-d, with a tail c-e-f. Each node has one stream, but f has three. */
const ringWithTail = {
  network: { file: fileWith('map.txt', 'a b\nb c\nc d\nd a\nc e\ne f') },
  streams: {
    file: fileWith(
      'streams.csv',
      `id,node,kind\n${[...'abcdefff'].map((node, id) => `${id},${node},k${id % 3}`).join('\n')}`,
    ),
  },
};

describe('branches', () => {
  test.each([{ scheme: 'hash' }, { scheme: 'alphabetical', trees: 3, signatureBits: 8 }, { scheme: 'pskey' }])(
    'grow as runs of their own do, and so does the timeline after them, under %o',
    async (routing) => {
      const scenario = { ...small, routing, triggers: routing.scheme === 'pskey' ? {} : { newDescriptors: 300 } };
      const grow = (nodes) => [{ grow: { nodes, streams: 3 * nodes } }, ask];
      const branches = { little: grow(10), much: grow(90) };
      const [, , branching, ...after] = await stepsOf({ ...scenario, timeline: [ask, { branches }, ...grow(40)] });
      const alone = async (steps) => (await stepsOf({ ...scenario, timeline: [ask, ...steps] })).slice(2);
      expect(branching.branches).toEqual([
        { name: 'little', steps: await alone(branches.little) },
        { name: 'much', steps: await alone(branches.much) },
      ]);
      expect(after).toEqual(await alone(grow(40)));
    },
  );

  test('draw the queries of a run of their own after an update, as a script does', async () => {
    const [update, add] = [{ update: { fraction: 0.5, redraw: ['unit'] } }, { add: { count: 300 } }];
    const [, , , expected] = await stepsOf({ ...small, timeline: [update, add, ask] });
    const simulation = await Simulation.start({ ...small, timeline: [update] }, { workers: 1 });
    const { branches } = await simulation.branches({ only: [add, ask] });
    await simulation.step(add);
    expect([branches[0].steps[1], await simulation.step(ask)]).toEqual([expected, expected]);
    await simulation.close();
  });

  test.each([{}, { scheme: 'custom', module: 'scenarios/examples/bloom.mjs' }])(
    'work between the rounds of repeat, under %o',
    async (routing) => {
      const scenario = { network: { nodes: 60, topology: 'tree' }, routing };
      const crash = { crash: { count: 2 } };
      const rounds = async (steps) => (await stepsOf({ ...scenario, timeline: [{ repeat: { times: 2, steps } }] }))[1];
      const whole = await rounds([crash, { branches: { worse: [crash, ask] } }, ask]);
      const plain = await rounds([crash, ask]);
      expect({ ...whole, steps: whole.steps.filter(({ kind }) => kind !== 'branches') }).toEqual(plain);
      expect(whole.steps[4].branches[0].steps[1].nodes).toBe(60 - 6);
    },
  );

  test('have expectations of their own, and leave those of the timeline to the step before them', async () => {
    const branches = { lossy: [{ loss: { probability: 0.5 } }, ask, { expect: { recall: { min: 1 } } }] };
    const timeline = [
      ask,
      { crash: { count: 3 } },
      { branches },
      { expect: { recall: { min: 1 }, messages: { min: 1 } } },
    ];
    const { result } = await run({ ...small, timeline }, { workers: 1 });
    expect(result.failures).toEqual([
      expect.stringMatching(/^in the branch "lossy": .*expected recall to be at least 1/),
    ]);
  });

  test.each([
    [{ together: [{ repeat: { times: 1, steps: [{ branches: { a: [] } }] } }] }, /cannot be inside "together"/],
    [{ together: [{ failEach: {} }] }, /cannot be inside "together"/],
    [{ branches: {} }, /needs from 1 to 10000 names/],
    [{ branches: { 'a/b': [] } }, /needs another name/],
    [{ branches: [ask] }, /must be a mapping/],
    [{ branches: { a: [{ grow: { nodes: 5 } }], b: [{ crash: { nodes: ['201'] } }] } }, /unknown node "201"/],
    [
      { branches: { a: [{ grow: { streams: 1, file: fileWith('more.csv', 'colour\nred') } }] } },
      /cannot bring new attributes/,
    ],
    [{ capacity: {} }, /needs real time/],
    [{ failEach: { each: 'node', links: [['0', '1']] } }, /cannot be used together/],
    [{ expect: { worstRecall: { min: 1 } } }, /a measure of failEach/],
  ])('%j is refused before the run', async (step, reason) => {
    const onStep = () => expect.unreachable();
    await expect(run({ ...small, timeline: [step] }, { workers: 1, onStep })).rejects.toThrow(reason);
  });

  test('are saved, shown and swept, whatever their names', SLOW, async () => {
    const scenario = {
      ...small,
      timeline: [{ branches: { where: [{ query: { file: 'q.jsonl' } }], '<b>=x': [{ crash: { count: 9 } }, ask] } }],
    };
    const folder = folderWith({
      's.json': JSON.stringify(scenario),
      'q.jsonl': '{"from": "1", "where": {"since": 2025}}',
      'sweep.json': JSON.stringify({ scenario: 's.json', grid: { 'routing.masterBits': [0, 8] } }),
    });
    const { stdout, status } = await command(
      '.',
      'run',
      join(folder, 's.json'),
      '--out',
      join(folder, 'out'),
      '--no-report',
    );
    expect([status, stdout]).toEqual([0, expect.stringMatching(/live nodes +200 +191 \(-9\)/)]);
    const lines = readFileSync(join(folder, 'out/queries.jsonl'), 'utf8').trim().split('\n');
    expect(lines.map((text) => JSON.parse(text).branch)).toEqual(['where', ...Array(50).fill('<b>=x')]);
    expect((await command(folder, 'report', 'out')).status).toBe(0);
    const page = readFileSync(join(folder, 'out/report.html'), 'utf8');
    expect([page.includes('191 (-9)'), page.includes('<b>=x')]).toEqual([true, false]);
    await sweep(join(folder, 'sweep.json'), { out: join(folder, 'swept'), jobs: 1 });
    const { data } = Papa.parse(readFileSync(join(folder, 'swept/runs.csv'), 'utf8'), { header: true });
    expect(data.filter(({ step }) => step === '1_<b>=x_2').map(({ nodes }) => nodes)).toEqual(['191', '191']);
    expect(readFileSync(join(folder, 'swept/report.html'), 'utf8')).toContain('Branches of step 1');
  });
});

describe('failEach', () => {
  const query = { count: 40, overTicks: 10 };

  test.each(['node', 'link'])('equals failing each %s by hand', async (each) => {
    const [start, { ranking, branches }] = await stepsOf({
      ...ringWithTail,
      timeline: [{ failEach: { each, query } }],
    });
    expect(ranking).toHaveLength(6);
    for (const { target, recall, cost, ticks } of ranking) {
      const failure = each === 'node' ? { crash: { nodes: [target] } } : { cut: { links: [target] } };
      const [, byHand] = await stepsOf({ ...ringWithTail, timeline: [{ together: [failure, { query }] }] });
      expect([recall, cost, ticks]).toEqual([byHand.queries.recall, byHand.cost, byHand.tick - start.tick]);
      expect(branches.find(({ name }) => name === [target].flat().join(' - ')).steps).toEqual([byHand]);
    }
    const recalls = ranking.map(({ recall }) => recall);
    expect(recalls).toEqual(recalls.toSorted((one, other) => one - other));
    expect(recalls[0]).toBeLessThan(1);
  });

  test('counts the streams that the largest piece loses', async () => {
    const timeline = [
      { failEach: { query } },
      { failEach: { each: 'link', query } },
      { expect: { mostCutOff: { max: 3 } } },
    ];
    const [, nodes, links, { expectations }] = await stepsOf({ ...ringWithTail, timeline });
    const cutOff = ({ ranking }) =>
      Object.fromEntries(ranking.map((one) => [[one.target].flat().join(''), one.streamsCutOff]));
    expect(cutOff(nodes)).toEqual({ a: 1, b: 1, c: 5, d: 1, e: 4, f: 3 });
    expect(cutOff(links)).toEqual({ ab: 0, ad: 0, bc: 0, cd: 0, ce: 4, ef: 3 });
    expect(expectations).toMatchObject([{ actual: 4, met: false }]);
  });

  test('chooses at random without shifting later events', async () => {
    const crash = { crash: { count: 3 } };
    const [, { ranking }, after] = await stepsOf({ ...small, timeline: [{ failEach: { count: 2, query } }, crash] });
    expect(ranking).toHaveLength(2);
    expect(after).toEqual((await stepsOf({ ...small, timeline: [crash] }))[1]);
  });
});

describe('capacity', () => {
  const bitsFor = (perSecond) => 8 * QUERY_BYTES * perSecond;
  const search = async (physical, options) =>
    (await runLine('ab', physical, [{ capacity: { list: [fromA], ...options } }])).last;

  // A full queue of a server that does `rate` a second passes rate ÷ load of the queries.
  test.each([
    [{ links: [{ bitsPerSecond: bitsFor(250), queueBytes: 60 * QUERY_BYTES }] }, 250, { link: ['a', 'b'] }],
    [{ nodes: [{ nodes: ['b'], messagesPerSecond: 400, queueMessages: 60 }] }, 400, { node: 'b' }],
  ])('finds the limit of %j within 5%', async (physical, rate, bottleneck) => {
    const { capacity, warnings } = await search(physical, { recall: 0.99, seconds: 30 });
    expect(Math.abs(capacity.perSecond / (rate / 0.99) - 1)).toBeLessThan(0.05);
    expect([capacity, warnings]).toMatchObject([{ verdict: 'found', bottleneck }, undefined]);
  });

  // M/D/1: at a load of 0.6 the mean wait is 0.75 of the 40 ms of sending. The way there and back adds 2 ms.
  test('finds the rate at which a queue without a limit makes replies too slow', async () => {
    const { capacity } = await search(
      { links: [{ bitsPerSecond: bitsFor(25) }] },
      { lastMs: { mean: 72.5 }, seconds: 600 },
    );
    expect(Math.abs(capacity.perSecond / 15 - 1)).toBeLessThan(0.05);
  });

  test('says so when even the lowest rate fails', async () => {
    const { capacity, warnings } = await search({ links: [{ delayMs: 100 }] }, { lastMs: { p99: 150 } });
    expect(capacity).toMatchObject({ perSecond: null, verdict: 'lowestFails' });
    expect(warnings).toEqual([
      expect.stringMatching(/^Even the lowest rate fails: at 0.5 queries a second replies are too slow/),
    ]);
  });

  test('says so when no rate fails, and fails one at which queries only wait', async () => {
    const free = await search({}, { maxPerSecond: 50 });
    expect(free.capacity).toMatchObject({ perSecond: 50, verdict: 'noneFails', bottleneck: null });
    expect(free.warnings).toEqual([
      expect.stringMatching(/^No rate fails: the highest that was tried, 50 queries a second/),
    ]);
    const waiting = await search({ links: [{ bitsPerSecond: bitsFor(20) }] }, { maxPerSecond: 80 });
    expect(waiting.capacity.perSecond).toBeLessThan(20);
  });

  test('takes an overload as a failure, and the timeline goes on as before', SLOW, async () => {
    const physical = { links: [{ bitsPerSecond: bitsFor(100) }] };
    const later = { query: { list: [fromA], perSecond: 50, seconds: 2 } };
    const flood = { list: [fromA], ms: 210, minPerSecond: 1e6, maxPerSecond: 1e6 };
    const { steps } = await runLine('ab', physical, [{ capacity: flood }, later]);
    expect(steps[1].capacity.tried).toMatchObject([{ missed: ['overload'] }]);
    expect(steps[2]).toEqual((await runLine('ab', physical, [later])).last);
  });
});

describe('checkpoints', () => {
  test('do not copy the queries that have ended', async () => {
    const simulation = await Simulation.start({ network: { nodes: 10 } }, { workers: 1 });
    const { copier } = simulation.session.checkpoints;
    await simulation.query({ count: 1000 });
    const before = await copier.mostBytes();
    await simulation.query({ count: 20_000 });
    // Less than a word for each.
    expect((await copier.mostBytes()) - before).toBeLessThan(4 * 20_000);
    await simulation.close();
  });

  test('one that is released, or of another simulation, is refused', async () => {
    const [one, other] = [await Simulation.start(small, { workers: 1 }), await Simulation.start(small, { workers: 1 })];
    const checkpoint = await one.checkpoint();
    expect(checkpoint.tick).toBe(one.result().steps[0].tick);
    await expect(other.restore(checkpoint)).rejects.toThrow(/not of this simulation/);
    await checkpoint.release();
    await checkpoint.release();
    await expect(one.restore(checkpoint)).rejects.toThrow(/has been released/);
    await Promise.all([one.close(), other.close()]);
  });

  test('one that may not fit is refused, and the simulation goes on', async () => {
    const simulation = await Simulation.start(line('ab', undefined, []), { workers: 1 });
    // The watch on memory has a limit of its own, so this one stops nothing else.
    simulation.session.checkpoints.options.memoryBytes = 1;
    await expect(simulation.checkpoint()).rejects.toThrow(/no room for a checkpoint: it may take/);
    expect((await simulation.query({ list: [fromA] })).queries.recall).toBe(1);
    await simulation.close();
  });
});
