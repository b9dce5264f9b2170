// Radios against ns-3, theory and arithmetic. docs/trust.md has the method.

import { describe, expect, test } from 'vitest';
import { effort } from '../../support/effort.js';
import { carry, cell, mean, star } from '../../support/traffic.mjs';

/** No link is faster than one tick, which is 0.01 ms here. A message of 34 bytes is 65 on the air, and takes 2.08 ms. */
const CSMA = { preset: '802.15.4-csma', delayMs: 0, queueBytes: 'unlimited' };
/** A message of 100 bytes takes 10 ms. */
const SLOW = { bitsPerSecond: 80_000, delayMs: 0 };
const ALOHA = { ...SLOW, access: 'aloha' };
const TICK_MS = 0.01;

function expectNear(value, wanted, tolerance) {
  expect(Math.abs(value - wanted), `${value} against ${wanted}`).toBeLessThanOrEqual(tolerance);
}

const timesOf = ({ arrivals }) => arrivals.map(({ ms }) => Number((ms - TICK_MS).toFixed(2)));
const numbersOf = ({ arrivals }) => arrivals.map(({ number }) => number);
const upTo = (count) => [...Array(count).keys()];

describe('CSMA-CA', () => {
  /** Devices, frames a second, and ns-3's share and delay. Those for 5 and 50 are from test/bench/ns3-cell.cc. */
  const NS3 = [
    [20, 50, 0.9995, 4.25],
    [20, 100, 0.994, 5.38],
    [20, 150, 0.975, 7.01],
    [20, 200, 0.931, 9.29],
    [5, 100, 0.9968, 5.49],
    [5, 200, 0.9579, 11.78],
    [50, 100, 0.9922, 5.4],
    [50, 200, 0.9207, 8.75],
  ];

  test.each(NS3)('%d devices at %d frames a second agree with ns-3', async (devices, perSecond, share, delayMs) => {
    const measured = await cell(devices, perSecond, perSecond * effort(100, 300), CSMA);
    expectNear(measured.share, share, 0.02);
    expectNear(measured.delayMs, delayMs, 0.15 * delayMs);
  });

  test.each([
    [20, 0.768],
    [5, 0.8153],
  ])('%d devices at 300 frames a second deliver about what ns-3 does', async (devices, share) => {
    expectNear((await cell(devices, 300, effort(30_000, 60_000), CSMA)).share, share, 0.05);
  });

  test('50 devices at 300 frames a second deliver what ns-3 does without bit errors', async () => {
    expectNear((await cell(50, 300, effort(30_000, 60_000), CSMA)).share, 0.7943, 0.02);
  });

  test('an idle channel takes one of eight backoffs, then listening, turning round and the frame', async () => {
    const { arrivals } = await carry({ rules: [CSMA], flows: [{ count: 200, everyMs: 10 }] });
    const delays = new Set(arrivals.map(({ delayMs }) => Math.round(1000 * (delayMs - TICK_MS))));
    expect(delays).toEqual(new Set(upTo(8).map((periods) => 320 * periods + 128 + 192 + 2080)));
  });

  test('a saturated link also spends the acknowledgement and the spacing', async () => {
    const times = timesOf(await carry({ rules: [CSMA], flows: [{ count: 5000 }] }));
    expectNear(times.at(-1) / 5000, 3.52 + 0.192 + 0.352 + 0.64, 0.03);
  });

  test('hidden senders lose more than those that hear each other, and other channels lose nothing', async () => {
    const heard = await cell(20, 150, 5000, CSMA);
    const hidden = await cell(20, 150, 5000, { ...CSMA, hearHops: 1 });
    expect(1 - hidden.share).toBeGreaterThan(2 * (1 - heard.share));
    const apart = [CSMA, ...star(20).map((link) => ({ links: [link], channel: link[0] }))];
    expect((await cell(20, 150, 5000, CSMA, { rules: apart })).share).toBe(1);
  });

  test('a frame is tried four times', async () => {
    const rules = [{ ...CSMA, loss: 0.5, sendJoulesPerByte: 1 }];
    const { share, joules } = await carry({ rules, flows: [{ count: 10_000 }] });
    expectNear(share, 1 - 0.5 ** 4, 0.01);
    expectNear(joules[1] / 65 / 10_000, 1 + 0.5 + 0.25 + 0.125, 0.03);
  });
});

