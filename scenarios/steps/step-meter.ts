import { CHORD_HOPS, CHORD_LOOK_UPS, OUTDATED_QUERIES } from '../../actors/node/upkeep.js';
import { costOf } from '../../metrics/results/cost.js';
import { Intervals } from '../../metrics/results/intervals.js';
import { measuresOf } from '../../metrics/results/measures.js';
import { physicalResultOf } from '../../metrics/results/physical.js';
import type { StepPart, StepResult } from '../../metrics/results/result.js';
import type { Happening } from '../../metrics/results/series.js';
import { type Series, seriesOf } from '../../metrics/results/series.js';
import type { Counts } from '../../runtime/meters/counters.js';
import type { UsageBaseline } from '../../runtime/physical/usage.js';
import { UsageMeter } from '../../runtime/physical/usage.js';
import type { Stage } from '../world/stage.js';
import { LOOKING_KINDS } from './step.js';

/** They change nothing by themselves, or hold the steps that do. */
const UNMARKED = ['query', 'wait', 'repeat', 'together', 'replay', 'sample', ...LOOKING_KINDS];

const OUTDATED =
  'some queries outlasted two reestablishments, and stopped at nodes that had dropped their tables. They may have missed matches.';

/** The totals as a step began. */
export interface Start {
  tick: number;
  counts: Counts;
  reestablishments: number;
  usage: UsageBaseline | undefined;
  /** The last tick that it has waited for. After that it only lets the network settle. */
  loadUntil: number;
  /** It has to be told of the step's queries. */
  intervals: Intervals;
}

/** Measures what happens during steps, which may nest and overlap. It keeps nothing once the outermost has ended. */
export class StepMeter {
  private readonly usage: UsageMeter | undefined;
  /** Of the steps that are running. */
  private running: Start[] = [];
  private happenings: Happening[] = [];
  private upkeep: Float64Array[] = [];

  constructor(private readonly stage: Stage) {
    const { hardware } = stage.driver.engine;
    this.usage = hardware && new UsageMeter(hardware);
  }

  start(): Start {
    const { engine } = this.stage.driver;
    if (this.running.length === 0) {
      this.happenings = [];
      this.upkeep = [];
    }
    const start: Start = {
      tick: engine.now,
      counts: engine.counts(),
      reestablishments: this.stage.reestablishments.state.finished.length,
      usage: this.usage?.start(engine.now),
      loadUntil: engine.now,
      intervals: new Intervals(engine.now, this.stage.world.calendar.ticksPerMs),
    };
    this.running.push(start);
    return start;
  }

  /** The running steps have waited for the present tick. */
  noteLoad(): void {
    for (const start of this.running) start.loadUntil = this.stage.driver.engine.now;
  }

  /** The next tick at which a series wants the tables measured. */
  nextLook(): number {
    const { now } = this.stage.driver.engine;
    return Math.min(...this.running.map(({ intervals }): number => intervals.nextLookAfter(now)));
  }

  async look(): Promise<void> {
    const { now } = this.stage.driver.engine;
    const mean = await this.stage.observer.meanTable();
    for (const { intervals } of this.running)
      if (intervals.nextLookAfter(now - 1) === now) intervals.tables.push({ tick: now, mean });
  }

  /** Of the outermost step, without the interval that has not ended. */
  async seriesSoFar(): Promise<Series | undefined> {
    const { driver, batcher } = this.stage;
    const [{ intervals }] = this.running;
    if (intervals.spreadUntil === undefined) return undefined;
    if (!driver.isQuiet) await batcher.judging.noteEnded(1);
    await batcher.judging.judgeNoted();
    batcher.judging.catchUp();
    if (intervals.lastAsked === 0) return undefined;
    this.upkeep.push(...(await driver.engine.call('takeUpkeep')));
    // `end` is of the point that is left out.
    const { end, points, ...series } = seriesOf(intervals, this.upkeep, this.happenings, driver.engine.now);
    return { ...series, points: points.slice(0, -1) };
  }

  /** A step acts. */
  mark(kind: string): void {
    if (!UNMARKED.includes(kind)) this.happenings.push({ tick: this.stage.driver.engine.now, kind });
  }

  /** Also for a step that failed. */
  end(start: Start): void {
    this.running = this.running.filter((other): boolean => other !== start);
    if (start.usage) this.usage?.close(start.usage);
  }

  /** The network is quiet. */
  async resultOf({ kind, ...part }: StepPart, start: Start): Promise<StepResult> {
    const { world, driver, observer, reestablishments } = this.stage;
    const { engine } = driver;
    const counts = engine.counts().since(start.counts);
    const result: StepResult = { kind, ...(await observer.state()), cost: costOf(counts), ...part };
    const finished = reestablishments.state.finished.slice(start.reestablishments);
    if (finished.length > 0) result.reestablishments = finished;
    if (counts.custom(OUTDATED_QUERIES) > 0) result.warnings = [...(result.warnings ?? []), OUTDATED];
    const lookUps = counts.custom(CHORD_LOOK_UPS);
    if (lookUps > 0) result.chord = { lookUps, meanHops: counts.custom(CHORD_HOPS) / lookUps };
    const usage = start.usage && this.usage?.measure(start.usage, engine.now);
    if (usage && engine.hardware)
      result.physical = physicalResultOf(usage, start.loadUntil - start.tick, engine.hardware, (node) =>
        world.names.of(node),
      );
    this.upkeep.push(...(await engine.call('takeUpkeep')));
    if (start.intervals.spreadUntil !== undefined && part.queries?.count && !part.steps && !part.samples) {
      start.intervals.tables.push({ tick: engine.now, mean: result.table.entries.mean });
      const triggered = finished.filter(({ trigger }): boolean => trigger !== 'hand');
      const happenings = [
        ...this.happenings,
        ...triggered.map(({ tick }): Happening => ({ tick, kind: 'reestablish' })),
        ...(usage?.deaths ?? []).map(({ tick }): Happening => ({ tick, kind: 'battery' })),
      ];
      result.series = seriesOf(start.intervals, this.upkeep, happenings, engine.now);
    }
    result.measures = measuresOf(result);
    return result;
  }
}
