import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { alphabeticalPolicy, estimateSpelledSiblings } from '../../../actors/coding/alphabetical.js';
import { Codebook } from '../../../actors/coding/codebook.js';
import { estimateHashSiblings, hashPolicy } from '../../../actors/coding/hash.js';
import { meaningPolicy } from '../../../actors/coding/meaning/meaning.js';
import { WordVectors } from '../../../actors/coding/meaning/word-vectors.js';
import { trainVectors } from '../../../actors/coding/meaning/word2vec.js';
import { pathOf } from '../../../actors/coding/summary-tree.js';
import { Vocabulary } from '../../../actors/coding/vocabulary.js';
import { Random } from '../../../runtime/support/random.js';
import { Place } from '../../../scenarios/errors/place.js';
import { SyntheticStreams } from '../../../scenarios/generators/synthetic.js';
import { run } from '../../../scenarios/index.js';
import { readVectors } from '../../../scenarios/readers/vectors.js';
import { Catalogue } from '../../../scenarios/values/catalogue.js';
import { effort } from '../../support/effort.js';
import { fileWith } from '../../support/files.js';

const SETTINGS = { degree: 4, density: 0.25, coverage: 1, siblings: 'exact', masterBits: 0 };

function codebookOf(policy, keywords, numeric = false) {
  const vocabulary = new Vocabulary();
  vocabulary.addAttribute('kind', numeric);
  const descriptors = keywords.map((keyword) => vocabulary.descriptor(0, keyword));
  const codebook = new Codebook({ epoch: 0, openedAt: 0, vocabulary, descriptors, policy, settings: SETTINGS });
  const codeOf = (keyword) => {
    codebook.register(vocabulary.descriptor(0, keyword));
    return codebook.codeOf(vocabulary.descriptor(0, keyword));
  };
  return {
    codebook,
    codeOf,
    pathOf(keyword) {
      const code = codeOf(keyword);
      return pathOf(codebook.share().tree, code).slice(1).join('');
    },
    parentOf(keyword) {
      const code = codeOf(keyword);
      return codebook.spell(codebook.share().tree.parent[code]);
    },
  };
}

const numbered = (count) => Array.from({ length: count }, (_, index) => `k${index}`);

test('a hash tree has the least depth whose density is low enough, and new keywords keep that depth', () => {
  expect(codebookOf(hashPolicy, numbered(64)).pathOf('new')).toHaveLength(4);
  expect(codebookOf(hashPolicy, numbered(65)).pathOf('k0')).toHaveLength(5);
});

test('the estimators follow the formulas of §5.2', () => {
  // 4 × 0.25, 4 × (1 − 0.75^4) = 2.73, and 4 × (1 − 0.75^16) = 3.96.
  expect([5, 4, 3].map((level) => estimateHashSiblings(0.25, 4, 5, level))).toEqual([1, 3, 4]);
  expect([1, 2, 3, 4, 5, 9].map(estimateSpelledSiblings)).toEqual([26, 7, 3, 2, 1, 1]);
});

test('an alphabetical parent is the longest common prefix, in whole characters', () => {
  const long = 'x'.repeat(50_000);
  const { parentOf } = codebookOf(alphabeticalPolicy, ['co', 'co2', 'co3', 'a🌧', 'a🌩', `${long}1`, `${long}2`, 'zinc']);
  expect(['co', 'co2', 'a🌧', `${long}1`, 'zinc', 'co4'].map(parentOf)).toEqual([
    'co*',
    'co*',
    'a*',
    `${long}*`,
    '*',
    'co*',
  ]);
});

test('numeric codes are in the order of their numbers, and clamped at both ends', () => {
  const { pathOf } = codebookOf(hashPolicy, ['-5', '0', '2', '10', '1000'], true);
  const paths = ['-5', '-1', '0', '2', '6', '10', '1000'].map(pathOf);
  expect(paths).toEqual([...new Set(paths)].sort());
  expect([pathOf('-99'), pathOf('1e+30')]).toEqual([paths[0], paths.at(-1)]);
});

test('equal vectors are split evenly, so that each keyword has its own short code', () => {
  const { pathOf } = codebookOf(meaningPolicy(new WordVectors(2, new Map()), 1), numbered(256));
  expect(new Set(numbered(256).map(pathOf)).size).toBe(256);
  expect(new Set(numbered(256).map((keyword) => pathOf(keyword).length))).toEqual(new Set([4]));
});

