import { availableParallelism } from 'node:os';
import type { QueryOutcome } from '../metrics/query-tally.js';
import { type QueryLine, RESULT_FORMAT, type Result, type StepResult } from '../metrics/result.js';
import { Fingerprint } from '../metrics/survey.js';
import { gibibytes, memoryLimitBytes, watchMemory } from '../runtime/memory.js';
import { InputError, quote } from './input-error.js';
import { prepareInputs } from './inputs.js';
import { type LoadedScenario, loadScenario } from './load.js';
import { Performer } from './performer.js';
import type { Scenario, ScenarioInput } from './schema.js';
import { SCHEMES, type Scheme } from './schemes.js';
import { establish } from './steps/establish.js';
import type { Plan } from './steps/step.js';
import { type PreparedStep, prepareStep } from './steps/steps.js';
import { World } from './world.js';

const MOST_WORKERS = 256;
const PROGRESS_INTERVAL_MS = 200;

export interface Progress {
  /** The step's index in the result, and its kind. */
  step: number;
  kind: string;
  /** The share of the step that is done, where the step can tell. */
  fraction: number | undefined;
  /** Sent in this step so far. */
  messages: number;
  seconds: number;
}

export interface SimulationOptions {
  /** Worker threads. By default, one for each core. */
  workers?: number;
  /** Overrides such as `routing.scheme=none`. */
  set?: readonly string[];
  /** The most memory to use. By default, what the machine has free. */
  memoryBytes?: number;
  /** The size of each ring between two workers. It changes speed, never results. */
  ringBytes?: number;
  signal?: AbortSignal;
  onProgress?: (progress: Progress) => void;
  onStep?: (step: StepResult, index: number, seconds: number) => void;
}

function secondsSince(start: number): number {
  return (performance.now() - start) / 1000;
}

/** A scenario that has been read and checked, with its workers. It keeps the record of the steps that it runs. */
export class Session {
  readonly world: World;
  readonly performer: Performer;
  readonly loaded: LoadedScenario;
  readonly plan: Plan;
  readonly queries: QueryLine[] = [];
  private readonly timeline: PreparedStep[];
  private readonly steps: StepResult[] = [];
  private readonly stepSeconds: number[] = [];
  private readonly fingerprint = new Fingerprint();
  private readonly startedAt = performance.now();
  private readonly setUpSeconds: number;
  private readonly endWatch: () => void;

  constructor(
    input: string | ScenarioInput,
    private readonly options: SimulationOptions,
  ) {
    const { workers = availableParallelism(), memoryBytes = Number.POSITIVE_INFINITY, ringBytes, signal } = options;
    if (!Number.isInteger(workers) || workers < 1 || workers > MOST_WORKERS) {
      throw new InputError('workers', `must be a whole number from 1 to ${MOST_WORKERS}, not ${quote(workers)}`);
    }
    this.loaded = loadScenario(input, options.set);
    const { scenario, place } = this.loaded;
    const inputs = prepareInputs(this.loaded, Math.min(memoryBytes, memoryLimitBytes()));
    this.plan = { scenario, inputs, nodeCount: inputs.graph.nodeCount };
    this.timeline = scenario.timeline.map((step, index) => prepareStep(step, this.plan, place.at('timeline', index)));
    const scheme: Scheme = SCHEMES[scenario.routing.scheme];
    this.world = new World(this.loaded, inputs, scheme.policy, { workers, ringBytes });
    this.performer = new Performer(this.world);
    const { engine } = this.world;
    this.endWatch = watchMemory(memoryBytes, (used, limit): void => {
      engine.abort(
        new Error(`stopped for lack of memory: ${gibibytes(used)} is in use, and the limit is ${gibibytes(limit)}`),
      );
    });
    signal?.addEventListener('abort', this.interrupt);
    if (signal?.aborted) this.interrupt();
    this.setUpSeconds = secondsSince(this.startedAt);
  }

  /** Establishes the network, and runs the scenario's own steps. */
  async runTimeline(): Promise<void> {
    await this.perform({ kind: 'establish', action: establish });
    for (const step of this.timeline) await this.perform(step);
  }

  async perform(step: PreparedStep): Promise<StepResult> {
    const { world, performer, options } = this;
    const index = this.steps.length;
    const startedAt = performance.now();
    const before = world.engine.counts().messages();
    const report = (): void => {
      const messages = world.engine.counts().messages() - before;
      options.onProgress?.({
        step: index,
        kind: step.kind,
        fraction: performer.fraction?.(),
        messages,
        seconds: secondsSince(startedAt),
      });
    };
    const timer = setInterval(report, PROGRESS_INTERVAL_MS);
    const { result, outcomes } = await performer.perform(step).finally((): void => clearInterval(timer));
    this.fingerprint.addTables(await world.census());
    this.fingerprint.addQueries(outcomes);
    for (const outcome of outcomes) this.queries.push(this.lineOf(outcome, index));
    this.steps.push(result);
    this.stepSeconds.push(secondsSince(startedAt));
    options.onStep?.(result, index, this.stepSeconds[index]);
    return result;
  }

  result(): Result<Scenario> {
    return {
      format: RESULT_FORMAT,
      scenario: this.loaded.scenario,
      warnings: this.loaded.warnings,
      fingerprint: this.fingerprint.value,
      steps: [...this.steps],
      timing: {
        workers: this.world.engine.workers,
        seconds: secondsSince(this.startedAt),
        setUpSeconds: this.setUpSeconds,
        trainingSeconds: 0,
        stepSeconds: [...this.stepSeconds],
        peakMemoryBytes: 1024 * process.resourceUsage().maxRSS,
      },
    };
  }

  async close(): Promise<void> {
    this.endWatch();
    this.options.signal?.removeEventListener('abort', this.interrupt);
    await this.world.engine.close();
  }

  private readonly interrupt = (): void => {
    const reason: unknown = this.options.signal?.reason;
    this.world.engine.abort(reason instanceof Error ? reason : new Error(String(reason)));
  };

  private lineOf({ asker, traffic, latency, matching, recalled, found }: QueryOutcome, step: number): QueryLine {
    const line: QueryLine = { step, from: this.world.names.of(asker), traffic, latency, matching, recalled };
    if (found) line.found = [...new Set(found.map((stream): string => this.world.catalogue.ids[stream]))].sort();
    return line;
  }
}
