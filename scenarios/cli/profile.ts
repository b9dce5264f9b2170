import { existsSync } from 'node:fs';
import { join, parse } from 'node:path';
import type { CommandModule } from 'yargs';
import { checkForecast, checkText, forecast } from '../../metrics/profile/forecast.js';
import {
  type CountProfile,
  medianRun,
  PROFILE_FILE,
  PROFILE_FORMAT,
  type Profile,
  type ProfiledRun,
  profileOf,
  traceOf,
} from '../../metrics/profile/profile.js';
import { countsTable } from '../../metrics/report/profile-page.js';
import { number, percent } from '../../metrics/support/text.js';
import { writeAtomically } from '../../metrics/support/writing.js';
import type { Profiling } from '../../runtime/meters/profiler.js';
import { availableCores, defaultWorkers } from '../../runtime/support/machine.js';
import { InputError } from '../errors/input-error.js';
import { enterFolder, makeNewFolder } from '../session/output.js';
import { countFlag, optionsOf, reportOption, type SimulationArguments, single, withSimulation } from './options.js';
import { ProgressDisplay } from './process/progress.js';
import { say, sayTable } from './process/terminal.js';

const FILES = [PROFILE_FILE, 'trace.json'];
const RELAY_WORKERS = 16;

interface Arguments extends SimulationArguments {
  repeats: string | undefined;
  out: string | undefined;
  report: boolean;
}

/** One is always there, since speed-up is measured against it. */
function countsOf(list: string | undefined): number[] {
  const cores = defaultWorkers();
  const given = list?.split(',').map((count): number => countFlag('workers', count.trim()) ?? 1);
  const doubling = Array.from({ length: Math.ceil(Math.log2(cores)) }, (_, power): number => 2 ** power);
  return [...new Set([1, ...(given ?? [...doubling, cores])])].sort((one, other): number => one - other);
}

function claimFolder(out: string | undefined, scenario: string): string {
  if (out === undefined) return makeNewFolder('runs', `${parse(scenario).name}-profile`);
  if (FILES.some((name): boolean => existsSync(join(out, name))))
    throw new InputError(out, 'it holds an earlier profile. Choose another folder.');
  return enterFolder(out, (): string => out);
}

function sayProfile({ counts, forecast: forecasts, check }: Profile<unknown>): void {
  const two = (value: number): string => value.toFixed(2);
  for (const { workers, phases, setUpSeconds, obstacle } of counts) {
    say(`${workers} worker(s), in seconds, after ${two(setUpSeconds)} of set-up:`);
    const rows = phases.flatMap((phase, step) =>
      phase.workers.map(({ seconds, ringHighWaterBytes, heapBytes }, worker): string[] => [
        ...(worker === 0
          ? [`${step} ${phase.kind}`, two(phase.serialSeconds), two(phase.imbalance), percent(phase.crossingShare)]
          : ['', '', '', '']),
        String(worker),
        ...Object.values(seconds).map(two),
        number(ringHighWaterBytes / 2 ** 10),
        number(heapBytes / 2 ** 20),
      ]),
    );
    sayTable(
      [
        'step',
        'serial',
        'imbalance',
        'crossing',
        'worker',
        'handle',
        'encode',
        'decode',
        'ring',
        'barrier',
        'measure',
        'ring KiB',
        'heap MiB',
      ],
      rows,
    );
    if (workers > 1) say(obstacle);
    say('');
  }
  const { head, rows } = countsTable(counts);
  sayTable(head, rows);
  say('');
  say('A forecast, not a measurement, for a core to each worker, in seconds:');
  const parts = forecasts.map(({ workers, speedUp, seconds }): string[] => [
    String(workers),
    two(speedUp),
    ...Object.values(seconds).map(two),
  ]);
  sayTable(['workers', 'speed-up', 'serial', 'work', 'imbalance', 'exchange', 'repeated'], parts);
  say(checkText(check));
}

