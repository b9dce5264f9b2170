// The paper's numeric claims, in our words, and how each is measured. Unless it says so, a claim is of the largest network.
import { intervalText } from '../../metrics/interval.js';
import { MEASURES, type Measure } from '../../metrics/report/measures.js';
import type { StepResult } from '../../metrics/result.js';
import * as causes from './causes.js';
import { standard } from './causes.js';
import { type ExperimentName, PERIOD_YEARS, POLICIES } from './experiments.js';
import { askedSteps, PER_STREAM } from './figures.js';
import { type Choice, endOf, type Findings, type PaperRun } from './findings.js';
import { PRINTED_SIZES } from './tables.js';
import { bandOf, type Claim } from './verdicts.js';

type Measured = Claim['measure'];
type Stated = Omit<Claim, 'where'>;

const { entries, bytes, traffic, latency, misled } = MEASURES;
const DHTS = ['pskey', 'mkey'];

const value =
  (choice: Choice, measure: Pick<Measure, 'of'>): Measured =>
  (findings) =>
    findings.bySeed(choice, measure);
const ratio =
  (above: Choice, below: Choice, measure: Measure): Measured =>
  (findings) =>
    findings.ratios(above, below, measure);

/** Entries, weighted by the messages that it takes to send one that is of use. */
function costOf({ table, queries }: StepResult): number {
  return table.entries.mean / (1 - (queries?.misled ?? 0));
}

/** A claim that some setting is best. For each seed, ours is the one whose step costs least. */
function best(
  what: string,
  paper: Claim['paper'],
  choice: Choice,
  settings: (run: PaperRun) => [number, StepResult][],
  cost = costOf,
): Stated {
  const ranked = (findings: Findings, seed: number): [setting: number, cost: number][] =>
    (findings.has(choice.from) ? findings.runs({ ...choice, nodes: findings.largest }) : [])
      .filter((run): boolean => run.seed === seed)
      .flatMap(settings)
      .map(([tried, step]): [number, number] => [tried, cost(step)])
      .sort(([, one], [, other]): number => one - other);
  const [least, most] = bandOf(paper);
  const excess = (all: [number, number][]): number =>
    100 * ((all.find(([tried]): boolean => tried >= least && tried <= most)?.[1] ?? Number.NaN) / all[0]?.[1] - 1);
  return {
    what,
    paper,
    measure: (findings) => findings.eachSeed((seed): number => ranked(findings, seed)[0]?.[0] ?? Number.NaN),
    remark: (findings) => {
      const more = intervalText(findings.eachSeed((seed): number => excess(ranked(findings, seed))));
      return more !== '' && `The paper's choice costs ${more}% more.`;
    },
  };
}

const setting =
  (key: 'coverage' | 'degree' | 'density') =>
  (run: PaperRun): [number, StepResult][] => [[run[key], endOf(run)]];

function increase(measure: Measure, scheme: string, placement: string, paper: Claim['paper']): Stated {
  const ratios = ratio(standard(scheme, placement), standard('none', placement), measure);
  return {
    what: `${scheme}, ${placement}: ${measure === traffic ? 'traffic' : 'latency'} above none, %`,
    paper,
    measure: (findings) => ratios(findings).map((one): number => 100 * (one - 1)),
    cause: causes.exactSummaries(scheme, placement),
  };
}

function compression(scheme: string, placement: string, paper: number): Stated {
  return {
    what: `${scheme}, ${placement}: times fewer entries than none`,
    paper,
    measure: ratio(standard('none', placement), standard(scheme, placement), entries),
    cause: causes.masterFloor(scheme, placement),
  };
}

function against(scheme: string, measure: Measure, paper: Claim['paper']): Stated {
  return {
    what: `${scheme}: times the ${measure === traffic ? 'traffic' : 'latency'} of hash`,
    paper,
    measure: ratio(standard(scheme), standard('hash'), measure),
    cause: scheme === 'gsd' ? causes.lostMatches : undefined,
    remark: scheme !== 'gsd' && measure === traffic ? causes.medianQuery(scheme) : undefined,
  };
}

function size(scheme: string, placement: string, paper: number): Stated {
  const special: Record<string, Claim['cause']> = {
    alphabetical: causes.noMasterTable,
    'per-stream': causes.repeatedDescriptors,
  };
  return {
    what: `${scheme}, ${placement}: mean table, kB`,
    paper,
    measure: value(standard(scheme, placement), bytes),
    cause: special[scheme] ?? causes.masterFloor(scheme, placement),
  };
}

function bytesSaved(paper: Claim['paper']): Stated {
  const measure = ratio(standard('none'), standard('hash'), bytes);
  return { what: 'hash: times fewer bytes than none', paper, measure, cause: causes.masterFloor('hash', 'random') };
}

function estimator(tree: 'hash' | 'alphabetical', error: 'absolute' | 'percent', paper: number): Stated {
  return {
    what: `${tree}: mean ${error === 'absolute' ? 'error of estimated siblings' : 'error of estimated siblings, %'}`,
    paper,
    measure: ({ record }) => record.estimators.map((errors): number => errors[tree][error]),
    cause: tree === 'alphabetical' ? causes.characterTrie(error) : undefined,
  };
}

