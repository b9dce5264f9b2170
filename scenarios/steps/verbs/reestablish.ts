import { z } from 'zod';
import { sendsWholeCovers } from '../../../actors/node/settings.js';
import { type Advertised, messagesStreamByStream } from '../../../metrics/tables/stream-by-stream.js';
import { SCHEMES } from '../../inputs/scheme-keys.js';
import { settingsOf } from '../../inputs/settings.js';
import type { Setup } from '../../inputs/setup.js';
import { section } from '../../values/fields.js';
import { type Action, defineStep, type StepContext } from '../step.js';
import { showCovers } from './establish.js';

/** Only then does a stream's way not depend on which summaries were made before it. */
export function canCountByStream(scenario: Setup): boolean {
  const settings = settingsOf(scenario);
  const { tables } = SCHEMES[scenario.routing.scheme];
  const { coverage, siblings, budget, signatureBits, trees } = settings;
  const isExact = coverage === 1 && siblings !== 'estimate' && !Number.isFinite(budget) && signatureBits === 0;
  return (
    Boolean(tables && !tables.learns && !tables.listsStreams) &&
    sendsWholeCovers(settings) &&
    isExact &&
    trees === 1 &&
    settings.advertise === 'everywhere'
  );
}

async function countByStream({ world, observer, clock, details }: StepContext): Promise<void> {
  await clock.settle();
  const { hosting, network, catalogue, codebooks } = world;
  const live = hosting.where((_, host): boolean => network.isAlive(host));
  const streams = live.streams.map(
    (stream, pair): Advertised => ({
      host: live.nodes[pair],
      codes: [...catalogue.annotations.of(stream)].map((descriptor): number => codebooks.newest.codeOf(descriptor)),
    }),
  );
  const messages = messagesStreamByStream(streams, (await observer.census()).parent);
  details.streamByStream = { messages, perStream: messages / Math.max(streams.length, 1) };
}

export const reestablish = defineStep({
  schema: section(
    z.strictObject({
      countByStream: z.boolean().optional().describe('Also count the messages of advertising each stream alone'),
    }),
  ),
  prepare(options, plan, place): Action {
    if (options.countByStream && (plan.isOverlapping || !canCountByStream(plan.scenario)))
      place
        .at('countByStream')
        .fail(
          'it needs a step of its own, under none or a policy, with one tree, whole covers and exact summaries: ' +
            'no routes: paper, advertise: rootward, advertHops, coverage below 1, estimates, budget or signatures',
        );
    return async (context): Promise<void> => {
      const { liveCount } = context.world.network;
      showCovers(context, liveCount);
      if (liveCount === 0) context.warn('no node is alive, so it changes nothing');
      else await context.reestablishments.byHand();
      if (options.countByStream) await countByStream(context);
    };
  },
});
