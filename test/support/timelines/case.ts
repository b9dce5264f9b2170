// A small network and a random timeline of every event, from a seed.

import fc from 'fast-check';
import seedrandom from 'seedrandom';
import { fileWith } from '../files.js';
import {
  ATTRIBUTES,
  anyWhere,
  caseArbitrary,
  forestArbitrary,
  placedMapOf,
  routingArbitrary,
  scenarioOf,
  valuesArbitrary,
} from '../model.js';
import { geography } from './geography.js';
import { movement } from './movement.js';
import { radios } from './radios.js';

export const BASELINES = ['gsd', 'central', 'pskey', 'mkey', 'flood'];

const PRESET_KEYS = ['masterBits', 'trees', 'roots', 'copies', 'rebalance', 'signatureBits', 'budget'];

/** How tables follow change. A generator of its own leaves the other draws as they are. */
function following(seed, routing) {
  const random = seedrandom(`following ${seed}`);
  const keys = { withdraw: random() < 0.6, advertise: random() < 0.5 ? 'rootward' : 'everywhere' };
  if (random() < 0.9) return { ...routing, ...keys };
  const others = Object.entries(routing).filter(([key]) => !PRESET_KEYS.includes(key));
  return { ...Object.fromEntries(others), preset: random() < 0.7 ? 'lean' : 'resilient' };
}

