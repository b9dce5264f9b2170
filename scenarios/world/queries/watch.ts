// Follows one query closely while the others run as they would.

import { decodeQuery, type Query } from '../../../actors/coding/query-words.js';
import { NOT_WATCHED } from '../../../actors/node/queries/probe.js';
import { wordsStartOf } from '../../../actors/node/queries/query-store.js';
import type { AskedQuery } from '../../../metrics/queries/asked.js';
import { readAsked } from '../../../metrics/queries/asked.js';
import { firstFound } from '../../../metrics/queries/first-found.js';
import type { Truth } from '../../../metrics/queries/host-indexes.js';
import { journeyOf, type Leg } from '../../../metrics/queries/journey.js';
import type { Evidence } from '../../../metrics/queries/judge.js';
import { Trails } from '../../../metrics/queries/trails.js';
import type { Census } from '../../../metrics/tables/census.js';
import { Matcher } from '../../../metrics/truth/matcher.js';
import type { Driver } from '../driver.js';
import type { Observer } from '../observer.js';

/** A query that has ended, with the truth when it was asked. */
export interface Watched extends Truth {
  query: Query;
  plain: AskedQuery;
  askedAt: number;
  census: Census;
  legs: Leg[];
  /** The streams that match it: within its asker's reach, and beyond. */
  matching: number[];
  unreachable: number[];
  /** Of a limited query: the streams that its asker kept. */
  kept: ReadonlyMap<number, number> | undefined;
}

export interface Watcher {
  /** How many queries the listeners have yet to hear of before the wanted one. It is negative once that has passed. */
  queriesBefore(): number;
  /** Between runs of the engine, when the listeners have heard of it. */
  ended(watched: Watched): Promise<void> | void;
}

export class Watch {
  watcher: Watcher | undefined;
  private surveyed: { id: number; census: Census } | undefined;

  constructor(
    private readonly driver: Driver,
    private readonly observer: Observer,
  ) {}

  get id(): number {
    return this.driver.watchedQuery;
  }

  /** Whether the trees have yet to be looked at, which is done in the tick of its asking. */
  get awaitsSurvey(): boolean {
    return this.id !== NOT_WATCHED && this.surveyed?.id !== this.id;
  }

  /** `firstId` is that of the first query that the listeners have not heard of. */
  aim(firstId: number): void {
    const before = this.watcher?.queriesBefore() ?? -1;
    this.driver.watchedQuery = before < 0 ? NOT_WATCHED : firstId + before;
  }

  async survey(): Promise<void> {
    this.surveyed = { id: this.id, census: await this.observer.census() };
  }

  /** Nothing unless it is among those that were judged. Their logs and their store must not have been given up yet. */
  async findIn(shares: readonly Evidence[]): Promise<Watched | undefined> {
    const { id, driver, surveyed } = this;
    const share = shares.find(({ asked }): boolean => id >= asked.firstId && id < asked.firstId + asked.ticks.length);
    if (!share || !surveyed) return undefined;
    const { asked, records, logs } = share;
    const index = id - asked.firstId;
    const [plain, moment, store] = [
      readAsked(asked, index),
      asked.moments[asked.momentOf[index]],
      driver.queries.share(),
    ];
    const trails = new Trails().gather(logs, id);
    const matcher = new Matcher();
    matcher.match(records, moment, plain);
    return {
      query: decodeQuery(store.words.subarray(wordsStartOf(store, id))),
      plain,
      records,
      moment,
      askedAt: asked.ticks[index],
      census: surveyed.census,
      kept: Number.isFinite(plain.limit) ? firstFound(logs, id, trails.answers, plain.limit) : undefined,
      legs: journeyOf(plain.asker, trails, (await driver.engine.call('sightings')).flat()),
      matching: [...matcher.matching.view()],
      unreachable: [...matcher.unreachable.view()],
    };
  }
}
