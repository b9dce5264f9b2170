// Where the streams of `grow` and `add` come from.
import { z } from 'zod';
import { Random } from '../../runtime/random.js';
import type { StreamSource } from '../catalogue.js';
import { filePath } from '../fields.js';
import { SyntheticStreams } from '../generators/synthetic.js';
import { ShuffledRows } from '../inputs.js';
import { Place } from '../place.js';
import { readCatalogue } from '../readers/catalogue.js';
import { checkRoom } from '../room.js';
import type { Plan } from './step.js';

export const supplyFields = {
  file: filePath.optional().describe("A second catalogue, in place of the first one's unused rows"),
  synthetic: z.literal(true).optional().describe('Generate the streams'),
  placement: z.enum(['random', 'meaning']).optional().describe('At random, or in the region of similar streams'),
};

export type Supply = z.output<z.ZodObject<typeof supplyFields>>;

async function sourceOf({ file, synthetic }: Supply, { scenario, inputs }: Plan, place: Place): Promise<StreamSource> {
  const { catalogue, sources } = inputs;
  const key = synthetic ? undefined : (file ?? scenario.streams.file);
  let source = sources.get(key);
  if (!source) {
    const random = new Random(scenario.seed, `streams ${sources.size}`);
    source = key
      ? new ShuffledRows(await readCatalogue(key, place.at('file'), catalogue), random)
      : new SyntheticStreams(catalogue, random, 'synthetic:');
    sources.set(key, source);
  }
  return source;
}

/** Sets streams aside for a step, and counts them into the plan. */
export async function reserveStreams(count: number, supply: Supply, plan: Plan, place: Place): Promise<number[]> {
  checkRoom(plan.scenario.routing, plan.nodeCount, plan.streamCount + count, plan.memoryBytes, place);
  const source = await sourceOf(supply, plan, place);
  if (count > source.remaining) {
    place.fail(
      `it needs ${count} more streams, and ${supply.file ?? plan.scenario.streams.file} has ${source.remaining} rows left. ` +
        'Start with a lower streams.count, or give the step a second "file" or "synthetic: true".',
    );
  }
  const streams = source.take(count);
  for (const stream of streams) {
    const home = plan.inputs.catalogue.homes.get(stream);
    if (home) plan.inputs.names.find(home.node, plan.nodeCount, new Place(home.place));
    plan.inputs.later.push(stream);
  }
  plan.streamCount += count;
  return streams;
}
