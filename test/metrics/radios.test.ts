import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { lastAnswerSentences, missLines } from '../../metrics/queries/explanation.js';
import { leadersOf } from '../../metrics/results/limits/limits.js';
import { bottleneckSentence } from '../../metrics/results/physical-text.js';
import { report } from '../../scenarios/cli/report-folders.js';
import { run } from '../../scenarios/index.js';
import { explain } from '../../scenarios/session/explain.js';
import { command } from '../support/command.js';
import { fileWith, folderWith } from '../support/files.js';
import { fromA, line, QUERY_BYTES } from '../support/line.js';

/** A query takes 10 ms at this rate. */
const bitsPerSecond = 8 * QUERY_BYTES * 100;
const WIRE = { bitsPerSecond, delayMs: 1 };
const ALOHA = { ...WIRE, access: 'aloha' };
const fromC = { ...fromA, from: 'c' };
const sleeping = (listenMs) => [{ nodes: ['b'], sleep: { everyMs: 200, listenMs } }];

/** The nodes a and c around b, which has the stream. The wait outlasts the silences of the establishment. */
function cell(link, nodes, steps, routing = {}) {
  const network = { file: fileWith('cell.txt', 'a b\nc b'), ticksPerMs: 10 };
  return line('ab', { links: [link], nodes }, [{ wait: { minutes: 1 } }, ...steps], { network, routing });
}

const asking = (list) => [{ query: { list } }];
const tenInASecond = asking(Array.from({ length: 10 }, (_, index) => ({ ...fromA, at: (index + 1) / 10 })));
const clash = asking([
  { ...fromA, at: 0.5 },
  { ...fromC, at: 0.5 },
  { ...fromA, at: 1 },
]);
const lastStepOf = async (scenario) => (await run(scenario, { workers: 1 })).result.steps.at(-1);

async function printed(scenario, verb, ...words) {
  const folder = folderWith({ 's.json': JSON.stringify(scenario) });
  return { folder, stdout: (await command(folder, verb, 's.json', ...words, '--workers', '1')).stdout };
}

