// The page of one run, or of several side by side.

import { stringify } from 'yaml';
import { MOST_TREES } from '../../actors/node/settings.js';
import type { QuerySummary } from '../queries/tally.js';
import { chartedIn, figuresOf, MEASURES, plotted } from '../results/measures.js';
import type { NodeTable } from '../results/node-table.js';
import type { StepResult } from '../results/result.js';
import { warningsOf } from '../results/warnings.js';
import { durationText, number, percent, recallText } from '../support/text.js';
import { branchSections, branchVerdicts } from './branch-sections.js';
import { networkChart } from './charts/network.js';
import { distinct } from './charts/scales.js';
import { type Bar, stackChart } from './charts/stack.js';
import { tailChart } from './charts/tail.js';
import { type Course, momentsOf, timelineChart } from './charts/timeline.js';
import { mapSections } from './map-sections.js';
import type { Block, Chart, Headline, Page, Section } from './page.js';
import { slugOf } from './page.js';
import { physicalSections, verdictsOf } from './physical-sections.js';
import type { ReportedRun } from './reported-run.js';
import { nodePopulations, queryPopulations, sectionOf, someOf } from './reported-run.js';
import { seriesSections } from './series-sections.js';

/** Results of earlier releases lack `stale` and `toParent`. The last four are shown only where there are any. */
const CAUSES: [name: string, share: (queries: QuerySummary) => number | null | undefined][] = [
  ['different streams', ({ misledBy }) => misledBy?.differentStreams],
  ['collision of codes', ({ misledBy }) => misledBy?.collision],
  ['wide entry', ({ misledBy }) => misledBy && misledBy.wideSummary - (misledBy.stale ?? misledBy.wideSummary)],
  ['cut short', ({ misledBy }) => misledBy?.cutShort],
  ['stale entry', ({ misledBy }) => misledBy?.stale],
  ['wide or stale entry', ({ misledBy }) => (typeof misledBy?.stale === 'number' ? 0 : misledBy?.wideSummary)],
  ['on the way to the root', ({ misledBy }) => misledBy?.toParent],
  ['not diagnosed', ({ misledBy, misled }) => (misledBy ? 0 : misled)],
];
const USUAL_CAUSES = 4;
const MOST_MOMENTS = 1000;
const MOST_BARS = 24;
const MOST_STEP_ROWS = 100;
const BUSIEST_NODES = 5;

function lastQueriesOf({ result }: ReportedRun): QuerySummary | undefined {
  return momentsOf(result.steps).findLast(({ step }) => step.queries?.count)?.step.queries;
}

function headlinesOf(run: ReportedRun): Headline[] {
  const { nodes, streams, table } = run.result.steps.at(-1) as StepResult;
  const queries = lastQueriesOf(run);
  const state = [
    { value: number(nodes), label: `nodes, with ${number(streams)} streams` },
    {
      value: number(table.entries.mean),
      label: `entries in the mean table; the largest has ${number(table.entries.max)}`,
    },
  ];
  if (!queries) return state;
  return [
    ...state,
    { value: recallText(queries.recall), label: `recall, in the last ${number(queries.count)} queries` },
    { value: number(queries.traffic.mean), label: `messages a query; the median is ${number(queries.traffic.p50)}` },
    queries.responseMs
      ? {
          value: durationText(queries.responseMs.last.p50 / 1000),
          label: `median time to the last reply; the first takes ${durationText(queries.responseMs.first.p50 / 1000)}`,
        }
      : { value: number(queries.latency.mean), label: 'hops of latency' },
    { value: percent(queries.misled), label: 'of query messages misled' },
  ];
}

