import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { checkForecast, forecast } from '../../../metrics/profile/forecast.js';
import { profileOf } from '../../../metrics/profile/profile.js';
import { Partition, striped } from '../../../runtime/network/partition.js';
import { run } from '../../../scenarios/index.js';
import { runWithHooks } from '../../../scenarios/session/run.js';
import { command } from '../../support/command.js';
import { SLOW } from '../../support/effort.js';
import { folderWith } from '../../support/files.js';

/** A run of one step and one window, with each worker's seconds. */
function runOf(seconds, works, heaviestShares = []) {
  const profile = works.map(({ handling = 0, encoding = 0, barrierWait = 0, judging = 0 }) => ({
    windows: [
      {
        heaviestShares,
        milliseconds: {
          handling: 1000 * handling,
          encoding: 1000 * encoding,
          decoding: 0,
          ringWait: 0,
          barrierWait: 1000 * barrierWait,
        },
      },
    ],
    callMilliseconds: { judge: 1000 * judging },
    messages: 10,
    crossingMessages: works.length > 1 ? 5 : 0,
  }));
  return {
    kinds: ['establish'],
    timing: {
      workers: works.length,
      seconds,
      stepSeconds: [seconds - 1],
      setUpSeconds: 1,
      trainingSeconds: 0,
      profile: [profile],
      backgroundTasks: [],
    },
  };
}

test('speed-up, the serial fraction and the forecast follow from a worked example', () => {
  const alone = runOf(10, [{ handling: 8 }], [0.5, 0.5, 0.5, 0.5, 0.5, 0.5]);
  const pair = runOf(6.5, [
    { handling: 4, encoding: 0.5 },
    { handling: 3, encoding: 0.5, barrierWait: 1 },
  ]);
  const profile = profileOf([runOf(99, [{}, {}]), pair, runOf(1, [{}, {}])], alone, 2);
  expect(profile).toMatchObject({
    seconds: 6.5,
    speedUp: 10 / 6.5,
    serialFraction: expect.closeTo(0.3),
    aboveCores: false,
  });
  expect(profile.phases).toMatchObject([{ serialSeconds: 1, imbalance: 4.5 / 4, crossingShare: 0.5 }]);
  expect(profile.obstacle).toBe('The main obstacle is serial work on the main thread: 2.0 s, or 31% of the run.');
  // Half of the work is one node's, so more than two workers do not shorten the window.
  expect(
    forecast(alone, pair)
      .slice(0, 2)
      .map(({ seconds }) => seconds),
  ).toEqual([
    { serial: 2, work: 4, imbalance: 0, exchange: 0.5, repeated: 0 },
    { serial: 2, work: 2, imbalance: 2, exchange: 0.375, repeated: 0 },
  ]);
});

test('work that every worker repeats is not divided, and the check takes the slowest worker', () => {
  const alone = runOf(12, [{ handling: 8, judging: 2 }], [1 / 2, 1 / 4, 1 / 8, 1 / 16, 1 / 32, 1 / 64]);
  // Each of four judges for as long as one did.
  const relay = runOf(
    18,
    [1, 2, 2, 3].map((handling) => ({ handling, judging: 2 })),
  );
  expect(forecast(alone, relay)[1]).toEqual({
    workers: 4,
    speedUp: 2,
    seconds: { serial: 2, work: 2, imbalance: 0, exchange: 0, repeated: 2 },
  });
  expect(checkForecast(alone, relay)).toEqual({ workers: 4, speedUp: 12 / 7 });
});

test("the main thread's background tasks are serial where they outlast a shorter run", async () => {
  const alone = runOf(10, [{ handling: 8 }], [1 / 2, 1 / 4, 1 / 8, 1 / 16, 1 / 32, 1 / 64]);
  alone.timing.backgroundTasks = [{ seconds: 1.5, runSeconds: 4 }];
  // That run takes 2, 1 and 0.5 s on 2, 4 and 8 workers.
  expect(
    forecast(alone, undefined)
      .slice(0, 3)
      .map(({ seconds }) => seconds.serial),
  ).toEqual([2, 2.5, 3]);
  const { result } = await runWithHooks({ network: { nodes: 100 } }, { workers: 1, profile: true }, {});
  // Beside the establishment, beside the only wave of queries, and one that counts those.
  const fitsItsRun = ({ seconds, runSeconds }) => 0 < seconds && seconds <= runSeconds;
  expect(result.timing.backgroundTasks.map(fitsItsRun)).toEqual([true, true, true]);
});

