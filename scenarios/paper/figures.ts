// What each figure of §8 and §9 plots. The paper's own plots are not at hand, so these follow its text.

import { intervalChart, type Sample } from '../../metrics/report/charts/intervals.js';
import type { Block } from '../../metrics/report/page.js';
import type { Plotted } from '../../metrics/results/measures.js';
import type { StepResult } from '../../metrics/results/result.js';
import { EXPERIMENTS, type ExperimentName, GROWTH_PERCENTS, PERIOD_YEARS, YEARLY_RATE } from './experiments.js';
import { endOf, type Findings, type PaperRun } from './findings.js';
import { overTime, PLOTTED } from './measures.js';
import { by, bySize, chartsOf, type Plot, plots } from './plots.js';
import type { Experiment } from './scale.js';
import { codeColumnsTable, routesTable, sizesTable } from './tables.js';

export interface Figure {
  /** For --figure. */
  key: string;
  title: string;
  about: string;
  needs: readonly ExperimentName[];
  /** It shows these too, where a folder has them. */
  alsoShows?: readonly ExperimentName[];
  blocks(findings: Findings, title: string): Block[];
}

const { entries, bytes, traffic, latency, misled, collisions, recall, medianTraffic } = PLOTTED;

export function askedSteps({ steps }: PaperRun): StepResult[] {
  return steps.filter(({ queries }) => queries);
}

const byGrowth = {
  xTitle: 'growth, %',
  places: (run: PaperRun): [number, StepResult][] =>
    askedSteps(run).map((step, index) => [GROWTH_PERCENTS[index], step]),
  measures: [entries, traffic, misled],
};

/** Seeds reach slightly different densities at a step, so each step is drawn at their mean. */
function byDensityReached(run: PaperRun, findings: Findings): [number, StepResult][] {
  const all = findings.runs({ from: ['threshold'], scheme: run.scheme }).map(askedSteps);
  return askedSteps(run).map((step, index) => [
    all.reduce((sum, steps) => sum + steps[index].pressure.density, 0) / all.length,
    step,
  ]);
}

/** A folder may be from a release that reestablished by hand, one period of growth before the end. */
export function periodOf({ triggers, steps }: PaperRun): number {
  const grown = (): number => steps[steps.length - 1].nodes / steps[steps.length - 3].nodes;
  const years = triggers.period?.years ?? Math.log(grown()) / Math.log(1 + YEARLY_RATE);
  return PERIOD_YEARS.toSorted((one, other): number => Math.abs(one - years) - Math.abs(other - years))[0];
}

const UNDER_TRIGGERS: Plotted[] = [
  ...[entries, traffic, misled].map(overTime),
  { title: 'Reestablishments', unit: 'reestablishments', of: (step) => step.reestablishments?.length ?? 0 },
];

const COVERAGE: readonly ExperimentName[] = ['policies', 'coverage'];

function coverageFigure(key: number, scheme: string): Omit<Figure, 'title'> {
  return {
    key: String(key),
    about: `Coverage under ${scheme}. A summary needs this share of its children.`,
    needs: COVERAGE,
    blocks: plots({
      choice: { from: COVERAGE, scheme },
      ...bySize,
      ...by('coverage'),
      measures: [entries, traffic, latency],
    }),
  };
}

export const PER_STREAM: Record<'messages' | 'entries', Plotted> = {
  messages: {
    title: 'Messages',
    unit: 'messages per stream',
    of: (step) => step.streamByStream?.perStream ?? step.reestablishments?.[0].perStream.messages,
  },
  entries: {
    title: 'Entries carried',
    unit: 'entries per stream',
    of: (step) => (step.streamByStream ? undefined : step.reestablishments?.[0].perStream.entries),
  },
};

