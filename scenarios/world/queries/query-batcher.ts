import type { Annotations } from '../../../actors/coding/annotations.js';
import { ASK } from '../../../actors/node/kinds.js';
import { askingOf } from '../../../actors/node/queries/batches.js';
import type { QueryRequest } from '../../../metrics/queries/asked.js';
import type { QueryListener } from '../../../metrics/queries/tally.js';
import { IntList } from '../../../runtime/support/int-list.js';
import type { Limit, RunOutcome } from '../../../runtime/workers/commands.js';
import type { Codebooks } from '../codebooks.js';
import type { Driver } from '../driver.js';
import type { Observer } from '../observer.js';
import { Arrivals, FIRST_OFFERED } from './arrivals.js';
import { Judging } from './judging.js';

/** Each run of the engine costs far more than a tick, so it gets many arrivals, but no more than this ÷ the nodes. */
const OFFERED_BY_NODES = 5e6;
const MOST_OFFERED = 4096;
/** Judging and counting are done during the next run, so they should not pile up over many. */
const MOST_UNJUDGED = 256;

/** Hands queries to their askers. */
export class QueryBatcher {
  arrivals = new Arrivals();
  readonly judging: Judging;
  private readonly asking = new IntList();

  constructor(
    private readonly driver: Driver,
    observer: Observer,
    private readonly codebooks: Codebooks,
    private readonly annotations: Annotations,
  ) {
    this.judging = new Judging(driver, observer, codebooks);
  }

  /** In the next tick. */
  ask(requests: readonly QueryRequest[], listeners: readonly QueryListener[]): void {
    if (requests.length === 0) return;
    const { driver, judging } = this;
    const { engine } = driver;
    const [tick, present] = [engine.now + 1, judging.present()];
    for (const request of requests) {
      const id = this.store(request);
      const isPosted = engine.network.isAlive(request.asker);
      if (isPosted) engine.post(request.asker, ASK, askingOf(id, this.asking));
      judging.note({ tick, request, listeners }, isPosted, present);
    }
    driver.meanwhile((): void => judging.prepare());
  }

  /** Runs the engine with the arrivals that fall due, and has queries judged as they end. It may stop short of the limit. */
  async run(limit: Limit): Promise<RunOutcome> {
    const { nodeCount } = this.driver.engine.network;
    const most = Math.min(Math.max(Math.floor(OFFERED_BY_NODES / nodeCount), FIRST_OFFERED), MOST_OFFERED);
    const { driver, judging } = this;
    const within = judging.aimWatch() ? { ...limit, until: driver.engine.now + 1 } : limit;
    const outcome = await (this.arrivals.isEmpty ? judging.run(within) : this.runWithArrivals(within, most));
    if (judging.aimWatch()) await judging.watch.survey();
    if (!outcome.quiet) await judging.noteEnded(MOST_UNJUDGED);
    return outcome;
  }

  /** Drops the queries of a step that was given up. */
  forget(): void {
    const { driver } = this;
    driver.queries.dropBefore(driver.queries.nextId);
    this.arrivals = new Arrivals();
    this.judging.forget();
  }

  private async runWithArrivals(limit: Limit, most: number): Promise<RunOutcome> {
    const { arrivals, driver, judging } = this;
    const { engine, queries } = driver;
    const present = judging.present();
    const { truth } = present;
    // A run that ends at the first quiet moment may meet only a few, unless the network has long been busy.
    const likely = limit.stopWhenQuiet ? Math.max(FIRST_OFFERED, judging.countInPeriod) : most;
    const count = Math.min(likely, arrivals.countFor(truth, most));
    const horizon = arrivals.horizon(limit.until, count);
    const due = arrivals.upTo(horizon, truth);
    const isPosted = due.map(({ request }): boolean => engine.network.isAlive(request.asker));
    const firstId = queries.nextId;
    for (const [index, { tick, request }] of due.entries()) {
      const id = this.store(request);
      if (isPosted[index]) engine.offer(tick, request.asker, ASK, askingOf(id, this.asking));
    }
    driver.meanwhile((): void => {
      judging.prepare();
      arrivals.drawAhead(arrivals.horizon(limit.until, count + most), truth);
    });
    const watched = judging.watch.awaitsSurvey ? due[judging.watch.id - firstId] : undefined;
    const outcome = await judging.run({ ...limit, until: watched?.tick ?? horizon });
    let asked = 0;
    for (; asked < due.length && due[asked].tick <= outcome.now; asked++)
      judging.note(due[asked], isPosted[asked], present);
    queries.dropFrom(firstId + asked);
    arrivals.pass(outcome.now);
    return outcome;
  }

  /** Returns its id. */
  private store(request: QueryRequest): number {
    for (const codebook of this.codebooks.all) {
      for (const choices of request.terms)
        for (const choice of choices) if (typeof choice === 'number') codebook.locate(choice);
    }
    return this.driver.queries.add(request, this.annotations.common);
  }
}
