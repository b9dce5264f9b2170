// What `explain` and `trace` tell of one query. docs/explain.md defines each field.

import type { Circle, Point } from '../../actors/coding/places/circle.js';
import { counted, durationText, figure, number } from '../support/text.js';
import type { MessageFate } from './journey.js';
import type { MissCause } from './misses.js';

export type Where = Record<string, string | string[] | { min?: number; max?: number }>;

/** One of the two, or for some causes neither. */
export interface Spot {
  node?: string;
  link?: [from: string, to: string];
}

/** Of a message on one link. Each is given only where it applies. */
export interface OnAir {
  /** On a radio link: its frames or their acknowledgements that met others, and the frames that were sent again. */
  collisions?: number;
  retries?: number;
  dutyCycle?: number;
  /** The first part of its wait, until the receiver woke. */
  asleepMs?: number;
}

/** The radio link on which a message was lost, while that link was up. */
export interface RadioLoss {
  link: [from: string, to: string];
  access: 'csma' | 'aloha';
  collisions: number;
  retries: number;
}

export interface ExplainedHop extends OnAir {
  hop: number;
  from: string;
  to: string;
  fate: MessageFate;
  /** The streams that `to` answered with, if the reply arrived. */
  found: string[];
  /** It tells what a share of a limited query has found. */
  report?: true;
  /** It was served, and lay on the way to no match. */
  misled: boolean;
  /** Under a physical layer, and since the asking. It waits for the link and then for the receiver, and arrives when that takes it up. */
  sentMs?: number;
  waitedMs?: number;
  arrivedMs?: number | null;
}

export interface MissedStream extends Spot {
  stream: string;
  host: string;
  cause: MissCause;
  radio?: RadioLoss;
}

export interface LastAnswer {
  host: string;
  /** The way there, as places in `hops`. */
  hops: number[];
  /** Under a physical layer: there and back. */
  time?: {
    totalMs: number;
    waitingMs: number;
    sendingMs: number;
    servingMs: number;
    travellingMs: number;
    /** Where it took a radio link. */
    collisions?: number;
    retries?: number;
    longestStay: Spot & OnAir & { isReply: boolean; waitedMs: number; workMs: number };
  };
}

export type Near = { latitude: number; longitude: number; km: number } | { x: number; y: number; distance: number };

/** A query's circle, with where its asker and its matches were when it was asked. On the globe, x is the longitude. */
export interface CircleMap extends Circle {
  asker?: Point;
  found: Point[];
  missed: Point[];
}

export interface Explanation {
  /** `needed` is given where not all terms are. */
  query: { from: string; where: Where; needed?: number; near?: Near; limit?: number };
  circle?: CircleMap;
  found: string[];
  /** What became of it at the asker, and the asker's own matches. */
  asking: { fate: MessageFate; found: string[] };
  /** Depth first, so that each hop follows the one that led to it. */
  hops: ExplainedHop[];
  missed: MissedStream[];
  lastAnswer: LastAnswer | null;
}

const MOST_LISTED = 6;

export function someOfList(items: readonly string[], total: number = items.length): string {
  const shown = items.slice(0, MOST_LISTED);
  return shown.join(', ') + (total > shown.length ? ` and ${number(total - shown.length)} more` : '');
}

function spotText({ node, link }: Spot): string {
  return link ? `on ${link[0]} -> ${link[1]}` : `at node ${node}`;
}

function triesText({ collisions = 0, retries = 0 }: OnAir): string {
  const counts = [
    collisions > 0 && counted(collisions, 'collision'),
    retries > 0 && counted(retries, 'retry', 'retries'),
  ];
  return counts.filter(Boolean).join(' and ');
}

/** A few words for each thing that the air did to a message, or that held for it. */
export function airNotes(onAir: OnAir): string[] {
  const { dutyCycle, asleepMs } = onAir;
  return [
    triesText(onAir),
    dutyCycle === undefined ? '' : `a duty cycle of ${figure(100 * dutyCycle)}%`,
    asleepMs === undefined ? '' : `${msText(asleepMs)} until the receiver first woke`,
  ].filter(Boolean);
}

function radioLossText(message: string, radio: RadioLoss): string {
  const spot = spotText(radio);
  const tries = triesText(radio);
  if (radio.access === 'csma')
    return `the radio gave up on ${message} ${spot}, ${tries ? `after ${tries}` : 'as the channel stayed busy'}`;
  return `${message} ${radio.collisions > 0 ? 'collided with another frame' : 'was lost'} ${spot}`;
}

