import {
  causeText,
  type ExplainedHop,
  hopsSummary,
  lastAnswerSentences,
  shortfallSentences,
} from '../../metrics/queries/explanation.js';
import { explanationOf } from '../world/inspection/explanation.js';
import type { Watched } from '../world/queries/watch.js';
import type { Stage } from '../world/stage.js';
import { type Answer, MESSAGE_KINDS } from './protocol.js';

function kindOf({ fate, misled }: ExplainedHop): number {
  if (fate !== 'served') return MESSAGE_KINDS.failed;
  return misled ? MESSAGE_KINDS.misled : MESSAGE_KINDS.useful;
}

/** What `dbnsim explain` tells, by the numbers of nodes. */
export function answerOf(stage: Stage, watched: Watched): Answer {
  const { names, network } = stage.world;
  const explanation = explanationOf(stage, watched);
  const { query, asking, hops, found, missed } = explanation;
  const numberOf = (name: string): number => names.lookUp(name, network.nodeCount) as number;
  const hosts = new Map<string, number>();
  for (const { to, found } of [{ to: query.from, found: asking.found }, ...hops])
    for (const stream of found) hosts.set(stream, numberOf(to));
  return {
    asker: numberOf(query.from),
    near: query.near,
    sentences: [
      hopsSummary(hops, found.length),
      ...lastAnswerSentences(explanation),
      ...shortfallSentences(explanation),
    ],
    messages: {
      from: hops.map(({ from }): number => numberOf(from)),
      to: hops.map(({ to }): number => numberOf(to)),
      hop: hops.map(({ hop }): number => hop),
      kind: hops.map(kindOf),
    },
    found: found.map((stream) => ({ stream, host: hosts.get(stream) as number })),
    missed: missed.map((miss) => ({ stream: miss.stream, host: numberOf(miss.host), why: causeText(miss) })),
  };
}