test('in a relay, no two workers handle mail at once', async () => {
  const { result } = await runWithHooks({ network: { nodes: 300 } }, { workers: 3, profile: 'relay' }, {});
  const windows = result.timing.profile
    .flatMap((workers) => workers.flatMap((worker) => worker.windows))
    .sort((one, other) => one.startedAt - other.startedAt);
  const overlaps = windows.slice(1).map(({ startedAt }, index) => {
    return windows[index].startedAt + windows[index].milliseconds.handling - startedAt;
  });
  expect(overlaps.length).toBeGreaterThan(50);
  // The threads' clocks differ a little.
  expect(Math.max(...overlaps)).toBeLessThan(1);
});

test('balancing moves nodes from the busy worker until the loads are even', () => {
  const partition = new Partition(2, striped);
  partition.extend(6);
  expect(partition.movesToBalance([10, 1, 6, 1, 4, 2])).toEqual([[2, 1]]);
});

test('every partition gives the same results, and the balanced one does move nodes', async () => {
  const query = { query: { count: 200 } };
  const scenario = {
    network: { nodes: 300, topology: 'scale-free' },
    timeline: [query, { grow: { nodes: 50, streams: 200 } }, { crash: { count: 9 } }, query],
  };
  const runs = await Promise.all(
    ['striped', 'locality', 'balanced'].map((partition) => run(scenario, { workers: 3, partition })),
  );
  expect(new Set(runs.map(({ result }) => JSON.stringify([result.fingerprint, result.steps]))).size).toBe(1);
  expect(runs.map(({ result }) => result.timing.movedNodes > 0)).toEqual([false, false, true]);
  await expect(run({ routing: { scheme: 'flood' } }, { partition: 'balanced' })).rejects.toThrow('balanced moves only');
});

test('the command writes a profile and a trace, and locality sends less across', SLOW, async () => {
  const folder = folderWith({ 's.yaml': 'network: {nodes: 100}' });
  const read = (name) => JSON.parse(readFileSync(join(folder, name), 'utf8'));
  for (const partition of ['striped', 'locality']) {
    const { status, stdout } = await command(
      folder,
      'profile',
      's.yaml',
      '--workers',
      '2',
      '--repeats',
      '1',
      '--partition',
      partition,
      '--out',
      partition,
      ...(partition === 'striped' ? [] : ['--no-report']),
    );
    expect([status, stdout]).toEqual([
      0,
      expect.stringMatching(/A forecast, not a measurement.*16 workers ran one at a time.*All fingerprints agree/s),
    ]);
  }
  const [inTurn, local] = ['striped', 'locality'].map((name) =>
    read(`${name}/profile.json`).counts.map(({ phases }) => phases[0].crossingShare),
  );
  expect(readFileSync(join(folder, 'striped/charts/speed-up.csv'), 'utf8')).toMatch(
    /measured,1,1\n.*forecast,64.*ideal,64,64/s,
  );
  expect(inTurn).toEqual([0, expect.closeTo(0.5, 0)]);
  expect(local[1]).toBeLessThan(inTurn[1] / 2);
  const slices = read('striped/trace.json').traceEvents.filter(
    ({ ph, pid, tid }) => ph === 'X' && pid === 2 && tid === 2,
  );
  expect(slices.length).toBeGreaterThan(20);
  expect(slices.every(({ ts }, index) => index === 0 || ts >= slices[index - 1].ts + slices[index - 1].dur)).toBe(true);
});

test('a step without mail has no imbalance, whatever its clocks read', () => {
  const idle = runOf(2, [{ handling: 0.003 }, { handling: 0.001 }]);
  for (const worker of idle.timing.profile[0]) Object.assign(worker, { messages: 0, crossingMessages: 0 });
  expect(profileOf([idle], runOf(2, [{}]), 2).phases).toMatchObject([{ imbalance: 1, crossingShare: 0 }]);
});