test('a new keyword takes a free code in its cluster, and shares the nearest once that is full', () => {
  const angles = { a: 0, b: 1, c: 2, d: 3, e: 1.1 };
  const vectors = new Map(Object.entries(angles).map(([word, angle]) => [word, [Math.cos(angle), Math.sin(angle)]]));
  const { codebook, pathOf } = codebookOf(meaningPolicy(new WordVectors(2, vectors), 1), ['a', 'b', 'c']);
  expect(['a', 'b', 'c', 'd', 'e'].map(pathOf)).toEqual(['0', '1', '2', '3', '1']);
  expect(codebook.pressure()).toMatchObject({ newDescriptors: 2, clusterFill: 5 / 4 });
});

test('keywords of one topic lie closer in the meaning tree than in a shuffled one', async () => {
  const catalogue = new Catalogue([]);
  const { vocabulary, annotations } = catalogue;
  const streams = new SyntheticStreams(catalogue, new Random(1, 'test')).slice(0, effort(1200, 3000));
  const vectors = await trainVectors(vocabulary, annotations.share(), new Random(1, 'test'), async () => {});
  // A stream's category is its topic.
  const topics = new Map();
  for (const [measures, ...others] of streams.map((stream) => annotations.of(stream))) {
    const category = others.find((descriptor) => vocabulary.attributeOf(descriptor) === 1);
    if (category !== undefined) topics.set(vocabulary.keywords[measures], category);
  }
  const paths = [...topics.keys()].map(codebookOf(meaningPolicy(vectors, 1), [...topics.keys()]).pathOf);
  const labels = [...topics.values()];
  const sharedLevels = (order) => {
    const pairs = order.flatMap((path, one) =>
      order.filter((_, other) => other < one && labels[one] === labels[other]).map((other) => [path, other]),
    );
    return (
      pairs.reduce((sum, [one, other]) => sum + [...one].findIndex((digit, level) => digit !== other[level]), 0) /
      pairs.length
    );
  };
  expect(sharedLevels(paths)).toBeGreaterThan(3 * sharedLevels(new Random(1, 'test').shuffle([...paths])));
});

const WORDS = [
  ['Air', [3, 0]],
  ['température', [0, 2]],
  ['air', [9, 9]],
  ['new_york', [-1, 0]],
];
const text = WORDS.map(([word, vector]) => `${word} ${vector.join(' ')} \n`).join('');
const binary = (gap) =>
  Buffer.concat([
    Buffer.from('4 2\n'),
    ...WORDS.flatMap(([word, vector]) => [
      Buffer.from(`${word} `),
      Buffer.from(Float32Array.from(vector).buffer),
      Buffer.from(gap),
    ]),
  ]);
const read = (content) =>
  readVectors(fileWith('vectors', content), Place.named('test'), new Set(['air', 'température', 'new_york']));

test.each([
  ['word2vec text and fastText', `4 2\n${text}`],
  ['GloVe', `${text}. . . 1 1\n`],
  ['Windows text', `\ufeff4 2\r\n${text.replaceAll('\n', '\r\n')}`],
  ['word2vec binary', binary('\n')],
  ['gzipped binary with no line ends', gzipSync(binary(''))],
  ['long GloVe', `${'filler 1 1\n'.repeat(200_000)}${text}`],
])('a %s file gives its vectors, and phrases are composed from words', async (_, content) => {
  const vectors = await read(content);
  expect([vectors.of('air'), vectors.of('new york'), vectors.of('unheard')]).toEqual([[1, 0], [-1, 0], undefined]);
  expect(vectors.of('air-température (c)')).toEqual([expect.closeTo(Math.SQRT1_2), expect.closeTo(Math.SQRT1_2)]);
});

test.each([
  ['x 1 2\nair 1 oops\n', /vectors:2: "oops" is not a number/],
  ['2 3\nair 1.000 2.000\n', /vectors:2: expected a word and 3 numbers, and found 2/],
  [binary('\n').subarray(0, 30), /ends inside a vector/],
  ['', /no vectors/],
])('a damaged file of vectors is refused at its place', async (content, message) => {
  await expect(read(content)).rejects.toThrow(message);
});

test('a run reports how many keywords had no vector', async () => {
  const streams = { file: fileWith('s.csv', 'measures\nAir speed\nnoise\nlight\n') };
  const { result } = await run({
    network: { nodes: 5 },
    streams,
    routing: { scheme: 'meaning', vectors: fileWith('v.vec', text) },
  });
  expect(result.inputs.vectors).toEqual({ source: 'file', dimensions: 2, keywords: 3, withoutVector: 2 });
  expect(result.steps[1].queries.recall).toBe(1);
});