function describe({ result: { scenario, timing, fingerprint, steps } }: ReportedRun): string {
  const time = `${number(timing.seconds)} s on ${timing.workers} worker${timing.workers > 1 ? 's' : ''}`;
  const { scheme, trees = 1, signatureBits } = scenario.routing;
  const extras = [
    ...(trees > 1 ? [`${trees} trees`] : []),
    ...(signatureBits ? [`${signatureBits}-bit signatures`] : []),
  ];
  const routing = extras.length > 0 && steps[0].trees !== undefined ? `${scheme} with ${extras.join(' and ')}` : scheme;
  return `Scheme ${routing}, seed ${scenario.seed}, ${time}. Fingerprint ${fingerprint.slice(0, 12)}.`;
}

function cautionsOf({ result: { partial, failures, warnings, estimates = [], steps } }: ReportedRun): string[] {
  return [
    ...(partial ? ['The run stopped early. These are the steps that finished.'] : []),
    ...failures,
    ...warnings,
    ...distinct(steps.flatMap(warningsOf)),
    ...estimates.map((estimate): string => `Estimated ${estimate}.`),
  ];
}

function openingOf(runs: readonly ReportedRun[]): Block[] {
  const [first] = runs;
  const cautions = runs.flatMap((run): Block[] =>
    cautionsOf(run).map((text): Block => ({ warning: runs.length > 1 ? `${run.name}: ${text}` : text })),
  );
  if (runs.length === 1)
    return [
      { text: describe(first) },
      { headlines: headlinesOf(first) },
      ...branchVerdicts(runs),
      ...verdictsOf(runs),
      ...cautions,
    ];
  const ends = runs.map(
    (run): StepResult => ({ ...(run.result.steps.at(-1) as StepResult), queries: lastQueriesOf(run) }),
  );
  const { measures, rows: columns } = figuresOf(ends);
  const rows = [
    ['Scheme', ...runs.map(({ result }): string => result.scenario.routing.scheme)],
    ...measures.map(({ title }, row): string[] => [title, ...columns.map((column): string => column[row])]),
  ];
  return [
    { text: 'Each run at its end. Tables are in entries, traffic in messages a query, and latency in hops.' },
    { table: { head: ['', ...runs.map(({ name }): string => name)], rows } },
    ...branchVerdicts(runs),
    ...verdictsOf(runs),
    ...cautions,
  ];
}

function timelineOf(runs: readonly ReportedRun[]): Section {
  const courses = runs.map(
    ({ name, result }): Course => ({ series: name, moments: someOf(momentsOf(result.steps), MOST_MOMENTS) }),
  );
  const charts = chartedIn('run').map((name) =>
    timelineChart(courses, slugOf(`timeline ${MEASURES[name].chartName ?? name}`), plotted(name)),
  );
  const moments = someOf(courses[0].moments, MOST_STEP_ROWS);
  const { measures, rows } = figuresOf(moments.map(({ step }): StepResult => step));
  const steps = {
    head: ['Step', ...measures.map(({ title }): string => title)],
    rows: rows.map((row, index): string[] => [moments[index].label, ...row]),
  };
  const table: Block[] = runs.length > 1 ? [] : [{ table: steps }];
  return {
    title: 'Timeline',
    blocks: [{ text: 'Each point is the network once a step has settled.' }, { charts }, ...table],
  };
}

function distributionsOf(runs: readonly ReportedRun[]): (Chart | undefined)[] {
  const [nodes, queries] = [
    { of: 'nodes', log: true },
    { of: 'queries', log: true },
  ];
  return [
    tailChart(nodePopulations(runs, 'entries'), {
      ...nodes,
      name: 'table-sizes',
      title: 'Table size at the end',
      unit: 'entries',
    }),
    tailChart(queryPopulations(runs, 'traffic'), {
      ...queries,
      name: 'traffic',
      title: 'Traffic of a query',
      unit: 'messages',
    }),
    tailChart(queryPopulations(runs, 'latency'), {
      ...queries,
      log: false,
      name: 'latency',
      title: 'Latency of a query',
      unit: 'hops',
    }),
  ];
}

