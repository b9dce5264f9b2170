import { z } from 'zod';
import { descriptorsOf } from '../../../actors/coding/annotations.js';
import type { Choice, Query } from '../../../actors/coding/query-words.js';
import { ABSENT } from '../../../actors/coding/vocabulary.js';
import type { GroundTruth } from '../../../metrics/truth/ground-truth.js';
import { DEAD } from '../../../metrics/truth/matcher.js';
import type { Random } from '../../../runtime/support/random.js';
import type { Routing } from '../../inputs/setup.js';
import { queryOf } from '../../inputs/written-queries.js';
import type { Catalogue } from '../../values/catalogue.js';
import { share } from '../../values/fields.js';

export const drawingFields = {
  terms: z.int().min(1).optional().describe('The number of terms; by default, uniformly random'),
  alpha: share.optional().describe('The share of its terms that a stream must match'),
  lists: share.optional().describe('The share of terms that become lists'),
  listLength: z.int().min(2).max(1000).optional().describe('The values in such a list'),
  ranges: share.optional().describe('The share of numeric terms that become ranges'),
  rangeWidth: share.optional().describe("The share of the attribute's distinct values in such a range"),
};

type Drawing = z.output<z.ZodObject<typeof drawingFields>>;

/** §8: a random stream, a random number of its descriptors, and a random asker. */
export class QueryDrawer {
  private readonly askers: number[] = [];
  private readonly streams: number[] = [];
  private keywords: number[][] | undefined;

  constructor(
    private readonly truth: GroundTruth,
    private readonly catalogue: Catalogue,
    private readonly matching: Routing['matching'],
    private readonly drawing: Drawing,
  ) {
    for (let node = 0; node < truth.partOf.length; node++) if (truth.partOf[node] !== DEAD) this.askers.push(node);
    const least = drawing.terms ?? 1;
    const { starts } = this.truth.annotations;
    // Counting is enough, and far quicker, unless some descriptors may be "absent" or share an attribute.
    const plain = matching === 'given' && least === 1;
    for (const stream of catalogue.versionsLast(truth.streams)) {
      if (plain ? starts[stream + 1] > starts[stream] : this.valuesOf(stream).length >= least)
        this.streams.push(stream);
    }
  }

  get canDraw(): boolean {
    return this.streams.length > 0;
  }

  draw(random: Random): Query {
    const { catalogue } = this;
    const values = this.valuesOf(random.pick(this.streams));
    const chosen = random.sample(values, this.drawing.terms ?? 1 + random.below(values.length));
    const descriptors = chosen.map((some): number => (some.length > 1 ? random.pick(some) : some[0]));
    const attributes = descriptors.map((descriptor): number => catalogue.vocabulary.attributeOf(descriptor));
    const terms = descriptors.map((descriptor, index): Choice[] => this.termFor(descriptor, attributes[index], random));
    return queryOf(random.pick(this.askers), { attributes, terms }, this.drawing.alpha ?? 1, catalogue, this.matching);
  }

  /** A stream's real descriptors, by attribute. */
  private valuesOf(stream: number): number[][] {
    return this.byAttribute(descriptorsOf(this.truth.annotations, stream)).filter((some) => some.length > 0);
  }

  private byAttribute(descriptors: Iterable<number>): number[][] {
    const { vocabulary } = this.catalogue;
    const groups = vocabulary.attributes.map((): number[] => []);
    for (const descriptor of descriptors) {
      if (vocabulary.keywords[descriptor] !== ABSENT) groups[vocabulary.attributeOf(descriptor)].push(descriptor);
    }
    return groups;
  }

  private termFor(descriptor: number, attribute: number, random: Random): Choice[] {
    const { vocabulary } = this.catalogue;
    const { lists = 0, listLength = 3, ranges = 0, rangeWidth = 0.05 } = this.drawing;
    if (ranges > 0 && vocabulary.numeric[attribute] && random.fraction() < ranges) {
      const ordered = this.truth.numbersOf(attribute);
      const width = Math.max(1, Math.round(rangeWidth * ordered.length));
      const first = Math.min(Math.max(ordered.indexOf(descriptor) - random.below(width), 0), ordered.length - width);
      return [
        { attribute, min: vocabulary.numberOf(ordered[first]), max: vocabulary.numberOf(ordered[first + width - 1]) },
      ];
    }
    if (lists === 0 || random.fraction() >= lists) return [descriptor];
    this.keywords ??= this.byAttribute(this.truth.descriptors);
    const choices = new Set([descriptor]);
    while (choices.size < Math.min(listLength, this.keywords[attribute].length))
      choices.add(random.pick(this.keywords[attribute]));
    return [...choices];
  }
}