/** `routing` takes the place of the scheme that would be drawn. */
export function drawCase(seed, routing) {
  const random = seedrandom(`timeline ${seed}`);
  const below = (limit) => Math.floor(random() * limit);
  const pick = (items) => items[below(items.length)];
  const sample = (arbitrary) => fc.sample(arbitrary, { seed: below(2 ** 30), numRuns: 1, unbiased: true })[0];
  // Half have a physical layer, and a third a complete baseline in place of a policy.
  const isPhysical = seed % 2 === 0;
  const baseline = routing?.scheme ?? (seed % 3 === 0 ? BASELINES[Math.floor(seed / 6) % BASELINES.length] : undefined);
  const isExact = ['pskey', 'mkey', 'custom'].includes(baseline);
  const drawn = sample(isExact ? caseArbitrary() : caseArbitrary(anyWhere(), fc.constantFrom(1, 1, 0.5)));
  const defined = (row) => Object.fromEntries(Object.entries(row).filter(([, value]) => value !== null));
  const { attributes, surface, layout, streams, columns, located, catalogue, written, generated } = geography(seed);
  // The model knows the hosts of streams that the file does not place, if there is only one.
  const on = seed % 31 === 0 ? { nodes: [drawn.rows[0].node] } : undefined;
  const given = {
    ...drawn,
    rows: drawn.rows.map((row) => defined({ ...row, ...columns(), ...(on && { node: on.nodes[0] }) })).map(located),
    queries: drawn.queries.map(written),
  };
  const rows = new Map(given.rows.map((row) => [row.id, row]));
  const node = () => String(below(given.nodes));
  const values = () => ({
    ...Object.fromEntries(Object.entries(sample(valuesArbitrary)).map(([name, value]) => [name, value ?? null])),
    ...columns(),
  });
  const group = () =>
    pick([
      { nodes: [node()] },
      { fraction: 0.3 },
      { count: 2 },
      { region: below(7) },
      { around: node(), radius: 1 },
      { near: { ...surface.point(below(5), below(3)), ...surface.radius(pick([0, 1, 1.5])) } },
      { highestDegree: 1 },
    ]);
  const role = () =>
    ['pskey', 'flood', 'custom'].includes(baseline)
      ? group()
      : { role: pick(['root', 'superPeers', 'inner', 'hosts']), count: 1 };
  const target = () => pick([group(), group(), role()]);
  const linkLimits = () =>
    pick([
      { delayMs: pick([1, 3, 20]), bitsPerSecond: pick([2e4, 3e5, 1e8]) },
      { queueBytes: pick([150, 1000]), bitsPerSecond: 5e4, frameBytes: 40, overheadBytes: 7 },
      { preset: pick(['ethernet', 'wifi', '802.15.4']) },
    ]);
  const nodeLimits = () =>
    pick([
      { messagesPerSecond: pick([70, 900, 30_000]) },
      { messagesPerSecond: 300, queueMessages: pick([1, 4]) },
      { preset: pick(['gateway', 'mote']) },
    ]);
  const battery = () => ({
    ...group(),
    ...pick([{ batteryJoules: 0.05 }, { batteryMah: 0.1, volts: 3 }]),
    idleWatts: pick([0, 1]),
    sendJoulesPerByte: pick([0, 1e-3]),
  });
  const air = radios(seed, given.nodes);
  const rules = () =>
    air.added({
      links: [linkLimits(), { ...group(), ...linkLimits() }].slice(below(2)),
      nodes: [nodeLimits(), { ...group(), ...nodeLimits() }, ...pick([[], [], [battery()]])].slice(below(2)),
    });
  let added = 0;
  const add = (length) => {
    const place = () => `new${below(length > 1 ? 280 : 20)}`;
    const list = Array.from({ length }, () => ({
      id: `new${added++}`,
      node: node(),
      values: { ...values(), place: place() },
    }));
    for (const stream of list) rows.set(stream.id, defined({ id: stream.id, node: stream.node, ...stream.values }));
    return { add: { list } };
  };
  // The model learns of a change when it is drawn, which is in the order of the steps' starts.
  const events = [
    () => ({ crash: target() }),
    () => ({ crash: target() }),
    () => ({ restart: pick([{}, group()]) }),
    () => ({ cut: target() }),
    () => ({ mend: pick([{}, target()]) }),
    () => ({ partition: target() }),
    () => ({ heal: {} }),
    () => ({ delay: { ticks: pick([1, 2, 5, 90]), ...pick([{}, target(), target()]) } }),
    () => ({ loss: { probability: pick([0.1, 0.5]), ...pick([{}, target()]) } }),
    () => ({ churn: { ticks: 40, fraction: 0.15, everyTicks: 1 + below(12), downTicks: 1 + below(20) } }),
    () => ({ grow: { nodes: 1 + below(4), links: 1 + below(3) } }),
    () => ({ reestablish: {} }),
    () => ({ wait: { ticks: 1 + below(300) } }),
    () => ({ query: { count: 10, overTicks: 20, ...generated() } }),
    () => add(1),
    // Enough new keywords to regrow the arrays that the workers share.
    () => add(4 + below(20)),
    () => {
      const { id } = pick(given.rows);
      rows.delete(id);
      return { retire: { streams: [id] } };
    },
    () => {
      const [{ id }, changes] = [pick(given.rows), values()];
      if (rows.has(id)) rows.set(id, defined({ ...rows.get(id), ...changes }));
      return { update: { streams: [id], values: changes } };
    },
  ];
  const atRate = () => ({
    query: { perSecond: pick([100, 2000]), ...pick([{ count: 20 }, { ms: 30 }]), ...generated() },
  });
  if (isPhysical)
    events.push(
      atRate,
      atRate,
      atRate,
      () => ({ physical: rules() }),
      () => ({ physical: rules() }),
    );
  const logged = () => {
    const outages = Array.from({ length: 1 + below(4) }, () => [node(), below(20) / 1000, pick(['', 0.02, 0.05])]);
    return { replay: { file: fileWith('outages.csv', ['node,start,end', ...outages].join('\n')) } };
  };
  const popular = () => ({
    query: { perSecond: [500, 0, 2000], ms: 30, zipf: 1, pool: 4, from: group(), ...generated() },
  });
  const timed = () => ({ query: { list: given.queries.slice(0, 5).map((one) => ({ ...one, at: below(30) / 1000 })) } });
  // The model cannot follow random values, so these streams are gone again by the end of the step.
  const passing = () => {
    const list = Array.from({ length: 4 }, () => ({
      id: `new${added++}`,
      node: node(),
      values: { ...values(), height: 1 },
    }));
    const streams = list.map(({ id }) => id);
    const change = pick([{ redraw: ['kind', 'place'] }, { drift: { height: 3 } }]);
    const steps = [
      { add: { list, perSecond: 500 } },
      { update: { streams, perSecond: 800, ms: 20, ...change } },
      { retire: { streams, perSecond: 500, count: 4 } },
    ];
    return { repeat: { times: 1, steps } };
  };
  const idle = () => ({ wait: pick([{ minutes: 0.002 }, { hours: 2e-5 }, { days: 1e-6 }]) });
  if (isPhysical) events.push(logged, popular, timed, passing, idle);
  const together = () => {
    let at = 0;
    return Array.from({ length: 2 + below(6) }, () => {
      at += pick([0, below(6)]);
      return { at, ...pick(events)() };
    });
  };
  const withMovement = movement(seed, given.nodes, isPhysical, layout?.topology === 'three-tier', surface);
  const steps = Array.from({ length: 6 }, () => {
    const step = below(3) === 0 ? pick(events)() : { together: together() };
    return { step: withMovement(step), rows: [...rows.values()] };
  });
  const triggers = pick([{}, {}, { newDescriptors: below(3) }, { period: { ticks: air.slowness * (5 + below(200)) } }]);
  // A budget must have room for the master table of each attribute, and cells count as one more.
  const roomFor = ({ budget, ...rest }) => ({
    ...rest,
    budget: budget && Math.ceil((budget * (attributes.length + (streams ? 1 : 0))) / ATTRIBUTES.length),
  });
  const scenario = {
    ...scenarioOf(given, {
      ...(baseline
        ? { scheme: baseline, ...routing }
        : following(seed, roomFor(sample(seed % 5 < 3 ? forestArbitrary : routingArbitrary)))),
      ...(baseline === 'gsd' && { cacheEntries: pick([2, 6, 30]) }),
      clusterSize: 1 + below(5),
      replies: pick(['direct', 'direct', 'retrace']),
    }),
    network: {
      ...(layout ? { nodes: given.nodes, ...layout } : { file: placedMapOf(given, surface.point) }),
      ...air.network,
    },
    streams: {
      file: catalogue(on ? given.rows.map(({ node, ...row }) => row) : given.rows),
      numeric: ['height'],
      ...streams,
      ...(on && { on }),
    },
    ...(isPhysical && { physical: rules() }),
    seed,
    // A generator of its own leaves the other draws as they are.
    triggers:
      'newDescriptors' in triggers ? { ...triggers, perCluster: seedrandom(`cluster ${seed}`)() < 0.5 } : triggers,
    timeline: [],
  };
  return { scenario, steps, queries: given.queries, attributes };
}
