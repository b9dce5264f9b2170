import { memoryLimitBytes } from '../runtime/memory.js';
import { Codebooks } from './codebooks.js';
import { Inputs } from './inputs.js';
import type { LoadedScenario } from './load.js';
import { SCHEMES } from './schemes.js';
import type { Plan, PreparedStep } from './steps/step.js';
import { prepareStep } from './steps/steps.js';

export interface CheckedScenario {
  loaded: LoadedScenario;
  /** As it stands after the last step. */
  plan: Plan;
  timeline: PreparedStep[];
}

/** Reads every input and checks every step, without starting a worker. */
export async function checkScenario(
  loaded: LoadedScenario,
  memoryBytes = Number.POSITIVE_INFINITY,
): Promise<CheckedScenario> {
  const { scenario, place } = loaded;
  const available = Math.min(memoryBytes, memoryLimitBytes());
  const inputs = await Inputs.prepare(loaded, available);
  const plan: Plan = {
    scenario,
    inputs,
    memoryBytes: available,
    nodeCount: inputs.graph.nodeCount,
    streamCount: inputs.streams.length,
    hasQueries: false,
  };
  const timeline: PreparedStep[] = [];
  for (const [index, step] of scenario.timeline.entries())
    timeline.push(await prepareStep(step, plan, place.at('timeline', index)));
  return { loaded, plan, timeline };
}

/** A run finds this out as it starts. Under `meaning` it takes the word vectors, so there it is left to the run. */
export async function checkBudget({ loaded, plan }: CheckedScenario): Promise<void> {
  const { scheme, budget } = loaded.scenario.routing;
  if (budget === undefined || scheme === 'meaning') return;
  const { catalogue, streams, later } = plan.inputs;
  const prepared = await SCHEMES[scheme].prepare?.({ loaded, catalogue, pause: async (): Promise<void> => {} });
  const descriptors = [...new Set(streams.flatMap((stream): number[] => [...catalogue.annotations.of(stream)]))];
  const codebooks = new Codebooks(loaded, catalogue.vocabulary, prepared?.policy);
  codebooks.foresee(
    descriptors,
    later.map((stream): Int32Array => catalogue.annotations.of(stream)),
  );
  codebooks.open(descriptors, 0);
}