export const profileCommand: CommandModule<object, Arguments> = {
  command: 'profile <scenario>',
  describe: 'Time a scenario on several numbers of workers, and say what holds it back',
  builder: (command) =>
    withSimulation(command)
      .option('workers', {
        ...single,
        describe: 'The counts to try: 1,2,4',
        defaultDescription: 'powers of two, up to the cores',
      })
      .option('repeats', { ...single, describe: 'Runs at each count', defaultDescription: '3' })
      .option('out', {
        ...single,
        describe: 'The folder for the profile',
        defaultDescription: 'a new one under runs/',
      })
      .option('report', reportOption),
  async handler(parsed): Promise<void> {
    const { checkScenario } = await import('../config/check.js');
    const { loadScenario } = await import('../config/load.js');
    const { Runner } = await import('../sweep/runner.js');
    const { checkThreads } = await import('../world/threads.js');
    const options = optionsOf({ ...parsed, workers: undefined });
    const { set, memoryBytes, signal, ringBytes, partition = 'striped' } = options;
    const [counts, repeats] = [countsOf(parsed.workers), countFlag('repeats', parsed.repeats) ?? 3];
    const { loaded } = await checkScenario(await loadScenario(parsed.scenario, set), options);
    for (const workers of counts) checkThreads({ workers, partition, ringBytes }, loaded.scenario);
    const folder = claimFolder(parsed.out, parsed.scenario);
    const runner = new Runner({ memoryBytes, signal });
    const display = new ProgressDisplay();
    const runs = counts.map((): ProfiledRun[] => []);
    let fingerprint = '';
    const runOn = async (workers: number, profile: Profiling): Promise<ProfiledRun | Error> => {
      const outcome = await runner.inChild(loaded.written, { workers, partition, ringBytes, profile });
      display.draw('');
      signal?.throwIfAborted();
      if ('error' in outcome) return new Error(outcome.error);
      const { steps, timing } = outcome.result;
      fingerprint ||= outcome.result.fingerprint;
      if (outcome.result.fingerprint !== fingerprint)
        throw new Error(`the results on ${workers} worker(s) differ from the first run's`);
      return { kinds: steps.map(({ kind }): string => kind), timing: timing as ProfiledRun['timing'] };
    };
    // In turns, so that a slow spell of the machine falls on every count.
    for (let repeat = 1; repeat <= repeats; repeat++) {
      for (const [index, workers] of counts.entries()) {
        display.status(`run ${repeat} of ${repeats} on ${workers} worker(s)`);
        const run = await runOn(workers, true);
        if (run instanceof Error) throw run;
        runs[index].push(run);
      }
    }
    display.status(`a relay of ${RELAY_WORKERS} workers, for the forecast`);
    const tried = await runOn(RELAY_WORKERS, 'relay');
    // So many may not fit the memory, which is no reason to lose the profile.
    if (tried instanceof Error) display.line(`warning: the forecast has to do without its relay: ${tried.message}`);
    const relay = tried instanceof Error ? undefined : tried;
    const cores = availableCores();
    const [alone, ...others] = runs.map(medianRun);
    const profiles = runs.map((some): CountProfile => profileOf(some, alone, cores));
    const profile: Profile<unknown> = {
      format: PROFILE_FORMAT,
      scenario: loaded.scenario,
      fingerprint,
      cores,
      partition,
      counts: profiles,
      forecast: forecast(alone, relay ?? others.findLast(({ timing }): boolean => timing.workers <= cores)),
      check: relay && checkForecast(alone, relay),
    };
    sayProfile(profile);
    writeAtomically(join(folder, FILES[0]), `${JSON.stringify(profile, null, 2)}\n`, false);
    writeAtomically(join(folder, FILES[1]), JSON.stringify(traceOf(runs.map(medianRun))), false);
    say(`All fingerprints agree. The profile is in ${folder}; Perfetto opens its ${FILES[1]}.`);
    if (parsed.report) say(`Report in ${await (await import('./report-folders.js')).report([folder])}.`);
  },
};
