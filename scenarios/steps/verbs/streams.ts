// Events that add streams to nodes that exist, retire them, or give them new values.

import { z } from 'zod';
import { ABSENT } from '../../../actors/coding/vocabulary.js';
import type { Placements } from '../../../metrics/truth/hosting.js';
import { quote } from '../../errors/input-error.js';
import type { Place } from '../../errors/place.js';
import { validate } from '../../errors/validate.js';
import type { Plan } from '../../inputs/plan.js';
import { type Catalogue, streamId } from '../../values/catalogue.js';
import { freeMapping, keyword, MOST_STREAMS, name, oneOf, section } from '../../values/fields.js';
import type { Amount } from '../../values/target-fields.js';
import { amountFields } from '../../values/target-fields.js';
import { type Action, defineStep, type StepContext } from '../step.js';
import { listed, narrow } from '../targets.js';
import { reserveStreams, supplyFields } from './supply.js';

const value = z.union([keyword, z.array(keyword), z.null()], { error: 'must be a keyword, a list of them, or null' });
const values = freeMapping<z.input<typeof value>>();

/** The descriptors of each attribute that is named. */
function parseValues(written: z.output<typeof values>, catalogue: Catalogue, place: Place): Map<number, number[]> {
  const parsed = new Map<number, number[]>();
  for (const [key, given] of Object.entries(written)) {
    const at = place.at(key);
    const attribute = catalogue.attributeNamed(key, at);
    if (parsed.has(attribute)) at.fail(`the attribute ${quote(key)} is repeated`);
    const keywords = [validate(value, given, at) ?? []].flat();
    parsed.set(attribute, [...new Set(keywords.map((one): number => catalogue.descriptorOf(attribute, one, at)))]);
  }
  return parsed;
}

const addSchema = z
  .strictObject({
    list: z
      .array(z.strictObject({ id: name, node: name, values }))
      .optional()
      .describe('Streams written in place'),
    count: z.int().min(0).max(MOST_STREAMS).optional().describe('Streams to take from a catalogue'),
    nodes: z.array(name).min(1).optional().describe('Their hosts; by default, the edge of the network'),
    ...supplyFields,
  })
  .superRefine((options, context): void => {
    oneOf(['list', 'count'], 'required')(options, context);
    oneOf(['list', 'file', 'synthetic'], 'optional')(options, context);
    for (const key of ['nodes', 'placement']) oneOf(['list', key], 'optional')(options, context);
  });

function prepareList(list: NonNullable<z.output<typeof addSchema>['list']>, plan: Plan, place: Place): Placements {
  const { catalogue, names, later } = plan.inputs;
  // By the time that a branch runs, the catalogue also has the streams of the steps after it.
  const taken = new Set(plan.isChecked ? [] : catalogue.ids);
  const parsed = list.map((stream, index) => {
    const at = place.at(index);
    const id = streamId(stream.id);
    if (taken.has(id)) at.at('id').fail(`the id ${quote(id)} is taken`);
    taken.add(id);
    const descriptors = [...parseValues(stream.values, catalogue, at.at('values')).values()].flat();
    return { id, descriptors, node: names.find(stream.node, plan.nodeCount, at.at('node')) };
  });
  plan.streamCount += parsed.length;
  const streams = parsed.map(({ id, descriptors }): number => catalogue.add(id, descriptors));
  for (const stream of streams) later.push(stream);
  return { streams, nodes: parsed.map(({ node }): number => node) };
}

export const add = defineStep({
  schema: section(addSchema),
  async prepare(options, plan, place): Promise<Action> {
    const written = options.list && prepareList(options.list, plan, place.at('list'));
    const hosts = options.nodes?.map((one, index): number =>
      plan.inputs.names.find(one, plan.nodeCount, place.at('nodes', index)),
    );
    const streams = written ? [] : await reserveStreams(options.count ?? 0, options, plan, place);
    return ({ world, details, warn }): void => {
      const pool = hosts ? [...new Set(hosts)] : world.placer.edgeNodes();
      const placements =
        written ?? world.placer.place(pool.length > 0 ? streams : [], pool, options.placement === 'meaning');
      if (placements.streams.length === 0) warn('it adds nothing');
      world.host(placements);
      details.changed = { streams: new Set(placements.streams).size };
    };
  },
});