describe('ALOHA', () => {
  // A device does not collide with itself, so there are many.
  test.each([0.1, 0.5, 1])('at a load G of %d delivers e^(−2G), and e^(−G) with capture', async (load) => {
    const shareWith = async (capture) =>
      (await cell(200, 100 * load, 10_000, { ...ALOHA, capture }, { bytes: 100 })).share;
    expectNear(await shareWith(undefined), Math.exp(-2 * load), 0.02);
    expectNear(await shareWith(true), Math.exp(-load), 0.02);
  });

  test('frames that touch both arrive, and those that overlap by a tick do not', async () => {
    const after = (everyMs) => {
      const flows = [1, everyMs].map((ms, index) => ({ from: index + 1, bytes: 100, everyMs: ms }));
      return carry({ links: star(2), rules: [ALOHA], flows });
    };
    expect(timesOf(await after(11))).toEqual([11, 21]);
    expect(timesOf(await after(10.99))).toEqual([]);
  });

  test('a radio hears nothing while it sends, even with capture', async () => {
    const flows = [{ bytes: 100 }, { from: 0, to: 1, bytes: 10, everyMs: 5 }];
    expect((await carry({ rules: [{ ...ALOHA, capture: true }], flows })).arrivals).toEqual([]);
  });

  test('a frame disturbs just as far as hearHops reaches', async () => {
    const links = upTo(4).map((node) => [node, node + 1]);
    const receiversAt = async (hearHops) => {
      const flows = [
        { from: 0, to: 1 },
        { from: 3, to: 4 },
      ];
      return (await carry({ links, rules: [{ ...ALOHA, hearHops }], flows })).arrivals.map(({ to }) => to);
    };
    expect([await receiversAt(1), await receiversAt(3), await receiversAt(4)]).toEqual([[1, 4], [4], []]);
  });
});

test.each([
  ['lorawan-sf7', 10, 61.696],
  ['lorawan-sf7', 222, 368.896],
  ['lorawan-sf12', 51, 2793.472],
])('on %s, %d bytes are on the air for %d ms, at 28 and 11.2 mA', async (preset, bytes, ms) => {
  const { arrivals, joules } = await carry({ rules: [{ preset }], flows: [{ bytes, count: 2 }], ticksPerMs: 1000 });
  // The second follows a silence of 99 times that, and the link's delay is 10 ms.
  expect(arrivals.map(({ delayMs }) => delayMs)).toEqual([ms, 101 * ms].map((time) => expect.closeTo(time + 10, 6)));
  expect([joules[1], joules[0]]).toEqual([28, 11.2].map((mA) => expect.closeTo((2 * 3 * mA * ms) / 1e6, 9)));
});

describe('a duty cycle', () => {
  test.each(['own', 'aloha'])('spaces the frames of a saturated sender under %s', async (access) => {
    const rules = [{ ...SLOW, access, dutyCycle: 0.1 }];
    expect(timesOf(await carry({ rules, flows: [{ count: 4, bytes: 100 }] }))).toEqual([10, 110, 210, 310]);
  });

  test.each(['own', 'aloha'])('is the utilization of a link with a backlog under %s', async (access) => {
    const rules = [{ ...SLOW, access, dutyCycle: 0.1 }];
    const { physical } = await carry({ rules, flows: [{ count: 1000, bytes: 100 }], forMs: 50_000 });
    expectNear(physical.linkUtilization.max, 0.1, 0.001);
  });

  test("holds for all of a radio's links together", async () => {
    const flows = [1, 2].map((to) => ({ from: 0, to, count: 2, bytes: 100 }));
    const carried = await carry({ links: star(2), rules: [{ ...ALOHA, dutyCycle: 0.1 }], flows });
    expect(timesOf(carried)).toEqual([10, 110, 210, 310]);
  });

  test.each([
    ['one way', [{ count: 5000 }]],
    ['both ways', [{ count: 5000 }, { from: 0, to: 1, count: 5000 }]],
  ])('holds under csma with traffic %s, retries and acknowledgements included', async (_, flows) => {
    // A joule is a second on the air.
    const rules = [{ ...CSMA, dutyCycle: 0.01, loss: 0.2, sendJoulesPerByte: 8 / 250_000 }];
    const { joules } = await carry({ rules, flows, forMs: 200_000 });
    expect(Math.max(joules[0], joules[1]) / 200).toBeLessThan(0.01002);
    expect(joules[1] / 200).toBeGreaterThan(0.0095);
  });

  test('keeps a radio silent that has acknowledged a frame while it was backing off', async () => {
    const flows = [
      { count: 300, everyMs: 1000 },
      { from: 0, to: 1, count: 300, everyMs: 1000 },
    ];
    const { arrivals } = await carry({ rules: [{ ...CSMA, dutyCycle: 0.01 }], flows });
    const [up, down] = [0, 1].map((node) => arrivals.filter(({ to }) => to === node));
    expect([up.length, down.length]).toEqual([300, 300]);
    expect(Math.min(...up.map(({ ms }, index) => Math.abs(ms - down[index].ms)))).toBeGreaterThan(100 * 0.352);
  });
});