function causesOf(runs: readonly ReportedRun[]): Chart | undefined {
  const asked =
    runs.length > 1
      ? runs.map((run) => ({ label: run.name, queries: lastQueriesOf(run) }))
      : momentsOf(runs[0].result.steps).map(({ label, step }) => ({ label, queries: step.queries }));
  const bars = asked.flatMap(({ label, queries }) => (queries?.count ? [{ label, queries }] : []));
  const shown = CAUSES.filter(
    ([, share], index): boolean => index < USUAL_CAUSES || bars.some(({ queries }) => share(queries)),
  );
  const parts = shown.map(([name]): string => name);
  return stackChart(
    someOf(bars, MOST_BARS).map(
      ({ label, queries }): Bar => ({ label, values: shown.map(([, share]): number => 100 * (share(queries) ?? 0)) }),
    ),
    {
      name: 'misled',
      title: 'Misled messages by cause',
      barTitle: runs.length > 1 ? 'run' : 'step',
      unit: MEASURES.misled.unit,
      parts,
    },
  );
}

function nodeRows({ name, load, entries }: NodeTable, heading: string, rows: readonly number[]): Block {
  const cells = rows.map((row): string[] => [name[row], number(load[row]), number(entries[row])]);
  return { table: { head: [heading, 'Queries handled', 'Entries'], rows: cells } };
}

function busiestOf(nodes: NodeTable): Block[] {
  const byLoad = (rows: number[]): number[] =>
    rows.toSorted((one, other): number => nodes.load[other] - nodes.load[one]);
  return [
    nodeRows(nodes, 'Busiest nodes', byLoad([...nodes.name.keys()]).slice(0, BUSIEST_NODES)),
    ...(nodes.roots ? [nodeRows(nodes, 'Roots of the trees', byLoad(nodes.roots).slice(0, MOST_TREES))] : []),
  ];
}

function loadOf(runs: readonly ReportedRun[]): Section[] {
  const pictures = runs.map(({ name, nodes }, index) => {
    return (
      nodes &&
      networkChart(nodes, runs.length > 1 ? `network-${index + 1}` : 'network', runs.length > 1 ? name : 'The network')
    );
  });
  const tail = tailChart(nodePopulations(runs, 'load'), {
    name: 'load',
    title: 'Load per node',
    unit: 'queries handled',
    of: 'nodes',
    log: true,
  });
  const busiest = runs.length === 1 && tail && runs[0].nodes ? busiestOf(runs[0].nodes) : [];
  return sectionOf('Load', 'The queries that each node handled in the whole run.', [tail, ...pictures], busiest);
}

export function scenarioBlock(scenario: unknown): Block {
  return { code: stringify(scenario, { aliasDuplicateObjects: false }).trimEnd() };
}

export function runPage(runs: readonly ReportedRun[]): Page {
  const scenarios = runs.flatMap((run): Block[] => [
    ...(runs.length > 1 ? [{ text: `${run.name}. ${describe(run)}` }] : []),
    scenarioBlock(run.result.scenario),
  ]);
  const misled =
    'A misled message leads to no host that answered. Beyond its link, the keywords were in different streams, which no signature told apart; or another ' +
    'keyword had the same code; or there was less than the entry said; or there was a match, but loss or a hop bound cut ' +
    'the query short.';
  return {
    title: runs.length > 1 ? `${runs.length} runs compared` : `Run: ${runs[0].name}`,
    opening: openingOf(runs),
    sections: [
      ...branchSections(runs),
      ...seriesSections(runs),
      ...physicalSections(runs),
      timelineOf(runs),
      ...sectionOf(
        'Distributions',
        'A curve gives the share that reaches each value, so its right end is the worst case.',
        distributionsOf(runs),
      ),
      ...sectionOf('Misled messages', misled, [causesOf(runs)]),
      ...loadOf(runs),
      ...mapSections(runs),
      { title: 'Scenario', blocks: [{ text: 'To run it again, save this as a file for dbnsim run.' }, ...scenarios] },
    ],
  };
}