describe('results', () => {
  test('two frames at once are two collisions in the middle of the cell, and take the air once', async () => {
    const { physical, measures } = await lastStepOf(cell(ALOHA, [], clash));
    const utilization = expect.closeTo(0.02 / physical.seconds, 9);
    const channel = { node: 'b', channel: 'aloha', limit: 'air', utilization, load: expect.closeTo(0.03, 9), lost: 2 };
    expect(physical).toMatchObject({ bottleneck: channel, mostLoaded: channel, busiestChannels: [channel] });
    expect(measures).toMatchObject({ collisions: 2, retries: 0, lostOnAir: 2, channelUtilization: utilization });
  });

  test.each([
    [1, 'busy'],
    [9, 'busy'],
    [10, 'idle'],
  ])('beside a busy channel, an idle one that has lost %i messages makes the %s one the bottleneck', (lost, node) => {
    const channel = { limit: 'air', channel: 'csma', dropped: 0, collisions: 0 };
    const both = [
      { ...channel, node: 'busy', load: 0.44, lost: 0 },
      { ...channel, node: 'idle', load: 0.001, lost },
    ];
    const kind = {
      offeredTicks: Float64Array.of(440, 1),
      harm: Float64Array.of(0, lost),
      describe: (index) => both[index],
    };
    expect(leadersOf([kind], true).bottleneck.node).toBe(node);
  });

  test('without radios there are no such fields or measures', async () => {
    const { physical, measures } = await lastStepOf(cell(WIRE, [], clash));
    expect(
      Object.keys({ ...physical, ...measures }).filter((key) => /collisions|retries|air|channel/i.test(key)),
    ).toEqual([]);
  });

  test('the terminal and the report name the channel, however light its load', async () => {
    const { folder, stdout } = await printed(cell(ALOHA, [], clash), 'run', '--out', 'out');
    const stored = readFileSync(await report([join(folder, 'out')]), 'utf8');
    for (const text of [stdout, stored]) {
      expect(text).toContain(
        'The bottleneck is channel aloha around node b: the air was busy for 2.0% of 1.01 s, and 2 frames collided. Radios lost 2 messages there.',
      );
      expect(text).not.toContain('strain nothing');
    }
    expect(stored).toContain('Busiest channels');
  });

  test('what a loss alone takes is no strain on the channel', async () => {
    const { physical, queries } = await lastStepOf(cell({ ...ALOHA, loss: 0.5 }, [], tenInASecond));
    expect(queries.lost).toBeGreaterThan(0);
    expect(physical).toMatchObject({ lostOnAir: queries.lost, collisions: 0 });
    expect(bottleneckSentence(physical)).toBeUndefined();
  });

  test("the wait for an acknowledgement adds nothing to a duty cycle's load", async () => {
    const { physical } = await lastStepOf(cell({ ...WIRE, access: 'csma', dutyCycle: 0.05 }, [], tenInASecond));
    // Each takes 200 ms with its silence, after 0.32 ms to listen and turn and 1.12 to back off. The wait is 1.184 more.
    expect(Math.abs(physical.mostLoaded.load - 10 * 0.20144)).toBeLessThan(0.006);
  });

  // In each, a message holds the limit for 200 ms, and ten come in a second.
  test.each([
    [{ ...ALOHA, dutyCycle: 0.05 }, [], { limit: 'dutyCycle', node: 'a' }, 'the duty cycle of node a on channel aloha'],
    [
      { ...WIRE, dutyCycle: 0.05 },
      [],
      { limit: 'dutyCycle', link: ['a', 'b'] },
      'the duty cycle of the link from a to b',
    ],
    [{ ...ALOHA, bitsPerSecond: bitsPerSecond / 20 }, [], { limit: 'air' }, 'channel aloha around node b'],
    [
      WIRE,
      [{ nodes: ['a'], bitsPerSecond: bitsPerSecond / 20 }],
      { limit: 'uplink', node: 'a' },
      'the uplink of node a',
    ],
    [
      ALOHA,
      [{ nodes: ['a'], bitsPerSecond: bitsPerSecond / 20 }],
      { limit: 'uplink', node: 'a' },
      'the uplink of node a',
    ],
    [WIRE, sleeping(5), { limit: 'sleep', link: ['a', 'b'] }, 'the link from a to b, whose receiver sleeps'],
    [ALOHA, sleeping(5), { limit: 'sleep', link: ['a', 'b'] }, 'the link from a to b, whose receiver sleeps'],
  ])('%j with %j is offered twice its limit, and is credited with its drops', async (link, nodes, limit, place) => {
    const out = folderWith();
    const { physical } = (
      await run(cell(link, nodes, tenInASecond), { out, workers: 1, report: false })
    ).result.steps.at(-1);
    expect(physical.bottleneck).toMatchObject({ ...limit, load: expect.closeTo(2, 6) });
    expect(readFileSync(await report([out]), 'utf8')).toContain(`The bottleneck is ${place}: it was offered 2 times`);
    const { queries, physical: full } = await lastStepOf(
      cell({ ...link, queueBytes: 2 * QUERY_BYTES }, nodes, tenInASecond),
    );
    expect(queries.dropped).toBeGreaterThan(0);
    expect(full.bottleneck).toMatchObject({ ...limit, dropped: queries.dropped });
  });

  test('a sleeper that listens for 25 ms takes three messages of 10 ms in each period', async () => {
    const { physical } = await lastStepOf(cell(ALOHA, sleeping(25), asking(Array(300).fill(fromA))));
    expect(Math.abs(physical.seconds - 100 * 0.2)).toBeLessThan(0.25);
    expect(physical.bottleneck).toMatchObject({
      limit: 'sleep',
      load: expect.closeTo((100 * 0.2) / physical.seconds, 6),
    });
  });
});

