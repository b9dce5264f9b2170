import { hasSteadyTables } from '../../actors/node/scheme-entry.js';
import type { QueryLine, Result, StepResult } from '../../metrics/results/result.js';
import type { Saved } from '../../runtime/engine.js';
import type { Scenario, ScenarioInput } from '../config/schema.js';
import { Place } from '../errors/place.js';
import { validate } from '../errors/validate.js';
import { parseQuery, type QueryInput, writtenQuery } from '../inputs/written-queries.js';
import type { StepInput, StepOptions } from '../steps/timeline.js';
import { listTable, type TableEntry } from '../world/inspection/list-table.js';
import { retrace, type Trace } from '../world/inspection/retrace.js';
import type { Watched } from '../world/queries/watch.js';
import type { SimulationOptions } from './options.js';
import { checkPackable, packTable } from './packed-table.js';
import { Session } from './session.js';

/** A moment of one simulation, which `Simulation.restore` returns to. */
export interface Checkpoint {
  readonly tick: number;
  /** Gives its memory back. Closing the simulation does too. */
  release(): Promise<void>;
}

/**
 * A network that a script drives. Each verb of the timeline is a method, which resolves to the step's result once the
 * network is quiet. Calls run in the order made. Close the simulation to end its workers.
 */
export class Simulation {
  private turn: Promise<unknown> = Promise.resolve();
  private readonly checkpoints = new Map<Checkpoint, Saved>();

  private constructor(private readonly session: Session) {}

  /** Establishes the network and runs the scenario's timeline, which here is empty unless it is given. */
  static async start(scenario: string | ScenarioInput = {}, options: SimulationOptions = {}): Promise<Simulation> {
    const session = await Session.open(scenario, { ...options, keepsQueries: true }, []);
    try {
      await session.runTimeline();
      return new Simulation(session);
    } catch (error) {
      await session.close();
      throw error;
    }
  }

  /** Runs one step, written as in a timeline. It joins the timeline of the result's scenario. */
  step(input: StepInput): Promise<StepResult> {
    return this.inTurn((): Promise<StepResult> => this.perform(input));
  }

  query(options: StepOptions<'query'> = {}): Promise<StepResult> {
    return this.step({ query: options });
  }

  grow(options: StepOptions<'grow'>): Promise<StepResult> {
    return this.step({ grow: options });
  }

  add(options: StepOptions<'add'>): Promise<StepResult> {
    return this.step({ add: options });
  }

  retire(options: StepOptions<'retire'>): Promise<StepResult> {
    return this.step({ retire: options });
  }

  update(options: StepOptions<'update'>): Promise<StepResult> {
    return this.step({ update: options });
  }

  reestablish(options: StepOptions<'reestablish'> = {}): Promise<StepResult> {
    return this.step({ reestablish: options });
  }

  crash(options: StepOptions<'crash'>): Promise<StepResult> {
    return this.step({ crash: options });
  }

  restart(options: StepOptions<'restart'> = {}): Promise<StepResult> {
    return this.step({ restart: options });
  }

  churn(options: StepOptions<'churn'>): Promise<StepResult> {
    return this.step({ churn: options });
  }

  cut(options: StepOptions<'cut'>): Promise<StepResult> {
    return this.step({ cut: options });
  }

  mend(options: StepOptions<'mend'> = {}): Promise<StepResult> {
    return this.step({ mend: options });
  }

  link(options: StepOptions<'link'>): Promise<StepResult> {
    return this.step({ link: options });
  }

  move(options: StepOptions<'move'>): Promise<StepResult> {
    return this.step({ move: options });
  }

  partition(options: StepOptions<'partition'>): Promise<StepResult> {
    return this.step({ partition: options });
  }

  heal(): Promise<StepResult> {
    return this.step({ heal: {} });
  }

  delay(options: StepOptions<'delay'>): Promise<StepResult> {
    return this.step({ delay: options });
  }

  loss(options: StepOptions<'loss'>): Promise<StepResult> {
    return this.step({ loss: options });
  }

  physical(options: StepOptions<'physical'>): Promise<StepResult> {
    return this.step({ physical: options });
  }

  wait(options: StepOptions<'wait'>): Promise<StepResult> {
    return this.step({ wait: options });
  }

