import type { WireRules } from '../../runtime/program/actor.js';
import { HOPS, QUERY_ID, TRAIL } from '../coding/query-words.js';
import { ASK, PUBLISH, QUERY } from './kinds.js';
import { countCrossing } from './publication.js';
import type { Probe } from './queries/probe.js';

function isQuery(kind: number): boolean {
  return kind === QUERY || kind === ASK;
}

/** Only queries are dropped, and asking one takes the asker's time. */
export function wireRulesFor(probe: Probe): WireRules {
  return {
    isRequest: (kind): boolean => kind === ASK,
    mayDrop: isQuery,
    crossing(message, receiver, tries, context): void {
      const { kind, words, start } = message;
      if (kind === PUBLISH) countCrossing(message, tries, context);
      if (kind !== QUERY) return;
      words[start + HOPS]++;
      words[start + TRAIL] = probe.sent(words[start + QUERY_ID], words[start + TRAIL], receiver, words[start + HOPS]);
    },
    ended({ kind, words, start }, fate): void {
      if (isQuery(kind)) probe.ended(words[start + QUERY_ID], fate);
    },
  };
}
