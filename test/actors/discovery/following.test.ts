// Tables that follow change: `withdraw`, `advertise: rootward`, and what a repair costs.

import { describe, expect, test } from 'vitest';
import { run, Simulation } from '../../../scenarios/index.js';
import { fileWith } from '../../support/files.js';

//   0 - 1 - 2 - 3
//        \- 4
function fork(routing, timeline = []) {
  return {
    network: { file: fileWith('map.txt', '0 1\n1 2\n2 3\n1 4') },
    streams: { file: fileWith('streams.csv', 'id,node,kind\nfar,3,co\nside,4,no2\ntwin,2,no2') },
    routing: { scheme: 'none', ...routing },
    timeline,
  };
}

async function using(scenario, use) {
  const simulation = await Simulation.start(scenario, { workers: 1 });
  await use(simulation).finally(() => simulation.close());
}

const askFor = (kind, from = '0') => ({ query: { list: [{ from, where: { kind } }] } });
const lastStepOf = async (scenario) => (await run(scenario, { workers: 1 })).result.steps.at(-1);

describe('withdraw', () => {
  test('a withdrawal has only the difference, and stops where a cover stays the same', () =>
    using(fork({ withdraw: true }), async (simulation) => {
      // 2 has no2 too, so only 1 and 2 must learn that it is no longer beyond a link.
      expect((await simulation.retire({ streams: ['side'] })).cost).toMatchObject({
        messages: 2,
        entries: 2,
        bytes: 40,
      });
      // Each of the four links is told once: co goes, and ozone comes.
      const { cost } = await simulation.update({ streams: ['far'], values: { kind: 'ozone' } });
      expect(cost).toMatchObject({ messages: 4, entries: 8 });
      expect((await simulation.table('0')).map(({ entry }) => entry).sort()).toEqual(['no2', 'ozone']);
    }));

  test('what a crashed node had is withdrawn after the hold-down', async () => {
    const { result } = await run(fork({ withdraw: true }, [{ crash: { nodes: ['3'] } }, askFor('co')]), { workers: 1 });
    const [established, crashed, asked] = result.steps;
    // The news of the failure takes a tick, and the withdrawal two hops.
    expect(crashed.tick - established.tick).toBe(1 + 128 + 2);
    expect(asked.queries.traffic.max).toBe(0);
  });

  test.each([{}, { advertise: 'rootward' }, { signatureBits: 8, trees: 2 }, { coverage: 0.5 }, { budget: 60 }])(
    'a stream that stays is found while others come and go: %o',
    async (routing) => {
      const rows = Array.from({ length: 120 }, (_, row) => `s${row},${row % 40},k${row % 50}`);
      const list = Array.from({ length: 600 }, (_, index) => ({
        from: String((7 * index) % 40),
        where: { kind: `k${index % 20}` },
      }));
      const changing = Array.from({ length: 100 }, (_, row) => `s${row + 20}`);
      const { queries } = await run(
        {
          network: { nodes: 40 },
          streams: { file: fileWith('streams.csv', ['id,node,kind', ...rows].join('\n')) },
          routing: { withdraw: true, masterBits: 0, ...routing },
          physical: { links: [{ delayMs: 3 }] },
          timeline: [
            {
              together: [
                { query: { list, perSecond: 600 } },
                { update: { streams: changing, redraw: ['kind'], perSecond: 300, seconds: 1 } },
                { retire: { streams: changing, perSecond: 60, seconds: 1 } },
              ],
            },
          ],
        },
        { workers: 1 },
      );
      expect(queries.filter(({ found }, index) => !found.includes(`s${index % 20}`))).toEqual([]);
    },
  );
});

