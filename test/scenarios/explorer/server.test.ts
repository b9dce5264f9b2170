import { existsSync, readFileSync, symlinkSync } from 'node:fs';
import { request } from 'node:http';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { parse } from 'yaml';
import { run } from '../../../scenarios/index.js';
import { SLOW } from '../../support/effort.js';
import { view } from '../../support/explorer.js';
import { dbnsim, folderWith } from '../../support/files.js';

// a - b - c - d, and b - e. Each of c, d and e has a camera.
const FILES = {
  'in/map.csv': 'source,target\na,b\nb,c\nc,d\nb,e\n',
  'in/streams.csv': 'id,node,kind\nc1,c,camera\nd1,d,camera\ne1,e,camera\na1,a,noise\n',
  'in/scenario.yaml':
    'network: { file: map.csv }\nstreams: { file: streams.csv }\ntimeline: [{ wait: { ticks: 5 } }]\n',
  'in/queries.jsonl': '{"from": "a", "where": {"kind": "noise"}}\n',
  'in/steps.jsonl': '{"at": 0, "query": {"file": "../secret.jsonl"}}\n',
  'secret.jsonl': '{"from": "a", "where": {"kind": "camera"}}\n',
};
const CAMERAS = { question: { from: 'a', where: { kind: 'camera' } } };

async function started(folder, ...words) {
  const server = await view(folder, ...words, '--workers', '1');
  onTestFinished(() => server.stop('SIGKILL'));
  return server;
}

