import { z } from 'zod';
import type { Query } from '../../../actors/coding/query-words.js';
import { hasSteadyTables } from '../../../actors/node/scheme-entry.js';
import type { QueryRequest } from '../../../metrics/queries/asked.js';
import type { GroundTruth } from '../../../metrics/truth/ground-truth.js';
import { Random } from '../../../runtime/support/random.js';
import type { Place } from '../../errors/place.js';
import { type Plan, willFind } from '../../inputs/plan.js';
import { SCHEMES } from '../../inputs/scheme-keys.js';
import { parseQuery, parseQueryFile, writtenQuery } from '../../inputs/written-queries.js';
import { Cached } from '../../values/cached.js';
import { filePath, oneOf, section } from '../../values/fields.js';
import { DURATION_KEYS, durationFields, durationKeyOf, MOST_REAL_YEARS } from '../../values/time.js';
import { poissonTicks } from '../../world/queries/arrivals.js';
import { drawingFields, QueryDrawer } from '../../world/queries/query-drawer.js';
import { type Action, defineStep, type StepContext } from '../step.js';

const DEFAULT_COUNT = 1000;
const MOST_QUERIES = 100_000_000;
/** Queries × nodes in flight at once. It bounds the memory of a step. */
const WAVE_SIZE = 1e8;
/** Queries that may flood need smaller waves. */
const FLOOD_WAVE_SIZE = 5e6;
const LARGEST_WAVE = 20_000;
/** A stretch takes a search of the whole network, so only the first queries of a step get one. */
const STRETCH_SAMPLE = 100;
const STRETCH_SAMPLE_NODES = 1.5e6;

/** Queries in flight × nodes. Below it, two workers were measured to be slower than one. */
const LEAST_THICK_LOAD = 5000;
const TYPICAL_QUERY_MS = 100;

export const queryFields = {
  count: z.int().min(0).max(MOST_QUERIES).optional().describe('How many queries to draw'),
  file: filePath.optional().describe('Queries to ask, as JSON Lines'),
  list: z.array(writtenQuery).optional().describe('Queries to ask, written in place'),
  ...drawingFields,
  overTicks: z.int().min(1).max(1e8).optional().describe('Spread the queries evenly over this many ticks'),
  perSecond: z
    .number()
    .positive()
    .optional()
    .describe('Ask at this mean rate, as a Poisson process, for a count or a duration'),
  ...durationFields,
};

/** Queries are written or drawn, and have a count or a duration. */
export function checkWhichQueries(options: Record<string, unknown>, context: z.RefinementCtx): void {
  for (const key of ['count', ...Object.keys(drawingFields)])
    oneOf(['file', 'list', key], 'optional')(options, context);
  oneOf(['count', ...DURATION_KEYS], 'optional')(options, context);
}

const schema = section(
  z
    .strictObject(queryFields)
    .superRefine((options, context): void => {
      checkWhichQueries(options, context);
      oneOf(['overTicks', 'perSecond'], 'optional')(options, context);
      const length = durationKeyOf(options);
      if (length && options.perSecond === undefined)
        context.addIssue({
          code: 'custom',
          path: [length],
          message: 'is how long to ask at a rate, and there is no "perSecond" beside it',
        });
    })
    .overwrite((given) =>
      given.file || given.list || durationKeyOf(given) ? given : { ...given, count: given.count ?? DEFAULT_COUNT },
    ),
);

type Options = z.output<typeof schema>;
type Written = (() => Query)[] | undefined;

function waveSize({ world, driver, clock }: StepContext, { alpha = 1, overTicks }: Options, count: number): number {
  if (overTicks !== undefined) return Math.ceil(count / overTicks);
  if (clock.overlapping) return count;
  // What a query meets in a cache depends on which of the others have ended, so each waits for the one before.
  if (driver.scheme.tables?.learns) return 1;
  const { routes, matching } = world.setup.routing;
  const size =
    !hasSteadyTables(driver.scheme) || routes === 'paper' || matching === 'paper' || alpha < 1
      ? FLOOD_WAVE_SIZE
      : WAVE_SIZE;
  return Math.min(Math.ceil(size / world.network.nodeCount), LARGEST_WAVE);
}

function stretchSample({ world }: StepContext): number {
  return Math.min(STRETCH_SAMPLE, Math.ceil(STRETCH_SAMPLE_NODES / world.network.nodeCount));
}

/** Gives a drawer for a truth, or nothing, with one warning, while no query can be drawn. */
function drawersFor({ world, warn }: StepContext, options: Options): (truth: GroundTruth) => QueryDrawer | undefined {
  const drawers = new Cached<QueryDrawer>();
  let hasWarned = false;
  return (truth): QueryDrawer | undefined => {
    const drawer = drawers.get(
      truth,
      () => new QueryDrawer(truth, world.network, world.catalogue, world.setup.routing.matching, options),
    );
    if (drawer.catchUp().canDraw) return drawer;
    if (!hasWarned) warn(`no live stream has ${options.terms ?? 1} or more attributes, so queries could not be drawn`);
    hasWarned = true;
    return undefined;
  };
}

interface Pace {
  perTick: number;
  /** One of these is infinite. */
  count: number;
  ticks: number;
}

