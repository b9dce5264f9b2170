// Direct replies that one worker's nodes give to one query in one tick travel together if they arrive together, since
// an asker does not look at who sent them. A batch is the query's id, and for each reply its length, its trail mark and
// its streams.
import type { Context } from '../../../runtime/program/actor.js';
import { IntList } from '../../../runtime/support/int-list.js';
import { REPLY } from '../kinds.js';

export const FIRST_REPLY = 1;
export const REPLY_LENGTH = 0;
export const REPLY_TRAIL = 1;
export const REPLY_STREAMS = 2;

/** Beyond these, batches leave at once, so that those still open fit the processor's cache. */
const MOST_WORDS = 500;
const MOST_OPEN = 4096;

class ReplyBatch extends IntList {
  /** The query's place among those in flight. */
  place = 0;
  asker = 0;
  arrival = 0;
  replies = 0;
}

export class ReplyBatches {
  /** The first `openCount` are open. */
  private readonly batches: ReplyBatch[] = [];
  private openCount = 0;
  /** By a query's place: the number of its open batch, counted from 1. */
  private readonly numbers = new IntList();

  /** Takes a batch of one reply. */
  add(place: number, asker: number, arrival: number, reply: IntList, context: Context): void {
    const { numbers } = this;
    if (place >= numbers.length) numbers.extend(place + 1 - numbers.length);
    const number = numbers.words[place];
    const batch = number > 0 ? this.batches[number - 1] : this.open(place, asker, reply.words[0], context);
    if (batch.replies > 0 && (batch.arrival !== arrival || batch.length > MOST_WORDS)) this.send(batch, context);
    batch.arrival = arrival;
    batch.replies++;
    batch.append(reply.words, FIRST_REPLY, reply.length);
  }

  /** At the end of the tick. */
  sendAll(context: Context): void {
    for (let index = 0; index < this.openCount; index++) {
      this.send(this.batches[index], context);
      this.numbers.words[this.batches[index].place] = 0;
    }
    this.openCount = 0;
  }

  private open(place: number, asker: number, id: number, context: Context): ReplyBatch {
    if (this.openCount === MOST_OPEN) this.sendAll(context);
    if (this.openCount === this.batches.length) this.batches.push(new ReplyBatch());
    const batch = this.batches[this.openCount++];
    this.numbers.words[place] = this.openCount;
    batch.place = place;
    batch.asker = asker;
    batch.clear().push(id);
    return batch;
  }

  /** It is left with just the id of its query. */
  private send(batch: ReplyBatch, context: Context): void {
    context.sendDirectAt(batch.asker, REPLY, batch, batch.arrival);
    context.countMore(REPLY, batch.replies - 1);
    batch.length = FIRST_REPLY;
    batch.replies = 0;
  }
}
