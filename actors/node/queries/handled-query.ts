import type { Context, Mail } from '../../../runtime/program/actor.js';
import { lowestBit } from '../../../runtime/support/bits.js';
import { copyWords, IntList } from '../../../runtime/support/int-list.js';
import {
  ASKER,
  FIRST_TERM,
  HOPS,
  isRange,
  NEEDED,
  nextChoice,
  nextTerm,
  QUERY_ID,
  TERM_COUNT,
  TRAIL,
} from '../../coding/query-words.js';
import type { TableSpace } from '../../table/table.js';
import type { Environment } from '../environment.js';
import type { Host } from '../host.js';
import { ASK, QUERY, REPLY } from '../kinds.js';
import type { QueryInHand, Term } from '../scheme.js';
import { electsRoots } from '../settings.js';
import { MEMBER_HOPS, MEMBER_ID, MEMBER_TRAIL } from './convoys.js';
import { type MaskedTable, MEMO_WIDTH, STREAM_BITS, writeRecipe } from './memo.js';
import { queryAt, queryEnd } from './query-store.js';
import { REPLY_HEADER } from './reply-convoys.js';
import { bytesWithoutTrail, ReturningReplies, stepBackFrom } from './retrace.js';

const outgoing = new IntList();

/** What a query needs of the node that has it in hand. */
export interface QueryHandler {
  readonly host: Host;
  readonly behaviour: Partial<MaskedTable> & { onQuery(query: HandledQuery): void };
  seeFirst(query: number): boolean;
}

/** The query in hand. One serves all of a worker's nodes in turn. */
export class HandledQuery implements QueryInHand {
  readonly message = new IntList();
  cameBy = -1;
  isNew = false;
  private readonly reply = new IntList();
  private node!: QueryHandler;
  private context!: Context;
  private trail = 0;
  private hops = 0;
  /** Under `replies: retrace`: the way that it came, and the replies on theirs. */
  private readonly way = new IntList();
  readonly returning: ReturningReplies | undefined;
  /** Whether a query keeps the words that its asker gave it: it gathers no notes and no way. */
  private readonly keepsWords: boolean;
  private goesByConvoy = false;

  constructor(private readonly environment: Environment) {
    const { settings, probe, queriesChangeNodes } = environment;
    this.returning = settings.replies === 'retrace' ? new ReturningReplies(probe) : undefined;
    this.keepsWords = !queriesChangeNodes && !this.returning && !electsRoots(settings);
  }

  /** Whether the query in hand could travel in a convoy now. */
  mayJoinConvoy(context: Context): boolean {
    return this.keepsWords && !context.isWired && !context.mayLoseMail;
  }

  /** Takes a query that came alone. */
  take(mail: Mail, node: QueryHandler, context: Context): this {
    const { words, start } = mail;
    this.message.clear().append(words, start, mail.end);
    this.meet(mail, node, context);
    this.goesByConvoy &&= this.isNew;
    this.trail = words[start + TRAIL];
    this.hops = words[start + HOPS];
    if (this.returning) this.takeWay(mail);
    return this;
  }

  /** Takes the query at `mail.words[at]` of a convoy. */
  takeMember(mail: Mail, at: number, node: QueryHandler, context: Context): this {
    const { queries } = this.environment;
    const id = mail.words[at + MEMBER_ID];
    this.message.clear().append(queries.words, queryAt(queries, id), queryEnd(queries, id));
    this.meet(mail, node, context);
    this.trail = mail.words[at + MEMBER_TRAIL];
    this.hops = mail.words[at + MEMBER_HOPS];
    return this;
  }

  /** The asker has given it its codes, from `space`. */
  store(space: TableSpace): void {
    const { queries } = this.environment;
    copyWords(this.words, 0, this.message.length, queries.words, queryAt(queries, this.id));
    writeRecipe(queries, this.id, space);
  }

  get words(): Int32Array {
    return this.message.words;
  }

  get id(): number {
    return this.words[QUERY_ID];
  }

  get asker(): number {
    return this.words[ASKER];
  }

  get needed(): number {
    return this.words[NEEDED];
  }

  terms(): Term[] {
    const { words } = this;
    const terms: Term[] = [];
    for (let term = FIRST_TERM; terms.length < words[TERM_COUNT]; term = nextTerm(words, term)) {
      const read: Term = { keywords: [], hasRange: false };
      for (let choice = term + 1; choice < nextTerm(words, term); choice = nextChoice(words, choice)) {
        if (isRange(words, choice)) read.hasRange = true;
        else read.keywords.push(words[choice]);
      }
      terms.push(read);
    }
    return terms;
  }

  isFirstSight(): boolean {
    return this.node.seeFirst(this.id);
  }

  /** The reply that the node would send, if it has any match. */
  search(): IntList | undefined {
    const { reply, environment, node } = this;
    environment.probe.handled(this.context.node, 1);
    if (node.host.count === 0) return undefined;
    node.host.search(this.words, environment, this.beginReply());
    return reply.length > REPLY_HEADER ? reply : undefined;
  }

