import { NO_TRAIL } from '../actors/query.js';
import { groupBy, groupOf } from '../runtime/groups.js';
import { IntList } from '../runtime/int-list.js';
import { type NetworkData, NetworkView } from '../runtime/network.js';
import { explore, unreached } from '../runtime/paths.js';
import { CauseFinder } from './causes.js';
import { Matcher, type PlainQuery, type TruthData } from './matcher.js';
import { ANSWER_QUERY, ANSWER_STREAMS, ANSWER_TRAIL, type LogData } from './query-log.js';
import { noCauses, type QueryOutcome } from './query-tally.js';
import { sum } from './statistics.js';
import type { Tour } from './tour.js';
import { Trails } from './trails.js';

export interface AskedQuery extends PlainQuery {
  /** Among the batch's truths: the world at the moment of asking. */
  truth: number;
  /** The worker of its asker, which has its answers and judges it. */
  worker: number;
  keepFound: boolean;
  measureStretch: boolean;
}

/** Queries that were in flight together, and what the workers logged of them. */
export interface Batch {
  queries: AskedQuery[];
  logs: LogData[];
  truths: TruthData[];
  streamCount: number;
  network: NetworkData;
  /** If the queries followed one tree that stood still: that tree, and the codes that they were routed by. */
  diagnosis: { tour: Tour; codes: Int32Array } | undefined;
}

/** Holds one worker's share of each batch against the ground truth. It runs between windows, apart from the actors. */
export class Judge {
  private matcher: Matcher | undefined;
  private readonly matching = new IntList();
  private readonly misled = new IntList();

  constructor(private readonly worker: number) {}

  /** The outcomes of this worker's queries, by their places in the batch. */
  judge(batch: Batch): Map<number, QueryOutcome> {
    const { queries, logs, truths } = batch;
    const trails = new Trails(logs);
    const { answers } = logs[this.worker];
    const answersOf = groupBy(queries.length, (emit): void => {
      for (let at = 0; at < answers.length; at += answers[at]) emit(answers[at + ANSWER_QUERY], at);
    });
    const marks = new Int32Array(batch.streamCount);
    const outcomes = new Map<number, QueryOutcome>();
    const missed = new Map<number, number[]>();
    for (const [id, query] of queries.entries()) {
      if (query.worker !== this.worker) continue;
      if (this.matcher?.truth.version !== truths[query.truth].version) this.matcher = new Matcher(truths[query.truth]);
      this.matcher.matching(query, this.matching.clear());
      const outcome = this.outcomeOf(id, batch, trails, groupOf(answersOf, id), marks);
      outcomes.set(id, outcome);
      if (outcome.recalled < outcome.matching)
        missed.set(id, [...this.matching.view().filter((stream) => marks[stream] === 2 * id + 2)]);
    }
    if (batch.diagnosis)
      this.diagnose(
        batch,
        trails,
        outcomes,
        missed,
        new CauseFinder(batch.diagnosis.tour, truths[0].hosts, batch.diagnosis.codes),
      );
    return outcomes;
  }

  /** `marks` has, by stream, 2 × (query + 1) while it is a match not yet found, and one more once it is found. */
  private outcomeOf(id: number, batch: Batch, trails: Trails, starts: Int32Array, marks: Int32Array): QueryOutcome {
    const { logs } = batch;
    const { asker, keepFound, measureStretch } = batch.queries[id];
    const { answers } = logs[this.worker];
    const expected = 2 * id + 2;
    const { words: matching, length } = this.matching;
    for (let index = 0; index < length; index++) marks[matching[index]] = expected;
    const found = keepFound ? ([] as number[]) : undefined;
    const usefulBefore = trails.usefulCount;
    let [replies, recalled, digest] = [0, 0, 0];
    for (let index = 0; index < starts.length; index++) {
      const at = starts[index];
      if (answers[at + ANSWER_TRAIL] !== NO_TRAIL) replies++;
      trails.markUseful(answers[at + ANSWER_TRAIL]);
      for (let next = at + ANSWER_STREAMS, end = at + answers[at]; next < end; next++) {
        const stream = answers[next];
        // A replica answers for a stream that is found already.
        if (marks[stream] === expected + 1) continue;
        if (marks[stream] === expected) recalled++;
        marks[stream] = expected + 1;
        digest = (digest + Math.imul(stream + 1, stream ^ 0x2c1b3c6d)) | 0;
        found?.push(stream);
      }
    }
    const traffic = sum(logs.map((log) => log.traffic[id] ?? 0));
    return {
      asker,
      traffic,
      latency: Math.max(...logs.map(({ latency }) => latency[id] ?? 0)),
      replies,
      misled: traffic - (trails.usefulCount - usefulBefore),
      causes: undefined,
      matching: length,
      recalled,
      digest,
      found,
      stretch: measureStretch
        ? stretchOf(
            asker,
            starts.map((at): number => answers[at + ANSWER_TRAIL]),
            trails,
            batch.network,
          )
        : undefined,
    };
  }

  private diagnose(
    { queries }: Batch,
    trails: Trails,
    outcomes: Map<number, QueryOutcome>,
    missed: Map<number, number[]>,
    finder: CauseFinder,
  ): void {
    trails.misled(
      Uint8Array.from(queries, (_, id): number => Number(outcomes.has(id))),
      this.misled.clear(),
    );
    const { words, length } = this.misled;
    // Grouped by query, so that its terms stay in the cache.
    const misled = groupBy(queries.length, (emit): void => {
      for (let index = 0; index < length; index++) emit(trails.query(words[index]), words[index]);
    });
    for (const [id, outcome] of outcomes) {
      outcome.causes = noCauses();
      if (outcome.misled === 0) continue;
      finder.suspect(queries[id], missed.get(id) ?? []);
      for (let at = misled.starts[id]; at < misled.starts[id + 1]; at++) {
        const before = trails.before(misled.values[at]);
        outcome.causes[
          finder.causeOf(
            before === NO_TRAIL ? queries[id].asker : trails.receiver(before),
            trails.receiver(misled.values[at]),
          )
        ]++;
      }
    }
  }
}

function stretchOf(asker: number, answered: Int32Array, trails: Trails, data: NetworkData): number | undefined {
  const remote = answered.filter((mark): boolean => mark !== NO_TRAIL);
  if (remote.length === 0) return undefined;
  const network = Object.assign(new NetworkView(), data);
  const shortest = unreached(network);
  explore(network, asker, shortest);
  return (
    sum(remote.map((mark): number => trails.hops(mark))) /
    sum(remote.map((mark): number => shortest[trails.receiver(mark)]))
  );
}
