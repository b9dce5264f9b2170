// A query is judged once no message of it, or of an earlier one, is on its way. Its record is then used again, so memory
// follows the queries in flight and not those ever asked.
//
// Where some workers run no nodes, they judge during the engine's next run. No run changes what a judge reads of a query
// that has ended. A battery may end the run and change the network under a judge, but only a stretch reads that, and is then void.

import { hasSteadyTables } from '../../../actors/node/scheme-entry.js';
import { AskedQueries } from '../../../metrics/queries/asked.js';
import { type Diagnosis, type Evidence, sharesOf } from '../../../metrics/queries/judge.js';
import { type Outcomes, showEach } from '../../../metrics/queries/outcome.js';
import type { LogData } from '../../../metrics/queries/query-log.js';
import { addLoads, type QueryListener } from '../../../metrics/queries/tally.js';
import { orderTrees } from '../../../metrics/queries/tree-order.js';
import type { Census } from '../../../metrics/tables/census.js';
import type { GroundTruth } from '../../../metrics/truth/ground-truth.js';
import type { Limit, RunOutcome } from '../../../runtime/workers/commands.js';
import type { Codebooks } from '../codebooks.js';
import type { Driver } from '../driver.js';
import type { Observer } from '../observer.js';
import type { Arrival, Arrivals } from './arrivals.js';
import { Watch } from './watch.js';

type Listeners = readonly QueryListener[];

/** The network as queries meet it. */
interface Present {
  version: string;
  truth: GroundTruth;
}

/** A busy period that has not ended. */
interface Period {
  /** Of the network at its first query. */
  version: string;
  count: number;
  hasStretches: boolean;
  /** How many of its queries are for each step and those around it. */
  counts: Map<Listeners, number>;
}

/** The first so many queries that have yet to be judged, and what the workers logged of them. */
interface Ended {
  count: number;
  logs: LogData[];
}

export class Judging {
  readonly watch: Watch;
  private asked = new AskedQueries(0);
  /** By query. */
  private listeners: Listeners[] = [];
  private period: Period | undefined;
  /** How many were still in flight when that was last looked at. */
  private inFlight = 0;
  /** Those that wait for the next run. */
  private ended: Ended | undefined;
  /** What the listeners have yet to be told, in order. */
  private untold: (() => void)[] = [];
  /** Those whose queries have met a change. */
  private readonly disturbed = new WeakSet<Listeners>();
  private known: { version: string; diagnosis: Diagnosis | undefined } | undefined;

  constructor(
    private readonly driver: Driver,
    private readonly observer: Observer,
    private readonly codebooks: Codebooks,
  ) {
    this.watch = new Watch(driver, observer);
  }

  /** Before a run of the engine. Returns whether the watched query has been handed to its asker, and awaits its survey. */
  aimWatch(): boolean {
    const { watch, asked } = this;
    if (watch.watcher) this.catchUp();
    watch.aim(asked.firstId);
    return watch.awaitsSurvey && watch.id < asked.firstId + asked.count;
  }

  /**
   * Whether the next quiet moment matters. While a steady load meets a network that stands still, none does. Nor does any
   * once a change has met the only load there is, since the causes of its misled messages are then unknown for good.
   */
  awaitsQuiet(arrivals: Arrivals): boolean {
    const { period } = this;
    if (period?.hasStretches) return true;
    if (!period && arrivals.isEmpty) return false;
    const sole = arrivals.soleLongLoad;
    const isAlone = sole && (!period || (period.counts.size === 1 && period.counts.has(sole)));
    return !(isAlone && this.disturbed.has(sole)) && !this.hasStoodStill();
  }

  /** The queries since the network was last seen quiet. */
  get countInPeriod(): number {
    return this.period?.count ?? 0;
  }

  present(): Present {
    return { version: this.observer.version(), truth: this.observer.truth() };
  }

  /** They come in the order of their ids. */
  note({ tick, request, listeners }: Arrival, isPosted: boolean, { version, truth }: Present): void {
    this.asked.add(request, tick, isPosted, truth);
    this.listeners.push(listeners);
    this.period ??= { version, count: 0, hasStretches: false, counts: new Map() };
    this.period.count++;
    this.period.hasStretches ||= request.measureStretch;
    this.period.counts.set(listeners, (this.period.counts.get(listeners) ?? 0) + 1);
  }

  /** Makes what the judges will need if the network stands still, so that the workers need not wait for it then. */
  prepare(): void {
    const { lastCensus } = this.observer;
    if (lastCensus && lastCensus.version === this.period?.version)
      this.diagnosisFrom(lastCensus.census, lastCensus.version);
  }

  /** Runs the engine, while idle workers judge the queries that were noted as ended. */
  async run(limit: Partial<Limit>): Promise<RunOutcome> {
    const { driver, ended } = this;
    if (!ended) return driver.run(limit);
    const shares = await this.evidenceOf(ended, driver.engine.idleWorkers);
    const judged = driver.engine.callEach('judge', shares);
    // Even a run that fails must leave the logs alone until the judges are done.
    const [outcome, outcomes] = await Promise.all([driver.run(limit).finally((): unknown => judged), judged]);
    await this.conclude(shares, outcomes);
    return outcome;
  }

