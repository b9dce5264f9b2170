// Where a run has used a model outside its range. Each is said once, with the key that mends it.
import { counted } from '../../support/text.js';
import { branchingsOf, leavesOf } from '../branch-figures.js';
import { forecastsBatteries } from '../physical-text.js';
import type { Result, StepResult } from '../result.js';

type Run = Pick<Result<{ routing: { replies?: string } }>, 'scenario' | 'steps'>;

/** With those of branches. */
function everyStep(steps: readonly StepResult[]): StepResult[] {
  const inBranches = branchingsOf(steps).flatMap(({ branches }) => branches.flatMap((branch) => branch.steps));
  return leavesOf([...steps, ...inBranches]);
}

function asksOnBatteries({ queries, physical }: StepResult): boolean {
  return Boolean(queries?.count && physical?.firstEmpty);
}

function burstCaveat(steps: readonly StepResult[]): string | undefined {
  const burst = steps.find(({ queries, series }): boolean => (queries?.dropped ?? 0) > 0 && !series)?.queries;
  if (!burst || burst.count < 2) return undefined;
  return `${counted(burst.count, 'query', 'queries')} were asked at once, and full queues dropped ${counted(burst.dropped ?? 0, 'message')}. That says little of a steady load: give them a rate with perSecond.`;
}

function shortLoadCaveat(steps: readonly StepResult[]): string | undefined {
  const onBatteries = steps.filter(asksOnBatteries);
  return onBatteries.length > 0 && !onBatteries.some(forecastsBatteries)
    ? 'No step asks for long enough to tell how long batteries last under queries. That takes 100 or more at a rate, with perSecond.'
    : undefined;
}

function repliesCaveat(steps: readonly StepResult[], { routing }: Run['scenario']): string | undefined {
  const forecasts = steps.filter(asksOnBatteries).filter(forecastsBatteries);
  const hasReplies = forecasts.some(({ queries }): boolean => (queries?.replies.max ?? 0) > 0);
  return hasReplies && routing.replies === 'direct'
    ? 'Direct replies cost no energy, so batteries would run out sooner than this. Set routing.replies: retrace to count them.'
    : undefined;
}

export function caveatsOf({ scenario, steps }: Run): string[] {
  const all = everyStep(steps);
  return [burstCaveat(all), shortLoadCaveat(all), repliesCaveat(all, scenario)].filter(
    (caveat) => caveat !== undefined,
  );
}

/** Those that qualify a step's own figures, where steps are shown one by one. */
export function caveatsOfStep(step: StepResult, scenario: Run['scenario']): string[] {
  return [burstCaveat(everyStep([step])), repliesCaveat([step], scenario)].filter((caveat) => caveat !== undefined);
}
