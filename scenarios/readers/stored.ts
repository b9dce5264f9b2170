// Reads back what dbnsim wrote. It checks what reports rely on, since a file may have been cut short or edited.

import { createReadStream, existsSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { z } from 'zod';
import { PROFILE_FILE, PROFILE_FORMAT, type Profile } from '../../metrics/profile/profile.js';
import { branchingsOf } from '../../metrics/results/branch-figures.js';
import { MISSES } from '../../metrics/results/branches.js';
import { type QueryLine, RESULT_FORMAT, type Result } from '../../metrics/results/result.js';
import { NODES_FILE, QUERIES_FILE, RESULT_FILE, type RunRecord } from '../../metrics/results/stored/files.js';
import { LineCounts } from '../../metrics/results/stored/line-counts.js';
import { COORDINATE_KINDS, isInRange } from '../../metrics/support/coordinates.js';
import { sum } from '../../metrics/support/statistics.js';
import { InputError } from '../errors/input-error.js';
import { Place } from '../errors/place.js';
import { validate } from '../errors/validate.js';
import { readBytes } from './bytes.js';

const amount = z.number().min(0);
const texts = z.array(z.string());

function amounts(...keys: string[]): z.ZodObject {
  return z.looseObject(Object.fromEntries(keys.map((key) => [key, amount])));
}

const distribution = amounts('mean', 'p50', 'p99', 'max');
const responses = z.looseObject({ first: distribution, last: distribution }).nullable();
const foundShares = { recall: amount.nullable(), availability: amount.nullish() };
const named = { node: z.string() };
const busyLink = amounts('utilization', 'longestQueueBytes', 'dropped').extend({
  link: z.tuple([z.string(), z.string()]),
  load: amount.optional(),
});
const busyNode = amounts('utilization', 'longestQueueMessages', 'dropped').extend({
  ...named,
  load: amount.optional(),
});
const busySender = amounts('utilization', 'load', 'longestQueueBytes', 'dropped').extend(named);
const busyChannel = busySender.extend({
  limit: z.literal('air'),
  channel: z.string(),
  ...amounts('collisions', 'retries', 'lost').shape,
});
const busyDutyCycle = busySender.extend({ limit: z.literal('dutyCycle'), channel: z.string() });
const busyUplink = busySender.extend({ limit: z.literal('uplink') });
const bottleneck = z.union([busyLink, busyNode, busyChannel, busyDutyCycle, busyUplink]).nullable();
const physical = amounts('seconds', 'dropped', 'deaths')
  .extend({
    linkUtilization: distribution,
    nodeUtilization: distribution,
    joules: distribution,
    busiestLinks: z.array(busyLink),
    busiestNodes: z.array(busyNode),
    hungriestNodes: z.array(amounts('joules').extend(named)),
    bottleneck,
    mostLoaded: bottleneck.optional(),
    loadSeconds: amount.optional(),
    collisions: amount.optional(),
    retries: amount.optional(),
    lostOnAir: amount.optional(),
    channelUtilization: distribution.optional(),
    busiestChannels: z.array(busyChannel).optional(),
    died: z.array(amounts('seconds').extend(named)),
    firstEmpty: amounts('seconds').extend(named).nullable(),
  })
  .refine(({ deaths, died }): boolean => deaths === 0 || (died as unknown[]).length > 0, {
    error: 'has deaths, and lists none',
  });
const series = amounts('interval').extend({
  unit: z.enum(['ms', 'ticks']),
  end: amount.optional(),
  points: z.array(
    amounts('start', 'dropped', 'upkeep').extend({
      ...foundShares,
      response: responses,
      offered: amount.optional(),
      misled: amount.nullish(),
      meanTable: amount.nullish(),
    }),
  ),
  events: z.array(amounts('at').extend({ kind: z.string() })),
});
const queries = amounts('count', 'misled').extend({
  ...foundShares,
  stretch: amount.nullable(),
  traffic: distribution,
  latency: distribution,
  responseMs: responses.optional(),
  dropped: amount.optional(),
  misledBy: amounts('differentStreams', 'collision', 'wideSummary', 'cutShort')
    .extend({ toParent: amount.optional(), stale: amount.nullish() })
    .nullable(),
});
const failure = amounts('streamsCutOff', 'ticks').extend({
  target: z.union([z.string(), z.tuple([z.string(), z.string()])]),
  ...foundShares,
  seconds: amount.optional(),
  cost: amounts('messages', 'bytes'),
});
const trial = amounts('perSecond').extend({
  missed: z.array(z.enum(MISSES)),
  load: amount.nullish(),
  ...foundShares,
  lastMs: amounts('mean', 'p50', 'p90', 'p99', 'max').nullable(),
  bottleneck,
});
const capacity = amounts('recall').extend({
  perSecond: amount.nullable(),
  verdict: z.enum(['found', 'lowestFails', 'noneFails']),
  bottleneck,
  lastMs: z.partialRecord(z.enum(['mean', 'p50', 'p90', 'p99', 'max']), amount).optional(),
  availability: amount.optional(),
  samples: amount.optional(),
  samplesFailed: amount.optional(),
  tried: z.array(trial).min(1),
});
export const step: z.ZodType = amounts('nodes', 'streams', 'collisionRate').extend({
  kind: z.string(),
  table: z.looseObject({ entries: distribution, bytes: distribution }),
  cost: amounts('messages'),
  queries: queries.optional(),
  physical: physical.optional(),
  series: series.optional(),
  reestablishments: z
    .array(amounts('tick', 'years').extend({ cost: amounts('messages', 'bytes'), perStream: amounts('messages') }))
    .optional(),
  warnings: texts.optional(),
  steps: z.lazy(() => z.array(step)).optional(),
  samples: z.lazy(() => z.array(step)).optional(),
  branches: z.lazy(() => z.array(z.looseObject({ name: z.string(), steps: z.array(step) }))).optional(),
  ranking: z.array(failure).optional(),
  capacity: capacity.optional(),
});
export const result = z.looseObject({
  scenario: amounts('seed').extend({ routing: z.looseObject({ scheme: z.string() }) }),
  warnings: texts,
  failures: texts,
  fingerprint: z.string(),
  steps: z.array(step),
  timing: amounts('workers', 'seconds'),
});
const rowPairs = z.array(z.tuple([z.int().min(0), z.int().min(0)]));
const track = z
  .object({ row: z.int().min(0), x: z.array(z.number()), y: z.array(z.number()) })
  .refine(({ x, y }): boolean => x.length === y.length, { error: 'has an x and a y of different lengths' });
const nodeMap = z
  .object({
    kind: z.enum(COORDINATE_KINDS),
    yAxis: z.literal('down').optional(),
    failed: texts,
    x: z.array(z.number().nullable()),
    y: z.array(z.number().nullable()),
    label: z.array(z.string().nullable()).optional(),
    links: rowPairs,
    downLinks: rowPairs,
    movers: z.int().min(0).optional(),
    tracks: z.array(track).optional(),
  })
  .refine(
    (map): boolean =>
      [map, ...(map.tracks ?? [])].every(({ x, y }): boolean =>
        x.every((one, row): boolean => isInRange(map.kind, [one ?? 0, y[row] ?? 0])),
      ),
    { error: 'has coordinates that are out of range' },
  )
  .refine(({ x, links, downLinks }) => [...links, ...downLinks].flat().every((row) => row < x.length), {
    error: 'has a link whose end is no row',
  });
const nodeTable = z
  .object({
    format: amount,
    tree: z.enum(['routing', 'physical']),
    name: texts,
    parent: z.array(z.int().min(-1)),
    roots: z.array(z.int().min(0)).optional(),
    entries: z.array(z.number()),
    bytes: z.array(z.number()),
    load: z.array(amount),
    joules: z.array(amount).optional(),
    tier: texts.optional(),
    preset: z.array(z.string().nullable()).optional(),
    linkPresets: z.array(texts).optional(),
    map: nodeMap.optional(),
  })
  .refine(
    ({ name, parent, entries, load, joules, tier, preset, linkPresets }) =>
      [parent, entries, load, joules, tier, preset, linkPresets].every((one) => !one || one.length === name.length),
    { error: 'has columns of different lengths' },
  )
  .refine(
    ({ name, map }) =>
      !map || [map.x, map.y, map.label ?? map.x].every(({ length }) => length === name.length + map.failed.length),
    { error: 'has a map without one row for each live and each failed node' },
  )
  .refine(({ parent }) => parent.every((row) => row < parent.length), { error: 'has a parent that is no row' })
  .refine(({ name, roots = [] }) => roots.every((row) => row < name.length), { error: 'has a root that is no row' });
const queryLine = amounts('step', 'traffic', 'latency').extend({
  branch: z.string().optional(),
  firstMs: amount.nullish(),
  lastMs: amount.nullish(),
});
const workerSeconds = amounts('handling', 'encoding', 'decoding', 'ringWait', 'barrierWait', 'measuring');
const phase = amounts('serialSeconds').extend({ workers: z.array(z.looseObject({ seconds: workerSeconds })) });
const count = amounts('workers', 'seconds', 'speedUp', 'efficiency', 'peakMemoryBytes').extend({
  allSeconds: z.array(amount),
  phases: z.array(phase),
  obstacle: z.string(),
});
const profile = z.looseObject({
  counts: z.array(count).min(1),
  forecast: z.array(amounts('workers', 'speedUp').extend({ seconds: z.record(z.string(), z.number()) })),
  check: amounts('workers', 'speedUp').optional(),
});

export function parse(text: string, place: string): unknown {
  try {
    return JSON.parse(text.replace(/^\ufeff/, ''));
  } catch (error) {
    throw new InputError(place, `it is not whole JSON: ${(error as Error).message}`);
  }
}

/** The content as it is stored, once the schema has passed it. */
export async function readStored<Content>(file: string, newestFormat: number, schema: z.ZodType): Promise<Content> {
  return checkStored(parse((await readBytes(file, Place.named(file))).toString(), file), file, newestFormat, schema);
}

export function checkStored<Content>(
  content: unknown,
  where: string,
  newestFormat: number,
  schema: z.ZodType,
): Content {
  const place = Place.named(where);
  const { format } = validate(z.looseObject({ format: z.int() }), content, place);
  if (format > newestFormat) place.fail(`a later dbnsim wrote it, in format ${format}`);
  validate(schema, content, place);
  return content as Content;
}

/** The first so many lines of a file that are not blank, each with its number. */
export async function* storedLines(file: string, most: number): AsyncGenerator<[text: string, number: number]> {
  let [number, count] = [0, 0];
  for await (const text of existsSync(file) ? createInterface(createReadStream(file)) : []) {
    if (count === most) return;
    number++;
    if (text.trim() === '') continue;
    count++;
    yield [text, number];
  }
}

export async function* readQueryLines(file: string, most: number): AsyncGenerator<QueryLine> {
  for await (const [text, number] of storedLines(file, most)) {
    const line = parse(text, `${file}:${number}`);
    if (!queryLine.safeParse(line).success) validate(queryLine, line, Place.named(`${file}:${number}`));
    yield line as QueryLine;
  }
}

export async function countQueryLines(file: string, most = Number.POSITIVE_INFINITY): Promise<LineCounts> {
  const counts = new LineCounts();
  for await (const line of readQueryLines(file, most)) counts.add(line);
  return counts;
}

export function readResult<Scenario>(file: string): Promise<Result<Scenario>> {
  return readStored(file, RESULT_FORMAT, result);
}

export async function readRun<Scenario>(folder: string): Promise<RunRecord<Scenario>> {
  const [lines, nodes] = [join(folder, QUERIES_FILE), join(folder, NODES_FILE)];
  const record: RunRecord<Scenario> = {
    result: await readResult(join(folder, RESULT_FILE)),
    queries: await countQueryLines(lines),
    nodes: existsSync(nodes) ? await readStored(nodes, RESULT_FORMAT, nodeTable) : undefined,
  };
  const { steps } = record.result;
  const inBranches = branchingsOf(steps).flatMap(({ branches }) => branches.flatMap((branch) => branch.steps));
  const asked = sum([...steps, ...inBranches].map((one): number => one.queries?.count ?? 0));
  if (existsSync(lines) && record.queries.count !== asked)
    throw new InputError(lines, `it has ${record.queries.count} queries, and ${RESULT_FILE} counts ${asked}`);
  return record;
}

export function readProfile(folder: string): Promise<Profile<unknown>> {
  return readStored(join(folder, PROFILE_FILE), PROFILE_FORMAT, profile);
}
