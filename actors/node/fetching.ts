import type { Fetching, Turns } from '../../runtime/program/actor.js';
import type { Environment } from './environment.js';
import { QUERY } from './kinds.js';
import type { NodeActor } from './node-actor.js';
import { FIRST_NOTE, firstMemberOf, MEMBER_ID, MEMBER_WORDS } from './queries/batches.js';
import { compiledAt, FIRST_COLUMNS } from './queries/query-store.js';
import { Visits } from './queries/visits.js';

/** Fetches what nodes will need for the first query of a batch: their actors, their answers, and their links. */
export function fetchingOf(environment: Environment, actors: readonly (NodeActor | undefined)[]): Fetching {
  const visits = new Visits();

  function listVisits({ nodes, start, end, peek }: Turns): void {
    const { queries, settings } = environment;
    visits.count = 0;
    for (let turn = start; turn < end; turn++) {
      const { kind, words, start: at, end: mailEnd, port } = peek(nodes[turn]);
      if (kind !== QUERY) continue;
      const first = firstMemberOf(words, at);
      const firstColumns = queries.compiled[compiledAt(queries, words[first + MEMBER_ID]) + FIRST_COLUMNS];
      const members = Math.floor((mailEnd - first) / MEMBER_WORDS);
      visits.add(nodes[turn], settings.electsRoots ? words[at + FIRST_NOTE] : 0, port, firstColumns, members);
    }
  }

  return (turns): number => {
    const { nodes, start, end } = turns;
    let sum = 0;
    for (let turn = start; turn < end; turn++) sum += actors[nodes[turn]]?.behaviour.onMail ? 1 : 0;
    listVisits(turns);
    return sum ^ environment.answers.fetch(visits, turns);
  };
}
