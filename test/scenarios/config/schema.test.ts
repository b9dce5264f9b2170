import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import Ajv from 'ajv';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { scenarioSchema } from '../../../scenarios/config/schema.js';
import * as verbs from '../../../scenarios/steps/verbs/list.js';
import { command } from '../../support/command.js';
import { effort } from '../../support/effort.js';
import { ROOT } from '../../support/files.js';
import { drawCase } from '../../support/timelines/case.js';

const published = readFileSync(join(ROOT, 'scenario.schema.json'), 'utf8');
const fitsSchema = new Ajv({ strict: false }).compile(JSON.parse(published));

/** Copies of a value, each with one part replaced or left out. */
function* changed(value) {
  yield* [null, {}, [], 7, 0.5, 'text', true];
  if (typeof value !== 'object' || value === null) return;
  for (const [key, inner] of Object.entries(value)) {
    for (const other of changed(inner))
      yield Array.isArray(value) ? value.with(+key, other) : { ...value, [key]: other };
    if (!Array.isArray(value)) yield Object.fromEntries(Object.entries(value).filter(([one]) => one !== key));
  }
}

test('the published JSON Schema is current: if not, run npm run schema', async () => {
  expect((await command(ROOT, 'schema')).stdout === published).toBe(true);
});

test('the JSON Schema accepts all that the command accepts', () => {
  const folder = join(ROOT, 'scenarios/examples');
  const examples = readdirSync(folder)
    .filter((name) => /(?<!sweep)\.yaml$/.test(name))
    .map((name) => parse(readFileSync(join(folder, name), 'utf8')));
  const bare = Object.keys(verbs).map((verb) => ({ [verb]: {} }));
  const random = Array.from({ length: effort(1, 12) }, (_, seed) => drawCase(seed)).map(({ scenario, steps }) => ({
    ...scenario,
    timeline: steps.slice(0, effort(1, 6)).map(({ step }) => step),
  }));
  const seeds = [
    ...examples.filter((_, index) => index % effort(3, 1) === 0),
    ...random,
    ...bare.flatMap((step) => [{ timeline: [step] }, { timeline: [{ together: [step] }] }]),
    { network: {}, streams: {}, routing: {}, physical: {}, triggers: {} },
  ];
  const accepted = seeds
    .flatMap((seed) => [seed, ...changed(seed)])
    .filter((one) => scenarioSchema.safeParse(one ?? {}).success);
  expect(accepted.length).toBeGreaterThan(500);
  const faults = accepted.flatMap((one) => (fitsSchema(one) ? [] : fitsSchema.errors[0].instancePath));
  expect([...new Set(faults)]).toEqual([]);
});

test('the JSON Schema refuses a misspelt key and a value of the wrong kind', () => {
  for (const wrong of [{ routing: { shceme: 'none' } }, { network: { nodes: null } }, { timeline: [{ query: 5 }] }])
    expect(fitsSchema(wrong), JSON.stringify(wrong)).toBe(false);
});