const ESTIMATED: Choice = { from: ['siblings'], scheme: 'hash' };
const beside = (experiment: ExperimentName, scheme: string): Choice => ({ from: ['policies', experiment], scheme });

function costGrowth(measure: Measure): Measured {
  return (findings: Findings) => {
    const { sizes } = findings.record.scale;
    const at = (nodes: number): Choice => ({ from: ['reestablishment'], nodes });
    return findings.ratios(at(sizes[Math.max(1, sizes.length - 2)]), at(sizes[0]), measure);
  };
}

const BY_PLACE: Record<string, Stated[]> = {
  Abstract: [
    bytesSaved([20, 30]),
    increase(latency, 'hash', 'random', [2, 5]),
    ...DHTS.flatMap((scheme) => [against(scheme, latency, [2, 6]), against(scheme, traffic, [2, 6])]),
  ],
  '§5.2': [
    estimator('hash', 'absolute', 0.27),
    estimator('hash', 'percent', 9.65),
    estimator('alphabetical', 'absolute', 0.22),
    estimator('alphabetical', 'percent', 5.79),
  ],
  '§8.1': [
    ...POLICIES.map((scheme) =>
      best(`${scheme}: best coverage`, 0.75, beside('coverage', scheme), setting('coverage')),
    ),
    {
      ...best('meaning: degree with the fewest entries', 4, beside('degree', 'meaning'), setting('degree'), entries.of),
      cause: causes.masterOfDegree,
    },
  ],
  '§8.2': [
    {
      what: 'none: times fewer entries than per-stream',
      paper: [3, 4],
      measure: ratio(standard('per-stream'), standard('none'), entries),
      cause: causes.repeatedDescriptors,
    },
    { what: 'per-stream: misled, %', paper: 0, measure: value(standard('per-stream'), misled) },
    ...['none', ...POLICIES].map((scheme) => ({
      what: `${scheme}: misled, %`,
      paper: 2,
      measure: value(standard(scheme), misled),
      cause: causes.differentStreams(scheme),
    })),
    {
      what: 'hash: misled by summaries at coverage 1, %',
      paper: 0,
      measure: value(standard('hash'), causes.misledBy('wideSummary')),
    },
    {
      what: 'hash: more misled with estimated siblings, points',
      paper: 0.3,
      measure: (findings) =>
        findings.bySeed(ESTIMATED, misled).map((one, index) => one - findings.bySeed(standard('hash'), misled)[index]),
    },
    {
      ...compression('hash', 'random', 13.5),
      what: 'hash, estimated siblings: times fewer entries than none',
      measure: ratio(standard('none'), ESTIMATED, entries),
    },
    best('hash: best density', [0.25, 1], beside('density', 'hash'), setting('density')),
  ],
  '§8.3': [
    compression('meaning', 'random', 11.1),
    compression('hash', 'random', 12.9),
    compression('meaning', 'region', 33.3),
    compression('hash', 'region', 12.1),
    increase(traffic, 'meaning', 'region', 7),
    increase(traffic, 'meaning', 'random', 10),
    increase(traffic, 'hash', 'random', 12),
    increase(traffic, 'alphabetical', 'random', 15),
    increase(latency, 'meaning', 'random', 10),
    increase(latency, 'hash', 'random', 10),
    increase(latency, 'alphabetical', 'random', 30),
    // The text gives these sizes, about an eighth above its own Table 1.
    size('per-stream', 'region', 4121),
    size('none', 'region', 1249),
    size('alphabetical', 'region', 897),
    size('hash', 'region', 50),
    size('hash', 'random', 51),
    size('meaning', 'region', 45),
  ],
  'Table 1': Object.entries(PRINTED_SIZES).flatMap(([scheme, sizes]) =>
    Object.entries(sizes).map(([placement, kB]) => size(scheme, placement, kB)),
  ),
  '§8.4': [
    bytesSaved(23.5),
    ...DHTS.flatMap((scheme) => [against(scheme, latency, [2, 4]), against(scheme, traffic, [50, 100])]),
    against('gsd', latency, 2),
    against('gsd', traffic, 20),
  ],
  '§9.1': [
    best('hash: best density for doubling', 0.25, { from: ['growth-density'] }, setting('density')),
    {
      ...best('meaning: best degree for doubling', [4, 8], { from: ['growth-degree'] }, setting('degree')),
      cause: causes.masterOfDegree,
    },
  ],
  '§9.2': [
    best('hash: best density to reestablish at, if that were free', [0.25, 0.5], { from: ['threshold'] }, (run) =>
      askedSteps(run).map((step) => [step.pressure.density, step]),
    ),
    best('hash: best period in years, if reestablishing were free', [1, 2], { from: ['periods'] }, (run) => [
      [PERIOD_YEARS[run.point], endOf(run)],
    ]),
  ],
  '§9.3': Object.entries(PER_STREAM).map(([unit, measure]) => ({
    what: `Reestablishing: ${unit} per stream on the middle network ÷ the smallest`,
    paper: { above: 1.25 },
    measure: costGrowth(measure),
  })),
};

export const CLAIMS: readonly Claim[] = Object.entries(BY_PLACE).flatMap(([where, claims]) =>
  claims.map((claim): Claim => ({ where, ...claim })),
);