describe('a sleeper', () => {
  const sleeping = (listenMs) => [{ nodes: [0], sleep: { everyMs: 100, listenMs } }];
  // They meet each tenth of a millisecond of the period once.
  const flows = [{ count: 1000, everyMs: 211.3 }];

  test.each(['own', 'aloha', 'csma'])('adds half a period on average under %s', async (access) => {
    const delayWith = async (nodes) => (await carry({ rules: [{ ...CSMA, access }], nodes, flows })).delayMs;
    const awake = await delayWith([]);
    expectNear((await delayWith(sleeping(0))) - awake, 50, 0.2);
    expectNear((await delayWith(sleeping(20))) - awake, 80 ** 2 / 200, 0.2);
  });

  test('stays awake for the frames of one message, and not for the next message', async () => {
    const rules = [{ ...ALOHA, frameBytes: 100 }];
    const [first, second] = timesOf(await carry({ rules, nodes: sleeping(1), flows: [{ count: 2, bytes: 300 }] }));
    expect(first).toBeLessThan(130);
    expectNear(second - first, 100, 1);
  });

  test('pays for its listening, on top of idling', async () => {
    const nodes = [{ nodes: [0], idleWatts: 1, sleep: { everyMs: 100, listenMs: 10, watts: 5 } }];
    const { joules, physical } = await carry({ nodes, flows });
    expect(joules[0] / physical.seconds).toBeCloseTo(1.5, 9);
  });
});

describe('a message of several frames', () => {
  test.each([
    ['aloha', 0.2, 0.8 ** 3],
    ['csma', 0.7, (1 - 0.7 ** 4) ** 3],
  ])('arrives under %s only if all do', async (access, loss, share) => {
    const carried = await carry({ rules: [{ ...CSMA, access, loss }], flows: [{ count: 10_000, bytes: 250 }] });
    expectNear(carried.share, share, 0.015);
  });

  test('pays for the overhead and the acknowledgement of each, at the energies of its link', async () => {
    const rules = [CSMA, { links: [[1, 0]], sendJoulesPerByte: 1, receiveJoulesPerByte: 0.001 }];
    const nodes = [{ sendJoulesPerByte: 1000, receiveJoulesPerByte: 0 }];
    const flows = [{ bytes: 250 }, { from: 2, bytes: 250, everyMs: 100 }];
    const { joules } = await carry({ links: star(2), rules, nodes, flows });
    // Three frames are 343 bytes, and their acknowledgements 33.
    const expected = [0.343 + 33 + 33_000, 343 + 0.033, 343_000];
    expect(Object.values(joules)).toEqual(expected.map((value) => expect.closeTo(value, 6)));
  });
});

describe.each(['csma', 'aloha'])('under %s', (access) => {
  const crowd = (more) => ({
    links: star(30),
    rules: [{ ...CSMA, access, hearHops: 1, loss: 0.1, jitterMs: 3 }],
    flows: star(30)
      .flatMap(([node]) => [
        { from: node, to: 0 },
        { from: 0, to: node },
      ])
      .map((flow) => ({ ...flow, count: 10, bytes: 250, ...more })),
    ticksPerMs: 10,
  });

  test('reliable mail crosses a crowded channel once and in order', async () => {
    const { arrivals } = await carry(crowd({ isReliable: true }));
    for (const flow of crowd().flows) {
      const own = arrivals.filter(({ from, to }) => from === flow.from && to === flow.to);
      expect(numbersOf({ arrivals: own })).toEqual(upTo(10));
    }
  });

  test('the number of workers changes nothing', async () => {
    const options = crowd({ perSecond: 3 });
    expect(await carry({ ...options, workers: 3 })).toEqual(await carry(options));
  });
});

test.each(['own', 'aloha', 'csma'])("a node's rate holds for all its links together under %s", async (access) => {
  const flows = [1, 2, 3].map((to) => ({ from: 0, to, count: 10, bytes: 1000 }));
  const rules = [{ access, bitsPerSecond: 8e6, delayMs: 0 }];
  const nodes = [{ nodes: [0], bitsPerSecond: 80_000 }];
  const times = timesOf(await carry({ links: star(3), rules, nodes, flows }));
  // Backing off takes up to 2.56 ms.
  for (const index of upTo(30)) expectNear(times[index], 100 * (index + 1), access === 'csma' ? 2.57 : 0);
});

test.each(['own', 'aloha'])('jitter is uniform, and keeps the order of a link under %s', async (access) => {
  const rules = [{ access, bitsPerSecond: 8e9, delayMs: 5, jitterMs: 20 }];
  const sparse = await carry({ rules, flows: [{ count: 4000, everyMs: 30 }] });
  const extra = sparse.arrivals.map(({ delayMs }) => delayMs - 5 - TICK_MS);
  expectNear(mean(extra), 10, 0.3);
  expectNear(mean(extra.map((ms) => Number(ms < 5))), 0.25, 0.02);
  expectNear(Math.max(...extra), 20, 0.05);
  expect(numbersOf(await carry({ rules, flows: [{ count: 500, everyMs: 1 }] }))).toEqual(upTo(500));
});

test('a battery of 10 mAh at 3 V holds 108 J', async () => {
  const nodes = [{ nodes: [0], batteryMah: 10, volts: 3, idleWatts: 1 }];
  const { physical } = await carry({ nodes, flows: [{ everyMs: 200_000 }] });
  expect(physical.died).toEqual([{ node: '0', seconds: expect.closeTo(108, 4) }]);
});
