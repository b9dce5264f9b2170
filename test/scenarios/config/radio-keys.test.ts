import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { ActorSystem, run } from '../../../scenarios/index.js';
import { command } from '../../support/command.js';
import { fileWith, folderWith, ROOT } from '../../support/files.js';
import { fromA, runLine } from '../../support/line.js';

const links = (...rules) => ({ links: rules });
const nodes = (...rules) => ({ nodes: rules });
const module = join(ROOT, 'scenarios/examples/tokens.mjs');
const refusalOf = (physical) => {
  const file = fileWith('bad.yaml', `network: {nodes: 3}\nphysical: ${JSON.stringify(physical)}`);
  return run(file, { workers: 1 }).then(
    () => 'it ran',
    ({ message }) => message,
  );
};
const systemWith = (physical) => () => new ActorSystem({ module, nodes: 2, links: [[0, 1]], physical, workers: 1 });

test.each([
  [links({ channel: 11 }), '"physical.links.0.channel" is only for radio links'],
  [links({ preset: 'lora', hearHops: 1 }), '"physical.links.0.hearHops" is only for radio links'],
  [links({ access: 'aloha' }, { preset: 'wifi', capture: true }), '"physical.links.1.capture" is only for radio links'],
  [links({ spreadingFactor: 7, bitsPerSecond: 5470 }), '0.bitsPerSecond" follows from spreadingFactor'],
  [links({ spreadingFactor: 6 }), 'spreadingFactor" must be at least 7, not 6'],
  [links({ dutyCycle: 0 }), 'dutyCycle" must be at least 0.000001, not 0'],
  [links({ loss: 1 }), 'loss" must be at most 0.99, not 1'],
  [nodes({ batteryMah: 2500 }), 'batteryMah" needs volts beside it'],
  [nodes({ volts: 3 }), 'volts" needs batteryMah beside it'],
  [nodes({ batteryMah: 2500, volts: 3, batteryJoules: 9 }), 'batteryMah" says what batteryJoules does'],
  [nodes({ sleep: true }), 'sleep" must be false, or a period such as {everyMs: 1000, listenMs: 10}'],
  [nodes({ sleep: 0.99 }), 'sleep" must be false, or a period'],
  [nodes({ sleep: { everyMs: 100 } }), 'sleep.listenMs" is missing'],
  [nodes({ sleep: { everyMs: '1s', listenMs: 1 } }), 'sleep.everyMs" must be a number, not "1s"'],
  [nodes({ sleep: { everyMs: 0, listenMs: 0 } }), 'sleep.everyMs" must be more than 0, not 0'],
  [nodes({ sleep: { everyMs: 100, listenMs: 200 } }), 'sleep.listenMs" cannot be longer than everyMs'],
  [nodes({ sleep: { every: 100, listenMs: 1 } }), 'Did you mean "everyMs"?'],
])('%j is refused in a scenario and in an ActorSystem', async (physical, reason) => {
  const message = await refusalOf(physical);
  expect(message).toContain(reason);
  expect(message).toContain('bad.yaml:2:');
  expect(systemWith(physical)).toThrow(reason);
});

test.each([{ preset: '802.15.4-csma' }, { access: 'csma' }])('%j says which ticks it needs', async (rule) => {
  expect(await refusalOf(links(rule))).toMatch(/bad.yaml:2:.* a tick is 1000 µs. Set network.ticksPerMs to 10\.$/);
  expect(systemWith({ ...links(rule), ticksPerMs: 5 })).toThrow('a tick is 200 µs. Set physical.ticksPerMs to 10.');
  await systemWith({ ...links(rule), ticksPerMs: 10 })().close();
});

test('a queue on a LoRa link must hold the air time of the smallest message', async () => {
  // At SF 12 a symbol has 1 byte's worth. A query's 48 + 13 bytes take 20.25 + 5 × 13 symbols, and a header's 12 + 13 take 20.25 + 5 × 5.
  const queueOf = (queueBytes) => links({ preset: 'lorawan-sf12', queueBytes });
  expect(await refusalOf(queueOf(85))).toMatch(/bad.yaml:2:.* The smallest takes 86 bytes .* time on the air/);
  expect(systemWith(queueOf(45))).toThrow('would drop every message. The smallest takes 46 bytes');
  await systemWith(queueOf(46))().close();
});

