import { lowerBound } from '../../runtime/support/bits.js';
import { type Coder, type CoderInput, depthFor, type Strain } from './coder.js';
import { DigitPaths, digitsOf, placeInOrder } from './digit-paths.js';

/**
 * Codes in the order of their numbers, so that a summary is a range. The values of the establishment are spread evenly
 * over the leaves, since equal steps would crowd skewed data into a few. Later values fall between them or at an end.
 */
export function numericPolicy(input: CoderInput): Coder {
  const { vocabulary, descriptors, settings } = input;
  const values = descriptors.map((descriptor): number => vocabulary.numberOf(descriptor));
  const bounds = Float64Array.from(values.filter(Number.isFinite)).sort();
  // The first place is kept for "absent".
  const places = bounds.length + 1;
  const depth = depthFor(places, settings.degree, settings.density);
  const leaves = settings.degree ** depth;
  const paths = new DigitPaths(input, depth);

  function placeOf(value: number): number {
    if (Number.isNaN(value) || bounds.length === 0) return 0;
    const above = lowerBound(bounds, 0, bounds.length, value);
    if (above === bounds.length) return above;
    if (above === 0 || bounds[above] === value) return above + 1;
    // Halved, so that the widest finite numbers do not overflow.
    return above + (value / 2 - bounds[above - 1] / 2) / (bounds[above] / 2 - bounds[above - 1] / 2 || 1);
  }

  const leafOf = (descriptor: number): number =>
    Math.floor((placeOf(vocabulary.numberOf(descriptor)) * leaves) / places);
  const follow = (leaf: number, create: boolean): number =>
    paths.follow(digitsOf(leaf, settings.degree, depth), create);

  return {
    firstCodes: placeInOrder(new Float64Array(descriptors.map(leafOf)), (leaf): number => follow(leaf, true)),
    place: (descriptor): number => follow(leafOf(descriptor), true),
    locate: (descriptor): number => follow(leafOf(descriptor), false),
    strain: (keywords): Strain => ({ density: keywords / leaves }),
    rule: { kind: 'numeric', depth, bounds },
  };
}
