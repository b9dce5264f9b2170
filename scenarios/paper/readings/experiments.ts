// The runs of the other readings: on the largest network, and only those that some claim could use.
import { type Experiment, largest, type Scale, sized, streamsFor } from '../scale.js';
import { evenCatalogue } from './even-catalogue.js';

const TABLES = ['none', 'hash', 'meaning', 'alphabetical'];
const DHTS = ['pskey', 'mkey'];

type Keys = Record<string, unknown>;

function runs(scale: Scale, schemes: readonly string[], keys: Keys = {}): Keys[] {
  const [size] = sized(scale, [largest(scale)]);
  return schemes.map((scheme): Keys => ({ ...size, 'routing.scheme': scheme, ...keys }));
}

/** Such a catalogue has all the rows that are wanted. */
function onOtherCatalogue(scale: Scale): Keys[] {
  const whole = { ...scale, rows: null };
  return [
    ...runs(whole, [...TABLES, 'per-stream', ...DHTS]),
    ...runs(whole, ['none', 'hash', 'meaning'], { 'streams.placement': 'region' }),
    ...runs(whole, ['hash'], { 'routing.siblings': 'estimate' }),
  ];
}

function only(about: string, scheme: string, keys: Keys): (scale: Scale) => Experiment {
  return (scale) => ({ about, list: runs(scale, [scheme], keys) });
}

export const READING_EXPERIMENTS = {
  printed: (scale) => ({
    about: 'The printed rule under alphabetical.',
    list: runs(scale, ['alphabetical'], { 'routing.routes': 'paper' }),
    grid: { 'streams.placement': ['random', 'region'] },
  }),
  'hash-space': only('Estimates from the hash space that §5.2 prints.', 'hash', {
    'routing.siblings': 'estimate',
    'routing.hashSpace': 'paper',
  }),
  characters: only('A trie with a node for each character.', 'alphabetical', { 'routing.trie': 'characters' }),
  'estimated-characters': only('The same, with estimated siblings.', 'alphabetical', {
    'routing.trie': 'characters',
    'routing.siblings': 'estimate',
  }),
  'by-stream': (scale) => ({
    about: 'A reestablishment, counted stream by stream and hop by hop.',
    timeline: [{ reestablish: { countByStream: true } }],
    list: sized(scale),
  }),
  replicas: (scale) => ({
    about: 'Two hosts for each stream.',
    list: runs(scale, [...TABLES, ...DHTS], { 'streams.replicas': 2 }),
  }),
  'tree-network': (scale) => ({
    about: 'A network that is a tree.',
    list: runs(scale, [...TABLES, ...DHTS], { 'network.topology': 'tree' }),
  }),
  synthetic: (scale) =>
    scale.rows === null
      ? undefined
      : { about: 'The synthetic catalogue.', catalogue: 'synthetic', list: onOtherCatalogue(scale) },
  even: (scale) => ({
    about: "A catalogue with the paper's counts, spread evenly.",
    catalogue: (): string => evenCatalogue(streamsFor({ ...scale, rows: null }, largest(scale))),
    list: onOtherCatalogue(scale),
  }),
  'mkey-segments': only('mkey with short segments.', 'mkey', { 'routing.segmentBits': 4 }),
  'mkey-hashes': only('mkey with one bit for each descriptor.', 'mkey', { 'routing.bloomHashes': 1 }),
  'mkey-clusters': only('mkey with large clusters.', 'mkey', { 'routing.clusterSize': 1024 }),
} satisfies Record<string, (scale: Scale) => Experiment | undefined>;
