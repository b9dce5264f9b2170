import type { z } from 'zod';
import type { QueryTally } from '../../metrics/query-tally.js';
import type { Inputs } from '../inputs.js';
import type { Place } from '../place.js';
import type { QueryDesk } from '../query-desk.js';
import type { Scenario } from '../schema.js';
import type { World } from '../world.js';

/** What will exist by the time a step runs. Steps are checked against it before the run starts. */
export interface Plan {
  readonly scenario: Scenario;
  readonly inputs: Inputs;
  nodeCount: number;
}

/** How a step lets time pass. Steps that overlap share the engine through theirs. */
export interface Clock {
  /** Whether other steps run at the same time. */
  readonly overlapping: boolean;
  advance(ticks: number): Promise<void>;
  /** Runs until the network is quiet. */
  settle(): Promise<void>;
}

export interface StepContext {
  readonly world: World;
  readonly desk: QueryDesk;
  readonly clock: Clock;
  /** Where its queries count: for the step itself, and for those that it is nested in. */
  readonly tallies: readonly QueryTally[];
  warn(warning: string): void;
  /** Says how to tell the share of the step that is done. */
  showProgress(fraction: () => number): void;
}

/** A step that has been checked. The network is settled after it returns. */
export type Action = (context: StepContext) => Promise<void> | void;

export interface StepDefinition<Schema extends z.ZodType> {
  schema: Schema;
  /** Reads files, checks names and updates the plan, so that bad input is found before any time is spent. */
  prepare(options: z.output<Schema>, plan: Plan, place: Place): Action | Promise<Action>;
}

export function defineStep<Schema extends z.ZodType>(definition: StepDefinition<Schema>): StepDefinition<Schema> {
  return definition;
}
