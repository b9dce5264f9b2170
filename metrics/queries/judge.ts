import { NO_TRAIL } from '../../actors/coding/query-words.js';
import { Distances } from '../../runtime/network/distances.js';
import { type NetworkData, NetworkView } from '../../runtime/network/network.js';
import type { Fate } from '../../runtime/program/actor.js';
import { hasBit, setBit, setBitsOf, wordsFor } from '../../runtime/support/bits.js';
import { lengthFor, piecesFor } from '../../runtime/support/keyed-lists.js';
import { sum } from '../support/statistics.js';
import { Matcher, type PlainQuery, type TruthData } from '../truth/matcher.js';
import type { Causes } from './causes.js';
import { CAUSES, CauseFinder, noCauses } from './causes.js';
import { ANSWER_STREAMS, ANSWER_TRAIL, type LogData, RECORD_WORDS } from './query-log.js';
import type { QueryOutcome } from './tally.js';
import { Trails } from './trails.js';
import type { Tour } from './tree-order.js';

/** Above this, one search of the whole network is cheaper than one for each. */
const MANY_HOSTS = 40;
/** Judging a query takes about as long as this many of its messages, on top of those. */
const QUERY_WORK = 300;

export interface AskedQuery extends PlainQuery {
  /** Its place in the whole batch. */
  id: number;
  /** Among the batch's truths: the world at the moment of asking. */
  truth: number;
  /** The worker of its asker, which has its answers. */
  worker: number;
  askedAt: number;
  /** Whether it reached an asker at all, which a crashed node is not. */
  isPosted: boolean;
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
  /** If the queries followed trees that stood still: those trees by slot, and the codes that they were routed by. */
  diagnosis: { tours: Tour[]; codes: Int32Array } | undefined;
}

/** Cuts a batch into a run of queries for each worker, which are about equally long to judge. */
export function sharesOf(batch: Batch): Batch[] {
  const { queries, logs, network } = batch;
  const works = queries.map(({ id, measureStretch }): number => {
    const traffic = sum(logs.map(({ records }): number => lengthFor(records, id))) / RECORD_WORDS;
    return QUERY_WORK + traffic + (measureStretch ? network.nodeCount : 0);
  });
  const workEach = sum(works) / logs.length;
  const shares = logs.map((): Batch => ({ ...batch, queries: [] }));
  let dealt = 0;
  for (const [index, work] of works.entries()) {
    shares[Math.floor((dealt + work / 2) / workEach)].queries.push(queries[index]);
    dealt += work;
  }
  return shares;
}

/** Holds one worker's share of each batch against the ground truth. It runs between windows, apart from the actors. */
export class Judge {
  private matcher: Matcher | undefined;
  private finders: CauseFinder[] = [];
  private readonly trails = new Trails();
  private readonly network = new NetworkView();
  private readonly distances = new Distances(this.network);

  judge({ queries, logs, truths, diagnosis, network, streamCount }: Batch): QueryOutcome[] {
    if (diagnosis && this.finders[0]?.tour.version !== diagnosis.tours[0].version)
      this.finders = diagnosis.tours.map((tour): CauseFinder => new CauseFinder(tour, truths[0]));
    this.network.show(network);
    this.distances.forget();
    const seen = new Int32Array(wordsFor(streamCount));
    return queries.map((query): QueryOutcome => {
      const { id, askedAt } = query;
      if (this.matcher?.truth.version !== truths[query.truth].version) this.matcher = new Matcher(truths[query.truth]);
      const matching = this.matcher.match(query);
      const expected = this.matcher.matching;
      const answers = piecesFor(logs[query.worker].answers, id);
      const misled = this.trails.gather(logs, id).findMisled(answers);
      const found: Found = { replies: 0, recalled: 0, digest: 0 };
      seen.fill(0);
      for (const piece of answers) tallyAnswers(piece, expected, seen, found);
      const { replies, recalled, digest } = found;
      const missed = recalled < matching ? setBitsOf(expected.map((bits, word) => bits & ~seen[word])) : [];
      const total = (fate: Fate): number => sum(logs.map(({ fates }): number => fates[fate][id] ?? 0));
      const after = (ticks: Float64Array): number | undefined => (ticks[id] > 0 ? ticks[id] - askedAt : undefined);
      return {
        asker: query.asker,
        askedAt,
        firstTicks: after(logs[query.worker].firstAnswers),
        lastTicks: after(logs[query.worker].lastAnswers),
        traffic: this.trails.count,
        delivered: total('delivered'),
        lost: total('lost') + (query.isPosted ? 0 : 1),
        dropped: total('dropped'),
        latency: Math.max(...logs.map((log): number => log.latency[id] ?? 0)),
        misled: misled.length,
        causes: diagnosis && this.causesOf(query, diagnosis.codes, misled, missed),
        matching,
        replies,
        recalled,
        digest,
        found: query.keepFound ? setBitsOf(seen) : undefined,
        stretch: query.measureStretch ? this.stretchOf(query.asker, answers) : undefined,
      };
    });
  }

  private causesOf(query: AskedQuery, codes: Int32Array, misled: Int32Array, missed: number[]): Causes {
    const { finders, trails } = this;
    if (finders.length === 1) return finders[0].causesOf(query, codes, trails, misled, missed);
    const causes = noCauses();
    const slots = misled.map((message): number => trails.slot(message));
    for (const slot of new Set(slots)) {
      const inTree = misled.filter((_, index): boolean => slots[index] === slot);
      const found = finders[slot].causesOf(query, codes, trails, inTree, missed);
      for (const cause of CAUSES) causes[cause] += found[cause];
    }
    return causes;
  }

  private stretchOf(asker: number, answers: readonly Int32Array[]): number | undefined {
    const { trails, distances } = this;
    const remote: number[] = [];
    for (const piece of answers) {
      for (let at = 0; at < piece.length; at += piece[at])
        if (piece[at + ANSWER_TRAIL] !== NO_TRAIL) remote.push(trails.messageOf(piece[at + ANSWER_TRAIL]));
    }
    if (remote.length === 0) return undefined;
    if (remote.length > MANY_HOSTS) distances.exploreFrom(asker);
    return (
      sum(remote.map((message): number => trails.hops(message))) /
      sum(remote.map((message): number => distances.between(asker, trails.receiver(message))))
    );
  }
}

type Found = Pick<QueryOutcome, 'replies' | 'recalled' | 'digest'>;

/** Adds some of a query's answers to what it found, and sets a bit in `seen` for each stream. */
function tallyAnswers(answers: Int32Array, expected: Int32Array, seen: Int32Array, found: Found): void {
  let { replies, recalled, digest } = found;
  for (let at = 0; at < answers.length; at += answers[at]) {
    if (answers[at + ANSWER_TRAIL] !== NO_TRAIL) replies++;
    for (let next = at + ANSWER_STREAMS, end = at + answers[at]; next < end; next++) {
      const stream = answers[next];
      // A replica answers for a stream that is found already.
      if (hasBit(seen, stream)) continue;
      setBit(seen, stream);
      if (stream >>> 5 < expected.length && hasBit(expected, stream)) recalled++;
      digest = (digest + Math.imul(stream + 1, stream ^ 0x2c1b3c6d)) | 0;
    }
  }
  found.replies = replies;
  found.recalled = recalled;
  found.digest = digest;
}
