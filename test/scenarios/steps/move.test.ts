import seedrandom from 'seedrandom';
import { describe, expect, onTestFinished, test } from 'vitest';
import { run, Simulation } from '../../../scenarios/index.js';
import { LENGTHY } from '../../support/effort.js';
import { fileWith } from '../../support/files.js';
import { liveLinks } from '../../support/invariants.js';

function mapOf(points, links = [], [east, north] = ['x', 'y']) {
  const nodes = Object.entries(points).map(([id, [x, y]]) => `node [ id "${id}" ${east} ${x} ${north} ${y} ]`);
  const edges = links.map(([source, target]) => `edge [ source "${source}" target "${target}" ]`);
  return { file: fileWith('map.gml', ['graph [', ...nodes, ...edges, ']'].join('\n')) };
}

/** Three masts, 100 apart, and a car with a camera beside the first. */
const street = (more) => ({
  network: mapOf({ a: [0, 0], b: [100, 0], c: [200, 0], car: [0, 0] }, [
    ['a', 'b'],
    ['b', 'c'],
    ['a', 'car'],
  ]),
  streams: { file: fileWith('streams.csv', 'id,node,kind\ncamera,car,video'), place: 'node' },
  physical: { links: [{ delayMs: 5 }] },
  ...more,
});
const drive = (x, more) => ({ nodes: ['car'], to: { x, y: 0 }, ...more });
const forVideo = (from) => ({ list: [{ from, where: { kind: 'video' } }] });

async function start(scenario) {
  const simulation = await Simulation.start(scenario, { workers: 1 });
  onTestFinished(() => simulation.close());
  const { world } = simulation.session.stage;
  const numberOf = (name) => world.names.lookUp(name, world.network.nodeCount);
  const peersOf = (name) =>
    liveLinks(world)
      .map((ends) => ends.map((end) => world.names.of(Number(end))))
      .flatMap((ends) => (ends.includes(name) ? ends.filter((end) => end !== name) : []))
      .sort();
  const ask = async (options) => {
    await simulation.query(options);
    return simulation.queries().at(-1);
  };
  return { simulation, world, numberOf, peersOf, ask, pointOf: (name) => world.positions.of(numberOf(name)) };
}

describe('to a point', () => {
  test.each([
    [{}, [30, 40], 0],
    [{ seconds: 3 }, [30, 40], 3],
    [{ speed: 10 }, [30, 40], 5],
    [{ speed: 10, seconds: 2.5 }, [15, 20], 2.5],
    [{ speed: 10, seconds: 8 }, [30, 40], 8],
  ])('with %j, a car that has 50 to go ends at %j after %d s, and its link stays', async (options, point, seconds) => {
    const { simulation, world, pointOf, peersOf } = await start(street({ streams: { count: 1 } }));
    const before = simulation.result().steps[0].tick;
    const { tick, handovers } = await simulation.move({ nodes: ['car'], to: { x: 30, y: 40 }, ...options });
    expect(pointOf('car')).toEqual(point.map((value) => expect.closeTo(value, 9)));
    expect(tick - before).toBe(world.calendar.ticksOf({ seconds }));
    expect([handovers, peersOf('car')]).toEqual([0, ['a']]);
  });

  test('on the globe a mover takes the short way, across the date line', async () => {
    const points = { west: [179, 0], east: [-179, 0], far: [0, 0], car: [179, 0] };
    const network = mapOf(points, [['west', 'car']], ['Longitude', 'Latitude']);
    const { simulation, pointOf, peersOf, ask } = await start(street({ network }));
    // A degree of the equator is 111,195 m.
    const options = { speed: 11_119.5, seconds: 15, attach: { within: 100_000 } };
    await simulation.move({ nodes: ['car'], to: { longitude: -179, latitude: 0 }, ...options });
    expect(pointOf('car')).toEqual([expect.closeTo(-179.5, 4), expect.closeTo(0, 9)]);
    expect(peersOf('car')).toEqual(['east']);
    const within = async (km) =>
      (await ask({ list: [{ from: 'east', near: { longitude: 180, latitude: 0, km } }] })).found;
    expect([await within(55), await within(56)]).toEqual([[], ['camera']]);
  });
});