function paceOf(options: Options, written: Written, { calendar }: Plan, place: Place): Pace {
  const perTick = (options.perSecond ?? 0) / 1000 / calendar.needRealTime('perSecond', place.at('perSecond'));
  if (!durationKeyOf(options)) {
    const count = written?.length ?? options.count ?? 0;
    if (count / perTick > MOST_REAL_YEARS * calendar.ticksPerYear)
      place.at('perSecond').fail(`at this rate, ${count} queries take more than ${MOST_REAL_YEARS} years`);
    return { perTick, count, ticks: Number.POSITIVE_INFINITY };
  }
  const ticks = calendar.check(options, place);
  if (perTick * ticks > MOST_QUERIES)
    place
      .at('perSecond')
      .fail(`that is about ${Math.round(perTick * ticks)} queries, and the most in a step is ${MOST_QUERIES}`);
  return { perTick, count: Number.POSITIVE_INFINITY, ticks };
}

/** Each query has a random stream of its own, so that it is the same however often the engine pauses. */
async function askAtRate(
  context: StepContext,
  options: Options,
  written: Written,
  { perTick, count, ticks: length }: Pace,
): Promise<void> {
  const { world, batcher, clock, listeners } = context;
  const name = world.random.queries.below(2 ** 30);
  const streamOf = (purpose: string): Random => new Random(world.setup.seed, `${purpose} of ${name}`);
  const start = clock.now;
  const ticks = (): Generator<number> =>
    poissonTicks(streamOf('arrivals'), perTick, start, { count, end: start + length });
  let end = Number.isFinite(length) ? start + length : start;
  for (const tick of Number.isFinite(length) ? [] : ticks()) end = tick;
  const drawerOf = drawersFor(context, options);
  const sampled = stretchSample(context);
  const request = (index: number, truth: GroundTruth): QueryRequest | undefined => {
    const drawn = written ? written[index % written.length]?.() : drawerOf(truth)?.draw(streamOf(`query ${index}`));
    if (!drawn) return undefined;
    const { asker, terms, needed } = drawn;
    return { asker, terms, needed, written: written !== undefined, measureStretch: index < sampled };
  };
  context.showProgress((): number => (clock.now - start) / (end - start));
  batcher.arrivals.add({ ticks: ticks(), request, listeners });
  await clock.advanceTo(end);
}

async function askInWaves(context: StepContext, options: Options, written: Written): Promise<void> {
  const { world, driver, observer, batcher, clock, listeners } = context;
  const count = written?.length ?? options.count ?? 0;
  const size = waveSize(context, options, count);
  const sampled = stretchSample(context);
  const startedAt = clock.now;
  const drawerOf = drawersFor(context, options);
  const settles = options.overTicks === undefined && !clock.overlapping;
  // Between waves that settle, only a battery could change what there is to draw from.
  const drawsAhead = settles && !written && !driver.engine.hardware;
  const waveFrom = (first: number): QueryRequest[] => {
    const drawer = written ? undefined : drawerOf(observer.truth());
    return Array.from({ length: written || drawer ? Math.min(size, count - first) : 0 }, (_, index): QueryRequest => {
      const { asker, terms, needed } = written?.[first + index]() ?? (drawer as QueryDrawer).draw(world.random.queries);
      return { asker, terms, needed, written: written !== undefined, measureStretch: first + index < sampled };
    });
  };
  const ahead: QueryRequest[][] = [];
  let asked = 0;
  context.showProgress((): number => asked / count);
  for (; asked < count; asked += size) {
    if (options.overTicks !== undefined) {
      await clock.advanceTo(startedAt + Math.floor((asked * options.overTicks) / count));
    }
    const requests = ahead.pop() ?? waveFrom(asked);
    if (requests.length === 0) return;
    batcher.ask(requests, listeners);
    if (drawsAhead && asked + size < count) driver.meanwhile((): number => ahead.push(waveFrom(asked + size)));
    if (settles) await clock.settle();
  }
}

/** Notes whether a step's queries will be thin: few at a time, in a small network. */
function foresee(plan: Plan, count: number, pace: Pace | undefined): void {
  const atOnce = SCHEMES[plan.scenario.routing.scheme].tables?.learns ? 1 : count;
  const inFlight = pace ? Math.max(1, pace.perTick * (plan.calendar.ticksPerMs ?? 1) * TYPICAL_QUERY_MS) : atOnce;
  const kind = inFlight * plan.nodeCount < LEAST_THICK_LOAD ? 'thin' : 'thick';
  const expected = pace ? Math.min(pace.count, pace.perTick * pace.ticks) : count;
  plan.queryCounts = { ...plan.queryCounts, [kind]: plan.queryCounts[kind] + expected };
}

export const query = defineStep({
  schema,
  async prepare(options, plan, place): Promise<Action> {
    const written = options.file
      ? await parseQueryFile(options.file, plan, place.at('file'))
      : options.list?.map((one, index) => parseQuery(one, plan, place.at('list', index)));
    if (options.ranges && plan.scenario.streams.numeric.length === 0) {
      place.at('ranges').fail('ranges need an attribute to be listed in streams.numeric');
    }
    if (options.listLength !== undefined && !options.lists)
      place.at('listLength').fail('listLength needs lists above 0');
    if (options.rangeWidth !== undefined && !options.ranges)
      place.at('rangeWidth').fail('rangeWidth needs ranges above 0');
    if (options.lists) plan.need('lists', place.at('lists'));
    if (options.ranges) plan.need('ranges', place.at('ranges'));
    if ((options.alpha ?? 1) < 1) plan.need('alpha', place.at('alpha'));
    willFind(plan, 'queries');
    const pace = options.perSecond === undefined ? undefined : paceOf(options, written, plan, place);
    foresee(plan, written?.length ?? options.count ?? 0, pace);
    return (context): Promise<void> => {
      for (const listener of context.listeners)
        listener.isSpread ||= pace !== undefined || options.overTicks !== undefined;
      return pace ? askAtRate(context, options, written, pace) : askInWaves(context, options, written);
    };
  },
});