describe('one server', () => {
  let folder = '';
  let server = {};
  beforeAll(async () => {
    folder = folderWith(FILES);
    server = await view(folder, 'in/scenario.yaml', '--workers', '1');
  });
  afterAll(() => server.stop('SIGKILL'));

  const statusOf = (path, headers = {}, method = 'GET') =>
    new Promise((resolve, reject) => {
      const { hostname, port } = new URL(server.address);
      request({ hostname, port, path, headers, method }, (response) => resolve(response.destroy().statusCode))
        .on('error', reject)
        .end(method === 'POST' ? '{"yaml": "heal: {}"}' : undefined);
    });

  test('it answers only to its token, its own Host and its own Origin', async () => {
    const { pathname, host, hostname, origin, port } = new URL(server.address);
    expect(hostname).toBe('127.0.0.1');
    const wrongToken = pathname.replace(/[^/]\/$/, '!/');
    for (const name of ['', 'page.js', 'events', 'scenario.yaml', 'report.html', 'typed']) {
      const method = name === 'typed' ? 'POST' : 'GET';
      const refused = [
        statusOf(`/${name}`, {}, method),
        statusOf(wrongToken + name, {}, method),
        statusOf(pathname + name, { host: `example.test:${port}` }, method),
        statusOf(pathname + name, { origin: 'http://example.test' }, method),
        statusOf(pathname + name, { origin: 'null' }, method),
      ];
      expect(await Promise.all(refused)).toEqual([403, 403, 403, 403, 403]);
    }
    expect((await server.state()).steps).toHaveLength(2);
    expect(await statusOf(pathname, { host, origin })).toBe(200);
    expect(await statusOf(pathname.slice(0, -1))).toBe(308);
    expect(await statusOf(`${pathname}../../package.json`)).toBe(404);
    expect(await statusOf(`${pathname}typed`)).toBe(404);
  });

  test("a typed step reads files in the scenario's folder, and no others", async () => {
    symlinkSync(join(folder, 'secret.jsonl'), join(folder, 'in/link.jsonl'));
    const outside = ['../secret.jsonl', join(folder, 'secret.jsonl'), 'link.jsonl', '../missing.jsonl'];
    const steps = [
      ...outside.map((file) => ({ query: { file } })),
      { branches: { where: [{ repeat: { times: 1, steps: [{ query: { file: outside[0] } }] } }] } },
      { add: { count: 1, file: outside[0] } },
      { replay: { file: 'steps.jsonl' } },
    ];
    for (const step of steps) {
      const { status, reply } = await server.send('typed', { yaml: JSON.stringify(step) });
      expect([status, reply.message]).toEqual([400, expect.stringContaining("is outside the scenario's folder")]);
    }
    const module = await server.send('typed', { yaml: 'routing: { scheme: custom, module: x.mjs }' });
    expect(module.reply.message).toContain('unknown key "routing"');
    await server.post('typed', { yaml: '- query: { file: queries.jsonl }' });
    expect((await server.state()).steps.map(({ title }) => title)).toEqual(['establish', 'wait', 'query']);
    await server.post('back', { step: 1 });
  });

  test('a refusal names its key or its line, and changes nothing', async () => {
    const { fingerprint, steps } = await server.state();
    const refusals = [
      [['ask', { question: { from: 'z', where: { kind: 'camera' } } }], 'query.list.0.from', '"z"'],
      [['step', { step: { grow: { nodes: 'many' } } }], 'grow.nodes', 'not "many"'],
      [['typed', { yaml: 'crash:\n  nodes: [a\n' }], undefined, 'line 3, column 1'],
      [['typed', { yaml: '' }], '', 'type a step'],
      [['typed', { yaml: '- heal: {}\n- heal: {}' }], '', 'one step at a time'],
      [['back', { step: 7 }], '', 'no step after step 7'],
      [['node', { node: -1 }], undefined, 'at least 0'],
    ];
    for (const [asked, key, text] of refusals) {
      const { status, reply } = await server.send(...asked);
      expect([status, reply.key, reply.message]).toEqual([400, key, expect.stringContaining(text)]);
    }
    expect(await server.state()).toMatchObject({ fingerprint, steps });
  });

  test('it tells what a crash takes away, and why a query then misses streams', async () => {
    await server.post('step', { step: { crash: { nodes: ['c'] } } });
    const { steps, headlines } = await server.state();
    expect(steps.at(-1).facts).toEqual(
      expect.arrayContaining(['Live nodes: 5 → 4', 'Nodes cut off: 0 → 1', 'Streams out of reach: 0 → 2']),
    );
    expect(headlines.map(({ value, label }) => `${value} ${label}`).slice(2)).toEqual([
      '1 failed',
      '1 cut off',
      '2 streams out of reach',
    ]);
    expect(await server.post('map')).toMatchObject({
      states: [0, 0, 1, 2, 0],
      links: [0, 1, 1, 4],
      deadLinks: [1, 2, 2, 3],
    });
    await server.post('ask', CAMERAS);
    expect(await server.post('answer')).toMatchObject({
      messages: { from: [0, 1], to: [1, 4], hop: [1, 2], kind: [0, 0] },
      found: [{ stream: 'e1', host: 4 }],
      missed: [
        { stream: 'c1', host: 2, why: 'the host was down' },
        { stream: 'd1', host: 3, why: 'no working link led to the host' },
      ],
    });
    await server.post('back', { step: 1 });
  });

  test('a table is told in keywords, and keywords complete with their counts', async () => {
    expect((await server.post('table', { node: 1, filter: 'CAM' })).entries).toEqual([
      { attribute: 'kind', keywords: 'camera', neighbours: 'c, e' },
    ]);
    expect(await server.post('keywords', { attribute: 'Kind', begun: 'e' })).toEqual([
      { keyword: 'camera', streams: 3 },
      { keyword: 'noise', streams: 1 },
    ]);
  });

  test('completions follow each future of one moment', async () => {
    for (const kind of ['wind', 'windmill']) {
      await server.post('step', { step: { update: { streams: ['a1'], values: { kind } } } });
      expect(await server.post('keywords', { attribute: 'kind', begun: 'wi' })).toEqual([
        { keyword: kind, streams: 1 },
      ]);
      await server.post('back', { step: 1 });
    }
  });

  test("undo goes back into the scenario's own timeline, and redo comes to the same", async () => {
    const { fingerprint } = await server.state();
    await server.post('back', { step: 0 });
    expect(parse(await server.text('scenario.yaml')).timeline).toEqual([]);
    await server.post('redo');
    expect((await server.state()).fingerprint).toBe(fingerprint);
  });
});