const streamFields = { streams: z.array(name).optional().describe('By id'), ...amountFields };
const STREAM_KEYS = Object.keys(streamFields);

/** Takes the chosen streams from their hosts. Their entries stay in the tables until a reestablishment. */
function prepareRemoval(
  options: Amount & { streams?: string[] },
  plan: Plan,
  place: Place,
): (context: StepContext) => Placements {
  const named = options.streams?.map(streamId);
  const known = named && new Set(plan.inputs.catalogue.ids);
  for (const [index, id] of named?.entries() ?? []) {
    if (!known?.has(id)) place.at('streams', index).fail(`unknown stream ${quote(id)}`);
  }
  return (context): Placements => {
    const { world } = context;
    const { ids } = world.catalogue;
    const hosted = new Map(
      world.hosting.where((): boolean => true).streams.map((stream): [string, number] => [ids[stream], stream]),
    );
    const eligibility = { test: (id: string): boolean => hosted.has(id), otherwise: 'not hosted' };
    const group = [...new Set(named ?? hosted.keys())];
    const chosen = narrow(group, eligibility, options, options.streams && String, context);
    const removed = world.retire(new Set(chosen.map((id): number => hosted.get(id) as number)));
    context.details.changed = { streams: chosen.length };
    return removed;
  };
}

export const retire = defineStep({
  schema: section(z.strictObject(streamFields).superRefine(oneOf(STREAM_KEYS, 'required'))),
  prepare(options, plan, place): Action {
    const remove = prepareRemoval(options, plan, place);
    return (context): void => void remove(context);
  },
});

export const update = defineStep({
  schema: section(
    z
      .strictObject({
        ...streamFields,
        values: values.optional().describe('The new values; null removes one'),
        redraw: z.array(name).min(1).optional().describe('Attributes to give a random one of their values'),
      })
      .superRefine(oneOf(STREAM_KEYS, 'required'))
      .superRefine(oneOf(['values', 'redraw'], 'required')),
  ),
  prepare(options, plan, place): Action {
    const { catalogue } = plan.inputs;
    const { vocabulary, annotations } = catalogue;
    const remove = prepareRemoval(options, plan, place);
    const fixed = parseValues(options.values ?? {}, catalogue, place.at('values'));
    const redrawn =
      options.redraw?.map((one, index): number => catalogue.attributeNamed(one, place.at('redraw', index))) ?? [];
    plan.hasUnlistedStreams = true;
    return (context): void => {
      const { world } = context;
      const isReal = (descriptor: number): boolean => vocabulary.keywords[descriptor] !== ABSENT;
      const live = redrawn.length > 0 ? context.observer.truth().descriptors.filter(isReal) : [];
      const pools = [...new Set(redrawn)].map((attribute) =>
        live.filter((one): boolean => vocabulary.attributeOf(one) === attribute),
      );
      const replaced = new Set([...fixed.keys(), ...redrawn]);
      const successors = new Map<number, number>();
      const unchanged: string[] = [];
      const removed = remove(context);
      for (const stream of new Set(removed.streams)) {
        const before = [...annotations.of(stream)].filter(isReal);
        const drawn = pools.flatMap((pool): number[] => (pool.length > 0 ? [world.random.events.pick(pool)] : []));
        const after = [
          ...before.filter((one) => !replaced.has(vocabulary.attributeOf(one))),
          ...[...fixed.values()].flat(),
          ...drawn,
        ];
        if (after.length === before.length && after.every((one) => before.includes(one)))
          unchanged.push(catalogue.ids[stream]);
        successors.set(stream, catalogue.addVersion(stream, after));
      }
      if (options.values && unchanged.length > 0) context.warn(`${listed(unchanged)}: has those values already`);
      world.host({ ...removed, streams: removed.streams.map((stream): number => successors.get(stream) as number) });
    };
  },
});
