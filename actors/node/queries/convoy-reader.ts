// Nearly all of a run's queries pass through here. Those that a node's memo serves are not taken in hand one by one: the
// whole convoy goes through a few short loops, with next to no branches for the processor to guess.
import type { Context, Mail } from '../../../runtime/program/actor.js';
import { countBits, lowestBit } from '../../../runtime/support/bits.js';
import { IntList } from '../../../runtime/support/int-list.js';
import type { Environment } from '../environment.js';
import { MEMBER_HOPS, MEMBER_ID, MEMBER_TRAIL, MEMBER_WORDS } from './convoys.js';
import type { HandledQuery, QueryHandler } from './handled-query.js';
import { askerOf, MEMO_WIDTH, STREAM_BITS } from './memo.js';

/** The memo's answer for each member. */
const answerList = new IntList();
/** The members that one loop leaves for the next. */
const chosenList = new IntList();

/** Handles a convoy of queries at a node. */
export function readConvoy(
  mail: Mail,
  handler: QueryHandler,
  query: HandledQuery,
  environment: Environment,
  context: Context,
): void {
  const { words, end, port } = mail;
  const { memos, queries } = environment;
  const mayGoOn = query.mayJoinConvoy(context);
  let { start } = mail;
  // A node writes its memo once it has had a few queries.
  for (; !mayGoOn || !memos.open(context.node, port); start += MEMBER_WORDS) {
    handler.behaviour.onQuery(query.takeMember(mail, start, handler, context));
    if (start + MEMBER_WORDS === end) return;
  }
  const count = (end - start) / MEMBER_WORDS;
  answerList.reserve(count);
  chosenList.reserve(count + 1);
  const answers = answerList.words;
  const chosen = chosenList.words;
  let served = count;
  for (let index = 0, unsettled = recallAll(words, start, count, environment); index < unsettled; index++) {
    const member = chosen[index];
    const at = start + member * MEMBER_WORDS;
    const id = words[at + MEMBER_ID];
    if (memos.serves(queries, id)) answers[member] = memos.narrow(answers[member], environment, id, handler.behaviour);
    else {
      answers[member] = 0;
      served--;
      handler.behaviour.onQuery(query.takeMember(mail, at, handler, context));
    }
  }
  environment.probe.handled(context.node, served);
  let union = 0;
  let answering = 0;
  for (let member = 0; member < count; member++) {
    union |= answers[member];
    chosen[answering] = member;
    answering += ((answers[member] & STREAM_BITS) + STREAM_BITS) >> MEMO_WIDTH;
  }
  if (answering > 0) replyToChosen(words, start, answering, environment, context);
  for (let rest = union >>> MEMO_WIDTH; rest !== 0; rest &= rest - 1)
    forwardOver(lowestBit(rest), words, start, count, environment);
}

/** Chooses the members that the memo alone does not settle, and returns their count. */
function recallAll(words: Int32Array, start: number, count: number, { memos, queries }: Environment): number {
  const answers = answerList.words;
  const chosen = chosenList.words;
  let unsettled = 0;
  for (let member = 0; member < count; member++) {
    const id = words[start + member * MEMBER_WORDS + MEMBER_ID];
    answers[member] = memos.recall(queries, id);
    if (!memos.settles(queries, id)) chosen[unsettled++] = member;
  }
  return unsettled;
}

function replyToChosen(
  words: Int32Array,
  start: number,
  count: number,
  environment: Environment,
  context: Context,
): void {
  const { memos, queries, replies } = environment;
  const answers = answerList.words;
  const chosen = chosenList.words;
  for (let index = 0; index < count; index++) {
    const at = start + chosen[index] * MEMBER_WORDS;
    const id = words[at + MEMBER_ID];
    const streams = answers[chosen[index]] & STREAM_BITS;
    let place = replies.add(id, askerOf(queries, id), words[at + MEMBER_TRAIL], countBits(streams), context);
    const out = replies.words;
    for (let rest = streams; rest !== 0; rest &= rest - 1) out[place++] = memos.streamAt(lowestBit(rest));
  }
}

/** Every member is written, and only one whose answer has the link is kept. */
function forwardOver(port: number, words: Int32Array, start: number, count: number, environment: Environment): void {
  const { queryHops } = environment.settings;
  const answers = answerList.words;
  const convoy = environment.convoys.over(port, count);
  const out = convoy.words;
  let { length } = convoy;
  for (let member = 0, at = start; member < count; member++, at += MEMBER_WORDS) {
    const hops = words[at + MEMBER_HOPS];
    out[length + MEMBER_ID] = words[at + MEMBER_ID];
    out[length + MEMBER_TRAIL] = words[at + MEMBER_TRAIL];
    out[length + MEMBER_HOPS] = hops + 1;
    if (hops < queryHops) length += MEMBER_WORDS * ((answers[member] >>> (MEMO_WIDTH + port)) & 1);
  }
  convoy.length = length;
}
