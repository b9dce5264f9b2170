// When the queries of a step are asked: in waves, at a rate, or each at its own time.
import { hasSteadyTables } from '../../../actors/node/scheme-entry.js';
import type { QueryRequest } from '../../../metrics/queries/asked.js';
import { Random } from '../../../runtime/support/random.js';
import { endOf, type Pace, poissonTicks } from '../../values/pace.js';
import type { ArrivalPlan } from '../../world/queries/arrivals.js';
import type { StepContext } from '../step.js';
import type { QuerySource } from './query-source.js';

/** Queries × nodes in flight at once. It bounds the memory of a step. */
const WAVE_SIZE = 1e8;
/** Queries that may flood need smaller waves. */
const FLOOD_WAVE_SIZE = 5e6;
const LARGEST_WAVE = 20_000;

export interface Waves {
  count: number;
  alpha?: number;
  overTicks?: number;
}

function spreadUntil({ listeners }: StepContext, end: number): void {
  for (const listener of listeners) listener.spreadUntil = Math.max(listener.spreadUntil ?? 0, end);
}

async function letArrive(context: StepContext, plan: Omit<ArrivalPlan, 'listeners'>, end: number): Promise<void> {
  const { batcher, clock, listeners } = context;
  const start = clock.now;
  spreadUntil(context, end);
  context.showProgress((): number => (clock.now - start) / (end - start));
  batcher.arrivals.add({ ...plan, listeners });
  await clock.advanceTo(end);
}

/** Each query has a random stream of its own, so that it is the same however often the engine pauses. */
export function askAtRate(context: StepContext, source: QuerySource, pace: Pace): Promise<void> {
  const { world, clock } = context;
  const name = world.random.queries.below(2 ** 30);
  const streamOf = (purpose: string): Random => new Random(world.setup.seed, `${purpose} of ${name}`);
  const start = clock.now;
  const ticks = (): Generator<number> => poissonTicks(streamOf('arrivals'), pace, start);
  const request: ArrivalPlan['request'] = (index, truth) =>
    source.request(index, truth, () => streamOf(`query ${index}`));
  return letArrive(context, { ticks: ticks(), request }, endOf(pace, start, ticks));
}

/** For written queries that are in the order of their times. */
export function askOnTime(context: StepContext, source: QuerySource): Promise<void> {
  const { world, clock } = context;
  const ticks = (source.written ?? []).map(({ at = 0 }): number => clock.now + Math.max(1, at));
  const request: ArrivalPlan['request'] = (index, truth) => source.request(index, truth, () => world.random.queries);
  return letArrive(context, { ticks: ticks.values(), request }, ticks[ticks.length - 1]);
}

function waveSize({ world, driver, clock }: StepContext, { count, alpha = 1, overTicks }: Waves): number {
  if (overTicks !== undefined) return Math.ceil(count / overTicks);
  if (clock.overlapping) return count;
  // What a query meets in a cache depends on which of the others have ended, so each waits for the one before.
  if (driver.scheme.tables?.learns) return 1;
  const { routes, matching } = world.setup.routing;
  const mayFlood = !hasSteadyTables(driver.scheme) || routes === 'paper' || matching === 'paper' || alpha < 1;
  return Math.min(Math.ceil((mayFlood ? FLOOD_WAVE_SIZE : WAVE_SIZE) / world.network.nodeCount), LARGEST_WAVE);
}

export async function askInWaves(context: StepContext, source: QuerySource, waves: Waves): Promise<void> {
  const { world, driver, observer, batcher, clock, listeners } = context;
  const { count, overTicks } = waves;
  const size = waveSize(context, waves);
  const startedAt = clock.now;
  const settles = overTicks === undefined && !clock.overlapping;
  // Between waves that settle, only a battery could change what there is to draw from.
  const drawsAhead = settles && !source.written && !driver.engine.hardware;
  const waveFrom = (first: number): QueryRequest[] => {
    const [truth, randomOf] = [observer.truth(), (): Random => world.random.queries];
    const wave = Array.from({ length: Math.min(size, count - first) }, (_, index) =>
      source.request(first + index, truth, randomOf),
    );
    return wave.filter((request) => request !== undefined);
  };
  const ahead: QueryRequest[][] = [];
  let asked = 0;
  if (overTicks !== undefined) spreadUntil(context, startedAt + overTicks);
  context.showProgress((): number => asked / count);
  for (; asked < count; asked += size) {
    if (overTicks !== undefined) await clock.advanceTo(startedAt + Math.floor((asked * overTicks) / count));
    const requests = ahead.pop() ?? waveFrom(asked);
    if (requests.length === 0) return;
    batcher.ask(requests, listeners);
    if (drawsAhead && asked + size < count) driver.meanwhile((): number => ahead.push(waveFrom(asked + size)));
    if (settles) await clock.settle();
  }
}