  expect(options: StepOptions<'expect'>): Promise<StepResult> {
    return this.step({ expect: options });
  }

  repeat(options: StepOptions<'repeat'>): Promise<StepResult> {
    return this.step({ repeat: options });
  }

  together(options: StepOptions<'together'>): Promise<StepResult> {
    return this.step({ together: options });
  }

  replay(options: StepOptions<'replay'>): Promise<StepResult> {
    return this.step({ replay: options });
  }

  branches(options: StepOptions<'branches'>): Promise<StepResult> {
    return this.step({ branches: options });
  }

  failEach(options: StepOptions<'failEach'> = {}): Promise<StepResult> {
    return this.step({ failEach: options });
  }

  capacity(options: StepOptions<'capacity'> = {}): Promise<StepResult> {
    return this.step({ capacity: options });
  }

  /** Saves the simulation as it is. It rejects, and changes nothing, if the copy might not fit in memory. */
  checkpoint(): Promise<Checkpoint> {
    return this.inTurn(async (): Promise<Checkpoint> => {
      const saved = await this.session.checkpoint();
      const checkpoint: Checkpoint = {
        tick: this.session.engine.now,
        release: (): Promise<void> => this.inTurn((): Promise<void> => this.release(checkpoint)),
      };
      this.checkpoints.set(checkpoint, saved);
      return checkpoint;
    });
  }

  /** Returns to a checkpoint, with `result` and `queries` as they were then. All checkpoints stay valid. */
  restore(checkpoint: Checkpoint): Promise<void> {
    return this.inTurn(async (): Promise<void> => {
      const saved = this.checkpoints.get(checkpoint);
      if (!saved) return Place.named('checkpoint').fail('it has been released, or is not of this simulation');
      await saved.restore();
    });
  }

  /** The entries of one node's table. A crashed node has none. */
  table(node: string): Promise<TableEntry[]> {
    const { stage } = this.session;
    const { names, network } = stage.world;
    return this.inspect(() => listTable(stage, names.find(String(node), network.nodeCount, Place.named('node'))));
  }

  /** One node's tables as a file in the format of docs/appendix/packed.md, and how many of its bytes are tables. */
  packedTable(node: string): Promise<{ file: Uint8Array; tableBytes: number }> {
    const { stage, loaded } = this.session;
    const { names, network } = stage.world;
    return this.inTurn(() => {
      checkPackable(loaded);
      return packTable(stage, names.find(String(node), network.nodeCount, Place.named('node')));
    });
  }

  /** Asks one query, as a step of its own, and returns its every hop. */
  trace(input: QueryInput): Promise<Trace> {
    const { session } = this;
    const place = Place.named('query');
    return this.inspect(async (): Promise<Trace> => {
      // Checked here first, so that an error speaks of the query and not of a step.
      parseQuery(validate(writtenQuery, input, place), this.session.plan, place);
      const ended: Watched[] = [];
      const ask = (): Promise<StepResult> => this.perform({ query: { list: [input] } });
      await session.watchingLine(session.recorder.lineCount, (watched): void => void ended.push(watched), ask);
      return retrace(session.stage, ended[ended.length - 1]);
    });
  }

  /** All steps so far, as result.json would hold them. */
  result(): Result<Scenario> {
    return this.session.result();
  }

  /** A line for each query so far. */
  queries(): QueryLine[] {
    return this.session.recorder.queries();
  }

  async close(): Promise<void> {
    this.checkpoints.clear();
    await this.session.close();
  }

  private async release(checkpoint: Checkpoint): Promise<void> {
    await this.checkpoints.get(checkpoint)?.release();
    this.checkpoints.delete(checkpoint);
  }

  private async perform(input: StepInput): Promise<StepResult> {
    return this.session.perform(await this.session.prepare(input, Place.named('script')));
  }

  private inspect<Value>(look: () => Promise<Value>): Promise<Value> {
    const { scheme, settings } = this.session.stage.driver;
    const refuse = (): never =>
      Place.named('routing.scheme').fail(`${settings.scheme} has no routing tables to look into`);
    return this.inTurn(hasSteadyTables(scheme) ? look : refuse);
  }

  private inTurn<Value>(work: () => Promise<Value>): Promise<Value> {
    const result = this.turn.then(work);
    this.turn = result.catch((): void => {});
    return result;
  }
}
