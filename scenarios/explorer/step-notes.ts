// Puts what a step cost and changed into words.

import { stringify } from 'yaml';
import { someOfList } from '../../metrics/queries/explanation.js';
import { branchingsOf, comparisonOf } from '../../metrics/results/branch-figures.js';
import { capacitySentence, rankingSentence, rankingTable, trialsTable } from '../../metrics/results/branch-text.js';
import { batterySentence, bottleneckSentence, isStrained } from '../../metrics/results/physical-text.js';
import type { StepResult } from '../../metrics/results/result.js';
import { rateOf, type Series } from '../../metrics/results/series.js';
import { bytesText, counted, durationText, figure, number, recallText } from '../../metrics/support/text.js';
import type { StepInput } from '../steps/timeline.js';
import type { Charts, State, StepNote, TextTable } from './protocol.js';
import type { Reach } from './reach.js';

const MOST_ROWS = 10;
const MOST_BRANCHES = 4;
const MOST_YAML_CHARACTERS = 2000;

/** The network after a step. */
export interface Outcome {
  result: StepResult;
  reach: Omit<Reach, 'states'>;
}

export function titleOf(input: StepInput | undefined): string {
  if (!input) return 'establish';
  const [asked, ...others] = input.query?.list ?? [];
  if (asked && others.length === 0) {
    const terms = Object.values(asked.where ?? {}).flat();
    const words = terms.map((term): string => (typeof term === 'object' ? 'a range' : String(term)));
    return `ask for ${[...words, ...(asked.near ? ['near a point'] : [])].join(', ') || 'anything'}`;
  }
  const verbsOf = (step: object): string[] => Object.keys(step).filter((key): boolean => key !== 'at');
  if (input.together) return [...new Set(input.together.flatMap(verbsOf))].join(' + ');
  const [[verb, options]] = Object.entries(input);
  const { nodes, links } = (options ?? {}) as { nodes?: unknown; links?: unknown };
  if (Array.isArray(links) && links.length === 1 && Array.isArray(links[0])) return `${verb} ${links[0].join(' – ')}`;
  if (!Array.isArray(nodes) || verb === 'physical') return verb;
  return `${verb} ${nodes.length > 3 ? counted(nodes.length, 'node') : nodes.join(', ')}`;
}

function changesOf(before: Outcome | undefined, after: Outcome): string[] {
  const figures: [string, (outcome: Outcome) => string][] = [
    ['Live nodes', ({ result }) => number(result.nodes)],
    ['Links up', ({ result }) => number(result.links)],
    ['Parts', ({ result }) => number(result.parts)],
    ['Nodes cut off', ({ reach }) => number(reach.cutOffNodes)],
    ['Live streams', ({ result }) => number(result.streams)],
    ['Streams out of reach', ({ reach }) => number(reach.streamsOutOfReach)],
    ['Mean table', ({ result }) => figure(result.table.entries.mean)],
  ];
  if (!before) return [`Mean table: ${figure(after.result.table.entries.mean)} entries`];
  return figures
    .filter(([, of]): boolean => of(before) !== of(after))
    .map(([label, of]): string => `${label}: ${of(before)} → ${of(after)}`);
}

function queryFacts({ queries }: StepResult): string[] {
  if (!queries?.count) return [];
  const { count, availability, recall, traffic, responseMs } = queries;
  const time = responseMs && `, last answer after ${durationText(responseMs.last.p50 / 1000)}`;
  return [
    `Availability ${recallText(availability)}, recall ${recallText(recall)}`,
    count === 1
      ? `${counted(traffic.mean, 'message')}${time ?? ''}`
      : `${counted(count, 'query', 'queries')} of ${figure(traffic.mean)} messages${time ? `${time} (median)` : ''}`,
  ];
}

function costFacts({ cost, physical, queries, changed, handovers }: StepResult, ticks: number): string[] {
  const time = physical ? durationText(physical.seconds) : counted(ticks, 'tick');
  const upkeep = `Upkeep: ${counted(cost.messages, 'message')}, ${bytesText(cost.bytes)}, in ${time}`;
  return [
    ...(changed?.streams ? [`${counted(changed.streams, 'stream')} changed`] : []),
    ...(handovers === undefined ? [] : [counted(handovers, 'handover')]),
    ...(cost.messages > 0 ? [upkeep] : queries ? [] : ['No upkeep']),
  ];
}

function findingsOf(step: StepResult): { sentences: string[]; table?: TextTable } {
  const { ranking, capacity, physical } = step;
  if (ranking) return { sentences: [rankingSentence(ranking)], table: rankingTable(ranking.slice(0, MOST_ROWS)) };
  if (capacity) return { sentences: [capacitySentence(capacity)], table: trialsTable(capacity) };
  const [branching] = step.branches ? branchingsOf([step]) : [];
  const sentences = [physical && isStrained(physical) && bottleneckSentence(physical), batterySentence(step)];
  return {
    sentences: sentences.filter((sentence) => typeof sentence === 'string'),
    table: branching && comparisonOf(branching, MOST_BRANCHES),
  };
}

/** `warnings` are those of the run that came with this step. */
export function noteOf(
  input: StepInput | undefined,
  before: Outcome | undefined,
  after: Outcome,
  warnings: string[],
): StepNote {
  const { result } = after;
  const { sentences, table } = findingsOf(result);
  const yaml = input && stringify(input, { collectionStyle: 'flow', lineWidth: 0 }).trim();
  const isNamed = titleOf(input) !== result.kind;
  return {
    title: titleOf(input),
    yaml: yaml && (yaml.length > MOST_YAML_CHARACTERS ? `${yaml.slice(0, MOST_YAML_CHARACTERS)} …` : yaml),
    facts: [
      ...(result.targets?.length && !isNamed ? [`Nodes: ${someOfList(result.targets)}`] : []),
      ...changesOf(before, after),
      ...queryFacts(result),
      ...costFacts(result, result.tick - (before?.result.tick ?? 0)),
      ...sentences,
    ],
    warnings: [...warnings, ...[result, ...(result.members ?? [])].flatMap((part): string[] => part.warnings ?? [])],
    table,
  };
}

export function headlinesOf(nodes: number, streams: number, reach: Reach): State['headlines'] {
  const losses = [
    { label: 'failed', count: reach.failedNodes },
    { label: 'cut off', count: reach.cutOffNodes },
    { label: 'streams out of reach', count: reach.streamsOutOfReach },
  ];
  return [
    { label: 'live nodes', value: number(nodes) },
    { label: 'live streams', value: number(streams) },
    ...losses
      .filter(({ count }) => count > 0)
      .map(({ label, count }) => ({ label, value: number(count), isAlarming: true })),
  ];
}

export function chartsOf(series: Series | undefined): Charts | undefined {
  if (!series) return undefined;
  const { unit, points } = series;
  return {
    unit,
    times: points.map(({ start }): number => start),
    availability: points.map(({ availability }) => availability),
    response: points.map(({ response }) => response?.last.p50 ?? null),
    tailResponse: points.map(({ response }) => response?.last.p99 ?? null),
    upkeep: points.map((point): number => rateOf('upkeep', point, series)),
  };
}