  /** Between runs of the engine. It takes a look at all pending mail, so it waits until `least` queries may have ended. */
  async noteEnded(least: number): Promise<void> {
    const { asked, driver } = this;
    if (asked.count < Math.max(least, 2 * this.inFlight)) return;
    const looks = await driver.engine.call('lookAtLog');
    const count = Math.min(asked.count, ...looks.map(({ oldestInFlight }): number => oldestInFlight - asked.firstId));
    this.inFlight = asked.count - count;
    if (count > 0) this.ended = { count, logs: looks.map(({ log }): LogData => log) };
    // A watcher is shown the network as its query left it.
    if (driver.engine.idleWorkers === 0 || this.watch.watcher) await this.judgeNoted();
  }

  /** At once, on all workers. */
  async judgeNoted(): Promise<void> {
    const { ended, driver } = this;
    if (!ended) return;
    const shares = await this.evidenceOf(ended, driver.engine.workers);
    await this.conclude(shares, await driver.engine.callEach('judge', shares));
  }

  /** The network is quiet. */
  async endPeriod(): Promise<void> {
    const { period } = this;
    if (!period) return;
    const ends = await this.driver.engine.call('endLog');
    if (this.asked.count > 0) this.ended = { count: this.asked.count, logs: ends.map(({ log }): LogData => log) };
    await this.judgeNoted();
    const stoodStill = this.hasStoodStill();
    if (!stoodStill) for (const listeners of period.counts.keys()) this.disturbed.add(listeners);
    this.period = undefined;
    this.inFlight = 0;
    this.tellLater((): void => {
      const load = addLoads(ends.map((end): Int32Array => end.load));
      const counts = new Map<QueryListener, number>();
      for (const [listeners, count] of period.counts)
        for (const listener of listeners) counts.set(listener, (counts.get(listener) ?? 0) + count);
      for (const [listener, count] of counts)
        listener.endPeriod({ stoodStill, load: count === period.count ? load : undefined });
    });
  }

  /** Tells the listeners all that has been judged. */
  catchUp(): void {
    for (const tell of this.untold.splice(0)) tell();
  }

  forget(): void {
    this.asked = new AskedQueries(this.driver.queries.nextId);
    this.listeners = [];
    this.period = undefined;
    this.inFlight = 0;
    this.ended = undefined;
    this.untold = [];
  }

  private tellLater(tell: () => void): void {
    if (this.untold.push(tell) === 1) this.driver.meanwhile((): void => this.catchUp());
  }

  private hasStoodStill(): boolean {
    return this.period?.version === this.observer.quietVersion();
  }

  private async evidenceOf({ count, logs }: Ended, judges: number): Promise<Evidence[]> {
    const { asked, driver } = this;
    const stoodStill = this.hasStoodStill();
    const common = {
      logs,
      records: this.observer.truth().records(),
      network: stoodStill ? driver.engine.network.share() : undefined,
      diagnosis: stoodStill ? await this.diagnosis() : undefined,
    };
    return sharesOf(asked, count, common, judges).map((share): Evidence => ({ ...common, asked: share }));
  }

  private async conclude(shares: Evidence[], outcomes: Outcomes[]): Promise<void> {
    const { asked, driver } = this;
    const { count } = this.ended as Ended;
    this.ended = undefined;
    const listeners = this.listeners.splice(0, count);
    const watched = await this.watch.findIn(shares);
    asked.dropFirst(count);
    driver.queries.dropBefore(asked.firstId);
    this.tellLater((): void => {
      let index = 0;
      for (const some of outcomes)
        showEach(some, (outcome): void => {
          for (const listener of listeners[index++]) listener.add(outcome);
        });
    });
    if (!watched) return;
    this.catchUp();
    await this.watch.watcher?.ended(watched);
  }

  private get wantsCauses(): boolean {
    const { scheme, settings } = this.driver;
    const listeners = [...(this.period?.counts.keys() ?? [])].flat();
    return hasSteadyTables(scheme) && settings.routes === 'tree' && listeners.some(({ wantsCauses }) => wantsCauses);
  }

  private async diagnosis(): Promise<Diagnosis | undefined> {
    const version = this.observer.quietVersion();
    this.prepare();
    if (!this.wantsCauses) return undefined;
    if (this.known?.version !== version) this.diagnosisFrom(await this.observer.census(), version);
    // A query that names a new keyword changes no table, but may have had the list of codes moved to make room.
    return this.known?.diagnosis && { ...this.known.diagnosis, codes: this.codebooks.newest.share().codes };
  }

  private diagnosisFrom({ epoch: epochs, treeParents }: Census, version: string): void {
    if (this.known?.version === version || !this.wantsCauses) return;
    const { epoch, codes, tree } = this.codebooks.newest.share();
    const isOneEpoch = epochs.every((other): boolean => other < 0 || other === epoch);
    const orderedTrees = isOneEpoch && orderTrees(version, this.observer.truth(), treeParents, codes);
    const isRootward = this.driver.settings.advertise === 'rootward';
    this.known = {
      version,
      diagnosis: orderedTrees ? { orderedTrees, codes, tree, isRootward, staleness: this.staleness() } : undefined,
    };
  }

  private staleness(): Diagnosis['staleness'] {
    const { budget, summarizeAbove } = this.driver.settings;
    if (this.codebooks.changesBeforeNewest === this.observer.changeCount()) return 'none';
    return Number.isFinite(budget) || summarizeAbove > 0 ? 'unknown' : 'possible';
  }
}