describe('rootward', () => {
  const rootward = { advertise: 'rootward', withdraw: true };

  test('a change travels only the path to the root, and a leaf holds nothing', () =>
    using(fork(rootward), async (simulation) => {
      expect((await simulation.update({ streams: ['far'], values: { kind: 'ozone' } })).cost.messages).toBe(3);
      expect(await simulation.table('3')).toMatchObject([{ type: 'parent', neighbours: ['2'] }]);
      expect((await simulation.table('0')).map(({ type }) => type)).toEqual(['A', 'A']);
    }));

  test('a query goes on to the root, and a trace says why', () =>
    using(fork(rootward), async (simulation) => {
      const { hops } = await simulation.trace({ from: '4', where: { kind: 'co' } });
      expect(hops.map(({ from, to, toParent, misled }) => [from + to, toParent, misled])).toEqual([
        ['41', true, false],
        ['10', true, true],
        ['12', undefined, false],
        ['23', undefined, false],
      ]);
      expect(simulation.result().steps.at(-1).queries.misledBy).toMatchObject({ toParent: 1 / 4, wideSummary: 0 });
    }));

  test.each([{ withdraw: true }, { advertise: 'rootward' }])(
    '%o is refused where covers are not whole',
    async (keys) => {
      await expect(run({ routing: { ...keys, routes: 'paper' } })).rejects.toThrow('needs routes: tree');
      await expect(run({ routing: { ...keys, advertHops: 2 } })).rejects.toThrow('cannot be used with advertHops');
    },
  );
});

describe('stale entries', () => {
  const retiring = [{ retire: { streams: ['far'] } }, askFor('co')];

  test.each(['none', 'hash', 'alphabetical'])(
    'under %s, they are what a fresh sweep would not have',
    async (scheme) => {
      const { misledBy } = (await lastStepOf(fork({ scheme, masterBits: 0, density: 0.01 }, retiring))).queries;
      expect(misledBy).toMatchObject({ wideSummary: 1, stale: 1 });
    },
  );

  test('a summary that is as wide when it is fresh is not stale', async () => {
    // With a coverage of 0, any keyword stands for all. Beyond 2 to 3 there is none, and beyond the other three there is no2.
    const { traffic, misledBy } = (
      await lastStepOf(fork({ scheme: 'hash', masterBits: 0, coverage: 0, density: 0.01 }, retiring))
    ).queries;
    expect([traffic.max, misledBy.wideSummary, misledBy.stale]).toEqual([4, 1, 1 / 4]);
  });

  test('under a budget they cannot be told', async () => {
    expect(
      (await lastStepOf(fork({ scheme: 'hash', masterBits: 0, budget: 9, density: 0.01 }, retiring))).queries.misledBy
        .stale,
    ).toBeNull();
  });
});

describe('the cost of losing the root of a city', () => {
  const bytesUnder = async (routing) => {
    const timeline = [{ crash: { nodes: ['0'] } }, { reestablish: {} }];
    const { result } = await run(
      { network: { topology: 'three-tier', nodes: 1500 }, streams: { count: 2000 }, routing, timeline },
      { workers: 1 },
    );
    return result.steps[1].cost.bytes / result.steps[2].cost.bytes;
  };

  test.each([{}, { signatureBits: 32 }, { withdraw: true }])('is about that of a rebuild: %o', async (routing) => {
    expect(await bytesUnder({ masterBits: 0, ...routing })).toBeLessThan(2);
  });

  test('is less under the preset lean', async () => {
    expect(await bytesUnder({ preset: 'lean' })).toBeLessThan(1);
  });
});

test('a preset stands for its keys, and a key beside it wins', async () => {
  const resultUnder = async (routing) => (await run(fork(routing), { workers: 1 })).result;
  expect((await resultUnder({ scheme: 'hash', preset: 'lean', withdraw: false })).scenario.routing).toMatchObject({
    advertise: 'rootward',
    masterBits: 0,
    withdraw: false,
  });
  expect((await resultUnder({ preset: 'resilient', trees: 1 })).warnings).toEqual([]);
  expect((await resultUnder({ scheme: 'flood', preset: 'lean' })).warnings).toEqual([
    'routing.preset does not apply to the scheme flood, and is ignored',
  ]);
});
