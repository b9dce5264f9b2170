import type { Context, Mail } from '../../../runtime/program/actor.js';
import { lowestBit } from '../../../runtime/support/bits.js';
import { ASKER } from '../../coding/query-words.js';
import type { Environment } from '../environment.js';
import { type Convoys, MEMBER_HOPS, MEMBER_ID, MEMBER_TRAIL, MEMBER_WORDS } from './convoys.js';
import type { HandledQuery, QueryHandler } from './handled-query.js';
import { queryAt } from './query-store.js';

/**
 * Handles a convoy of queries at a node. Nearly all of a run's queries pass through this loop, so those that the node's
 * memo settles go straight into the next convoys, without being taken in hand.
 */
export function readConvoy(
  mail: Mail,
  handler: QueryHandler,
  query: HandledQuery,
  environment: Environment,
  context: Context,
): void {
  const { words, end, port } = mail;
  const { memos, queries, convoys, settings } = environment;
  const { node } = context;
  const mayGoOn = query.mayJoinConvoy(context);
  let settled = 0;
  for (let at = mail.start; at < end; at += MEMBER_WORDS) {
    const id = words[at + MEMBER_ID];
    const trail = words[at + MEMBER_TRAIL];
    const hops = words[at + MEMBER_HOPS];
    const asker = queries.words[queryAt(queries, id) + ASKER];
    if (!mayGoOn || asker === node || !memos.recall(node, queries, id, port)) {
      handler.behaviour.onQuery(query.takeMember(mail, at, handler, context));
      continue;
    }
    settled++;
    if (memos.streams !== 0) {
      memos.appendStreams(node, environment, id, convoys.beginReply(id, asker, trail, context));
      convoys.endReply();
    }
    if (memos.needsTable) memos.narrowPorts(queries, id, handler.behaviour);
    if (hops < settings.queryHops) forward(convoys, memos.ports, id, trail, hops + 1);
  }
  environment.probe.handled(node, settled);
}

function forward(convoys: Convoys, ports: number, id: number, trail: number, hops: number): void {
  for (let rest = ports; rest !== 0; rest &= rest - 1) convoys.addQuery(lowestBit(rest), id, trail, hops);
}