// No queue has a limit and recall is not asked for, so only saturation can fail a rate.
test.each([
  ['air', ALOHA, [], 100],
  ['dutyCycle', { ...ALOHA, dutyCycle: 0.1 }, [], 20],
  ['uplink', WIRE, [{ nodes: ['a'], bitsPerSecond: bitsPerSecond / 4 }], 50],
  ['sleep', WIRE, sleeping(5), 10],
])('capacity finds the rate at which two askers in turn saturate the %s', async (limit, link, nodes, rate) => {
  const { capacity } = await lastStepOf(
    cell(link, nodes, [{ capacity: { list: [fromA, fromC], seconds: 10, recall: 0 } }]),
  );
  expect(capacity).toMatchObject({ verdict: 'found', bottleneck: { limit } });
  expect(capacity.perSecond).toBeLessThan(rate);
  expect(capacity.perSecond).toBeGreaterThan(0.97 * rate);
});

describe('explain and trace', () => {
  async function explained(scenario, choice) {
    const out = folderWith();
    await run(scenario, { out, report: false, workers: 1 });
    return explain(out, choice, { workers: 1 });
  }

  test('tell of a query that collided', async () => {
    const { hops, missed } = await explained(cell(ALOHA, [], clash), 1);
    expect(hops).toMatchObject([{ fate: 'lost', collisions: 1, retries: 0 }]);
    expect(missLines(missed)).toEqual([
      'missed 1 matching stream: s, since the query collided with another frame on a -> b',
    ]);
  });

  test('tell of a reply that collided', async () => {
    // The reply to a leaves b after 11 ms, while c is sending.
    const list = [
      { ...fromA, at: 1 },
      { ...fromC, at: 1.0105 },
    ];
    const { missed } = await explained(cell(ALOHA, [], asking(list), { replies: 'retrace' }), 1);
    expect(missed).toMatchObject([{ cause: 'replyLost', radio: { link: ['b', 'a'], access: 'aloha', collisions: 1 } }]);
  });

  test('tell of a radio that gave up, since hidden senders outlast all backoffs', async () => {
    const hidden = { ...WIRE, bitsPerSecond: bitsPerSecond / 10, access: 'csma', hearHops: 1, capture: false };
    const { missed } = await explained(cell(hidden, [], asking([fromA, fromC])), 1);
    expect(missLines(missed)[0]).toContain(
      'the radio gave up on the query on a -> b, after 4 collisions and 3 retries',
    );
  });

  test('do not blame the radio for a cut', async () => {
    const together = [...asking([fromA]), { at: { ms: 5 }, cut: { links: [['a', 'b']] } }];
    const { missed } = await explained(cell({ ...WIRE, access: 'csma' }, [], [{ together }]), 1);
    expect(missLines(missed)).toEqual(['missed 1 matching stream: s, since the query was lost on a -> b']);
  });

  test('tell of the duty cycle behind a wait', async () => {
    const slowest = await explained(cell({ ...ALOHA, dutyCycle: 0.05 }, [], asking([fromA, fromA])), 'slowest');
    expect(slowest.hops).toMatchObject([{ waitedMs: 200, dutyCycle: 0.05 }]);
    expect(lastAnswerSentences(slowest)[1]).toContain(
      'waited for 200 ms and took 10 ms to send. On that link: a duty cycle of 5%.',
    );
  });

  test.each([WIRE, ALOHA])('tell the wait for a sleeper from that behind another message, on %j', async (link) => {
    const [{ waitedMs, asleepMs }] = (await explained(cell(link, sleeping(1), asking([fromA, fromA])), 2)).hops;
    expect(waitedMs - asleepMs).toBeCloseTo(200, 3);
  });

  test('trace prints it beside the hop', async () => {
    const { stdout } = await printed(
      cell({ ...ALOHA, dutyCycle: 0.05 }, sleeping(1), []),
      'trace',
      JSON.stringify(fromA),
    );
    expect(stdout).toMatch(/a -> b .* found s {2}\(a duty cycle of 5%, [\d.]+ ms until the receiver first woke\)/);
  });
});
