/// <reference types="node" preserve="true" />
import type { Result as ResultOf } from '../metrics/result.js';
import type { Scenario } from './schema.js';

export type { Feature, Letter, NodeState, NodeTools, QueryInHand, Scheme, SchemeNode, Term } from '../actors/scheme.js';
export type { Cost, QueryLine, QuerySummary, Reestablishment, StepResult } from '../metrics/result.js';
export type { Distribution } from '../metrics/statistics.js';
export type { Mail, Message } from '../runtime/actor.js';
export type { ActorContext, CreateActor, UserActor } from '../runtime/user-program.js';
export { ActorSystem, type ActorSystemOptions } from './actor-system.js';
export { InputError } from './input-error.js';
export type { TableEntry, Trace, TraceHop } from './inspect.js';
export type { QueryInput } from './queries.js';
export { type Run, type RunOptions, run } from './run.js';
export type { Scenario, ScenarioInput } from './schema.js';
export type { Progress, SimulationOptions } from './session.js';
export { Simulation } from './simulation.js';
export type { StepInput, StepOptions } from './steps/steps.js';
export { type SweepOptions, type SweepProgress, sweep } from './sweep/sweep.js';

/** The contents of result.json. */
export type Result = ResultOf<Scenario>;