const NUMBERED: Omit<Figure, 'title'>[] = [
  coverageFigure(9, 'meaning'),
  coverageFigure(10, 'hash'),
  coverageFigure(11, 'alphabetical'),
  {
    key: '12',
    about:
      'The degree of the meaning tree. A master table takes whole levels, so at degree 8 it has 64 slots, not 256.',
    needs: ['policies', 'degree', 'degree-no-masters'],
    blocks: plots(
      {
        choice: { from: ['policies', 'degree'], scheme: 'meaning' },
        ...bySize,
        ...by('degree'),
        measures: [entries, traffic, latency],
      },
      {
        choice: { from: ['degree-no-masters'] },
        lead: 'No master table',
        xTitle: 'degree',
        places: (run) => [[run.degree, endOf(run)]],
        series: (run) => run.scheme,
        measures: [entries],
      },
    ),
  },
  {
    key: '13',
    about:
      'An entry for each descriptor (none, which is CAC) against one for each descriptor of each stream (per-stream, nCAC).',
    needs: ['policies', 'per-stream'],
    blocks: plots({
      choice: { from: ['policies', 'per-stream'], scheme: ['none', 'per-stream'], placement: 'random' },
      ...bySize,
      ...by('scheme'),
      measures: [entries, misled],
    }),
  },
  {
    key: '14',
    about: 'Misled messages by coverage, under each policy.',
    needs: COVERAGE,
    blocks: plots(
      ...['meaning', 'hash', 'alphabetical'].map((scheme): Plot => {
        return { choice: { from: COVERAGE, scheme }, lead: scheme, ...bySize, ...by('coverage'), measures: [misled] };
      }),
    ),
  },
  {
    key: '15',
    about: 'Exact counts of siblings, from the codebook, against the estimates of §5.2.',
    needs: ['policies', 'siblings'],
    blocks: plots(
      ...['hash', 'alphabetical'].map((scheme): Plot => {
        return {
          choice: { from: ['policies', 'siblings'], scheme },
          lead: scheme,
          ...bySize,
          ...by('siblings'),
          measures: [misled, entries],
        };
      }),
    ),
  },
  {
    key: '16',
    about:
      'Collisions under hash, on the largest network. Each attribute gets the least depth at which it is no denser than this.',
    needs: ['policies', 'density'],
    blocks: plots({
      choice: { from: ['policies', 'density'], scheme: 'hash' },
      atLargest: true,
      xTitle: 'most keywords per code',
      places: (run) => [[run.density, endOf(run)]],
      measures: [collisions, misled, entries],
    }),
  },
  {
    key: '17',
    about:
      'The policies against no summaries, with streams placed at random and by region. Where lines coincide, so do the results.',
    needs: ['policies', 'region', 'no-masters'],
    blocks: plots(
      {
        choice: { from: ['policies'] },
        lead: 'Random',
        ...bySize,
        ...by('scheme'),
        measures: [entries, traffic, latency],
      },
      {
        choice: { from: ['region'] },
        lead: 'Region',
        ...bySize,
        ...by('scheme'),
        measures: [entries, traffic, latency],
      },
    ),
  },
  {
    key: '18',
    about:
      'hash against the unbounded cache (none), the bounded one (gsd) and the two DHTs. The last three are reconstructions.',
    needs: ['policies', 'baselines'],
    blocks: plots({
      choice: { from: ['policies', 'baselines'], scheme: ['hash', 'none', 'gsd', 'pskey', 'mkey'] },
      ...bySize,
      ...by('scheme'),
      measures: [traffic, medianTraffic, latency, recall],
    }),
  },
  {
    key: '19',
    about:
      'Growth under hash, by the density that it starts with. New nodes join at the edge, and new streams go near similar ones.',
    needs: ['growth-density'],
    blocks: plots({ choice: { from: ['growth-density'] }, ...byGrowth, ...by('density') }),
  },
  {
    key: '20',
    about: 'The same growth under meaning, by the degree of its tree.',
    needs: ['growth-degree'],
    blocks: plots({ choice: { from: ['growth-degree'] }, ...byGrowth, ...by('degree') }),
  },
  {
    key: '21',
    about:
      'Streams are added to the largest network. First its state as it fills with no reestablishment; then, with each threshold as a trigger, the mean over all doublings.',
    needs: ['threshold'],
    alsoShows: ['density-triggers'],
    blocks: plots(
      {
        choice: { from: ['threshold'] },
        xTitle: 'keywords per code, fullest attribute',
        places: byDensityReached,
        ...by('scheme'),
        measures: [entries, traffic, misled],
      },
      {
        choice: { from: ['density-triggers'] },
        lead: 'Triggered',
        xTitle: 'threshold, keywords per code',
        places: (run) => [[run.triggers.density ?? 0, endOf(run)]],
        ...by('scheme'),
        measures: UNDER_TRIGGERS,
      },
    ),
  },
  {
    key: '22',
    about:
      'Five years of growth at 11%, reestablished once a period. Each figure is a mean over the times at which queries were asked.',
    needs: ['periods'],
    blocks: plots({
      choice: { from: ['periods'] },
      xTitle: 'period, years',
      places: (run) => [[periodOf(run), endOf(run)]],
      ...by('scheme'),
      measures: UNDER_TRIGGERS,
    }),
  },
  {
    key: '23',
    about: 'The cost of a reestablishment under hash. A message carries a whole cover, so its entries are counted too.',
    needs: ['reestablishment'],
    blocks: plots({ choice: { from: ['reestablishment'] }, ...bySize, measures: Object.values(PER_STREAM) }),
  },
];

const SIZES: readonly ExperimentName[] = ['policies', 'region', 'per-stream'];

export const FIGURES: readonly Figure[] = [
  ...NUMBERED.map((figure): Figure => ({ ...figure, title: `Figure ${figure.key}` })),
  {
    key: 'table1',
    title: 'Table 1',
    about: 'The mean table on the largest network, in packed kB.',
    needs: SIZES,
    blocks: (findings): Block[] => {
      const samples = ['random', 'region'].flatMap((placement) =>
        ['per-stream', 'none', 'alphabetical', 'hash', 'meaning'].map((scheme): Sample => {
          return {
            series: placement,
            x: scheme,
            values: findings.bySeed({ from: SIZES, scheme, placement }, bytes).filter(Number.isFinite),
          };
        }),
      );
      return [
        { table: sizesTable(findings) },
        { charts: [intervalChart(samples, { ...bytes, name: 'table-1', xTitle: 'scheme', seriesTitle: 'placement' })] },
      ];
    },
  },
  {
    key: 'words',
    title: 'With and without codes',
    about:
      'Spelling and meaning can do little for keywords that are codes, so here the largest network runs with and without such columns.',
    needs: ['policies', 'region', 'words'],
    blocks: (findings): Block[] => [{ table: codeColumnsTable(findings) }],
  },
  {
    key: 'routes',
    title: 'The printed rule',
    about: 'The advertisement rule of §3.3 (paper), beside the spanning tree that every other figure uses (tree).',
    needs: ['routes'],
    alsoShows: ['summaries'],
    blocks: (findings, title): Block[] => [
      { table: routesTable(findings) },
      {
        charts: chartsOf(findings, title, {
          choice: { from: ['routes'] },
          ...bySize,
          series: (run) => `${run.scheme}, ${run.routes}`,
          measures: [recall, entries, traffic],
        }),
      },
    ],
  },
];

/** Where a figure's new streams came from. */
export function suppliesOf({ needs }: Figure, { record }: Findings): string[] {
  return needs.flatMap((name): string[] => {
    const experiment: Experiment | undefined = EXPERIMENTS[name](record.scale);
    return experiment?.supply ? [experiment.supply] : [];
  });
}
