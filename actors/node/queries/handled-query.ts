import { type Context, HEADER_BYTES, type Mail, WORD_BYTES } from '../../../runtime/program/actor.js';
import { copyWords, IntList } from '../../../runtime/support/int-list.js';
import type { CodebookData } from '../../coding/codebook.js';
import { codeQuery, EPOCH, termsOf } from '../../coding/query-words.js';
import type { Environment } from '../environment.js';
import type { Host } from '../host.js';
import { ASK, QUERY } from '../kinds.js';
import type { QueryInHand, Term } from '../scheme.js';
import { MOST_TREES } from '../settings.js';
import { CODEBOOK_LOOK_UPS } from '../upkeep.js';
import type { Heading } from './batches.js';
import {
  addMember,
  BATCH_EPOCH,
  beginBatch,
  FIRST_NOTE,
  firstMemberOf,
  MEMBER_HOPS,
  MEMBER_ID,
  MEMBER_TRAIL,
  MEMBER_WORDS,
  MOST_NOTES,
  NOTE_COUNT,
  OutgoingBatches,
} from './batches.js';
import { COMPILED_ASKER, COMPILED_NEEDED, wordsAfter } from './query-store.js';
import { FIRST_REPLY, REPLY_LENGTH, REPLY_STREAMS, REPLY_TRAIL } from './reply-batches.js';
import { ReturningReplies, stepBackFrom } from './retrace.js';
import type { CompiledQuery } from './stream-index.js';

/** A device would send the count of hops beside a query's words. */
const HOPS_WORDS = 1;

/** What a query needs of the node that has it in hand. */
export interface QueryHandler {
  readonly host: Host;
  readonly behaviour: { onQuery(query: HandledQuery): void };
  seeFirst(query: number): boolean;
}

/** The query in hand. One serves all of a worker's nodes in turn. */
export class HandledQuery implements QueryInHand, CompiledQuery, Heading {
  cameBy = -1;
  isNew = false;
  id = 0;
  store: Int32Array = new Int32Array(0);
  compiledAt = 0;
  epoch = 0;
  noteCount = 0;
  firstNote = 0;
  secondNote = 0;
  context!: Context;
  /** Only under `replies: retrace`. */
  readonly returning: ReturningReplies | undefined;
  private node!: QueryHandler;
  private trail = 0;
  private hops = 0;
  private goesAlone = false;
  private isCopied = false;
  private readonly copy = new IntList();
  private readonly way = new IntList();
  private readonly reply = new IntList();
  private readonly alone = new IntList();
  private readonly batches: OutgoingBatches;

  constructor(readonly environment: Environment) {
    const { settings, probe } = environment;
    this.returning = settings.replies === 'retrace' ? new ReturningReplies(probe) : undefined;
    this.batches = new OutgoingBatches(probe);
  }

  /** Hands each query of a batch to a node. */
  handleBatch(mail: Mail, node: QueryHandler, context: Context): void {
    const { words, start } = mail;
    const { queries, queriesChangeNodes } = this.environment;
    const { behaviour } = node;
    const first = firstMemberOf(words, start);
    this.node = node;
    this.context = context;
    this.cameBy = mail.port;
    this.isNew = mail.kind === ASK;
    this.store = queries.words;
    this.goesAlone = context.isWired || context.mayLoseMail || queriesChangeNodes || this.returning !== undefined;
    const end = this.returning ? this.takeWay(mail, first + MEMBER_WORDS) : mail.end;
    for (let at = first; at < end; at += MEMBER_WORDS) {
      this.epoch = words[start + BATCH_EPOCH];
      this.noteCount = words[start + NOTE_COUNT];
      this.firstNote = this.noteCount > 0 ? words[start + FIRST_NOTE] : 0;
      this.secondNote = this.noteCount > 0 ? words[start + FIRST_NOTE + 1] : 0;
      this.id = words[at + MEMBER_ID];
      this.trail = words[at + MEMBER_TRAIL];
      this.hops = words[at + MEMBER_HOPS];
      this.compiledAt = queries.starts[this.id - queries.firstId];
      this.isCopied = false;
      behaviour.onQuery(this);
    }
  }

  /** Before the node sends anything else over a link, and at the end of its turn. */
  sendBatches(context: Context): void {
    this.batches.send(context);
  }

  /** With the codes of its epoch. */
  get words(): Int32Array {
    if (!this.isCopied) this.copyFromStore();
    return this.copy.words;
  }

  get asker(): number {
    return this.store[this.compiledAt + COMPILED_ASKER];
  }

  get needed(): number {
    return this.store[this.compiledAt + COMPILED_NEEDED];
  }

