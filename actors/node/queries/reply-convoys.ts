// The replies that one worker's nodes give to one query in one tick travel together, since an asker does not look at who
// sent them. Such a convoy is the id of the query, and for each reply its length, its trail mark and its streams.
import type { Context } from '../../../runtime/program/actor.js';
import { IntList } from '../../../runtime/support/int-list.js';
import { REPLY_CONVOY } from '../kinds.js';

/** Before a reply's streams: its trail mark, after the query's id if it goes alone and its length if not. */
export const REPLY_HEADER = 2;

/** A convoy that is full leaves at once, so that those still open fit the processor's cache. */
const CONVOY_WORDS = 496;
const MOST_OPEN_WORDS = 4096 * CONVOY_WORDS;

// What is kept for each query. All are 0 while it has no open convoy.
/** These three are places in `words`. */
const START = 0;
const END = 1;
const LIMIT = 2;
const REPLIES = 3;
const HEAD_WORDS = 4;

export class ReplyConvoys {
  private readonly room = new IntList();
  private readonly heads = new IntList();
  /** Pairs of a query and its asker. */
  private readonly open = new IntList();

  /** Growth replaces them, so read them after `add`. */
  get words(): Int32Array {
    return this.room.words;
  }

  /** Adds a reply, whose streams the caller then writes from the index that is returned. */
  add(query: number, asker: number, trail: number, streams: number, context: Context): number {
    const head = query * HEAD_WORDS;
    const length = REPLY_HEADER + streams;
    if (head >= this.heads.length || this.heads.words[head + END] + length > this.heads.words[head + LIMIT])
      this.makeRoom(query, asker, length, context);
    const heads = this.heads.words;
    const words = this.room.words;
    const at = heads[head + END];
    heads[head + END] = at + length;
    heads[head + REPLIES]++;
    words[at] = length;
    words[at + 1] = trail;
    return at + REPLY_HEADER;
  }

  /** At the end of the tick. */
  sendAll(context: Context): void {
    const { open, heads } = this;
    for (let at = 0; at < open.length; at += 2) {
      this.send(open.words[at], open.words[at + 1], context);
      for (let word = 0; word < HEAD_WORDS; word++) heads.words[open.words[at] * HEAD_WORDS + word] = 0;
    }
    open.clear();
    this.room.clear();
  }

  private makeRoom(query: number, asker: number, length: number, context: Context): void {
    const { room, open } = this;
    const head = query * HEAD_WORDS;
    if (room.length > MOST_OPEN_WORDS) this.sendAll(context);
    if (head >= this.heads.length) this.heads.extend(head + HEAD_WORDS - this.heads.length);
    const heads = this.heads.words;
    if (heads[head + LIMIT] > 0) this.send(query, asker, context);
    else {
      open.push(query);
      open.push(asker);
    }
    if (heads[head + END] + length <= heads[head + LIMIT]) return;
    const words = Math.max(1 + length, CONVOY_WORDS);
    room.reserve(words);
    room.words[room.length] = query;
    heads[head + START] = room.length;
    heads[head + END] = room.length + 1;
    room.length += words;
    heads[head + LIMIT] = room.length;
  }

  /** It is left with just the id of its query. */
  private send(query: number, asker: number, context: Context): void {
    const heads = this.heads.words;
    const head = query * HEAD_WORDS;
    const words = this.room.words.subarray(heads[head + START], heads[head + END]);
    context.sendDirect(asker, REPLY_CONVOY, { words, length: words.length });
    context.countMore(REPLY_CONVOY, heads[head + REPLIES] - 1);
    heads[head + END] = heads[head + START] + 1;
    heads[head + REPLIES] = 0;
  }
}
