// Random timelines of every event. To replay a failure, or to try more: TIMELINE_SEED=7 TIMELINES=1 npx vitest run timelines

import { expect, test } from 'vitest';
import { Simulation } from '../../../scenarios/index.js';
import { effort, seeded } from '../../support/effort.js';
import { expectInvariants, liveLinks } from '../../support/invariants.js';
import { expectedFound, isMatch } from '../../support/model.js';
import { BASELINES, drawCase } from '../../support/timelines/case.js';
import { CAMERA, CARS, hasCameras } from '../../support/timelines/movement.js';

const FIRST_SEED = Number(process.env.TIMELINE_SEED ?? seeded(1));
const COUNT = Number(process.env.TIMELINES ?? effort(12, 400));
/** Three workers take most of the time on a small machine, so a long search may try them on fewer timelines. */
const COMPARED_EVERY = Number(process.env.COMPARED_EVERY ?? 1);

const PARTITIONS = ['striped', 'locality', 'balanced'];

/** The ways in which a query could be lost are closed, and the rates stay. */
async function makeSafe(simulation, { physical }) {
  await simulation.loss({ probability: 0 });
  const nodes = [{ queueMessages: 'unlimited', batteryJoules: 'unlimited' }];
  if (physical) await simulation.physical({ links: [{ queueBytes: 'unlimited', access: 'own' }], nodes });
}

function expectEveryMessageAccountedFor({ count, traffic, delivered, lost, dropped }) {
  expect(delivered + lost + dropped).toBe(count + Math.round(count * traffic.mean));
}

/** A step that branches must leave the network as the model has it. */
function whatIf({ seed, physical }, step) {
  const [each, by] = [seed % 5 < 2 ? 'link' : 'node', seed % 7 < 3 ? 'availability' : 'recall'];
  const searches = [
    { failEach: { count: 2, each, by, query: { count: 5, overTicks: 5 } } },
    ...(physical ? [{ capacity: { count: 10, minPerSecond: 100, maxPerSecond: 200, availability: 0.1 } }] : []),
  ];
  return { branches: { early: [step], searching: searches } };
}

/** Of the vehicles that have joined by now. */
function camerasIn({ names, network }) {
  return CARS.flatMap((car) => {
    const node = names.lookUp(car, network.nodeCount);
    return node === undefined ? [] : [{ id: `${car}/${CAMERA.id}`, node: String(node), ...CAMERA.values }];
  });
}

function atTheirHosts(rows, { positions }) {
  return rows.map((row) => {
    const [x, y] = positions.of(Number(row.node)) ?? [];
    return { ...row, x, y, longitude: x, latitude: y };
  });
}

/** A query with a limit is slow enough to outlast two reestablishments, and the step has to say so. */
function mayOutlastItsTables({ limit }, { warnings = [] }) {
  return limit !== undefined && warnings.some((warning) => warning.includes('outlasted two reestablishments'));
}

/** Under a limit, any of the matches will do. */
function expectAnswer(line, query, model, { routing: { matching } }, step) {
  const { limit = Infinity } = query;
  const reachable = expectedFound(model, query, matching);
  const all = model.rows.filter((row) => isMatch(row, query, matching, model.attributes));
  const wanted = Math.min(limit, reachable.length);
  const recalled = mayOutlastItsTables(query, step) ? Math.min(line.recalled, wanted) : wanted;
  expect({ unreachable: 0, ...line }, JSON.stringify(query)).toMatchObject({
    found: recalled < reachable.length ? reachable.filter((id) => line.found.includes(id)) : reachable,
    matching: wanted,
    recalled,
    unreachable: Math.min(limit, all.length) - wanted,
  });
  expect(line.found).toHaveLength(recalled);
}

async function play({ scenario, steps, queries, attributes }, workers) {
  const hasTables = !BASELINES.includes(scenario.routing.scheme);
  const simulation = await Simulation.start(scenario, {
    workers,
    partition: workers > 1 ? PARTITIONS[Math.floor(scenario.seed / 3) % (hasTables ? 3 : 2)] : 'striped',
  });
  const { stage } = simulation.session;
  const { world } = stage;
  try {
    for (const [index, { step, rows }] of steps.entries()) {
      if (index === scenario.seed % 24) await simulation.step(whatIf(scenario, step));
      const result = await simulation.step(step);
      if (scenario.physical && result.queries) expectEveryMessageAccountedFor(result.queries);
      if (scenario.routing.scheme === 'gsd')
        expect(result.table.entries.max).toBeLessThanOrEqual(scenario.routing.cacheEntries);
      if (workers === 1 && hasTables) await expectInvariants(stage);
      // A period may start a reestablishment under these queries, which must not harm them either.
      await makeSafe(simulation, scenario);
      const asked = await simulation.query({ list: queries });
      const hosted = hasCameras(scenario.seed) ? [...rows, ...camerasIn(world)] : rows;
      const placed = scenario.streams.place === 'node' ? atTheirHosts(hosted, world) : hosted;
      const model = { links: liveLinks(world), rows: placed, attributes };
      const lines = simulation.queries().slice(-queries.length);
      for (const [index, query] of queries.entries()) {
        if (world.network.isAlive(Number(query.from))) expectAnswer(lines[index], query, model, scenario, asked);
        else expect(lines[index].found).toEqual([]);
      }
      if (scenario.physical) await simulation.physical(scenario.physical);
    }
    const { steps: results, fingerprint } = simulation.result();
    return { results, fingerprint };
  } finally {
    await simulation.close();
  }
}

const SEEDS = Array.from({ length: COUNT }, (_, index) => FIRST_SEED + index);

test.each(SEEDS)('with TIMELINE_SEED=%i, a quiet network finds exactly what is reachable', async (seed) => {
  const drawn = drawCase(seed);
  const alone = await play(drawn, 1);
  if (seed % COMPARED_EVERY === 0) expect(await play(drawn, 3)).toEqual(alone);
});
