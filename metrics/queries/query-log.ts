import { IS_LIMITED, NO_TRAIL } from '../../actors/coding/query-words.js';
import { MEMBER_HOPS, MEMBER_ID, MEMBER_TRAIL, MEMBER_WORDS } from '../../actors/node/queries/batches.js';
import type { Probe, Sighting } from '../../actors/node/queries/probe.js';
import { NOT_WATCHED } from '../../actors/node/queries/probe.js';
import type { QueryStoreData } from '../../actors/node/queries/query-store.js';
import { hasFlag } from '../../actors/node/queries/query-store.js';
import { FIRST_REPLY, REPLY_LENGTH, REPLY_TRAIL } from '../../actors/node/queries/reply-batches.js';
import type { Fate } from '../../runtime/program/actor.js';
import { bitsFor } from '../../runtime/support/bits.js';
import { FloatList } from '../../runtime/support/float-list.js';
import { copyShared, IntList } from '../../runtime/support/int-list.js';
import { type KeyedListData, KeyedLists } from '../../runtime/support/keyed-lists.js';
import { highWordOf, lowWordOf } from '../../runtime/support/ticks.js';

// A message's record. Its trail mark is its index among its worker's records of that query, above the worker's number.
/** The mark of the message that brought the query to the sender. For the asker, NO_TRAIL less the index of the tree. */
export const RECORD_BEFORE = 0;
export const RECORD_RECEIVER = 1;
export const RECORD_WORDS = 2;

// A query's totals on one worker.
export const FATES: Record<Fate, number> = { delivered: 0, lost: 1, dropped: 2 };
/** The ticks of its first and its last answer, or 0. */
export const FIRST_ANSWER = 3;
export const LAST_ANSWER = 4;
export const REPLIES_SENT = 5;
export const TOTALS_LENGTH = 6;

/** The low bits of a trail mark, which name a worker. */
export function markBitsFor(workers: number): number {
  return bitsFor(workers - 1);
}

/** One worker's log of the queries from `firstId` on, by their places among those. What it has of those that have ended stays until they leave the store. */
export interface LogData {
  firstId: number;
  /** By query, so that its judge need read nothing of the others. */
  records: KeyedListData;
  /** The replies, as in a batch. */
  answers: KeyedListData;
  /** For a limited query: the tick of each of those, in two words. */
  answerTicks: KeyedListData;
  totals: Float64Array;
  /** Apart from the totals, since every message needs it at hand. */
  mostHops: Int32Array;
}

export class QueryLog implements Probe {
  watched = NOT_WATCHED;
  /** Of the watched query. */
  sightings: Sighting[] = [];
  private firstId = 0;
  private readonly records = new KeyedLists();
  private readonly answers = new KeyedLists();
  private readonly answerTicks = new KeyedLists();
  private store!: QueryStoreData;
  private readonly totals = new FloatList();
  private readonly mostHops = new IntList('shared');
  /** Queries handled, by node. */
  private readonly load = new IntList();
  private readonly markBits: number;

  constructor(
    private readonly worker: number,
    workers: number,
  ) {
    this.markBits = markBitsFor(workers);
  }

  /** Forgets the queries that have left the store, and makes room for those in it. */
  cover(store: QueryStoreData): void {
    const { firstId, count } = store;
    this.store = store;
    const { totals, mostHops } = this;
    const ended = firstId - this.firstId;
    if (ended > 0) {
      this.firstId = firstId;
      this.records.dropFirst(ended);
      this.answers.dropFirst(ended);
      this.answerTicks.dropFirst(ended);
      totals.dropFirst(Math.min(ended * TOTALS_LENGTH, totals.length));
      mostHops.dropFirst(Math.min(ended, mostHops.length));
    }
    mostHops.extend(Math.max(0, count - mostHops.length));
    totals.extend(Math.max(0, count * TOTALS_LENGTH - totals.length));
  }

  watch(query: number): void {
    if (query !== this.watched) this.sightings = [];
    this.watched = query;
  }

  note(sighting: Sighting): void {
    this.sightings.push(sighting);
  }

  handled(node: number, queries: number): void {
    const { load } = this;
    if (node >= load.length) load.extend(node + 1 - load.length);
    load.words[node] += queries;
  }

  startIn(treeIndex: number): number {
    return NO_TRAIL - treeIndex;
  }

  sent(query: number, trail: number, receiver: number, hops: number): number {
    const place = query - this.firstId;
    const mostHops = this.mostHops.words;
    if (hops > mostHops[place]) mostHops[place] = hops;
    return (this.records.pushPair(place, trail, receiver) << this.markBits) | this.worker;
  }

  sentEach(members: Int32Array, start: number, end: number, receiver: number): void {
    for (let at = start; at < end; at += MEMBER_WORDS)
      members[at + MEMBER_TRAIL] = this.sent(
        members[at + MEMBER_ID],
        members[at + MEMBER_TRAIL],
        receiver,
        members[at + MEMBER_HOPS],
      );
  }

  replied(query: number, replies: number): void {
    this.totals.values[(query - this.firstId) * TOTALS_LENGTH + REPLIES_SENT] += replies;
  }

  answered(batch: Int32Array, start: number, end: number, tick: number): void {
    const { answers } = this;
    const place = batch[start] - this.firstId;
    const at = answers.extend(place, end - start - FIRST_REPLY);
    copyShared(batch, start + FIRST_REPLY, end, answers.words, at);
    const [isWatched, isLimited] = [batch[start] === this.watched, hasFlag(this.store, batch[start], IS_LIMITED)];
    for (
      let reply = start + FIRST_REPLY;
      (isWatched || isLimited) && reply < end;
      reply += batch[reply + REPLY_LENGTH]
    ) {
      if (isWatched) this.note({ trail: batch[reply + REPLY_TRAIL], what: 'answered', tick });
      if (isLimited) this.answerTicks.pushPair(place, lowWordOf(tick), highWordOf(tick));
    }
    const { values } = this.totals;
    const totals = place * TOTALS_LENGTH;
    if (values[totals + FIRST_ANSWER] === 0 || tick < values[totals + FIRST_ANSWER])
      values[totals + FIRST_ANSWER] = tick;
    if (tick > values[totals + LAST_ANSWER]) values[totals + LAST_ANSWER] = tick;
  }

  ended(query: number, trail: number, fate: Fate): void {
    if (query === this.watched) this.note({ trail, what: fate });
    const field = fate === 'delivered' ? FATES.delivered : FATES[fate];
    this.totals.values[(query - this.firstId) * TOTALS_LENGTH + field]++;
  }

  share(): LogData {
    const { firstId, records, answers, totals } = this;
    return {
      firstId,
      records: records.share(),
      answers: answers.share(),
      answerTicks: this.answerTicks.share(),
      totals: totals.values,
      mostHops: this.mostHops.words,
    };
  }

  /** Since the last call. */
  takeLoad(): Int32Array {
    const load = this.load.view().slice();
    this.load.clear();
    return load;
  }
}
