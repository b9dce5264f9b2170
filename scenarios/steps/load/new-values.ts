// The values that `add` and `update` give to streams.
import { z } from 'zod';
import { ABSENT } from '../../../actors/coding/vocabulary.js';
import type { Random } from '../../../runtime/support/random.js';
import { quote } from '../../errors/input-error.js';
import type { Place } from '../../errors/place.js';
import { validate } from '../../errors/validate.js';
import type { Catalogue } from '../../values/catalogue.js';
import { freeMapping, keyword, name } from '../../values/fields.js';
import type { StepContext } from '../step.js';

const MOST_DECIMALS = 12;

const value = z.union([keyword, z.array(keyword), z.null()], { error: 'must be a keyword, a list of them, or null' });
const deviation = z.number().positive().max(1e15);
export const values = freeMapping<z.input<typeof value>>();

export const changeFields = {
  values: values.optional().describe('The new values; null removes one'),
  redraw: z.array(name).min(1).optional().describe('Attributes to give a random one of their values'),
  drift: freeMapping<number>()
    .optional()
    .describe('Numeric attributes to move by a normal step, each with its deviation'),
};

function byAttribute<Given, Parsed>(
  written: Record<string, Given>,
  catalogue: Catalogue,
  place: Place,
  parse: (given: Given, attribute: number, at: Place) => Parsed,
): Map<number, Parsed> {
  const parsed = new Map<number, Parsed>();
  for (const [key, given] of Object.entries(written)) {
    const at = place.at(key);
    const attribute = catalogue.attributeNamed(key, at);
    if (parsed.has(attribute)) at.fail(`the attribute ${quote(key)} is repeated`);
    parsed.set(attribute, parse(given, attribute, at));
  }
  return parsed;
}

/** The descriptors of each attribute that is named. */
export function parseValues(
  written: z.output<typeof values>,
  catalogue: Catalogue,
  place: Place,
): Map<number, number[]> {
  return byAttribute(written, catalogue, place, (given, attribute, at): number[] => {
    const keywords = [validate(value, given, at) ?? []].flat();
    return [...new Set(keywords.map((one): number => catalogue.descriptorOf(attribute, one, at)))];
  });
}

function decimalsOf(number: number): number {
  let decimals = 0;
  while (decimals < MOST_DECIMALS && Number(number.toFixed(decimals)) !== number) decimals++;
  return decimals;
}

/** By Box and Muller. */
function normal(random: Random): number {
  return Math.sqrt(-2 * Math.log(1 - random.fraction())) * Math.cos(2 * Math.PI * random.fraction());
}

/** Gives a stream's next descriptors from its real ones. */
export type Change = (before: readonly number[]) => number[];

/** What it returns is called as the step starts, since the values to draw from are those of that moment. */
export function prepareChange(
  options: z.output<z.ZodObject<typeof changeFields>>,
  catalogue: Catalogue,
  place: Place,
): (context: StepContext) => Change {
  const { vocabulary } = catalogue;
  const fixed = parseValues(options.values ?? {}, catalogue, place.at('values'));
  const redrawn = new Set(
    options.redraw?.map((one, index): number => catalogue.attributeNamed(one, place.at('redraw', index))),
  );
  const drifting = byAttribute(options.drift ?? {}, catalogue, place.at('drift'), (given, attribute, at): number => {
    if (!vocabulary.numeric[attribute])
      at.fail(`drift needs ${quote(vocabulary.attributes[attribute])} to be listed in streams.numeric`);
    return validate(deviation, given, at);
  });
  return ({ world, observer }): Change => {
    const random = world.random.events;
    const liveValuesOf = (attribute: number): number[] =>
      observer
        .truth()
        .descriptors.filter((one) => vocabulary.attributeOf(one) === attribute && vocabulary.keywords[one] !== ABSENT);
    const pools = [...redrawn].map(liveValuesOf).filter((pool): boolean => pool.length > 0);
    // A value is as fine as its attribute's were, or every change would be a keyword that no one has had.
    const decimals = new Map(
      [...drifting].map(([attribute, step]): [number, number] => [
        attribute,
        liveValuesOf(attribute).reduce(
          (most, one) => Math.max(most, decimalsOf(vocabulary.numberOf(one))),
          decimalsOf(step),
        ),
      ]),
    );
    const next = (descriptor: number): number[] => {
      const attribute = vocabulary.attributeOf(descriptor);
      const step = drifting.get(attribute);
      if (step === undefined) return fixed.has(attribute) || redrawn.has(attribute) ? [] : [descriptor];
      const moved = vocabulary.numberOf(descriptor) + step * normal(random);
      return [vocabulary.descriptor(attribute, String(Number(moved.toFixed(decimals.get(attribute)))))];
    };
    return (before): number[] => [
      ...new Set(before.flatMap(next)),
      ...[...fixed.values()].flat(),
      ...pools.map((pool): number => random.pick(pool)),
    ];
  };
}