const CAUSE_TEXTS: Record<MissCause, (miss: MissedStream) => string> = {
  askerDown: () => 'the asker was down',
  hostDown: () => 'the host was down',
  unreachable: () => 'no working link led to the host',
  changed: () => 'it was retired or changed while the query was on its way',
  replyLost: ({ node, radio }) =>
    radio ? radioLossText(`the reply of node ${node}`, radio) : `the reply of node ${node} was lost on its way back`,
  lost: (miss) => (miss.radio ? radioLossText('the query', miss.radio) : `the query was lost ${spotText(miss)}`),
  dropped: (miss) => `a full queue dropped the query ${spotText(miss)}`,
  hopBound: (miss) => `the query met routing.queryHops ${spotText(miss)}`,
  noRoute: ({ node }) =>
    node === undefined ? 'the query was not sent to the host' : `node ${node} knew of no way on to the host`,
};

export function causeText(miss: MissedStream): string {
  return CAUSE_TEXTS[miss.cause](miss);
}

/** A line for each cause and place, with the most streams first. */
export function missLines(missed: readonly MissedStream[]): string[] {
  const byText = new Map<string, string[]>();
  for (const miss of missed) {
    const text = causeText(miss);
    if (!byText.get(text)?.push(miss.stream)) byText.set(text, [miss.stream]);
  }
  return [...byText]
    .sort(([, one], [, other]): number => other.length - one.length)
    .map(
      ([text, streams]): string =>
        `missed ${counted(streams.length, 'matching stream')}: ${someOfList(streams)}, since ${text}`,
    );
}

/** For a limited query that fell short. */
export function shortfallSentences({ query: { limit }, missed }: Explanation): string[] {
  if (limit === undefined || missed.length === 0) return [];
  return [
    `Under its limit of ${number(limit)} it lacks ${number(missed.length)}, so only that many are listed as missed.`,
  ];
}

export function hopsSummary(hops: readonly ExplainedHop[], found: number): string {
  const count = (test: (hop: ExplainedHop) => boolean): number => hops.filter(test).length;
  const failures = (['lost', 'dropped'] as const).flatMap((fate): string[] => {
    const failed = count((hop): boolean => hop.fate === fate);
    return failed > 0 ? [`${number(failed)} ${fate}`] : [];
  });
  const messages = [counted(hops.length, 'message'), `${number(count(({ misled }) => misled))} misled`, ...failures];
  return `${messages.join(', ')}; ${counted(found, 'stream')} found.`;
}

export function msText(ms: number): string {
  return durationText(ms / 1000);
}

/** Where the time of the last answer went. */
export function lastAnswerSentences({ lastAnswer, query }: Explanation): string[] {
  if (!lastAnswer) return [];
  const { host, hops, time } = lastAnswer;
  const way = hops.length > 0 ? `from node ${host}, ${counted(hops.length, 'hop')} away` : 'from the asker itself';
  if (!time) return [`The last answer came ${way}.`];
  const parts: [ms: number, what: string][] = [
    [time.waitingMs, `waiting in queues${time.collisions === undefined ? '' : ' and for the air'}`],
    [time.sendingMs, 'being sent'],
    [time.servingMs, 'being served'],
    [time.travellingMs, `in the delays of links${query.limit ? ' and of earlier shares' : ''}`],
  ];
  const spent = parts.filter(([ms]) => ms > 0).sort(([one], [other]): number => other - one);
  const shares = spent.length > 0 ? `: ${spent.map(([ms, what]): string => `${msText(ms)} ${what}`).join(', ')}` : '';
  const { longestStay: stay } = time;
  const longest =
    `The ${stay.isReply ? 'reply' : 'query'} stayed longest ${spotText(stay)}, where it waited for ${msText(stay.waitedMs)} ` +
    `and took ${msText(stay.workMs)} to ${stay.link ? 'send' : 'serve'}.`;
  const [tries, notes] = [triesText(time), airNotes(stay)];
  const met = notes.length > 0 ? ` On that link: ${notes.join(', ')}.` : '';
  return [
    `The last answer came ${way}, after ${msText(time.totalMs)}${shares}.`,
    ...(stay.waitedMs + stay.workMs > 0 ? [longest + met] : []),
    ...(tries ? [`The way there and back had ${tries}.`] : []),
  ];
}
