// The physical layer against arithmetic and queueing theory.

import { describe, expect, test } from 'vitest';
import { effort, SLOW } from '../../support/effort.js';
import { fromA, QUERY_BYTES, runLine } from '../../support/line.js';

const once = { query: { list: [fromA] } };
const YEAR_SECONDS = 31_557_600;
/** 48 bytes take 4 ms, and a node takes 2 ms. */
const LIMITED = { links: [{ delayMs: 5, bitsPerSecond: 96_000 }], nodes: [{ messagesPerSecond: 500 }] };

describe('on the line a-b-c', () => {
  test('an answer takes three services, two transmissions, and the delays there and back', async () => {
    const { queries, last } = await runLine('abc', LIMITED, [once]);
    const ms = 3 * 2 + 2 * 4 + 4 * 5;
    expect(queries).toMatchObject([{ firstMs: ms, lastMs: ms, found: ['s'] }]);
    expect(last.queries).toMatchObject({ responseMs: { last: { mean: ms } }, delivered: 3, lost: 0, dropped: 0 });
    // The query reaches a in the step's first tick.
    const link = { link: ['a', 'b'], utilization: 4 / (ms + 1), longestQueueBytes: QUERY_BYTES };
    expect(last.physical).toMatchObject({ seconds: (ms + 1) / 1000, bottleneck: link });
  });

  test('three queries at once follow each other at the pace of the slowest stage', async () => {
    const { queries } = await runLine('abc', LIMITED, [{ query: { list: [fromA, fromA, fromA] } }]);
    expect(queries.map(({ lastMs }) => lastMs)).toEqual([34, 38, 42]);
  });

  test('each frame adds its overhead', async () => {
    const links = [...LIMITED.links, { frameBytes: 20, overheadBytes: 8 }];
    // Three frames make 72 bytes, which take 6 ms.
    expect((await runLine('abc', { ...LIMITED, links }, [once])).queries[0].lastMs).toBe(3 * 2 + 2 * 6 + 4 * 5);
  });

  test('a reply that retraces is sent and served like any message', async () => {
    const more = { routing: { replies: 'retrace' }, network: { ticksPerMs: 3 } };
    const { queries } = await runLine('abc', LIMITED, [once], more);
    // The reply is 20 bytes, which take 5/3 ms.
    expect(queries[0].lastMs).toBeCloseTo(5 * 2 + 2 * 4 + 2 * (5 / 3) + 4 * 5, 9);
  });

  test('replies that leave by one link in one tick share a message', async () => {
    const physical = { nodes: [{ nodes: ['c'], sendJoulesPerByte: 1 }] };
    const timeline = [{ query: { list: [fromA, fromA, fromA] } }];
    const { last } = await runLine('abc', physical, timeline, { routing: { replies: 'retrace' } });
    expect([last.queries.recall, last.physical.joules.max]).toEqual([1, 12 + 3 * 8]);
  });

  test("a central index's mail is served and sent by each node of its path", async () => {
    const { queries } = await runLine('abc', LIMITED, [once], { routing: { scheme: 'central' } });
    // Its two notes make the query 56 bytes: 4.67 ms, and each arrival is rounded up.
    expect(queries).toMatchObject([{ traffic: 2, lastMs: 3 * 2 + 2 * 5 + 4 * 5 }]);
  });

  test('an event changes the limits from then on, and unlimited lifts one', async () => {
    const halved = { physical: { links: [{ links: [['b', 'c']], bitsPerSecond: 48_000 }] } };
    const lifted = { physical: { nodes: [{ messagesPerSecond: 'unlimited' }] } };
    const { queries } = await runLine('abc', LIMITED, [once, halved, once, lifted, once]);
    expect(queries.map(({ lastMs }) => lastMs)).toEqual([34, 38, 32]);
  });
});

test('fractions of a tick add up, after a century too', async () => {
  const burst = { query: { list: Array(1000).fill(fromA) } };
  const physical = { links: [{ bitsPerSecond: 8 * QUERY_BYTES * 100_000 }] };
  const { queries } = await runLine('ab', physical, [burst, { wait: { years: 100 } }, burst]);
  // A hundred pass in each tick, and the link's delay is one each way.
  const expected = Array.from({ length: 1000 }, (_, index) => Math.ceil((index + 1) / 100) + 2);
  expect(queries.map(({ lastMs }) => lastMs)).toEqual([...expected, ...expected]);
  expect(queries[1000].askedMs).toBeGreaterThan(100 * YEAR_SECONDS * 1000);
});

