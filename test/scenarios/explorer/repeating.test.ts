import { tmpdir } from 'node:os';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { Place } from '../../../scenarios/errors/place.js';
import { Exploration } from '../../../scenarios/explorer/exploration.js';
import { scenarioText } from '../../../scenarios/explorer/keeping.js';
import { nodeView, tableView } from '../../../scenarios/explorer/node-view.js';
import { InputError, run } from '../../../scenarios/index.js';
import { effort, LENGTHY } from '../../support/effort.js';
import { drawCase } from '../../support/timelines/case.js';

const PAGE = Place.named('page');
const CASES = Number(process.env.EXPLORATIONS ?? effort(2, 16));

async function expectToRepeat(scenario, explore) {
  const exploration = await Exploration.open({ scenario, name: 'case', folder: tmpdir() }, { workers: 1 });
  try {
    await explore(exploration);
    const { result } = await run(parse(scenarioText(exploration.history)), { workers: 2 });
    expect(exploration.state.failure).toBeUndefined();
    expect(exploration.history.moments.map((moment) => moment.result)).toEqual(result.steps);
    expect(exploration.state.fingerprint).toBe(result.fingerprint);
  } finally {
    await exploration.history.close();
  }
}

test.each([...Array(CASES).keys()])(
  'random steps with undo and refusals equal a run of what is saved: seed %i',
  (seed) => {
    const { scenario, steps, queries } = drawCase(seed + 1);
    const taken = (work) =>
      work.then(
        () => true,
        (error) => (error instanceof InputError ? false : Promise.reject(error)),
      );
    return expectToRepeat({ ...scenario, timeline: [] }, async (exploration) => {
      for (const [index, { step }] of steps.entries()) {
        const unknown = { from: '0', where: { kind: `never seen ${index}` } };
        const refused = { together: [{ query: { list: [unknown] } }, { at: 1, crash: { nodes: ['none'] } }] };
        expect(await taken(exploration.step(refused, PAGE))).toBe(false);
        if (!(await taken(exploration.step(step, PAGE)))) continue;
        const list = [index % 3 === 0 ? unknown : queries[index % queries.length]];
        if (await taken(exploration.step({ query: { list } }, PAGE, { isWatched: true })))
          expect(exploration.answer).toBeDefined();
        await exploration.look((session) => nodeView(session, 0));
        await exploration.look((session) => tableView(session, 0, ''));
        if (index % 2 === 0) continue;
        await exploration.back(exploration.history.moments.length - 2 - (index % 4 === 1), PAGE);
        await exploration.redo(PAGE);
      }
    });
  },
);

test('a load that is watched frame by frame gives what it gives unwatched', LENGTHY, () => {
  const scenario = {
    network: { topology: 'three-tier', nodes: 100, sideMetres: 1000 },
    routing: { preset: 'lean' },
    physical: { links: [{ preset: 'cellular' }] },
  };
  const query = { perSecond: 50, seconds: 20 };
  const move = { tier: 'device', count: 20, speed: 30, seconds: 20, attach: { tier: 'gateway', within: 300 } };
  return expectToRepeat(scenario, async (exploration) => {
    const lengths = new Set();
    exploration.listeners.add(() => lengths.add(exploration.state.charts?.times.length));
    await exploration.step({ query }, PAGE, { showSeconds: 1 });
    await exploration.step({ together: [{ query }, { at: { seconds: 9 }, move }] }, PAGE, { showSeconds: 1 });
    expect(lengths.size).toBeGreaterThan(2);
  });
});

test('a scheme that learns from the streams learns from those that a step brings', () =>
  expectToRepeat(
    { network: { nodes: 30 }, streams: { count: 60 }, routing: { scheme: 'meaning' } },
    async (exploration) => {
      await exploration.step({ grow: { nodes: 5, streams: 80 } }, PAGE);
      await exploration.step({ reestablish: {} }, PAGE);
      await exploration.step({ query: { count: 50 } }, PAGE);
    },
  ));

test('undo reaches back beyond the checkpoints that are kept', () =>
  expectToRepeat({ network: { nodes: 40 } }, async (exploration) => {
    for (let node = 1; node <= 20; node++) await exploration.step({ crash: { nodes: [String(node)] } }, PAGE);
    await exploration.back(2, PAGE);
    expect(exploration.history.last.result.nodes).toBe(38);
    await exploration.step({ query: { count: 20 } }, PAGE);
  }));
