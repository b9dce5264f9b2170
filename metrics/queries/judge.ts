import { NO_TRAIL } from '../../actors/coding/query-words.js';
import { REPLY_LENGTH, REPLY_STREAMS, REPLY_TRAIL } from '../../actors/node/queries/reply-batches.js';
import { Distances } from '../../runtime/network/distances.js';
import { type NetworkData, NetworkView } from '../../runtime/network/network.js';
import { IntList } from '../../runtime/support/int-list.js';
import { IntSet } from '../../runtime/support/int-set.js';
import { lengthFor } from '../../runtime/support/keyed-lists.js';
import { sum } from '../support/statistics.js';
import { Matcher } from '../truth/matcher.js';
import type { Moment, Records } from '../truth/moment.js';
import { type AskedData, type AskedQueries, type AskedQuery, readAsked } from './asked.js';
import { CAUSES, CauseFinder, type Routing } from './causes.js';
import { firstFound } from './first-found.js';
import type { Outcomes } from './outcome.js';
import * as field from './outcome.js';
import {
  FATES,
  FIRST_ANSWER,
  LAST_ANSWER,
  type LogData,
  RECORD_WORDS,
  REPLIES_SENT,
  TOTALS_LENGTH,
} from './query-log.js';
import { Trails } from './trails.js';
import type { DepthFirstTree } from './tree-order.js';

/** Above this, one search of the whole network is cheaper than one for each. */
const MANY_HOSTS = 40;
/** Judging a query takes about as long as this many of its messages, on top of those. */
const QUERY_WORK = 100;

/** If queries followed trees that have stood still: those trees by tree index, and how they routed. */
export interface Diagnosis extends Routing {
  orderedTrees: DepthFirstTree[];
}

/** Queries that have ended, and what the workers logged of them. */
export interface Evidence {
  asked: AskedData;
  logs: LogData[];
  records: Records;
  /** Only if it is still as the queries met it. */
  network: NetworkData | undefined;
  diagnosis: Diagnosis | undefined;
}

/** Cuts the first `count` queries into a run for each judge, which are about equally long to judge. */
export function sharesOf(
  asked: AskedQueries,
  count: number,
  { logs, network }: Omit<Evidence, 'asked'>,
  judges: number,
): AskedData[] {
  const works = new Float64Array(count).fill(QUERY_WORK);
  for (let index = 0; index < count; index++) {
    for (const { records, firstId } of logs)
      works[index] += lengthFor(records, asked.firstId + index - firstId) / RECORD_WORDS;
    if (network && asked.measuresStretch(index)) works[index] += network.nodeCount;
  }
  const workEach = sum(works) / judges;
  let [end, dealt] = [0, 0];
  return Array.from({ length: judges }, (_, judge): AskedData => {
    const first = end;
    while (end < count && dealt + works[end] / 2 < (judge + 1) * workEach) dealt += works[end++];
    return asked.slice(first, end);
  });
}

/** Holds one worker's share of the queries against the ground truth. It runs apart from the actors. */
export class Judge {
  private readonly matcher = new Matcher();
  private finders: CauseFinder[] = [];
  private readonly trails = new Trails();
  private readonly network = new NetworkView();
  private readonly distances = new Distances(this.network);
  /** By the query in hand. */
  private readonly found = new IntSet();
  private readonly row = new Float64Array(field.OUTCOME_LENGTH);

  judge(evidence: Evidence): Outcomes {
    const { asked, logs, records, network, diagnosis } = evidence;
    const { row, trails, found } = this;
    const rows = new Float64Array(asked.ticks.length * field.OUTCOME_LENGTH);
    const allFound = new IntList();
    if (network) this.network.show(network);
    this.distances.forget();
    for (let index = 0; index < asked.ticks.length; index++) {
      const query = readAsked(asked, index);
      const moment = asked.moments[asked.momentOf[index]];
      row.fill(0);
      row[field.ASKER] = query.asker;
      row[field.ASKED_AT] = asked.ticks[index];
      const isLimited = Number.isFinite(query.limit);
      row[field.MATCHING] = Math.min(this.matcher.match(records, moment, query), query.limit);
      row[field.UNREACHABLE] = Math.min(this.matcher.unreachable.size, query.limit - row[field.MATCHING]);
      trails.gather(logs, asked.firstId + index);
      row[field.TRAFFIC] = trails.count;
      row[field.MISLED] = trails.findMisled(isLimited).length;
      this.addTotals(logs, asked.firstId + index, query);
      const kept = isLimited ? firstFound(logs, asked.firstId + index, trails.answers, query.limit) : undefined;
      this.addAnswers(kept);
      for (const tick of kept?.values() ?? []) row[field.LAST_TICKS] = tick - row[field.ASKED_AT];
      row[field.STRETCH] = network && query.measuresStretch ? this.stretchOf(query.asker) : field.NONE;
      row[field.FOUND_COUNT] = query.keepsFound ? found.size : field.NONE;
      if (query.keepsFound) allFound.append(found.words, 0, found.size);
      // The causes are those of keywords, for a query that goes wherever they lead.
      if (diagnosis && !isLimited && !query.circle) this.addCauses(query, diagnosis, records, moment);
      else row[field.FIRST_CAUSE] = field.NONE;
      rows.set(row, index * field.OUTCOME_LENGTH);
    }
    return { rows, found: allFound.view().slice() };
  }

