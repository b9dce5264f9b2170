// Finds the word vectors for `scheme: meaning`. This module and what it imports are loaded only for that scheme.
import { meaningPolicy } from '../actors/coding/meaning.js';
import { ABSENT } from '../actors/coding/vocabulary.js';
import { spellingsOf, wordsOf } from '../actors/coding/word-vectors.js';
import { trainVectors } from '../actors/coding/word2vec.js';
import { Random } from '../runtime/random.js';
import { readVectors } from './readers/vectors.js';
import type { PolicyRequest, PreparedPolicy } from './schemes.js';

export async function prepareMeaning({ loaded, catalogue, pause }: PolicyRequest): Promise<PreparedPolicy> {
  const { vocabulary, annotations } = catalogue;
  const { seed, routing } = loaded.scenario;
  const inStreams = new Set(annotations.share().descriptors.subarray(0, annotations.share().starts[annotations.count]));
  const keywords = vocabulary.keywords.filter(
    (keyword, descriptor): boolean =>
      keyword !== ABSENT && inStreams.has(descriptor) && !vocabulary.numeric[vocabulary.attributeOf(descriptor)],
  );
  const wanted = (): Set<string> =>
    new Set(vocabulary.keywords.flatMap((keyword) => [...spellingsOf(keyword), ...wordsOf(keyword)]));
  const vectors = routing.vectors
    ? await readVectors(routing.vectors, loaded.place.at('routing', 'vectors'), wanted())
    : await trainVectors(vocabulary, annotations.share(), new Random(seed, 'vectors'), pause);
  const withoutVector = keywords.filter((keyword): boolean => !vectors.of(keyword)).length;
  if (withoutVector > 0)
    loaded.warnings.push(
      `${withoutVector} of ${keywords.length} keywords have no vector, and are grouped without regard to meaning`,
    );
  return {
    policy: meaningPolicy(vectors, seed),
    vectors: {
      source: routing.vectors ? 'file' : 'trained',
      dimensions: vectors.dimensions,
      keywords: keywords.length,
      withoutVector,
    },
  };
}
