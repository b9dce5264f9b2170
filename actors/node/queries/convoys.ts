// Queries and replies that go the same way in the same tick travel together.
//
// Most of the cost of a message is in carrying it, and a busy link carries hundreds of queries in a tick. A **convoy** is
// one piece of mail for all of them, and is counted as all of them. Each arrives when and in the order that it would
// have alone, so no result changes. `HandledQuery` sends alone whatever could have a fate or words of its own.
//
//   queries   for each: its id, its trail mark and its hops. Its terms stay where its asker wrote them.
//   replies   the id of their query, and for each: its length, its trail mark and its streams
import type { Context } from '../../../runtime/program/actor.js';
import { IntList } from '../../../runtime/support/int-list.js';
import { QUERY_CONVOY, REPLY_CONVOY } from '../kinds.js';
import type { Probe } from './probe.js';

export const MEMBER_ID = 0;
export const MEMBER_TRAIL = 1;
export const MEMBER_HOPS = 2;
export const MEMBER_WORDS = 3;

/** Before a reply's streams: its trail mark, after the query's id if it goes alone and its length if not. */
export const REPLY_HEADER = 2;
/** A longer convoy of replies leaves at once, so that those still open fit the processor's cache. */
const MOST_REPLY_WORDS = 480;

class ReplyConvoy extends IntList {
  asker = 0;
  replies = 0;
}

/** The convoys that one worker is filling. */
export class Convoys {
  /** Of queries: those that leave the node whose turn it is. */
  private readonly byPort: IntList[] = [];
  private readonly ports = new IntList();
  /** Of replies: those of all its nodes in this tick, since an asker does not look at who sent them. */
  private readonly ofReplies: ReplyConvoy[] = [];
  private openCount = 0;
  /** By query: 1 more than the place of its open convoy of replies, or 0. */
  private readonly places = new IntList();
  /** The reply that is being written. */
  private writing = new ReplyConvoy();
  private writingAt = 0;

  constructor(private readonly probe: Probe) {}

  /** `trail` is the mark of the message that brought the query here. */
  addQuery(port: number, id: number, trail: number, hops: number): void {
    while (this.byPort.length <= port) this.byPort.push(new IntList());
    const convoy = this.byPort[port];
    if (convoy.length === 0) this.ports.push(port);
    convoy.reserve(MEMBER_WORDS);
    const { words, length } = convoy;
    words[length + MEMBER_ID] = id;
    words[length + MEMBER_TRAIL] = trail;
    words[length + MEMBER_HOPS] = hops;
    convoy.length = length + MEMBER_WORDS;
  }

  /** Before the node sends anything else over a link, and at the end of its turn. */
  sendQueries(context: Context): void {
    const { ports } = this;
    for (let index = 0; index < ports.length; index++) {
      const port = ports.words[index];
      const convoy = this.byPort[port];
      if (context.isUp(port)) {
        this.probe.sentTogether(convoy, context.peer(port));
        context.send(port, QUERY_CONVOY, convoy);
        context.countMore(QUERY_CONVOY, convoy.length / MEMBER_WORDS - 1);
      }
      convoy.clear();
    }
    ports.clear();
  }

  /** Gives the list to append the reply's streams to. */
  beginReply(query: number, asker: number, trail: number, context: Context): IntList {
    const { places } = this;
    const place = query < places.length ? places.words[query] : 0;
    const convoy = place > 0 ? this.ofReplies[place - 1] : this.openFor(query, asker);
    if (convoy.length > MOST_REPLY_WORDS) send(convoy, context);
    this.writing = convoy;
    this.writingAt = convoy.length;
    convoy.push(REPLY_HEADER);
    convoy.push(trail);
    return convoy;
  }

  /** A reply with no streams is taken back. */
  endReply(): void {
    const { writing: convoy, writingAt: at } = this;
    if (convoy.length === at + REPLY_HEADER) convoy.length = at;
    else {
      convoy.words[at] = convoy.length - at;
      convoy.replies++;
    }
  }

  /** At the end of the tick. */
  sendReplies(context: Context): void {
    for (; this.openCount > 0; this.openCount--) {
      const convoy = this.ofReplies[this.openCount - 1];
      if (convoy.replies > 0) send(convoy, context);
      this.places.words[convoy.words[0]] = 0;
    }
  }

  private openFor(query: number, asker: number): ReplyConvoy {
    const { places, ofReplies } = this;
    if (query >= places.length) places.extend(query + 1 - places.length);
    if (this.openCount === ofReplies.length) ofReplies.push(new ReplyConvoy());
    const convoy = ofReplies[this.openCount++];
    places.words[query] = this.openCount;
    convoy.clear().push(query);
    convoy.asker = asker;
    return convoy;
  }
}

/** It is left with just the id of its query. */
function send(convoy: ReplyConvoy, context: Context): void {
  context.sendDirect(convoy.asker, REPLY_CONVOY, convoy);
  context.countMore(REPLY_CONVOY, convoy.replies - 1);
  convoy.length = 1;
  convoy.replies = 0;
}
