import { hash } from 'node:crypto';
import { type Coder, type CoderInput, depthFor, type Strain } from './coder.js';
import { DigitPaths, digitsOf, placeInOrder } from './digit-paths.js';

/** Six bytes and a half. */
const HASH_BITS = 52;
const WHOLE_BYTES = 6;

/** The leading bits of a text's SHA-1, as a number in [0, 1). */
function fractionOf(text: string): number {
  const bytes = hash('sha1', text, 'binary');
  let bits = 0;
  for (let index = 0; index < WHOLE_BYTES; index++) bits = 256 * bits + bytes.charCodeAt(index);
  return (16 * bits + (bytes.charCodeAt(WHOLE_BYTES) >> 4)) / 2 ** HASH_BITS;
}

/** §5.2: the expected size of a sibling set at `level`, when `occupied` of the leaves hold a keyword. */
export function estimateHashSiblings(occupied: number, degree: number, depth: number, level: number): number {
  const exists = 1 - (1 - Math.min(occupied, 1)) ** (degree ** (depth - level));
  return Math.max(1, Math.round(degree * exists));
}

/** A keyword's path is the leading digits of its hash, so a deeper tree only lengthens it. */
export function hashPolicy(input: CoderInput): Coder {
  const { vocabulary, attribute, descriptors, settings } = input;
  const { degree } = settings;
  const depth = depthFor(descriptors.length, degree, settings.density);
  const leaves = degree ** depth;
  // §5.2 prints the space as degree^(depth + 1) − degree^depth, which is more codes than there are.
  const space = settings.hashSpace === 'paper' ? (degree - 1) * leaves : leaves;
  const estimate = (level: number): number => estimateHashSiblings(descriptors.length / space, degree, depth, level);
  const paths = new DigitPaths(input, depth, settings.siblings === 'estimate' ? estimate : undefined);

  function leafOf(descriptor: number): number {
    return Math.floor(fractionOf(`${vocabulary.attributes[attribute]}\n${vocabulary.keywords[descriptor]}`) * leaves);
  }

  const follow = (leaf: number, create: boolean): number => paths.follow(digitsOf(leaf, degree, depth), create);

  return {
    firstCodes: placeInOrder(new Float64Array(descriptors.map(leafOf)), (leaf): number => follow(leaf, true)),
    place: (descriptor): number => follow(leafOf(descriptor), true),
    locate: (descriptor): number => follow(leafOf(descriptor), false),
    strain: (keywords): Strain => ({ density: keywords / leaves }),
    rule: { kind: 'hashed', depth },
  };
}
