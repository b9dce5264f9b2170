import { NO_TRAIL } from '../../actors/coding/query-words.js';
import type { Probe } from '../../actors/node/queries/probe.js';
import { REPLY_STREAMS } from '../../actors/node/queries/reply-batches.js';
import type { Fate } from '../../runtime/program/actor.js';
import { bitsFor } from '../../runtime/support/bits.js';
import { FloatList } from '../../runtime/support/float-list.js';
import { copyWords, IntList } from '../../runtime/support/int-list.js';
import { type KeyedListData, KeyedLists } from '../../runtime/support/keyed-lists.js';

// A message's record. Its trail mark is its index among its worker's records of that query, above the worker's number.
/** The mark of the message that brought the query to the sender. For the asker, NO_TRAIL less the slot of the tree. */
export const RECORD_BEFORE = 0;
export const RECORD_RECEIVER = 1;
export const RECORD_WORDS = 2;

// An answer is a reply as it arrived, with its length in place of the query's id.
export const ANSWER_TRAIL = 1;
export const ANSWER_STREAMS = REPLY_STREAMS;

/** The low bits of a trail mark, which name a worker. */
export function markBitsFor(workers: number): number {
  return bitsFor(workers - 1);
}

/** One worker's part of a batch of queries. It is valid until the next batch starts. */
export interface LogData {
  /** By query, so that its judge need read nothing of the others. */
  records: KeyedListData;
  answers: KeyedListData;
  latency: Int32Array;
  fates: Record<Fate, Int32Array>;
  /** The ticks of the first and the last answer, or 0. */
  firstAnswers: Float64Array;
  lastAnswers: Float64Array;
  /** Queries handled, by node. */
  load: Int32Array;
}

function reach(list: IntList, index: number): Int32Array {
  if (index >= list.length) list.extend(index + 1 - list.length);
  return list.words;
}

export class QueryLog implements Probe {
  private readonly records = new KeyedLists();
  private readonly answers = new KeyedLists();
  private readonly latency = new IntList('shared');
  private readonly load = new IntList('shared');
  private readonly delivered = new IntList('shared');
  private readonly lost = new IntList('shared');
  private readonly dropped = new IntList('shared');
  private firstAnswers = new FloatList();
  private lastAnswers = new FloatList();
  private readonly markBits: number;

  constructor(
    private readonly worker: number,
    workers: number,
  ) {
    this.markBits = markBitsFor(workers);
  }

  handled(node: number): void {
    reach(this.load, node)[node]++;
  }

  startIn(slot: number): number {
    return NO_TRAIL - slot;
  }

  sent(query: number, trail: number, receiver: number, hops: number): number {
    const index = this.records.pushPair(query, trail, receiver);
    const latency = reach(this.latency, query);
    if (hops > latency[query]) latency[query] = hops;
    return (index << this.markBits) | this.worker;
  }

  answered(batch: Int32Array, start: number, end: number, tick: number): void {
    const { answers } = this;
    const query = batch[start];
    const at = answers.extend(query, end - start - 1);
    copyWords(batch, start + 1, end, answers.words, at);
    this.noteAnswerAt(query, tick);
  }

  ended(query: number, fate: Fate): void {
    reach(fate === 'delivered' ? this.delivered : this[fate], query)[query]++;
  }

  /** Hands over the batch, and starts the next. */
  take(): LogData {
    const { records, answers, latency, load, delivered, lost, dropped } = this;
    const data = {
      records: records.share(),
      answers: answers.share(),
      latency: latency.view(),
      fates: { delivered: delivered.view(), lost: lost.view(), dropped: dropped.view() },
      firstAnswers: this.firstAnswers.values,
      lastAnswers: this.lastAnswers.values,
      load: load.view(),
    };
    for (const list of [records, answers, latency, load, delivered, lost, dropped]) list.clear();
    this.firstAnswers = new FloatList();
    this.lastAnswers = new FloatList();
    return data;
  }

  private noteAnswerAt(query: number, tick: number): void {
    const { firstAnswers, lastAnswers } = this;
    if (query >= firstAnswers.length)
      for (const list of [firstAnswers, lastAnswers]) list.extend(query + 1 - list.length);
    if (firstAnswers.values[query] === 0 || tick < firstAnswers.values[query]) firstAnswers.values[query] = tick;
    if (tick > lastAnswers.values[query]) lastAnswers.values[query] = tick;
  }
}
