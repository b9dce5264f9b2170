// The codes and paths that docs/concepts.md states and draws. If one changes, so must the page and its pictures.
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { parse } from 'yaml';
import { Simulation } from '../../scenarios/index.js';
import { folderWith } from '../support/files.js';
import { filesOf, readPage } from './page.js';

const CONCEPTS = readPage('concepts.md');
const TUTORIAL_FILES = filesOf(readPage('tutorial.md'));

async function town(...set) {
  const simulation = await Simulation.start(join(folderWith(TUTORIAL_FILES), 'town.yaml'), { workers: 1, set });
  onTestFinished(() => simulation.close());
  return simulation;
}

async function coverOf(simulation, node, neighbour, wanted = 'measures') {
  const entries = await simulation.table(node);
  return entries
    .filter(({ attribute, neighbours }) => attribute === wanted && neighbours.includes(neighbour))
    .map(({ entry }) => entry);
}

async function pathOf(simulation, from, measures) {
  const { hops } = await simulation.trace({ from, where: { measures } });
  return hops.map(({ from, to, misled }) => `${from} ${to}${misled ? ' misled' : ''}`);
}

test('covers are summarized as drawn, and follow the tree before and after a crash', async () => {
  const simulation = await town();
  expect(await coverOf(simulation, 'school', 'park')).toEqual(['0.*', '3.2']);
  expect(await coverOf(simulation, 'school', 'park', 'owner')).toEqual(['0.1']);
  expect(await coverOf(simulation, 'hall', 'school')).toEqual(['0.*', '3.*']);
  expect(await coverOf(simulation, 'hall', 'school', 'owner')).toEqual(['0.1', '3.*']);
  expect(await coverOf(simulation, 'hall', 'market')).toEqual(['*']);
  expect(await coverOf(simulation, 'park', 'school')).toEqual(['*']);
  expect(await pathOf(simulation, 'park', 'wind')).toEqual([
    'park school',
    'school hall',
    'hall market',
    'market harbour',
    'market farm',
  ]);
  await simulation.crash({ nodes: ['market'] });
  const { queries } = await simulation.query({ list: [{ from: 'school', where: { measures: 'wind' } }] });
  expect(queries.misledBy.wideSummary).toBe(1 / 3);
  expect(await pathOf(simulation, 'school', 'wind')).toEqual(['school hall misled', 'school park', 'park harbour']);
});

test('half the coverage leaves the hall a star for each attribute', async () => {
  const entries = await (await town('routing.coverage=0.5')).table('hall');
  expect(entries).toMatchObject(Array(2).fill({ entry: '*', neighbours: ['school', 'market'] }));
});

test('summaries stop at the slots of a master table, whose numbers are the codes', async () => {
  expect(await coverOf(await town('routing.masterBits=2'), 'park', 'school')).toEqual(['0.*', '1.*', '3.*']);
  const entries = await (await town('routing.masterBits=8')).table('park');
  const codes = entries.map(({ examples, entry }) => `${examples} ${Math.floor(entry / 4)}.${entry % 4}`);
  expect(codes.join(', ')).toBe(
    'noise 0.1, wind 1.0, rain 3.1, temperature 3.2, city 0.0, volunteers 0.1, university 3.3',
  );
});

test('light collides with wind until the next epoch', async () => {
  const [add, reestablish] = parse(CONCEPTS.match(/```yaml\n(.*?)```/s)[1]).timeline;
  const simulation = await town();
  expect((await simulation.step(add)).epoch).toBe(0);
  const { queries } = await simulation.query({ list: [{ from: 'hall', where: { measures: 'wind' } }] });
  expect(queries.misledBy.collision).toBe(1 / 4);
  expect((await simulation.step(reestablish)).epoch).toBe(1);
  expect(await coverOf(simulation, 'hall', 'school')).toContain('1.0.0');
  expect(await coverOf(simulation, 'hall', 'market')).toContain('1.0.3');
  expect(await pathOf(simulation, 'hall', 'wind')).toEqual(['hall market', 'market harbour', 'market farm']);
});