  private addTotals(logs: readonly LogData[], id: number, { isPosted }: AskedQuery): void {
    const { row } = this;
    row[field.LOST] = isPosted ? 0 : 1;
    row[field.FIRST_TICKS] = field.NONE;
    row[field.LAST_TICKS] = field.NONE;
    for (const { totals, mostHops, firstId } of logs) {
      const at = (id - firstId) * TOTALS_LENGTH;
      row[field.LATENCY] = Math.max(row[field.LATENCY], mostHops[id - firstId]);
      row[field.DELIVERED] += totals[at + FATES.delivered];
      row[field.LOST] += totals[at + FATES.lost];
      row[field.DROPPED] += totals[at + FATES.dropped];
      row[field.LOST_REPLIES] += totals[at + REPLIES_SENT];
      // Only the worker of its asker has any.
      if (totals[at + FIRST_ANSWER] === 0) continue;
      row[field.FIRST_TICKS] = totals[at + FIRST_ANSWER] - row[field.ASKED_AT];
      row[field.LAST_TICKS] = totals[at + LAST_ANSWER] - row[field.ASKED_AT];
    }
  }

  private addAnswers(kept: ReadonlyMap<number, number> | undefined): void {
    const { row, found } = this;
    const { matching, unreachable } = this.matcher;
    const { words, length } = this.trails.answers;
    let [replies, recalled, digest] = [0, 0, 0];
    found.clear();
    for (let at = 0; at < length; at += words[at + REPLY_LENGTH]) {
      if (words[at + REPLY_TRAIL] !== NO_TRAIL) replies++;
      for (let next = at + REPLY_STREAMS, end = at + words[at + REPLY_LENGTH]; next < end; next++) {
        const stream = words[next];
        // A replica answers for a stream that is found already.
        if (kept?.has(stream) === false || !found.add(stream)) continue;
        if (matching.has(stream)) recalled++;
        else if (unreachable.has(stream)) row[field.REGAINED]++;
        digest = (digest + Math.imul(stream + 1, stream ^ 0x2c1b3c6d)) | 0;
      }
    }
    row[field.REPLIES] = replies;
    row[field.LOST_REPLIES] -= replies;
    row[field.RECALLED] = recalled;
    row[field.DIGEST] = digest;
  }

  private addCauses(query: AskedQuery, diagnosis: Diagnosis, records: Records, moment: Moment): void {
    const { row, trails, found } = this;
    const { orderedTrees } = diagnosis;
    if (row[field.MISLED] === 0) return;
    if (this.finders[0]?.orderedTree.version !== orderedTrees[0].version)
      this.finders = orderedTrees.map((orderedTree): CauseFinder => new CauseFinder(orderedTree, { records, moment }));
    const isWhole = row[field.RECALLED] === row[field.MATCHING];
    const missed = isWhole ? [] : [...this.matcher.matching.view()].filter((stream): boolean => !found.has(stream));
    const misled = trails.misled.view();
    const treeIndexes =
      orderedTrees.length > 1 ? misled.map((message): number => trails.treeIndex(message)) : undefined;
    let isStaleKnown = true;
    for (const treeIndex of new Set(treeIndexes ?? [0])) {
      const inTree = treeIndexes ? misled.filter((_, index): boolean => treeIndexes[index] === treeIndex) : misled;
      const causes = this.finders[treeIndex].causesOf(query, diagnosis, trails, inTree, missed);
      for (const [index, cause] of CAUSES.entries()) row[field.FIRST_CAUSE + index] += causes[cause];
      row[field.STALE] += causes.stale;
      if (diagnosis.staleness === 'unknown' && causes.wideSummary > 0) isStaleKnown = false;
    }
    if (!isStaleKnown) row[field.STALE] = field.NONE;
  }

  private stretchOf(asker: number): number {
    const { trails, distances } = this;
    const { words, length } = trails.answers;
    const remote: number[] = [];
    for (let at = 0; at < length; at += words[at + REPLY_LENGTH])
      if (words[at + REPLY_TRAIL] !== NO_TRAIL) remote.push(trails.messageOf(words[at + REPLY_TRAIL]));
    if (remote.length === 0) return field.NONE;
    if (remote.length > MANY_HOSTS) distances.exploreFrom(asker);
    return (
      sum(remote.map((message): number => trails.hops(message))) /
      sum(remote.map((message): number => distances.between(asker, trails.receiver(message))))
    );
  }
}
