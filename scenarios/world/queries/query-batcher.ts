import type { Annotations } from '../../../actors/coding/annotations.js';
import { ASK } from '../../../actors/node/kinds.js';
import { askingOf } from '../../../actors/node/queries/batches.js';
import { hasSteadyTables } from '../../../actors/node/scheme-entry.js';
import { type AskedQuery, type Batch, sharesOf } from '../../../metrics/queries/judge.js';
import { addLoads, type QueryTally } from '../../../metrics/queries/tally.js';
import type { Tour } from '../../../metrics/queries/tree-order.js';
import { makeTours } from '../../../metrics/queries/tree-order.js';
import type { Census } from '../../../metrics/tables/census.js';
import type { GroundTruth } from '../../../metrics/truth/ground-truth.js';
import { IntList } from '../../../runtime/support/int-list.js';
import type { Limit, RunOutcome } from '../../../runtime/workers/commands.js';
import { Cached } from '../../values/cached.js';
import type { Codebooks } from '../codebooks.js';
import type { Driver } from '../driver.js';
import type { Observer } from '../observer.js';
import type { Arrival, QueryRequest } from './arrivals.js';
import { Arrivals } from './arrivals.js';

/** The network as queries meet it. */
interface Moment {
  version: string;
  truth: GroundTruth;
}

/** Hands queries to their askers, and has them all judged once the network is quiet. */
export class QueryBatcher {
  /** Valid until the next is asked. */
  lastBatch: Batch | undefined;
  arrivals = new Arrivals();
  private readonly words = new IntList();
  private pending: AskedQuery[] = [];
  private truths: GroundTruth[] = [];
  /** Which of the pending queries each tally is owed. */
  private readonly owed = new Map<QueryTally, number[]>();
  private askedIn = '';
  private readonly tours = new Cached<Tour[]>();

  constructor(
    private readonly driver: Pick<Driver, 'engine' | 'scheme' | 'settings' | 'queries' | 'run' | 'meanwhile'>,
    private readonly observer: Observer,
    private readonly codebooks: Codebooks,
    private readonly annotations: Pick<Annotations, 'count' | 'share'>,
  ) {}

  /** In the next tick. */
  ask(requests: readonly QueryRequest[], tallies: readonly QueryTally[]): void {
    if (requests.length === 0) return;
    const { engine } = this.driver;
    const moment = this.moment();
    for (const request of requests) {
      const words = this.encode(this.pending.length, request);
      const isPosted = engine.network.isAlive(request.asker);
      if (isPosted) engine.post(request.asker, ASK, { words, length: words.length });
      this.note({ tick: engine.now + 1, request, tallies }, moment, isPosted);
    }
    this.driver.meanwhile((): void => this.prepareJudging(moment));
  }

  /** Runs the engine with the arrivals that fall due. It may stop short of the limit. */
  async run(limit: Limit): Promise<RunOutcome> {
    const { arrivals, driver } = this;
    if (arrivals.isEmpty) return driver.run(limit);
    const moment = this.moment();
    const horizon = arrivals.horizon(limit.until);
    const due = arrivals.upTo(horizon, moment.truth);
    const posted = due.map(({ request }): boolean => driver.engine.network.isAlive(request.asker));
    for (const [index, { tick, request }] of due.entries()) {
      const words = this.encode(this.pending.length + index, request);
      if (posted[index]) driver.engine.offer(tick, request.asker, ASK, { words, length: words.length });
    }
    const outcome = await driver.run({ ...limit, until: horizon });
    for (const [index, arrival] of due.entries())
      if (arrival.tick <= outcome.now) this.note(arrival, moment, posted[index]);
    arrivals.pass(outcome.now);
    return outcome;
  }

  async collect(): Promise<void> {
    const { observer, pending: queries } = this;
    const { engine } = this.driver;
    if (queries.length === 0) return;
    this.pending = [];
    const stoodStill = this.askedIn === observer.version();
    // A stretch compares with the shortest paths of the network that the query crossed.
    if (!stoodStill) for (const query of queries) query.measureStretch = false;
    const batch: Batch = {
      queries,
      logs: await engine.call('takeLog'),
      truths: this.truths.splice(0).map((truth) => truth.share()),
      streamCount: this.annotations.count,
      network: engine.network.share(),
      diagnosis: stoodStill ? await this.diagnosis() : undefined,
    };
    const outcomes = (await engine.callEach('judge', sharesOf(batch))).flat();
    const load = addLoads(batch.logs.map((log): Int32Array => log.load));
    for (const [tally, ids] of this.owed) {
      tally.add(
        ids.map((id) => outcomes[id]),
        ids.length === queries.length ? load : undefined,
      );
    }
    this.owed.clear();
    this.lastBatch = batch;
  }

  /** Drops the queries of a step that was given up. */
  forget(): void {
    this.arrivals = new Arrivals();
    this.pending = [];
    this.truths = [];
    this.owed.clear();
  }

  private moment(): Moment {
    return { version: this.observer.version(), truth: this.observer.truth() };
  }

  private encode(id: number, request: QueryRequest): Int32Array {
    for (const codebook of this.codebooks.all) {
      for (const choices of request.terms)
        for (const choice of choices) if (typeof choice === 'number') codebook.locate(choice);
    }
    this.driver.queries.dropFrom(id);
    const words = askingOf(this.driver.queries.add(request, this.annotations.share().common), this.words);
    return words.words.slice(0, words.length);
  }

  private note({ tick, request, tallies }: Arrival, { version, truth }: Moment, isPosted: boolean): void {
    const { pending, truths, owed } = this;
    const { engine } = this.driver;
    const { asker, needed, written, measureStretch } = request;
    if (pending.length === 0) this.askedIn = version;
    if (truths.at(-1) !== truth) truths.push(truth);
    for (const tally of tallies) {
      if (!owed.has(tally)) owed.set(tally, []);
      owed.get(tally)?.push(pending.length);
    }
    pending.push({
      id: pending.length,
      asker,
      needed,
      terms: truth.expand(request.terms),
      truth: truths.length - 1,
      worker: asker < engine.network.nodeCount ? engine.workerOf(asker) : 0,
      askedAt: tick,
      isPosted,
      keepFound: written,
      measureStretch,
    });
  }

  /** Makes what `collect` will need if the network stands still, so that the workers need not wait for it then. */
  private prepareJudging({ version, truth }: Moment): void {
    if (truth !== this.truths.at(-1)) return;
    truth.share();
    const { lastCensus } = this.observer;
    if (lastCensus?.version === version && this.followsTrees) this.toursOf(lastCensus.census, { version, truth });
  }

  private get followsTrees(): boolean {
    return hasSteadyTables(this.driver.scheme) && this.driver.settings.routes === 'tree';
  }

  private toursOf({ treeParents }: Census, { version, truth }: Moment): Tour[] {
    return this.tours.get(version, (): Tour[] =>
      makeTours(version, truth, treeParents, this.codebooks.newest.share().codes),
    );
  }

  private async diagnosis(): Promise<Batch['diagnosis']> {
    if (!this.followsTrees) return undefined;
    const census = await this.observer.census();
    const { epoch, codes } = this.codebooks.newest.share();
    if (census.epoch.some((other): boolean => other >= 0 && other !== epoch)) return undefined;
    return { tours: this.toursOf(census, this.moment()), codes };
  }
}