test('a load that is stopped leaves the moment before it, and meanwhile no other step is taken', SLOW, async () => {
  const folder = folderWith();
  const server = await started(folder);
  await server.post('step', { step: { crash: { nodes: ['5'] } } });
  const [before, map] = [await server.state(), await server.post('map')];
  const together = [{ query: { perSecond: 20, days: 5 } }, { move: { count: 9, speed: 9, days: 5 } }];
  const load = server.post('step', { step: { together } });
  await server.state(({ work }) => work?.messages > 0);
  expect((await server.send('typed', { yaml: 'heal: {}' })).reply.message).toContain('a step is running');
  expect((await server.post('node', { node: 6 })).linkCount).toBeGreaterThan(0);
  await server.post('stop');
  await load;
  expect(await server.state()).toMatchObject({ fingerprint: before.fingerprint, steps: before.steps });
  expect(await server.post('map')).toEqual(map);
  await server.post('step', { step: { query: { count: 20 } } });
  const { result } = await run(parse(await server.text('scenario.yaml')), { workers: 1 });
  expect(result.fingerprint).toBe((await server.state()).fingerprint);
});

test('work that never pauses is stopped too', SLOW, async () => {
  const endless =
    'export default { createNode: () => ({ onQuery() { for (;;); }, state: () => ({ entries: 0, bytes: 0 }) }) };';
  const folder = folderWith({
    'endless.mjs': endless,
    'scenario.yaml': 'network: { nodes: 5 }\nrouting: { scheme: custom, module: endless.mjs }\n',
  });
  const server = await started(folder, 'scenario.yaml');
  const { fingerprint } = await server.state();
  const asking = server.post('step', { step: { query: { count: 1 } } });
  await server.state(({ work }) => work?.canStop);
  await server.post('stop');
  await asking;
  expect(await server.state()).toMatchObject({ fingerprint, steps: [{ title: 'establish' }] });
  await server.post('step', { step: { crash: { nodes: ['1'] } } });
});

test('Ctrl-C keeps the steps as a scenario, beside one that was kept before', SLOW, async () => {
  const folder = folderWith({ ...FILES, 'scenario-explored.yaml': 'mine' });
  const server = await started(folder, 'in/scenario.yaml', '--set', 'routing.scheme=none');
  await server.post('ask', CAMERAS);
  await server.post('typed', { yaml: 'query: { file: queries.jsonl }' });
  const { fingerprint } = await server.state();
  const { status, stdout } = await server.stop();
  expect([status, stdout]).toEqual([0, `${server.address}\nYour steps are in scenario-explored-2.yaml.\n`]);
  expect(readFileSync(join(folder, 'scenario-explored.yaml'), 'utf8')).toBe('mine');
  expect(dbnsim(folder, 'run', 'scenario-explored-2.yaml', '--out', 'out', '--no-report').status).toBe(0);
  expect(JSON.parse(readFileSync(join(folder, 'out/result.json'), 'utf8')).fingerprint).toBe(fingerprint);

  const stored = await started(folder, 'out');
  expect(await stored.state()).toMatchObject({ name: 'out', fingerprint });
  const busyPort = dbnsim(folder, 'view', '--port', new URL(stored.address).port);
  expect([busyPort.status, busyPort.stderr]).toEqual([2, expect.stringContaining('it is in use')]);
  const { stdout: said, stderr: warned } = await stored.stop();
  expect([said, warned]).toEqual([expect.stringContaining('You took no step'), expect.not.stringContaining('warning')]);
  expect(existsSync(join(folder, 'out-explored.yaml'))).toBe(false);
});
