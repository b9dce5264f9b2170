// Queries that take the same link in the same tick travel together.
//
// Most of the cost of a message is in carrying it, and a busy link carries hundreds of queries in a tick. A **convoy** is
// one piece of mail for all of them, and is counted as all of them. Each arrives when it would have alone, and queries
// in convoys do not affect each other, so no result changes. `HandledQuery` sends alone whatever could have a fate or
// words of its own. A member is its id, its trail mark and its hops. Its terms stay where its asker wrote them.
import type { Context } from '../../../runtime/program/actor.js';
import { IntList } from '../../../runtime/support/int-list.js';
import { QUERY_CONVOY } from '../kinds.js';
import type { Probe } from './probe.js';

export const MEMBER_ID = 0;
export const MEMBER_TRAIL = 1;
export const MEMBER_HOPS = 2;
export const MEMBER_WORDS = 3;

/** The convoys that leave the node whose turn it is. */
export class Convoys {
  private readonly byPort: IntList[] = [];
  private readonly ports = new IntList();

  constructor(private readonly probe: Probe) {}

  /** The convoy for a link, with room for so many more members. */
  over(port: number, members: number): IntList {
    while (this.byPort.length <= port) this.byPort.push(new IntList());
    const convoy = this.byPort[port];
    if (convoy.length === 0) this.ports.push(port);
    convoy.reserve(members * MEMBER_WORDS);
    return convoy;
  }

  /** `trail` is the mark of the message that brought the query here. */
  add(port: number, id: number, trail: number, hops: number): void {
    const convoy = this.over(port, 1);
    const { words, length } = convoy;
    words[length + MEMBER_ID] = id;
    words[length + MEMBER_TRAIL] = trail;
    words[length + MEMBER_HOPS] = hops;
    convoy.length = length + MEMBER_WORDS;
  }

  /** Before the node sends anything else over a link, and at the end of its turn. */
  send(context: Context): void {
    const { ports } = this;
    for (let index = 0; index < ports.length; index++) {
      const port = ports.words[index];
      const convoy = this.byPort[port];
      if (convoy.length > 0 && context.isUp(port)) {
        this.probe.sentTogether(convoy, context.peer(port));
        context.send(port, QUERY_CONVOY, convoy);
        context.countMore(QUERY_CONVOY, convoy.length / MEMBER_WORDS - 1);
      }
      convoy.clear();
    }
    ports.clear();
  }
}
