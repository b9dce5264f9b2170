import { appendFileSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { run } from '../../../scenarios/index.js';
import { explain } from '../../../scenarios/session/explain.js';
import { command } from '../../support/command.js';
import { effort, testEach } from '../../support/effort.js';
import { fileWith, folderWith, ROOT } from '../../support/files.js';
import { fromA, line, QUERY_BYTES } from '../../support/line.js';

async function stored(scenario) {
  const out = folderWith();
  return { out, ...(await run(scenario, { out, report: false, workers: 1 })) };
}

const explainOn = async (scenario, choice) => explain((await stored(scenario)).out, choice, { workers: 1 });
const ask = { query: { list: [fromA] } };

test('the times of a hop are those of its queues', async () => {
  // A query takes 10 ms to send and 4 to serve, so the third of three waits 20 ms for the link.
  const physical = {
    links: [{ delayMs: 5, bitsPerSecond: 8 * QUERY_BYTES * 100 }],
    nodes: [{ nodes: ['b'], messagesPerSecond: 250 }],
  };
  const { query, hops, lastAnswer } = await explainOn(
    line('ab', physical, [{ query: { list: [fromA, fromA, fromA] } }]),
    'slowest',
  );
  expect(query).toMatchObject({ line: 3, from: 'a', where: { kind: 'co' }, lastMs: 44 });
  expect(hops).toMatchObject([{ from: 'a', to: 'b', fate: 'served', sentMs: 0, waitedMs: 20, arrivedMs: 35 }]);
  expect(lastAnswer.time).toMatchObject({ totalMs: 44, waitingMs: 20, sendingMs: 10, servingMs: 4, travellingMs: 10 });
});

describe('a missed stream has its cause', () => {
  const slow = { links: [{ delayMs: 10 }] };
  const during = (at, step) => ({ together: [ask, { at, ...step }] });
  const narrow = { links: [{ links: [['b', 'c']], bitsPerSecond: 1000, queueBytes: QUERY_BYTES }] };

  test.each([
    [{ cause: 'askerDown' }, undefined, [{ crash: { nodes: ['a'] } }, ask]],
    [{ cause: 'hostDown' }, undefined, [{ crash: { nodes: ['c'] } }, ask]],
    [{ cause: 'unreachable' }, undefined, [{ crash: { nodes: ['b'] } }, ask]],
    [{ cause: 'lost', link: ['b', 'c'] }, slow, [during(15, { cut: { links: [['b', 'c']] } })]],
    [{ cause: 'dropped', link: ['b', 'c'] }, narrow, [{ query: { list: [fromA, fromA] } }]],
    [{ cause: 'changed' }, slow, [during(15, { retire: { streams: ['s'] } })]],
    [{ cause: 'noRoute', node: 'b' }, slow, [during(5, { cut: { links: [['b', 'c']] } })]],
    [{ cause: 'replyLost', node: 'c' }, slow, [during(25, { cut: { links: [['a', 'b']] } })], { replies: 'retrace' }],
    [{ cause: 'hopBound', node: 'b' }, undefined, [ask], { queryHops: 1 }],
    [{ cause: 'hopBound', node: 'b' }, undefined, [ask], { queryHops: 1, scheme: 'flood' }],
    [{ cause: 'lost', link: ['a', 'b'] }, slow, [during(5, { cut: { links: [['a', 'b']] } })], { scheme: 'central' }],
  ])('%j', async (miss, physical, timeline, routing = undefined) => {
    const { missed } = await explainOn(line('abc', physical, timeline, { routing }), 'missed');
    expect(missed).toEqual([{ stream: 's', host: 'c', ...miss }]);
  });
});

test('mail for a distant node is shown link by link, also on ideal links', async () => {
  const { hops } = await explainOn(line('abcd', undefined, [ask], { routing: { scheme: 'central' } }), 1);
  expect(hops.map(({ from, to, fate }) => `${from}${to} ${fate}`)).toEqual(['ab served', 'bc served', 'cd served']);
});

testEach([{ preset: 'resilient', trees: 2, replies: 'retrace' }], [{}, { scheme: 'pskey' }, { scheme: 'gsd' }])(
  'every query of a run with loss, full queues, a crash and branches agrees with its line: %j',
  async (routing) => {
    const load = { query: { count: effort(6, 15), perSecond: 400 } };
    const rough = { together: [load, { at: 12, crash: { highestDegree: 1 } }] };
    const { out, queries, result } = await stored({
      network: { nodes: 25 },
      routing,
      physical: {
        links: [{ delayMs: 3, bitsPerSecond: 2e5, queueBytes: 160 }],
        nodes: [{ messagesPerSecond: 700, queueMessages: 2 }],
      },
      timeline: [{ loss: { probability: 0.05 } }, { branches: { rough: [rough] } }, load],
    });
    const totals = { served: 0, lost: 0, dropped: 0 };
    for (const [index, stored] of queries.entries()) {
      const { query, hops, found, missed, asking, lastAnswer } = await explain(out, index + 1, {
        workers: 1 + (index % 2),
      });
      expect(query).toMatchObject(stored);
      expect([hops.length, found.length]).toEqual([stored.traffic, stored.recalled]);
      expect(missed).toHaveLength(stored.matching + (stored.unreachable ?? 0) - stored.recalled);
      expect(lastAnswer?.time.totalMs ?? null).toBe(stored.lastMs);
      for (const { fate } of [asking, ...hops]) totals[fate]++;
    }
    const counts = [result.steps[2].branches[0].steps[0].queries, result.steps[3].queries];
    const [served, lost, dropped] = ['delivered', 'lost', 'dropped'].map((key) => counts[0][key] + counts[1][key]);
    expect(totals).toEqual({ served, lost, dropped });
    expect(Math.min(lost, dropped)).toBeGreaterThan(0);
  },
);

test('the command tells, draws, and refuses what it cannot repeat', async () => {
  const scenario = line('abc', {}, [ask, { loss: { probability: 0.99 } }, ask]);
  const { out } = await stored(scenario);
  const { stdout } = await command(out, 'explain', '.', '--missed', '--svg', 'path.svg');
  expect(stdout).toMatch(
    /^Line 2, of step 3.*\n1 message, 0 misled, 1 lost.*\nIt missed 1 matching stream: s, since the query was lost on a -> b/,
  );
  expect(readFileSync(join(out, 'path.svg'), 'utf8')).toContain('class="failed"');
  expect(JSON.parse((await command(out, 'explain', '.', '1', '--json')).stdout).found).toEqual(['s']);
  await expect(explain(out, 3)).rejects.toThrow('it has only 2 queries');
  appendFileSync(scenario.streams.file, '\nother,a,no2');
  await expect(explain(out, 1)).rejects.toThrow('streams.csv: it has changed since the run');
});

test('a trace tells a lost message from a misled one, and names the stream that was missed', async () => {
  const scenario = join(ROOT, 'test/cases/runs/15-trace-silent-miss/scenario.yaml');
  const { stdout } = await command(folderWith(), 'trace', scenario, '{"from":"core","where":{"measures":"wind"}}');
  expect(stdout).toContain('2 messages, 0 misled, 1 lost');
  expect(stdout).toContain('missed 1 matching stream: b, since the query was lost on gwB -> b');
});

test('a limited query lists only as many misses as it lacks, and says so', async () => {
  const { out } = await stored({
    network: { file: fileWith('map.txt', 'a b\nb c') },
    streams: { file: fileWith('streams.csv', 'id,node,kind\nnear,b,co\nf1,c,co\nf2,c,co\nf3,c,co') },
    timeline: [{ crash: { nodes: ['c'] } }, { query: { list: [{ ...fromA, limit: 2 }] } }],
  });
  const { stdout } = await command(out, 'explain', '.', '1');
  expect(stdout).toMatch(/missed 1 matching stream: f1.*\nUnder its limit of 2 it lacks 1/);
});