  /** The asker looks up the codes of an epoch. Those of the first that it uses go into the store. */
  code(codebook: CodebookData, isFirst: boolean): void {
    const { words, store, compiledAt } = this;
    this.epoch = codebook.epoch;
    this.context.count(CODEBOOK_LOOK_UPS, codeQuery(words, codebook, this.environment.vocabulary));
    if (isFirst) copyWords(words, 0, this.copy.length, store, wordsAfter(store, compiledAt));
  }

  /** Where roots are elected, the asker names the tree that its next messages take. */
  takeTree(id: number): void {
    this.setNote(0, id);
    this.trail = this.environment.probe.startIn(id % MOST_TREES);
  }

  get tree(): number {
    return this.environment.settings.electsRoots ? this.firstNote : 0;
  }

  terms(): Term[] {
    return termsOf(this.words);
  }

  isFirstSight(): boolean {
    return this.node.seeFirst(this.id);
  }

  answer(): void {
    const { reply, context, environment } = this;
    environment.probe.handled(context.node);
    reply.length = FIRST_REPLY + REPLY_STREAMS;
    environment.answers.search(context.node, this.node, this, reply);
    if (reply.length > FIRST_REPLY + REPLY_STREAMS) this.sendReply();
  }

  forward(port: number): void {
    const { context, batches, hops } = this;
    if (hops >= this.environment.settings.queryHops) return;
    if (this.goesAlone) {
      const end = this.writeAlone(this.trail, hops + 1);
      batches.sendOver(port, this.alone, end, this.bytes(), context);
    } else addMember(batches.over(port, this, context), this.id, this.trail, hops + 1);
  }

  forwardTo(node: number): void {
    const { context, environment } = this;
    const hopsLeft = environment.settings.queryHops - this.hops;
    const crossesLinks = context.isWired && node !== context.node;
    // The link layer finds the path itself, so its length is needed only for a bound.
    const distance = crossesLinks && !Number.isFinite(hopsLeft) ? 0 : context.distanceTo(node);
    if (distance < 0 || distance > hopsLeft) return;
    if (crossesLinks) {
      this.writeAlone(this.trail, this.hops);
      context.sendRouted(node, QUERY, this.alone, { bytes: this.bytes() });
      return;
    }
    let { trail } = this;
    for (let hop = 1; hop <= distance; hop++) trail = environment.probe.sent(this.id, trail, node, this.hops + hop);
    this.writeAlone(trail, this.hops + distance);
    context.sendDirect(node, QUERY, this.alone, Math.max(distance, 1));
  }

  note(index: 0 | 1): number {
    return index === 0 ? this.firstNote : this.secondNote;
  }

  setNote(index: 0 | 1, value: number): void {
    this.noteCount = MOST_NOTES;
    if (index === 0) this.firstNote = value | 0;
    else this.secondNote = value | 0;
  }

  private get storeEnd(): number {
    const { starts, firstId } = this.environment.queries;
    return starts[this.id - firstId + 1];
  }

  /** Of a message with the whole query in it. */
  private bytes(): number {
    const words = this.storeEnd - wordsAfter(this.store, this.compiledAt);
    return HEADER_BYTES + WORD_BYTES * (words + HOPS_WORDS + this.noteCount);
  }

  private copyFromStore(): void {
    const { copy, store, environment } = this;
    copy.clear().append(store, wordsAfter(store, this.compiledAt), this.storeEnd);
    this.isCopied = true;
    // During a reestablishment, the copies of one query may take trees of two epochs.
    if (!this.isNew && copy.words[EPOCH] !== this.epoch && environment.hasEpoch(this.epoch))
      codeQuery(copy.words, environment.space(this.epoch).codebook, environment.vocabulary);
  }

  /** Writes a batch of one, and returns where its member ends. */
  private writeAlone(trail: number, hops: number): number {
    const { alone, way } = this;
    addMember(beginBatch(this, alone), this.id, trail, hops);
    const end = alone.length;
    if (this.returning) alone.append(way.words, 0, way.length);
    return end;
  }

  /** Reads the way that follows the one member, and returns where that ends. */
  private takeWay(mail: Mail, end: number): number {
    this.way.clear().append(mail.words, end, mail.end);
    if (!this.isNew && (mail.port >= 0 || mail.sender !== this.context.node)) this.way.push(stepBackFrom(mail));
    return end;
  }

  private sendReply(): void {
    const { reply, asker, context, environment } = this;
    const { words, length } = reply;
    words[0] = this.id;
    words[FIRST_REPLY + REPLY_LENGTH] = length - FIRST_REPLY;
    words[FIRST_REPLY + REPLY_TRAIL] = this.trail;
    if (asker === context.node) environment.probe.answered(words, 0, length, context.servedAt);
    else if (this.returning) this.returning.add(this.way.view(), reply.view(), context);
    else {
      const arrival = context.servedAt + (context.pathTicks || 1);
      environment.replies.add(this.id - environment.queries.firstId, asker, arrival, reply, context);
    }
  }
}
