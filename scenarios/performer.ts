import { costOf } from '../metrics/cost.js';
import { type QueryOutcome, QueryTally, summarizeQueries } from '../metrics/query-tally.js';
import type { StepResult } from '../metrics/result.js';
import type { Limit } from '../runtime/commands.js';
import { QueryDesk } from './query-desk.js';
import type { Clock, StepContext } from './steps/step.js';
import type { PreparedStep } from './steps/steps.js';
import type { World } from './world.js';

/** Runs steps on a world, and measures them. */
export class Performer implements Clock {
  readonly overlapping = false;
  readonly desk: QueryDesk;
  /** The share of the running step that is done, if the step can tell. */
  fraction: (() => number) | undefined;

  constructor(private readonly world: World) {
    this.desk = new QueryDesk(world);
  }

  async advance(ticks: number): Promise<void> {
    if (ticks > 0) await this.run({ until: this.world.engine.now + ticks, stopWhenQuiet: false });
  }

  async settle(): Promise<void> {
    await this.run({ until: Number.POSITIVE_INFINITY, stopWhenQuiet: true });
  }

  async perform({ kind, action }: PreparedStep): Promise<{ result: StepResult; outcomes: QueryOutcome[] }> {
    const { world, desk } = this;
    const before = world.engine.counts();
    const tally = new QueryTally();
    const warnings: string[] = [];
    this.fraction = undefined;
    const context: StepContext = {
      world,
      desk,
      clock: this,
      tallies: [tally],
      warn: (warning): void => void warnings.push(warning),
      showProgress: (fraction): void => {
        this.fraction = fraction;
      },
    };
    await action(context);
    await this.settle();
    const result: StepResult = { kind, ...(await world.state()), cost: costOf(world.engine.counts().since(before)) };
    if (kind === 'query' || tally.outcomes.length > 0) result.queries = summarizeQueries(tally);
    if (warnings.length > 0) result.warnings = warnings;
    return { result, outcomes: tally.outcomes };
  }

  private async run(limit: Limit): Promise<void> {
    const { quiet } = await this.world.run(limit);
    if (quiet) await this.desk.collect();
  }
}
