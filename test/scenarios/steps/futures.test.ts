// Branches and checkpoints in random timelines. To replay a failure: FUTURE_SEED=7 FUTURES=1 npx vitest run futures

import { join } from 'node:path';
import { expect, test } from 'vitest';
import { run, Simulation } from '../../../scenarios/index.js';
import { effort, LENGTHY, seeded } from '../../support/effort.js';
import { fileWith, ROOT } from '../../support/files.js';
import { drawCase } from '../../support/timelines/case.js';

const FIRST_SEED = Number(process.env.FUTURE_SEED ?? seeded(3));
const COUNT = Number(process.env.FUTURES ?? effort(3, 90));

/** What the random timelines leave out, since it may miss a match. The odd count meets both kinds of time. */
const OTHERS = [
  { scheme: 'custom', module: join(ROOT, 'scenarios/examples/bloom.mjs') },
  { scheme: 'hash', routes: 'paper' },
  { scheme: 'alphabetical', advertHops: 2 },
  { scheme: 'hash', routes: 'paper', forwards: 'summaries', masterBits: 0 },
  { scheme: 'hash', advertHops: 3, siblings: 'carried' },
];

/** These hash the numbers of keywords, or read a vector for each, so a run's later steps would change its beginning. */
const READS_THE_FUTURE = ['pskey', 'mkey', 'custom', 'meaning'];

/** A step that names every keyword that the others do, and changes nothing. */
function namingAll(steps, queries) {
  const events = steps.flatMap(({ step }) => step.together ?? [step]);
  const values = events.flatMap(({ add, update }) => add?.list.map((stream) => stream.values) ?? update?.values ?? []);
  return { together: [...values.map((one) => ({ update: { count: 0, values: one } })), { query: { list: queries } }] };
}

/** Trained vectors would depend on the streams that later steps add. */
function withVectors({ routing, ...scenario }) {
  const words = [...Array(280).keys()].flatMap((number) => [`p${number}`, `new${number}`]);
  const lines = words.map((word, index) => `${word} ${Math.sin(index)} ${Math.cos(3 * index)} 0.5\n`);
  return { ...scenario, routing: { ...routing, vectors: fileWith('vectors.txt', lines.join('')) } };
}

/** `pskey` samples its publications by the numbers of streams too. */
function withoutAdding({ add, together, ...rest }) {
  if (together) return { together: together.map(withoutAdding) };
  return add ? { ...rest, wait: { ticks: 1 } } : rest;
}

/** The keywords that drift makes cannot be named beforehand. */
function withoutPassing({ repeat, together, ...rest }) {
  if (together) return { together: together.map(withoutPassing) };
  return repeat ? { ...rest, wait: { ticks: 1 } } : rest;
}

function drawFutures(seed) {
  const other = seed % 3 === 1 ? OTHERS[Math.floor(seed / 3) % OTHERS.length] : undefined;
  const { scenario, steps, queries } = drawCase(seed, other);
  const [one, two, three, four, five, six] = steps
    .map(({ step }) => (scenario.routing.scheme === 'pskey' ? withoutAdding(step) : step))
    .map((step) => (READS_THE_FUTURE.includes(scenario.routing.scheme) ? withoutPassing(step) : step));
  const ask = { query: { list: queries } };
  // Long enough for a period to end, and for a battery to run out.
  const wait = { wait: { ticks: 400 } };
  return {
    scenario: scenario.routing.scheme === 'meaning' ? withVectors(scenario) : scenario,
    beginning: [...(READS_THE_FUTURE.includes(scenario.routing.scheme) ? [namingAll(steps, queries)] : []), one, two],
    first: [three, ask, four, wait, { query: { count: 20 } }],
    second: [five, ask],
    inner: [wait, four, ask],
    // A future may do again what another has done, such as adding a stream of the same id.
    rest: [six, three, wait, ask, { query: { count: 20 } }],
  };
}

function forEachSeed(check) {
  return async () => {
    for (let seed = FIRST_SEED; seed < FIRST_SEED + COUNT; seed++) {
      await check(drawFutures(seed)).catch((error) => {
        error.message = `FUTURE_SEED=${seed}: ${error.message}`;
        throw error;
      });
    }
  };
}

const withoutPlace = (lines) => lines.map(({ step, branch, ...line }) => line);

test(
  `in ${COUNT} random timelines, a branch equals a run of its own and leaves no trace, on 1 and on 3 workers`,
  LENGTHY,
  forEachSeed(async ({ scenario, beginning, first, second, inner, rest }) => {
    const runAfterBeginning = async (timeline, workers = 1) => {
      const { result, queries } = await run({ ...scenario, timeline: [...beginning, ...timeline] }, { workers });
      const lines = queries.filter(({ step }) => step > beginning.length);
      return { steps: result.steps.slice(beginning.length + 1), lines, fingerprint: result.fingerprint };
    };
    const searches = [
      { failEach: { count: 2, each: scenario.seed % 4 < 2 ? 'node' : 'link', query: { count: 10, overTicks: 5 } } },
      ...(scenario.physical ? [{ capacity: { count: 20, minPerSecond: 100, maxPerSecond: 200 } }] : []),
    ];
    const futures = { first, second: [second[0], { branches: { inner } }, ...searches, second[1]] };
    const branching = [{ branches: futures }, ...searches, ...rest];
    const whole = await runAfterBeginning(branching);
    expect(await runAfterBeginning(branching, 3)).toEqual(whole);
    const [{ branches }, ...after] = whole.steps;
    const [begun, { branches: innerBranches }] = branches[1].steps;
    const cases = [
      [undefined, after.slice(searches.length), [], rest],
      ['first', branches[0].steps, [], first],
      ['second', [begun, branches[1].steps.at(-1)], [], second],
      ['second/inner', innerBranches[0].steps, [second[0]], inner],
    ];
    for (const [name, steps, before, own] of cases) {
      const alone = await runAfterBeginning([...before, ...own]);
      expect(steps, name).toEqual(alone.steps.slice(before.length));
      expect(withoutPlace(whole.lines.filter(({ branch }) => branch === name)), name).toEqual(
        withoutPlace(alone.lines.filter(({ step }) => step > beginning.length + before.length)),
      );
    }
  }),
);

test(
  `in ${COUNT} random scripts, checkpoints are restored in any order, and as often as is wanted`,
  forEachSeed(async ({ scenario, beginning, first, second, inner, rest }) => {
    const recordOf = (simulation) => ({ ...simulation.result(), timing: undefined, lines: simulation.queries() });
    const play = async (simulation, steps) => {
      for (const step of steps) await simulation.step(step);
      return recordOf(simulation);
    };
    const start = (workers) => Simulation.start({ ...scenario, timeline: beginning }, { workers });
    const alone = async (steps) => {
      const simulation = await start(1);
      return play(simulation, steps).finally(() => simulation.close());
    };
    const simulation = await start(scenario.seed % 4 < 2 ? 1 : 3);
    try {
      const early = await simulation.checkpoint();
      await play(simulation, first);
      const afterFirst = await simulation.checkpoint();
      await simulation.restore(early);
      expect(await play(simulation, second)).toEqual(await alone(second));
      const afterSecond = await simulation.checkpoint();
      await simulation.restore(afterFirst);
      expect(await play(simulation, second)).toEqual(await alone([...first, ...second]));
      await afterFirst.release();
      await simulation.restore(afterSecond);
      expect(await play(simulation, inner)).toEqual(await alone([...second, ...inner]));
      await simulation.restore(early);
      expect(await play(simulation, rest)).toEqual(await alone(rest));
    } finally {
      await simulation.close();
    }
  }),
);
