import { z } from 'zod';
import { oneOf } from '../fields.js';
import type { Place } from '../place.js';
import { query } from './query.js';
import type { Action, Plan, StepDefinition } from './step.js';

const STEPS = { query };

export type Verb = keyof typeof STEPS;
export type StepOptions<Name extends Verb> = z.input<(typeof STEPS)[Name]['schema']>;
/** A verb and its options. */
export type StepInput = { [Name in Verb]?: StepOptions<Name> };
export type Step = { [Name in Verb]?: z.output<(typeof STEPS)[Name]['schema']> };

const VERBS = Object.keys(STEPS) as Verb[];

export const stepSchema = z
  .strictObject(Object.fromEntries(VERBS.map((verb) => [verb, STEPS[verb].schema.optional()])))
  .superRefine(oneOf(VERBS, 'required')) as z.ZodType<Step, StepInput>;

export interface PreparedStep {
  kind: string;
  action: Action;
}

export async function prepareStep(step: Step, plan: Plan, place: Place): Promise<PreparedStep> {
  const verb = VERBS.find((one): boolean => step[one] !== undefined) as Verb;
  const definition: StepDefinition<z.ZodType> = STEPS[verb];
  return { kind: verb, action: await definition.prepare(step[verb], plan, place.at(verb)) };
}
