// Small scenarios that between them use every scheme and step of each release. Never change one: add another.
import { fileURLToPath } from 'node:url';

const queries = { query: { count: 6 } };
const written = [
  { from: '3', where: { since: { min: 1990 }, elevation_m: { max: 500 } } },
  { from: '7', where: { since: [2001, 2002, 2003], elevation_m: 12345 }, alpha: 0.5 },
];

const everySchemeTakes = [
  queries,
  { grow: { nodes: 6, streams: 20, links: 2 } },
  { add: { list: [{ id: 'extra', node: '5', values: { since: 2001 } }] } },
  { together: [{ query: { count: 8, overTicks: 8 } }, { at: 3, crash: { nodes: ['0', '9'] } }] },
  { restart: {} },
  { partition: { fraction: 0.3 } },
  queries,
  { heal: {} },
  { retire: { fraction: 0.2 } },
  queries,
  { reestablish: {} },
  queries,
];

const everyStep = [
  { query: { list: written } },
  { query: { count: 6, lists: 0.5, ranges: 0.5, alpha: 0.7 } },
  { update: { count: 5, redraw: ['since'] } },
  { add: { count: 10, placement: 'meaning' } },
  { cut: { around: '4', radius: 1, count: 3 } },
  { mend: {} },
  { delay: { ticks: 3, region: 1 } },
  { loss: { probability: 0.2, highestDegree: 4 } },
  { churn: { ticks: 30, fraction: 0.1, everyTicks: 10, downTicks: 15 } },
  { repeat: { times: 2, steps: [{ crash: { role: 'root' } }, queries] } },
  { grow: { rate: 0.5, years: 0.5, everyMonths: 3, queries: 4 } },
  { wait: { months: 7 } },
  { expect: { recall: { min: 0 }, largestTable: { max: 1 }, reestablishments: { min: 0 } } },
];

const base = { network: { nodes: 40 }, streams: { count: 100, numeric: ['since', 'elevation_m'] } };
const under = (routing) => ({ ...base, routing, timeline: everySchemeTakes });
const bloom = fileURLToPath(new URL('../../scenarios/examples/bloom.mjs', import.meta.url));

const first = {
  hash: under({}),
  meaning: under({ scheme: 'meaning' }),
  alphabetical: under({ scheme: 'alphabetical', siblings: 'estimate' }),
  none: under({ scheme: 'none', matching: 'paper' }),
  'per-stream': under({ scheme: 'per-stream' }),
  flood: under({ scheme: 'flood', queryHops: 4 }),
  gsd: under({ scheme: 'gsd' }),
  pskey: under({ scheme: 'pskey' }),
  mkey: under({ scheme: 'mkey', clusterSize: 5, segmentBits: 4, bloomHashes: 3 }),
  central: under({ scheme: 'central' }),
  custom: { ...under({ scheme: 'custom', module: bloom, options: { bits: 4096 } }), seed: 2 },
  printed: under({ routes: 'paper' }),
  bounded: under({ advertHops: 3, summarizeAbove: 50, repair: false }),
  steps: {
    network: { nodes: 40, topology: 'three-tier' },
    streams: { ...base.streams, placement: 'region', replicas: 1.5 },
    routing: { masterBits: 0, budget: 200, coverage: 0.75, clusterSize: 4 },
    triggers: { newDescriptors: 60, period: { months: 5 } },
    timeline: everyStep,
  },
};

const forest = { masterBits: 0, trees: 3, roots: 'degree', signatureBits: 16, rebalance: true };
const links = [
  { delayMs: 2, bitsPerSecond: 200_000, queueBytes: 600 },
  { fraction: 0.2, preset: '802.15.4' },
];
const physical = { links, nodes: [{ messagesPerSecond: 400, queueMessages: 6 }] };
const atRate = { query: { perSecond: 300, count: 12 } };

const underLoad = [
  atRate,
  {
    together: [
      { query: { perSecond: 100, ms: 200 } },
      { churn: { ms: 200, fraction: 0.05, every: { ms: 50 }, down: { ms: 70 } } },
      { at: { ms: 90 }, reestablish: {} },
      { at: { ms: 120 }, update: { count: 5, redraw: ['since'] } },
    ],
  },
  { loss: { probability: 0.1, fraction: 0.3 } },
  atRate,
];
const loaded = (routing) => ({ ...base, routing, physical, timeline: underLoad });

const futures = [
  { branches: { calm: [queries], outage: [{ crash: { role: 'root' } }, queries, { restart: {} }] } },
  { failEach: { highestDegree: 3, query: { count: 4 } } },
  queries,
];

const second = {
  trees: under({ ...forest, copies: 2 }),
  signatures: { ...under({ signatureBits: 8, coverage: 0.75 }), timeline: everyStep },
  'signed-none': under({ scheme: 'none', signatureBits: 32 }),
  'signed-budget': under({ scheme: 'alphabetical', signatureBits: 32, budget: 150, siblings: 'carried' }),
  'signed-bounded': under({ signatureBits: 32, masterBits: 0, advertHops: 3 }),
  retrace: under({ replies: 'retrace', routes: 'paper', forwards: 'summaries' }),
  physical: loaded({}),
  'physical-trees': loaded({ ...forest, replies: 'retrace' }),
  'physical-flood': loaded({ scheme: 'flood' }),
  'physical-gsd': loaded({ scheme: 'gsd' }),
  'physical-central': loaded({ scheme: 'central', replies: 'retrace' }),
  'physical-pskey': loaded({ scheme: 'pskey' }),
  batteries: {
    ...loaded({}),
    physical: { links, nodes: [{ fraction: 0.3, preset: 'mote', batteryJoules: 0.02 }] },
    triggers: { newDescriptors: 2, perCluster: true },
    timeline: [atRate, { add: { count: 10 } }, { wait: { seconds: 100 } }, atRate],
  },
  branches: { ...under({}), timeline: futures },
  'physical-branches': {
    ...loaded(forest),
    timeline: [...futures, { capacity: { count: 10, minPerSecond: 50, maxPerSecond: 400 } }],
  },
};

/** By the commit of the release that each was recorded from. */
export const SCENARIOS = { 6572001: first, '2b046a3': second };

/** What a user of each release ran to make its stored folders. */
export const STORED = {
  6572001: { network: { nodes: 20 }, timeline: [{ crash: { count: 2 } }, { query: { count: 5 } }] },
  '2b046a3': {
    network: { nodes: 20 },
    routing: { trees: 2 },
    physical,
    timeline: [{ crash: { count: 2 } }, { query: { count: 5, perSecond: 100 } }, ...futures],
  },
};

/** The schemes whose packed tables are stored, of node 3 of the release's stored scenario. */
export const PACKED = ['hash', 'meaning', 'alphabetical'];
