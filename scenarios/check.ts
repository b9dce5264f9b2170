import { memoryLimitBytes } from '../runtime/memory.js';
import { prepareInputs } from './inputs.js';
import type { LoadedScenario } from './load.js';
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
  const inputs = await prepareInputs(loaded, available);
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
