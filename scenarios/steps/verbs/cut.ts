import { z } from 'zod';
import { explore, liveNodes, unreached } from '../../../runtime/network/paths.js';
import { section } from '../../values/fields.js';
import { checkTarget, chooses, linkFields, nodeFields } from '../../values/target-fields.js';
import type { LinkEnd, Reason } from '../../world/links.js';
import type { World } from '../../world/world.js';
import { type Action, defineStep, type StepContext, type StepDefinition } from '../step.js';
import { ANY, narrow, prepareLinks, prepareNodes } from '../targets.js';

function sever({ world, details }: StepContext, links: readonly LinkEnd[], reason: Reason, severed: boolean): void {
  for (const link of links) world.links.setSevered(link, reason, severed);
  details.changed = { ...details.changed, links: links.length };
}

const linkSchema = (choice: 'required' | 'optional') =>
  section(z.strictObject(linkFields).superRefine(checkTarget(choice)));

function cutOrMend(cuts: boolean, otherwise: string): StepDefinition<ReturnType<typeof linkSchema>> {
  return {
    schema: linkSchema(cuts ? 'required' : 'optional'),
    prepare(options, plan, place): Action {
      const choose = prepareLinks(options, plan, place);
      return async (context): Promise<void> => {
        const test = (link: LinkEnd): boolean => context.world.links.isSevered(link, 'cut') !== cuts;
        sever(context, await choose(context, { test, otherwise }), 'cut', cuts);
      };
    },
  };
}

export const cut = cutOrMend(true, 'cut already');
export const mend = cutOrMend(false, 'not cut');

/** The nodes nearest a random one. Nodes drawn one by one would shatter the network, not split it. */
function neighbourhood({ network, random }: World, size: number): number[] {
  if (network.liveCount === 0) return [];
  const near = explore(network, random.events.pick(liveNodes(network)), unreached(network));
  return [...near.subarray(0, size)];
}

export const partition = defineStep({
  schema: section(z.strictObject(nodeFields).superRefine(checkTarget('required'))),
  prepare(options, plan, place): Action {
    const choose = prepareNodes(options, plan, place);
    const { count, fraction = 0 } = options;
    const hasGroup = chooses({ ...options, count: undefined, fraction: undefined });
    return async (context): Promise<void> => {
      const { world } = context;
      const nodes = hasGroup
        ? await choose(context, ANY)
        : neighbourhood(world, count ?? Math.round(fraction * world.network.liveCount));
      const side = new Set(nodes);
      const crossing = world.links.where((one, other): boolean => side.has(one) !== side.has(other));
      const links = crossing.filter((link): boolean => !world.links.isSevered(link, 'partition'));
      if (links.length === 0) context.warn('no link crosses it, so it changes nothing');
      context.noteNodes(nodes);
      sever(context, links, 'partition', true);
    };
  },
});

export const heal = defineStep({
  schema: section(z.strictObject({})),
  prepare(): Action {
    return (context): void => {
      const { links } = context.world;
      const test = (link: LinkEnd): boolean => links.isSevered(link, 'partition');
      sever(
        context,
        narrow(
          links.where((): boolean => true),
          { test, otherwise: '' },
          {},
          undefined,
          context,
        ),
        'partition',
        false,
      );
    };
  },
});
