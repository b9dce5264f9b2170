import type { WireRules } from '../../runtime/program/actor.js';
import { ASK, PUBLISH, QUERY } from './kinds.js';
import { countCrossing } from './publication.js';
import { firstMemberOf, MEMBER_HOPS, MEMBER_ID, MEMBER_TRAIL } from './queries/batches.js';
import type { Probe } from './queries/probe.js';

function isQuery(kind: number): boolean {
  return kind === QUERY || kind === ASK;
}

/** Only queries are dropped, and asking one takes the asker's time. Here a batch has one member. */
export function wireRulesFor(probe: Probe): WireRules {
  return {
    isRequest: (kind): boolean => kind === ASK,
    mayDrop: isQuery,
    crossing(message, receiver, tries, context): void {
      const { kind, words, start } = message;
      if (kind === PUBLISH) countCrossing(message, tries, context);
      if (kind !== QUERY) return;
      const at = firstMemberOf(words, start);
      const hops = ++words[at + MEMBER_HOPS];
      words[at + MEMBER_TRAIL] = probe.sent(words[at + MEMBER_ID], words[at + MEMBER_TRAIL], receiver, hops);
    },
    ended({ kind, words, start }, fate): void {
      if (isQuery(kind)) probe.ended(words[firstMemberOf(words, start) + MEMBER_ID], fate);
    },
  };
}
