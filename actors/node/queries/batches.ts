// Queries travel in **batches**: those that take one link in one tick, under one heading, are one piece of mail.
//
// Most of the cost of a message is in carrying it, and a busy link carries hundreds of queries in a tick. Each member is
// counted as a message, and arrives when it would have alone. Where a query could have a fate of its own, or change a
// node, its batch has no other member.
//
//   heading   the epoch, the number of notes (0 or 2), and the notes. Where roots are elected, the first is the tree.
//   member    the query's id, its trail mark and its hops
//   way       under `replies: retrace`: the steps that it came by
import type { Context } from '../../../runtime/program/actor.js';
import { IntList } from '../../../runtime/support/int-list.js';
import { NO_TRAIL } from '../../coding/query-words.js';
import { QUERY } from '../kinds.js';
import type { Probe } from './probe.js';

export const BATCH_EPOCH = 0;
export const NOTE_COUNT = 1;
export const FIRST_NOTE = 2;
export const MOST_NOTES = 2;

export const MEMBER_ID = 0;
/** The observer's mark for the message. No actor decides by it. */
export const MEMBER_TRAIL = 1;
export const MEMBER_HOPS = 2;
export const MEMBER_WORDS = 3;

export interface Heading {
  epoch: number;
  noteCount: number;
  firstNote: number;
  secondNote: number;
}

export function firstMemberOf(words: Int32Array, start: number): number {
  return start + FIRST_NOTE + words[start + NOTE_COUNT];
}

export function beginBatch({ epoch, noteCount, firstNote, secondNote }: Heading, out: IntList): IntList {
  out.clear().push(epoch);
  out.push(noteCount);
  if (noteCount === 0) return out;
  out.push(firstNote);
  out.push(secondNote);
  return out;
}

export function addMember(batch: IntList, id: number, trail: number, hops: number): void {
  if (batch.length + MEMBER_WORDS > batch.words.length) batch.reserve(MEMBER_WORDS);
  const { words, length } = batch;
  words[length + MEMBER_ID] = id;
  words[length + MEMBER_TRAIL] = trail;
  words[length + MEMBER_HOPS] = hops;
  batch.length = length + MEMBER_WORDS;
}

const NO_HEADING: Heading = { epoch: 0, noteCount: 0, firstNote: 0, secondNote: 0 };

/** The mail that has a node ask a query of the store. */
export function askingOf(id: number, out: IntList): IntList {
  addMember(beginBatch(NO_HEADING, out), id, NO_TRAIL, 0);
  return out;
}

/** The batches that leave the node whose turn it is. */
export class OutgoingBatches {
  private readonly heading: Heading = { ...NO_HEADING };
  private readonly byPort: IntList[] = [];
  private readonly ports = new IntList();

  constructor(private readonly probe: Probe) {}

  /** Sets the heading of the members to come. Those under another are sent first. */
  head(heading: Heading, context: Context): this {
    const own = this.heading;
    const { epoch, noteCount, firstNote, secondNote } = heading;
    if (
      own.epoch !== epoch ||
      own.noteCount !== noteCount ||
      own.firstNote !== firstNote ||
      own.secondNote !== secondNote
    ) {
      this.send(context);
      own.epoch = epoch;
      own.noteCount = noteCount;
      own.firstNote = firstNote;
      own.secondNote = secondNote;
    }
    return this;
  }

  /** Takes pairs of a member of the batch that starts at `first`, and a port that it goes on by. */
  add(members: Int32Array, first: number, { words: pairs, length }: IntList, mostHops: number): void {
    const { byPort } = this;
    for (let pair = 0; pair < length; pair += 2) {
      const from = first + pairs[pair] * MEMBER_WORDS;
      const hops = members[from + MEMBER_HOPS];
      if (hops >= mostHops) continue;
      const port = pairs[pair + 1];
      const batch = port < byPort.length && byPort[port].length > 0 ? byPort[port] : this.begin(port);
      addMember(batch, members[from + MEMBER_ID], members[from + MEMBER_TRAIL], hops + 1);
    }
  }

  /** The batch for a link. */
  over(port: number): IntList {
    return this.byPort[port]?.length > 0 ? this.byPort[port] : this.begin(port);
  }

  /** Before the node sends anything else over a link, and at the end of its turn. */
  send(context: Context): void {
    const { ports } = this;
    for (let index = 0; index < ports.length; index++) {
      const port = ports.words[index];
      const batch = this.byPort[port];
      this.sendOver(port, batch, batch.length, undefined, context);
      batch.clear();
    }
    ports.clear();
  }

  /** Sends a batch whose members end at `end`, with the marks of the messages that brought them here. */
  sendOver(port: number, batch: IntList, end: number, bytes: number | undefined, context: Context): void {
    if (!context.isUp(port)) return;
    const { words } = batch;
    const first = firstMemberOf(words, 0);
    this.probe.sentEach(words, first, end, context.peer(port));
    context.send(port, QUERY, batch, bytes);
    if (end > first + MEMBER_WORDS) context.countMore(QUERY, (end - first) / MEMBER_WORDS - 1);
  }

  private begin(port: number): IntList {
    while (this.byPort.length <= port) this.byPort.push(new IntList());
    this.ports.push(port);
    return beginBatch(this.heading, this.byPort[port]);
  }
}