/** Both take 100 ms a query. */
const SERVERS = {
  node: { names: 'a', travelMs: 0, limit: (more) => ({ nodes: [{ messagesPerSecond: 10, ...more }] }) },
  link: { names: 'ab', travelMs: 2, limit: (more) => ({ links: [{ bitsPerSecond: 80 * QUERY_BYTES, ...more }] }) },
};

describe.each(Object.entries(SERVERS))('a %s', (kind, { names, travelMs, limit }) => {
  test.each([0.3, 0.6, 0.9])('at a load of %d has the mean wait of an M/D/1 queue', async (load) => {
    const count = effort(8000, 200_000);
    const timeline = [{ query: { list: [fromA], perSecond: 10 * load, seconds: count / (10 * load) } }];
    const { queries, last } = await runLine(names, limit(), timeline);
    // Lindley's recursion gives each wait from the arrivals alone.
    let freeAt = 0;
    const expected = queries.map(({ askedMs }) => {
      freeAt = Math.max(freeAt, askedMs) + 100;
      return freeAt - askedMs + travelMs;
    });
    expect(queries.map(({ lastMs }) => lastMs)).toEqual(expected);
    const wait = last.queries.responseMs.last.mean - 100 - travelMs;
    const theory = (100 * load) / (2 * (1 - load));
    // Waits are the more alike the higher the load, so the sample's error grows with it.
    expect(Math.abs(wait / theory - 1)).toBeLessThan(5 / ((1 - load) * Math.sqrt(count)));
    expect(Math.abs(last.physical[`${kind}Utilization`].max / load - 1)).toBeLessThan(4 / Math.sqrt(count));
  });

  test('drops half of twice what it can take', async () => {
    const queue = kind === 'node' ? { queueMessages: 10 } : { queueBytes: 10 * QUERY_BYTES };
    const { last } = await runLine(names, limit(queue), [{ query: { list: [fromA], perSecond: 20, seconds: 300 } }]);
    const { count, dropped, recall, responseMs } = last.queries;
    expect(Math.abs(dropped / count - 0.5)).toBeLessThan(0.02);
    expect(recall).toBeCloseTo(1 - dropped / count, 9);
    expect(responseMs.last.max).toBeLessThanOrEqual(10 * 100 + travelMs);
    expect(last.physical.bottleneck.dropped).toBe(dropped);
  });

  test('that cannot work off its load stops the run, and is named', SLOW, async () => {
    const timeline = [{ query: { list: [fromA], perSecond: 1e6, seconds: 0.25 } }];
    const name = kind === 'node' ? 'node a' : 'the link from a to b';
    await expect(runLine(names, limit(), timeline)).rejects.toThrow(`stopped for overload: ${name} has about 20`);
  });

  test('loses its queue when it fails, and the step does not wait for that', async () => {
    const fault = kind === 'node' ? { crash: { nodes: ['a'] } } : { cut: { links: [['a', 'b']] } };
    const together = [{ query: { list: Array(50).fill(fromA) } }, { at: { ms: 1050 }, ...fault }];
    const { last } = await runLine(names, limit(), [{ together }]);
    expect(last.queries).toMatchObject({ recall: expect.closeTo(0.2, 9), lost: 40, dropped: 0 });
    expect(last.physical.seconds).toBeLessThan(1.06);
  });
});

test("queries in a node's queue outlive the link that they came by", async () => {
  const together = [{ query: { list: Array(10).fill(fromA) } }, { at: { ms: 100 }, cut: { count: 1 } }];
  const { last } = await runLine('ab', { nodes: [{ nodes: ['b'], messagesPerSecond: 1 }] }, [{ together }]);
  expect(last.queries).toMatchObject({ recall: 1, lost: 0, responseMs: { last: { max: 10_002 } } });
});

test('a very fast link behind a slow node is not taken for overloaded, and a hopelessly slow one is', async () => {
  const fast = { links: [{ bitsPerSecond: 1e13 }], nodes: [{ messagesPerSecond: 2000 }] };
  expect((await runLine('abc', fast, [once])).last.queries.recall).toBe(1);
  await expect(runLine('ab', { links: [{ bitsPerSecond: 1e-12 }] }, [])).rejects.toThrow('the link from a to b');
});