test('on random waypoints, movers keep their speed and stay in the square', async () => {
  const { simulation, world } = await start({
    network: { topology: 'geometric', nodes: 20, sideMetres: 1000 },
    physical: {},
  });
  const moves = [];
  const set = world.positions.set.bind(world.positions);
  world.positions.set = (node, point) => {
    moves.push([world.positions.of(node), point]);
    set(node, point);
  };
  await simulation.move({ count: 5, speed: 14, minutes: 10 });
  expect(moves).toHaveLength(5 * 600);
  const lengths = moves.map(([from, to]) => Math.hypot(to[0] - from[0], to[1] - from[1]));
  expect(Math.max(...lengths)).toBeCloseTo(14, 6);
  // A leg in a square is 0.52 of its side on average, so one second in 37 has a turn, and only those fall short.
  const turns = lengths.filter((length) => length < 14 - 1e-6).length;
  expect(turns).toBeGreaterThan(3000 / 37 / 1.5);
  expect(turns).toBeLessThan((3000 / 37) * 1.5);
  for (const axis of [0, 1]) {
    const values = moves.map(([, to]) => to[axis]);
    expect(Math.min(...values)).toSatisfy((least) => least >= 0 && least < 100);
    expect(Math.max(...values)).toSatisfy((most) => most > 900 && most <= 1000);
  }
});

describe('attach', () => {
  test.each([
    // At 60, b is nearer, but a is just in range.
    [60, { within: 60 }, ['a'], 0],
    [70, { within: 60 }, ['b'], 1],
    [200, { within: 60 }, ['c'], 2],
    // At 160, both b and c are in range.
    [160, { within: 150 }, ['c'], 1],
    [50, { within: 20 }, [], 0],
    [200, {}, ['a'], 0],
    [50, { within: 60, links: 'all' }, ['a', 'b'], 1],
    [100, { within: 100, links: 'all' }, ['a', 'b', 'c'], 2],
    [100, { within: 100, links: 2 }, ['a', 'b'], 1],
    // The rounds are at 0 and 180, and at the end.
    [200, { within: 60, every: { seconds: 18 } }, ['c'], 1],
    [100, { within: 60, every: { minutes: 1 } }, ['b'], 1],
    [100, { within: 60, nodes: ['a', 'c'] }, [], 0],
    [10, { nodes: ['b', 'c'] }, ['b'], 1],
  ])('a drive to %i under %j ends linked to %j, after %i handovers', async (x, attach, peers, handovers) => {
    const { simulation, peersOf, ask } = await start(street());
    const result = await simulation.move(drive(x, { speed: 10, attach }));
    expect(peersOf('car')).toEqual(peers);
    expect(result).toMatchObject({ handovers, measures: { handovers }, links: 2 + peers.length });
    expect((await ask(forVideo('c'))).found).toEqual(peers.length > 0 ? ['camera'] : []);
  });

  test('a mover leaves a mast that has crashed, and passes over one', async () => {
    const { simulation, peersOf } = await start(street());
    await simulation.crash({ nodes: ['a', 'b'] });
    await simulation.move(drive(10, { attach: {} }));
    await simulation.restart();
    expect(peersOf('car')).toEqual(['c']);
  });

  test('the steps that hold a move add up its handovers, and expect reads them', async () => {
    const steps = [200, 0].map((x) => ({ move: drive(x, { speed: 10, attach: { within: 60 } }) }));
    const timeline = [{ repeat: { times: 2, steps } }, { together: [steps[0]] }, { expect: { handovers: { max: 2 } } }];
    const { result } = await run(street({ timeline }), { workers: 1 });
    expect(result.steps.map(({ handovers }) => handovers)).toEqual([undefined, 8, 2, undefined]);
    expect(result.steps[3].expectations).toMatchObject([{ actual: 2, met: true }]);
  });

  test('a new link takes the rules for later links, and nothing from the link that had its port', async () => {
    const links = [{ delayMs: 5 }, { links: [['a', 'car']], delayMs: 70, bitsPerSecond: 1000 }];
    const { simulation, ask } = await start(street({ physical: { links } }));
    expect((await ask(forVideo('a'))).lastMs).toBeGreaterThan(140);
    await simulation.move(drive(200, { attach: { within: 60 } }));
    expect((await ask(forVideo('c'))).lastMs).toBe(10);
    await simulation.physical({ links: [{ delayMs: 8 }] });
    await simulation.move(drive(0, { attach: { within: 60 } }));
    expect((await ask(forVideo('a'))).lastMs).toBe(16);
  });

  test('a gateway that has met 2,000 vehicles has as few ports as one that has met 60', async () => {
    const portsAfter = async (rows) => {
      // They pass it 20 abreast, a row each second.
      const cars = Array.from({ length: 20 * rows }, (_, index) => [`car${index}`, [-10 - 10 * (index % rows), 0]]);
      const network = mapOf({ gateway: [0, 0], car: [0, 500], ...Object.fromEntries(cars) }, [['gateway', 'car']]);
      const { simulation, world, numberOf } = await start(street({ network }));
      const attach = { nodes: ['gateway'], within: 4 };
      const { handovers } = await simulation.move(drive(10, { nodes: cars.map(([name]) => name), speed: 10, attach }));
      expect(handovers).toBe(cars.length);
      return world.network.portCount(numberOf('gateway'));
    };
    expect(await portsAfter(100)).toBe(await portsAfter(3));
  });
});