  answer(): void {
    const reply = this.search();
    if (reply) this.send(reply);
  }

  /** Does what a node of a policy would, if its memo is enough for that. */
  settleByMemo(): boolean {
    const { id, environment } = this;
    const { memos, queries } = environment;
    const { node } = this.context;
    if (this.isNew || !memos.open(node, this.cameBy) || !memos.serves(queries, id)) return false;
    environment.probe.handled(node, 1);
    let answer = memos.recall(queries, id);
    if (!memos.settles(queries, id)) answer = memos.narrow(answer, environment, id, this.node.behaviour);
    if ((answer & STREAM_BITS) !== 0) {
      const reply = this.beginReply();
      for (let rest = answer & STREAM_BITS; rest !== 0; rest &= rest - 1) reply.push(memos.streamAt(lowestBit(rest)));
      this.send(reply);
    }
    for (let rest = answer >>> MEMO_WIDTH; rest !== 0; rest &= rest - 1) this.forward(lowestBit(rest));
    return true;
  }

  private meet(mail: Mail, node: QueryHandler, context: Context): void {
    this.cameBy = mail.port;
    this.isNew = mail.kind === ASK;
    this.node = node;
    this.context = context;
    this.goesByConvoy = this.mayJoinConvoy(context);
  }

  private beginReply(): IntList {
    this.reply.clear().push(this.id);
    this.reply.push(this.trail);
    return this.reply;
  }

  private send(reply: IntList): void {
    const { asker, context } = this;
    if (asker === context.node) this.environment.probe.answered(reply.words, 0, reply.length, context.servedAt);
    else if (this.returning) this.returning.add(this.way.view(), reply.view(), context);
    else if (context.isWired) context.sendDirect(asker, REPLY, reply, context.pathTicks || 1);
    else {
      const { replies } = this.environment;
      const at = replies.add(this.id, asker, reply.words[1], reply.length - REPLY_HEADER, context);
      copyWords(reply.words, REPLY_HEADER, reply.length, replies.words, at);
    }
  }

  forward(port: number): void {
    const { words, context, environment, message } = this;
    if (!context.isUp(port) || this.hops >= environment.settings.queryHops) return;
    if (this.goesByConvoy) {
      environment.convoys.add(port, this.id, this.trail, this.hops + 1);
      return;
    }
    words[HOPS] = this.hops + 1;
    words[TRAIL] = environment.probe.sent(this.id, this.trail, context.peer(port), this.hops + 1);
    context.send(port, QUERY, this.returning ? this.withWay() : message, bytesWithoutTrail(message.length));
  }

  forwardTo(node: number): void {
    const { words, context, environment, message } = this;
    const hopsLeft = environment.settings.queryHops - this.hops;
    const crossesLinks = context.isWired && node !== context.node;
    // The wires find the path themselves, so its length is needed only for a bound.
    const distance = crossesLinks && !Number.isFinite(hopsLeft) ? 0 : context.distanceTo(node);
    if (distance < 0 || distance > hopsLeft) return;
    words[TRAIL] = this.trail;
    words[HOPS] = this.hops;
    if (crossesLinks) {
      context.sendRouted(node, QUERY, this.returning ? this.withWay() : message, {
        bytes: bytesWithoutTrail(message.length),
      });
      return;
    }
    for (let hop = 0; hop < distance; hop++) {
      words[HOPS]++;
      words[TRAIL] = environment.probe.sent(this.id, words[TRAIL], node, words[HOPS]);
    }
    context.sendDirect(node, QUERY, this.returning ? this.withWay() : message, Math.max(distance, 1));
  }

  note(index: 0 | 1): number {
    const at = this.notesAt() + index;
    return at < this.message.length ? this.words[at] : 0;
  }

  setNote(index: 0 | 1, value: number): void {
    const at = this.notesAt();
    this.message.extend(at + 2 - this.message.length);
    this.words[at + index] = value;
  }

  /** The way follows the query and its notes, and then comes the number of its steps. */
  private takeWay(mail: Mail): void {
    const { message, way } = this;
    way.clear();
    if (this.isNew) return;
    const end = message.length - 1;
    message.length = end - message.words[end];
    way.append(message.words, message.length, end);
    if (mail.port >= 0 || mail.sender !== this.context.node) way.push(stepBackFrom(mail));
  }

  private withWay(): IntList {
    const { message, way } = this;
    outgoing.clear().append(message.words, 0, message.length);
    outgoing.append(way.words, 0, way.length);
    outgoing.push(way.length);
    return outgoing;
  }

  /** Notes follow the terms, so a scheme that has none sends none. */
  private notesAt(): number {
    let at = FIRST_TERM;
    for (let left = this.words[TERM_COUNT]; left > 0; left--) at = nextTerm(this.words, at);
    return at;
  }
}