describe('a preset over an earlier radio', () => {
  const radio = { preset: 'lorawan-sf12', channel: 'far', hearHops: 1, capture: true };
  const ask = { query: { list: [fromA, fromA, fromA] } };
  const outcomeOf = async (rules, ...before) => {
    const physical = { links: rules, nodes: [{ sendJoulesPerByte: 1e-6, receiveJoulesPerByte: 2e-6 }] };
    const { queries, last } = await runLine('ab', physical, [...before, ask]);
    return { times: queries.map(({ lastMs }) => lastMs), joules: last.physical.joules.mean };
  };

  test.each([
    ['in the section', [[{ preset: radio.preset }, { preset: '802.15.4' }]]],
    ['in a step', [[radio], { physical: links({ preset: '802.15.4' }) }]],
  ])('leaves nothing of it, %s', async (_, given) => {
    const { times, joules } = await outcomeOf(...given);
    // Each query is 48 + 31 bytes, or 2.528 ms. It ends on a whole tick, and there and back is 10 ms more.
    expect(times).toEqual([13, 16, 18]);
    expect(joules).toBeCloseTo((3 * 79 * 3e-6) / 2, 9);
  });
});

describe('a mote', () => {
  const warningsOf = async (...set) => {
    const file = join(ROOT, 'test/cases/runs/10-lora-mote/scenario.yaml');
    const { result } = await run(file, { workers: 1, set: ['timeline.0.query.seconds=5', ...set] });
    return [...result.warnings, ...result.steps.flatMap(({ warnings = [] }) => warnings)];
  };

  test.each([
    [[], 'lorawan-sf7'],
    [['physical.links.0.preset="802.15.4"', 'physical.nodes.1='], '802.15.4-csma'],
    [['physical.links=', 'timeline.1={physical: {links: [{preset: lora}]}}'], 'lorawan-sf7'],
    [['physical.nodes=', 'timeline.1={physical: {nodes: [{preset: mote}]}}'], 'lorawan-sf7'],
    [['timeline.1={physical: {nodes: [{idleWatts: 0}]}}'], 'lorawan-sf7'],
  ])('on a link with only the rate of a radio, under %j, is told once of %s', async (set, preset) => {
    expect(await warningsOf(...set)).toEqual([expect.stringContaining(`Use the preset ${preset}.`)]);
  });

  test.each(['physical.links.1={preset: lorawan-sf7}', 'physical.nodes.2={preset: gateway}'])(
    'draws no warning once %s has overridden the pair',
    async (set) => {
      expect(await warningsOf(set)).toEqual([]);
    },
  );
});

test('the scenario that a result holds runs again, with every key of radios and places', async () => {
  const scenario = {
    network: { topology: 'three-tier', nodes: 30, ticksPerMs: 10, sideMetres: 100 },
    streams: { place: 'node', placeLevels: 4 },
    physical: {
      links: [
        { spreadingFactor: 7, dutyCycle: 0.5, sendJoulesPerByte: 1e-5, receiveJoulesPerByte: 0 },
        { tier: 'device', preset: '802.15.4-csma', channel: 11, hearHops: 1, capture: false, loss: 0.05, jitterMs: 2 },
      ],
      nodes: [
        { batteryMah: 2500, volts: 3, bitsPerSecond: 100_000, sleep: { everyMs: 50, listenMs: 20 } },
        { tier: 'gateway', sleep: false, bitsPerSecond: 'unlimited' },
      ],
    },
    timeline: [{ query: { count: 20, perSecond: 2, near: { distance: 30 }, limit: 2 } }],
  };
  const resultOf = async (given) => {
    const folder = folderWith({ 'scenario.json': JSON.stringify(given) });
    const { status, stderr } = await command(
      folder,
      'run',
      'scenario.json',
      '--out',
      'out',
      '--workers',
      '1',
      '--no-report',
    );
    expect(status, stderr).toBe(0);
    return JSON.parse(readFileSync(join(folder, 'out/result.json'), 'utf8'));
  };
  const first = await resultOf(scenario);
  const again = await resultOf(first.scenario);
  expect(first.scenario.physical).toMatchObject({ nodes: scenario.physical.nodes });
  expect(first.steps[1].queries.recall).toBeGreaterThan(0);
  expect([again.scenario, again.fingerprint, again.steps]).toEqual([first.scenario, first.fingerprint, first.steps]);
});
