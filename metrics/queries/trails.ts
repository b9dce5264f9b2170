import { NO_TRAIL } from '../../actors/coding/query-words.js';
import { IntList } from '../../runtime/support/int-list.js';
import { lengthFor, piecesFor } from '../../runtime/support/keyed-lists.js';
import { ANSWER_TRAIL, type LogData, markBitsFor, RECORD_BEFORE, RECORD_RECEIVER, RECORD_WORDS } from './query-log.js';

/** The messages of one query at a time, from all workers. They are numbered from 0, and each is linked to the one before it. */
export class Trails {
  count = 0;
  private markBits = 0;
  /** By worker: the number of its first message. */
  private readonly firsts = new IntList();
  /** By message. Before a first hop there is what the log has: a negative number that names the tree. */
  private readonly befores = new IntList();
  private readonly receivers = new IntList();
  private readonly useful = new IntList();
  private readonly misled = new IntList();

  gather(logs: readonly LogData[], query: number): this {
    this.markBits = markBitsFor(logs.length);
    this.count = 0;
    this.firsts.clear();
    for (const { records } of logs) {
      this.firsts.push(this.count);
      this.count += lengthFor(records, query) / RECORD_WORDS;
    }
    this.befores.reserve(this.count);
    this.receivers.reserve(this.count);
    let message = 0;
    for (const { records } of logs) for (const piece of piecesFor(records, query)) message = this.copy(piece, message);
    return this;
  }

  /** The message that has a trail mark. */
  messageOf(mark: number): number {
    const { markBits } = this;
    return mark < 0 ? mark : this.firsts.words[mark & ((1 << markBits) - 1)] + (mark >> markBits);
  }

  receiver(message: number): number {
    return this.receivers.words[message];
  }

  /** The message that brought the query to its sender, or NO_TRAIL at the asker. */
  before(message: number): number {
    return Math.max(this.befores.words[message], NO_TRAIL);
  }

  /** The slot of the tree that a message took. */
  slot(message: number): number {
    while (message >= 0) message = this.befores.words[message];
    return NO_TRAIL - message;
  }

  hops(message: number): number {
    let hops = 0;
    for (; message >= 0; message = this.befores.words[message]) hops++;
    return hops;
  }

  /** The messages that lie on no path to an answer. They are valid until the next call. */
  findMisled(answers: readonly Int32Array[]): Int32Array {
    const { count } = this;
    this.useful.clear().extend(count);
    this.misled.reserve(count + 1);
    for (const piece of answers) this.markPathsTo(piece);
    const useful = this.useful.words;
    const misled = this.misled.words;
    // The processor could not predict a test here. So every message is written, and only a misled one is counted.
    let length = 0;
    for (let message = 0; message < count; message++) {
      misled[length] = message;
      length += 1 - useful[message];
    }
    return misled.subarray(0, length);
  }

  private markPathsTo(answers: Int32Array): void {
    const useful = this.useful.words;
    const befores = this.befores.words;
    for (let at = 0; at < answers.length; at += answers[at]) {
      let message = this.messageOf(answers[at + ANSWER_TRAIL]);
      for (; message >= 0 && useful[message] === 0; message = befores[message]) useful[message] = 1;
    }
  }

  /** Returns the number of the next message. */
  private copy(records: Int32Array, message: number): number {
    const befores = this.befores.words;
    const receivers = this.receivers.words;
    for (let at = 0; at < records.length; at += RECORD_WORDS, message++) {
      befores[message] = this.messageOf(records[at + RECORD_BEFORE]);
      receivers[message] = records[at + RECORD_RECEIVER];
    }
    return message;
  }
}