const vectorOf = (degrees) => {
  const [east, north] = degrees.map((one) => (one * Math.PI) / 180);
  return [Math.cos(north) * Math.cos(east), Math.cos(north) * Math.sin(east), Math.sin(north)];
};
const chord = (one, other) => Math.hypot(...one.map((value, axis) => value - other[axis]));
const metresBetween = (one, other) => 2 * 6_371_008.8 * Math.asin(chord(vectorOf(one), vectorOf(other)) / 2);
const DEGREES = ['Longitude', 'Latitude'];

describe.each([
  ['on a plane', ['x', 'y'], (one, other) => [4e5 * one, 4e5 * other], chord],
  ['at a pole', DEGREES, (one, other) => [360 * one - 180, 90 - 2 * other], metresBetween],
  ['at the date line', DEGREES, (one, other) => [((358 + 4 * one) % 360) - 180, 4 * other], metresBetween],
])('%s, links equal brute force', (title, axes, pointAt, lengthBetween) => {
  const random = seedrandom(title);
  const names = ['car', ...Array.from({ length: 59 }, (_, index) => `n${index}`)];
  const points = Object.fromEntries(names.map((name) => [name, pointAt(random(), random())]));
  const [movers, masts] = [names.slice(0, 30), names.slice(30)];
  const scenario = () => street({ network: mapOf(points, [masts.slice(0, 2)], axes) });
  const move = { nodes: movers, speed: 10_000, seconds: 10 };

  test('a mover that wants all has all in range, movers among them', async () => {
    const { simulation, pointOf, peersOf } = await start(scenario());
    await simulation.move({ ...move, attach: { within: 60_000, links: 'all' } });
    const inRange = (mover) =>
      names.filter((name) => name !== mover && lengthBetween(pointOf(mover), pointOf(name)) <= 60_000).sort();
    expect(movers.flatMap(inRange).length).toBeGreaterThan(60);
    expect(movers.map(peersOf)).toEqual(movers.map(inRange));
  });

  test('with no range, a mover keeps the two that were nearest at the start', async () => {
    const { simulation, peersOf } = await start(scenario());
    await simulation.move({ ...move, attach: { nodes: masts, links: 2 } });
    const byLength = (from) => (one, other) => lengthBetween(from, points[one]) - lengthBetween(from, points[other]);
    const nearest = (mover) => masts.toSorted(byLength(points[mover])).slice(0, 2);
    expect(movers.map(peersOf)).toEqual(movers.map((mover) => nearest(mover).sort()));
  });
});

test('link joins nodes under the rules for later links, and warns of those that are linked already', async () => {
  const { simulation, peersOf, ask } = await start(street());
  await simulation.cut({ links: [['a', 'car']] });
  expect((await ask(forVideo('c'))).found).toEqual([]);
  const links = [
    ['car', 'c'],
    ['b', 'a'],
  ];
  expect(await simulation.link({ links })).toMatchObject({
    changed: { links: 1 },
    warnings: [expect.stringMatching(/b - a.*linked already/)],
  });
  expect(peersOf('car')).toEqual(['c']);
  expect(await ask(forVideo('c'))).toMatchObject({ found: ['camera'], lastMs: 10 });
});

test('the target near goes by where nodes are when its step acts', async () => {
  const crash = { near: { x: 100, y: 0, distance: 5 } };
  const together = [{ move: drive(200, { speed: 10 }) }, { at: { seconds: 10.5 }, crash }];
  const timeline = [{ crash }, { restart: {} }, { together }, { restart: {} }, { crash }];
  const { steps } = (await run(street({ timeline }), { workers: 1 })).result;
  expect([steps[1], steps[3].members[1], steps[5]].map(({ targets }) => targets)).toEqual([['b'], ['b', 'car'], ['b']]);
});

