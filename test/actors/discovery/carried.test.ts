import { expect, test } from 'vitest';
import { run, Simulation } from '../../../scenarios/index.js';
import { effort } from '../../support/effort.js';
import { fileWith } from '../../support/files.js';

function scenarioOf(links, rows, siblings) {
  return {
    network: { file: fileWith('map.txt', links.join('\n')) },
    streams: { file: fileWith('streams.csv', ['id,node,kind', ...rows].join('\n')) },
    routing: { scheme: 'alphabetical', siblings },
    timeline: [],
  };
}

test('each code carries a byte for every prefix above it', async () => {
  const costUnder = async (siblings) =>
    (await run(scenarioOf(['a b'], ['1,a,xa', '2,b,xb', '3,b,y'], siblings), { workers: 1 })).result.steps[0].cost;
  const exact = await costUnder('exact');
  // xa and xb lie below "x" and the attribute, and y below the attribute alone.
  expect(await costUnder('carried')).toEqual({ ...exact, bytes: exact.bytes + 2 + 2 + 1 });
});

test.each([
  ['exact', ['xa$', 'xb$']],
  ['carried', ['x*']],
])('under %s counts, a keyword that came to another part leaves a new cover with %j', async (siblings, expected) => {
  const scenario = scenarioOf(
    ['top hub', 'hub left', 'hub right', 'far away'],
    ['1,left,xa', '2,right,xb', '3,far,y'],
    siblings,
  );
  const simulation = await Simulation.start(scenario, { workers: 1 });
  const newCover = async () => {
    await simulation.cut({ links: [['top', 'hub']] });
    await simulation.mend();
    return (await simulation.table('top')).map(({ entry }) => entry).sort();
  };
  try {
    await simulation.add({ list: [{ id: '4', node: 'far', values: { kind: 'xc' } }] });
    expect(await newCover()).toEqual(expected);
    // This keyword comes with the count of four, and the hub has only three of them.
    await simulation.add({ list: [{ id: '5', node: 'left', values: { kind: 'xd' } }] });
    expect(await newCover()).toEqual(['xa$', 'xb$', 'xd$']);
  } finally {
    await simulation.close();
  }
});

test.each([{ scheme: 'hash' }, { scheme: 'meaning', masterBits: 0 }, { scheme: 'hash', signatureBits: 8 }])(
  'with %j, carried counts give the tables of exact ones until keywords arrive, and recall 1 after',
  async (routing) => {
    const timeline = [
      { grow: { nodes: 40, streams: effort(100, 300) } },
      { crash: { fraction: 0.1 } },
      { query: { count: 200 } },
    ];
    const stepsUnder = async (siblings, options) =>
      (await run({ network: { nodes: 100 }, routing: { ...routing, siblings }, timeline }, options)).result.steps;
    const carried = await stepsUnder('carried', { workers: 1 });
    expect(carried[0].table).toEqual((await stepsUnder('exact', { workers: 1 }))[0].table);
    expect(carried[3].queries.recall).toBe(1);
    expect(await stepsUnder('carried', { workers: 3, partition: 'balanced' })).toEqual(carried);
  },
);
