// The steps so far, and the session that has run them. It always equals a run of its scenario, however it came about.

import { caveatsOfStep } from '../../metrics/results/text/caveats.js';
import type { Saved } from '../../runtime/engine.js';
import type { ScenarioInput } from '../config/schema.js';
import type { Place } from '../errors/place.js';
import { withFiles } from '../inputs/file-keys.js';
import type { SessionOptions } from '../session/options.js';
import { Session } from '../session/session.js';
import type { StepInput } from '../steps/timeline.js';
import type { Watched } from '../world/queries/watch.js';
import { answerOf } from './answer.js';
import { Numbering } from './numbering.js';
import type { Answer, StepNote } from './protocol.js';
import { reachOf } from './reach.js';
import { noteOf, type Outcome } from './step-notes.js';

/** Each takes memory. An earlier moment is reached by running the scenario again. */
const MOST_CHECKPOINTS = 16;

/** The network after a step, or after the establishment. */
export interface Moment extends Outcome {
  input: StepInput | undefined;
  note: StepNote;
  fingerprint: string;
  /** Of a query that was asked by hand. */
  answer?: Answer;
  checkpoint?: Saved;
}

export class History {
  /** They outlast the session, so that nothing is lost when that fails. */
  moments: Moment[] = [];
  /** Of the step that is running: the ticks that it has planned for. */
  span: { start: number; ticks: number } | undefined;
  session!: Session;
  private setup!: ScenarioInput;
  private abort = new AbortController();
  private numbering!: Numbering;
  /** How many of the run's warnings and missed expectations are in notes. */
  private told = { warnings: 0, failures: 0 };

  constructor(
    private readonly folder: string,
    private readonly options: SessionOptions,
  ) {}

  get last(): Moment {
    return this.moments[this.moments.length - 1];
  }

  get scenario(): ScenarioInput {
    return this.scenarioOf(this.timeline);
  }

  private get timeline(): StepInput[] {
    return this.moments.flatMap(({ input }) => input ?? []);
  }

  async begin(scenario: string | ScenarioInput, set: readonly string[] | undefined): Promise<void> {
    await this.run(scenario, undefined, set);
  }

  /** If it rejects, `returnTo` the last moment mends what it left. */
  async add(given: unknown, place: Place, isWatched: boolean): Promise<void> {
    const { session } = this;
    await this.saveLast();
    this.numbering.noteRunning();
    const [plannedBefore, line] = [session.plan.ticks, isWatched ? session.recorder.lineCount : undefined];
    const prepared = await session.prepare(given, place);
    const input = withFiles(given as StepInput, this.folder, {}, place);
    if (this.numbering.needsNewRun()) return this.run(this.scenarioOf([...this.timeline, input]), line);
    this.span = { start: session.engine.now, ticks: session.plan.ticks - plannedBefore };
    const answer = await this.watching(line, () => session.perform(prepared)).finally((): void => {
      this.span = undefined;
    });
    this.moments.push({ ...this.momentNow(input, this.last), answer });
  }

  async returnTo(index: number): Promise<void> {
    const later = this.moments.splice(index + 1);
    const { checkpoint } = this.last;
    try {
      if (!checkpoint) throw new Error('it has no checkpoint');
      await checkpoint.restore();
      for (const moment of later) await moment.checkpoint?.release();
      this.takeWarnings();
    } catch {
      // So too if the workers have been ended.
      await this.run(this.scenario);
    }
  }

  /** For work that makes no pause in which it could be stopped. */
  endWorkers(reason: Error): void {
    this.abort.abort(reason);
  }

  async close(): Promise<void> {
    await this.session?.close();
  }

  private scenarioOf(timeline: StepInput[]): ScenarioInput {
    return { ...this.setup, timeline };
  }

  /** Opens a new session. The moments are replaced only once it has run. */
  private async run(scenario: string | ScenarioInput, line?: number, set?: readonly string[]): Promise<void> {
    await this.close();
    for (const moment of this.moments) moment.checkpoint = undefined;
    this.abort = new AbortController();
    const signal = AbortSignal.any([this.abort.signal, ...(this.options.signal ? [this.options.signal] : [])]);
    const session = await Session.open(scenario, { ...this.options, set, signal, keepsQueries: true }, []);
    const { timeline = [], ...setup } = session.loaded.written;
    const moments: Moment[] = [];
    this.session = session;
    this.setup = setup;
    this.numbering = new Numbering(session);
    this.told = { warnings: 0, failures: 0 };
    const note = (): void => {
      const moment = this.momentNow(timeline[moments.length - 1], moments.at(-1));
      const earlier = this.moments.at(moments.length);
      moments.push({ ...moment, answer: earlier?.fingerprint === moment.fingerprint ? earlier.answer : undefined });
    };
    const answer = await this.watching(line, () => session.runTimeline(note));
    session.plan = { ...session.plan, onlyFolder: this.folder };
    this.moments = moments;
    this.last.answer ??= answer;
  }

  private async watching(line: number | undefined, work: () => Promise<unknown>): Promise<Answer | undefined> {
    const { session } = this;
    const ended: Watched[] = [];
    await (line === undefined ? work() : session.watchingLine(line, (watched): void => void ended.push(watched), work));
    const watched = ended.at(-1);
    return watched && answerOf(session.stage, watched);
  }

  private momentNow(input: StepInput | undefined, before: Outcome | undefined): Moment {
    const { steps, fingerprint } = this.session.recorder.state;
    const { states: _, ...reach } = reachOf(this.session.stage.world);
    const outcome = { result: steps[steps.length - 1], reach };
    return {
      ...outcome,
      input,
      fingerprint: fingerprint.value,
      note: noteOf(input, before, outcome, [
        ...this.takeWarnings(),
        ...caveatsOfStep(outcome.result, this.session.loaded.scenario),
      ]),
    };
  }

  private takeWarnings(): string[] {
    const { told, session } = this;
    const { warnings } = session.loaded;
    const { failures } = session;
    this.told = { warnings: warnings.length, failures: failures.length };
    return [...warnings.slice(told.warnings), ...failures.slice(told.failures)];
  }

  private async saveLast(): Promise<void> {
    const oldest = this.moments.at(-1 - MOST_CHECKPOINTS);
    await oldest?.checkpoint?.release();
    if (oldest) oldest.checkpoint = undefined;
    // Where memory has no room for one, the way back is only slower.
    this.last.checkpoint ??= await this.session.checkpoint().catch((): undefined => undefined);
  }
}