test('upkeep is never dropped, and a query behind it finds the queue full', async () => {
  const physical = { links: [{ bitsPerSecond: 800, queueBytes: 50 }] };
  const list = Array.from({ length: 20 }, (_, id) => ({ id: `new${id}`, node: 'a', values: { kind: `k${id}` } }));
  const fromB = { from: 'b', where: { kind: 'k19' } };
  const timeline = [{ together: [{ add: { list } }, { at: 5, ...once }] }, { query: { list: [fromB] } }];
  const { steps } = await runLine('ab', physical, timeline, { routing: { scheme: 'none' } });
  // 20 entries of 8 bytes, at 100 bytes a second.
  expect(steps[1]).toMatchObject({ cost: { bytes: 172 }, queries: { dropped: 1 }, physical: { seconds: 1.722 } });
  expect(steps[2].queries.recall).toBe(1);
});

describe('a battery', () => {
  test.each([
    [0.5, 10, { seconds: 30 }, 20],
    [0.001, 94_672.8, { years: 5 }, 3 * YEAR_SECONDS],
  ])('at %d W with %d J is empty when arithmetic says', async (idleWatts, batteryJoules, wait, seconds) => {
    const { steps } = await runLine('abc', { nodes: [{ nodes: ['b'], idleWatts, batteryJoules }] }, [{ wait }]);
    const [{ physical: before }, { physical }] = steps;
    expect(before.firstEmpty).toEqual({ node: 'b', seconds: expect.closeTo(seconds - before.seconds, 3) });
    expect(physical.died).toEqual([{ node: 'b', seconds: expect.closeTo(seconds - before.seconds, 3) }]);
    expect(before.joules.max + physical.joules.max).toBeCloseTo(batteryJoules, 6);
    expect(steps[1]).toMatchObject({ nodes: 2, parts: 2, measures: { deaths: 1, batteryDays: null } });
  });

  test('pays for each byte sent and received, overhead included, and a restart refills it', async () => {
    // A relayed query is 50 bytes each way, and costs 50 × (0.01 + 0.03) = 2 J.
    const relay = { nodes: ['b'], receiveJoulesPerByte: 0.01, sendJoulesPerByte: 0.03, batteryJoules: 49 };
    const thirty = { query: { list: Array(30).fill(fromA), overTicks: 300 } };
    const timeline = [{ physical: { nodes: [relay] } }, thirty, { restart: {} }, once];
    const { steps, queries } = await runLine('abc', { links: [{ overheadBytes: 2 }] }, timeline);
    expect(queries.findIndex(({ recalled }) => recalled === 0)).toBe(24);
    expect(steps[2].physical).toMatchObject({ deaths: 1, joules: { max: 49 }, died: [{ seconds: 0.242 }] });
    expect(steps[2].series.events).toEqual([{ at: 242, kind: 'battery' }]);
    expect(steps[4]).toMatchObject({ queries: { recall: 1 }, physical: { joules: { max: expect.closeTo(2, 9) } } });
  });

  test('drains as its bytes leave, not as they are queued', async () => {
    // A query takes a second and a joule.
    const battery = {
      physical: { nodes: [{ nodes: ['a'], sendJoulesPerByte: 1 / QUERY_BYTES, batteryJoules: 50.5 }] },
    };
    const timeline = [battery, { query: { list: Array(60).fill(fromA) } }];
    const { last } = await runLine('ab', { links: [{ bitsPerSecond: 8 * QUERY_BYTES }] }, timeline);
    expect(last.queries).toMatchObject({ recall: expect.closeTo(50 / 60, 9), lost: 10 });
    expect(last.physical).toMatchObject({
      died: [{ seconds: expect.closeTo(50.5, 2) }],
      joules: { max: expect.closeTo(50.5, 6) },
    });
  });

  test('that runs out during the first election leaves a network that works', async () => {
    const physical = { nodes: [{ nodes: ['b'], receiveJoulesPerByte: 1, batteryJoules: 1 }] };
    const { last } = await runLine('abcde', physical, [{ query: { list: [{ ...fromA, from: 'c' }] } }]);
    expect(last).toMatchObject({ nodes: 4, queries: { recall: 1 } });
  });
});
