import { sum } from '../../metrics/support/statistics.js';
import { number } from '../../metrics/support/text.js';
import type { Place } from '../errors/place.js';

/** A step, as far as it holds others. */
interface Step {
  repeat?: { times: number; steps: readonly Step[] };
  together?: readonly Step[];
  branches?: Record<string, readonly Step[]>;
}

/** Every step is prepared before the run, and all their results go into one file. */
const MOST_STEPS = 250_000;

function countOf(steps: readonly Step[]): number {
  return sum(
    steps.map(({ repeat, together, branches }): number => {
      if (repeat) return 1 + repeat.times * countOf(repeat.steps);
      return 1 + countOf(together ?? Object.values(branches ?? {}).flat());
    }),
  );
}

export function checkStepCount(steps: readonly Step[], place: Place): void {
  const count = countOf(steps);
  if (count > MOST_STEPS)
    place.fail(`it has ${number(count)} steps, counting each round of a repeat. The limit is ${number(MOST_STEPS)}.`);
}