describe('streams on their hosts', () => {
  test('a mover advertises only on entering another cell, and is found by its true distance', async () => {
    const { simulation, ask } = await start(street({ streams: { ...street().streams, placeLevels: 1 } }));
    const around = async (x) => (await ask({ list: [{ from: 'c', near: { x, y: 0, distance: 5 } }] })).found;
    // The cells meet halfway along the street.
    expect((await simulation.move(drive(90, { speed: 10 }))).cost.advertMessages).toBe(0);
    expect([await around(0), await around(85)]).toEqual([[], ['camera']]);
    // One message for each link of the tree.
    expect((await simulation.move(drive(190, { speed: 10 }))).cost.advertMessages).toBe(3);
    expect([await around(90), await around(195)]).toEqual([[], ['camera']]);
  });

  test('a host that is moved while it is down is found at its new place once it is back', async () => {
    const { simulation, ask } = await start(street());
    await simulation.crash({ nodes: ['car'] });
    await simulation.move(drive(150));
    await simulation.restart();
    expect((await ask({ list: [{ from: 'c', near: { x: 150, y: 0, distance: 0 } }] })).found).toEqual(['camera']);
  });

  const cameras = Array.from({ length: 60 }, (_, index) => [`s${index}`, String(20 + index), 'video']);
  const city = (routing, timeline) => ({
    network: { topology: 'three-tier', nodes: 80, sideMetres: 1000 },
    streams: { file: fileWith('streams.csv', ['id,node,kind', ...cameras].join('\n')), place: 'node' },
    physical: { links: [{ delayMs: 5 }] },
    routing,
    timeline,
  });
  const move = { tier: 'device', count: 25, speed: 30, seconds: 20, attach: { tier: 'gateway', within: 400 } };

  test.each([{}, { preset: 'lean' }, { preset: 'resilient' }, { scheme: 'central' }, { scheme: 'mkey' }])(
    'after a drive through a city, circles equal brute force under %j',
    async (routing) => {
      const { simulation, pointOf, peersOf } = await start(city(routing));
      expect((await simulation.move(move)).handovers).toBeGreaterThan(0);
      const list = cameras.map(([, node], index) => {
        const [x, y] = pointOf(node);
        return { from: '0', near: { x, y, distance: 5 * index } };
      });
      await simulation.query({ list });
      const isFound = (node, { x, y, distance }) =>
        peersOf(node).length > 0 && Math.hypot(pointOf(node)[0] - x, pointOf(node)[1] - y) <= distance;
      expect(simulation.queries().map(({ found }) => found)).toEqual(
        list.map(({ near }) => cameras.flatMap(([id, node]) => (isFound(node, near) ? [id] : [])).sort()),
      );
    },
  );

  test('1 and 3 workers agree on queries that are asked while hosts move', LENGTHY, async () => {
    const query = { perSecond: 50, seconds: 20, near: { distance: 200 }, limit: 3 };
    const scenario = city({ preset: 'lean' }, [{ together: [{ move }, { query }] }]);
    const [alone, shared] = [await run(scenario, { workers: 1 }), await run(scenario, { workers: 3 })];
    expect(alone.result.steps[1].handovers).toBeGreaterThan(0);
    expect(shared.result.steps).toEqual(alone.result.steps);
    expect(shared.queries).toEqual(alone.queries);
  });
});

test.each([
  [{ move: { nodes: ['car'] } }, 'needs "speed", "to" or "file"'],
  [{ move: { nodes: ['car'], speed: 3 } }, 'needs a duration'],
  [{ move: { to: { x: 1, y: 1 } } }, 'needs a target'],
  [{ move: drive(1, { nodes: ['bus'] }) }, '"bus"'],
  [{ move: drive(1, { speed: 0 }) }, 'move.speed" must be more than 0'],
  [{ move: drive(1, { speed: 1e-9 }) }, 'more than 1,000,000 rounds'],
  [{ move: drive(1, { speed: 3 }) }, 'physical', { physical: undefined }],
  [{ move: { nodes: ['car'], speed: 1e9, seconds: 1 } }, 'only 200 across'],
  [{ move: drive(1, { to: { x: 1 } }) }, 'needs either latitude and longitude, or x and y'],
  [{ move: drive(1, { to: { latitude: 1, longitude: 1 } }) }, 'lie on a plane'],
  [{ move: drive(1, { format: 'gpx' }) }, 'there is no "file" beside it'],
  [{ move: drive(1, { attach: { links: 'all' } }) }, 'needs a range'],
  [{ move: drive(1, { attach: { links: 0 } }) }, 'attach.links" must be at least 1'],
  [{ move: drive(1, { attach: { withn: 5 } }) }, 'Did you mean "within"?'],
  [{ move: drive(1, { attach: { every: { seconds: 0 } } }) }, 'attach.every'],
  [{ move: { count: 1, to: { x: 1, y: 1 } } }, 'has coordinates', { network: { nodes: 5 }, streams: {} }],
  [{ link: { links: [['a', 'a']] } }, 'two different nodes'],
  [{ link: { links: [['a', 'bus']] } }, '"bus"'],
  [{ query: {} }, 'only for the topologies', { network: { nodes: 5, sideMetres: 10 } }],
])('%j is refused: %s', async (step, reason, more = {}) => {
  await expect(run(street({ timeline: [step], ...more }), { workers: 1 })).rejects.toThrow(reason);
});
