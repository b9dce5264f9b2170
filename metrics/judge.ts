import { NO_TRAIL, type Query } from '../actors/query.js';
import { type Groups, groupBy, groupOf } from '../runtime/groups.js';
import { IntList } from '../runtime/int-list.js';
import type { NetworkView } from '../runtime/network.js';
import { explore, unreached } from '../runtime/paths.js';
import type { CauseFinder, Suspect } from './causes.js';
import type { GroundTruth } from './ground-truth.js';
import { ANSWER_QUERY, ANSWER_STREAMS, ANSWER_TRAIL, type LogData } from './query-log.js';
import { addLoads, noCauses, type QueryOutcome } from './query-tally.js';
import { sum } from './statistics.js';
import { Trails } from './trails.js';

export interface AskedQuery extends Query {
  /** The world at the moment of asking. */
  truth: GroundTruth;
  keepFound: boolean;
  measureStretch: boolean;
}

/** Holds what the workers logged for a batch of queries against the ground truth. */
export class Judge {
  readonly trails: Trails;
  readonly outcomes: QueryOutcome[];
  /** For each worker, where each query's answers start. */
  private readonly answers: Groups[];
  private readonly missed = new Map<number, number[]>();
  private readonly matching = new IntList();
  /** By stream: 2 × (query + 1) while it is a match not yet found, and one more once it is found. */
  private readonly marks: Int32Array;

  constructor(
    private readonly queries: readonly AskedQuery[],
    private readonly logs: readonly LogData[],
    private readonly network: NetworkView,
    streamCount: number,
  ) {
    this.trails = new Trails(logs);
    this.marks = new Int32Array(streamCount);
    this.answers = logs.map(({ answers }) =>
      groupBy(queries.length, (emit): void => {
        for (let at = 0; at < answers.length; at += answers[at]) emit(answers[at + ANSWER_QUERY], at);
      }),
    );
    this.outcomes = queries.map((query, id): QueryOutcome => this.outcomeOf(query, id));
  }

  /** Queries handled, by node. */
  load(): Int32Array {
    return addLoads(this.logs.map(({ load }) => load));
  }

  senderOf(mark: number): number {
    const before = this.trails.before(mark);
    return before === NO_TRAIL ? this.queries[this.trails.query(mark)].asker : this.trails.receiver(before);
  }

  /** Calls `visit` with each answer to a query, at `answers[at]`. */
  eachAnswer(id: number, visit: (answers: Int32Array, at: number) => void): void {
    for (const [worker, { answers }] of this.logs.entries()) {
      const starts = groupOf(this.answers[worker], id);
      for (let index = 0; index < starts.length; index++) visit(answers, starts[index]);
    }
  }

  private outcomeOf(query: AskedQuery, id: number): QueryOutcome {
    const { marks, logs } = this;
    const expected = 2 * (id + 1);
    query.truth.matching(query, this.matching.clear());
    const matching = this.matching.view();
    for (let index = 0; index < matching.length; index++) marks[matching[index]] = expected;
    const outcome: QueryOutcome = {
      asker: query.asker,
      traffic: sum(logs.map(({ traffic }) => traffic[id] ?? 0)),
      latency: Math.max(...logs.map(({ latency }) => latency[id] ?? 0)),
      replies: 0,
      misled: 0,
      causes: undefined,
      matching: matching.length,
      recalled: 0,
      digest: 0,
      found: query.keepFound ? [] : undefined,
      stretch: query.measureStretch ? this.stretchOf(query, id) : undefined,
    };
    const usefulBefore = this.trails.usefulCount;
    this.eachAnswer(id, (answers, at): void => {
      if (answers[at + ANSWER_TRAIL] !== NO_TRAIL) outcome.replies++;
      this.trails.markUseful(answers[at + ANSWER_TRAIL]);
      for (let next = at + ANSWER_STREAMS, end = at + answers[at]; next < end; next++) {
        const stream = answers[next];
        // A replica answers for a stream that is found already.
        if (marks[stream] === expected + 1) continue;
        if (marks[stream] === expected) outcome.recalled++;
        marks[stream] = expected + 1;
        outcome.digest = (outcome.digest + Math.imul(stream + 1, stream ^ 0x2c1b3c6d)) | 0;
        outcome.found?.push(stream);
      }
    });
    outcome.misled = outcome.traffic - (this.trails.usefulCount - usefulBefore);
    if (outcome.recalled < matching.length) {
      this.missed.set(id, [...matching.filter((stream): boolean => marks[stream] === expected)]);
    }
    return outcome;
  }

  private stretchOf({ asker }: AskedQuery, id: number): number | undefined {
    const shortest = unreached(this.network);
    explore(this.network, asker, shortest);
    let taken = 0;
    let least = 0;
    this.eachAnswer(id, (answers, at): void => {
      const mark = answers[at + ANSWER_TRAIL];
      if (mark === NO_TRAIL) return;
      taken += this.trails.hops(mark);
      least += shortest[this.trails.receiver(mark)];
    });
    return least > 0 ? taken / least : undefined;
  }

  /** Fills in the causes. `codes` are those that the queries were routed by. */
  diagnose(finder: CauseFinder, codes: Int32Array): void {
    const { trails, queries } = this;
    // Grouped by query, so that its terms stay in the cache.
    const misled = groupBy(queries.length, (emit): void =>
      trails.each('misled', (mark) => emit(trails.query(mark), mark)),
    );
    for (const [id, query] of queries.entries()) {
      const causes = noCauses();
      this.outcomes[id].causes = causes;
      let suspect: Suspect | undefined;
      for (const mark of groupOf(misled, id)) {
        suspect ??= finder.suspect(query, this.missed.get(id) ?? [], codes);
        causes[finder.causeOf(suspect, this.senderOf(mark), trails.receiver(mark))]++;
      }
    }
  }
}
