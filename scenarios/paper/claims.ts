// The paper's numeric claims, in our words, and how each is measured. Unless it says so, a claim is of the largest network.

import type { Plotted } from '../../metrics/results/measures.js';
import type { StepResult } from '../../metrics/results/result.js';
import { intervalText } from '../../metrics/support/interval.js';
import * as causes from './causes.js';
import { ifOursIs, standard } from './causes.js';
import { type ExperimentName, POLICIES } from './experiments.js';
import { askedSteps, PER_STREAM, periodOf } from './figures.js';
import { type Choice, endOf, type Findings, type PaperRun } from './findings.js';
import { overTime, PLOTTED } from './measures.js';
import { PRINTED_SIZES } from './tables.js';
import { bandOf, type Cause, type Claim } from './verdicts.js';

type Measured = Claim['measure'];
type Stated = Omit<Claim, 'where'>;

const { entries, bytes, traffic, latency, misled } = PLOTTED;
const DHTS = ['pskey', 'mkey'];
const TIE_PERCENT = 1;

const value =
  (choice: Choice, measure: Pick<Plotted, 'of'>): Measured =>
  (findings) =>
    findings.bySeed(choice, measure);
const ratio =
  (above: Choice, below: Choice, measure: Plotted): Measured =>
  (findings) =>
    findings.ratios(above, below, measure);

/** Entries, weighted by the messages that it takes to send one that is of use. */
function costOf(step: StepResult): number {
  return overTime({ ...entries, of: ({ table, queries }) => table.entries.mean / (1 - (queries?.misled ?? 0)) }).of(
    step,
  ) as number;
}

/** A claim that some setting is best. For each seed, ours is the one whose step costs least. */
function best(
  what: string,
  paper: Claim['paper'],
  choice: Choice,
  settings: (run: PaperRun) => [number, StepResult][],
  cost = costOf,
): Stated {
  const [least, most] = bandOf(paper);
  const isPapers = ([tried]: [number, number]): boolean => tried >= least && tried <= most;
  const ranked = (findings: Findings, seed: number): [setting: number, cost: number][] =>
    (findings.hasWhole(choice.from) ? findings.runs({ ...choice, nodes: findings.largest }) : [])
      .filter((run): boolean => run.seed === seed)
      .flatMap(settings)
      .map(([tried, step]): [number, number] => [tried, cost(step)])
      .sort((one, other): number => one[1] - other[1] || Number(isPapers(other)) - Number(isPapers(one)));
  const excess = (all: [number, number][]): number => 100 * ((all.find(isPapers)?.[1] ?? Number.NaN) / all[0]?.[1] - 1);
  return {
    what,
    paper,
    measure: (findings) => findings.eachSeed((seed): number => ranked(findings, seed)[0]?.[0] ?? Number.NaN),
    causes: [
      (findings) =>
        findings.eachSeed((seed): number => excess(ranked(findings, seed))).every((more) => more < TIE_PERCENT) &&
        `A tie: under every seed the two cost within ${TIE_PERCENT}% of each other.`,
    ],
    remark: (findings) => {
      const more = intervalText(findings.eachSeed((seed): number => excess(ranked(findings, seed))));
      return more !== '' && `The paper's choice costs ${more}% more.`;
    },
  };
}

const setting =
  (key: 'coverage' | 'degree' | 'density') =>
  (run: PaperRun): [number, StepResult][] => [[run[key], endOf(run)]];

function increase(measure: Plotted, scheme: string, placement: string, paper: Claim['paper']): Stated {
  const ratios = ratio(standard(scheme, placement), standard('none', placement), measure);
  return {
    what: `${scheme}, ${placement}: ${measure === traffic ? 'traffic' : 'latency'} above none, %`,
    paper,
    measure: (findings) => ratios(findings).map((one): number => 100 * (one - 1)),
    causes: [ifOursIs('lower', causes.exactSummaries(scheme, placement))],
  };
}

function compression(scheme: string, placement: string, paper: number): Stated {
  return {
    what: `${scheme}, ${placement}: times fewer entries than none`,
    paper,
    measure: ratio(standard('none', placement), standard(scheme, placement), entries),
    causes: [ifOursIs('lower', causes.masterFloor(scheme, placement)), causes.spreadOfKeywords],
  };
}

function against(scheme: string, measure: Plotted, paper: Claim['paper']): Stated {
  return {
    what: `${scheme}: times the ${measure === traffic ? 'traffic' : 'latency'} of hash`,
    paper,
    measure: ratio(standard(scheme), standard('hash'), measure),
    causes: measure === traffic ? [causes.relearning, ...causes.mkeyParameters, causes.otherStreams] : [],
    remark: measure === traffic ? causes.medianQuery(scheme) : undefined,
  };
}

function size(scheme: string, placement: string, paper: number): Stated {
  const own: Record<string, Cause> = {
    alphabetical: causes.advertisementRule,
    'per-stream': causes.entriesOfAllStreams,
  };
  return {
    what: `${scheme}, ${placement}: mean table, kB`,
    paper,
    measure: value(standard(scheme, placement), bytes),
    causes: own[scheme]
      ? [own[scheme]]
      : [ifOursIs('higher', causes.masterFloor(scheme, placement)), causes.spreadOfKeywords],
  };
}

function bytesSaved(paper: Claim['paper']): Stated {
  const measure = ratio(standard('none'), standard('hash'), bytes);
  return {
    what: 'hash: times fewer bytes than none',
    paper,
    measure,
    causes: [ifOursIs('lower', causes.masterFloor('hash', 'random')), causes.spreadOfKeywords],
  };
}

function estimator(tree: 'hash' | 'alphabetical', error: 'absolute' | 'percent', paper: number): Stated {
  return {
    what: `${tree}: mean ${error === 'absolute' ? 'error of estimated siblings' : 'error of estimated siblings, %'}`,
    paper,
    measure: ({ record }) => record.estimators.map((errors): number => errors[tree]?.[error] ?? Number.NaN),
    causes: [tree === 'alphabetical' ? causes.characterTrie : causes.depthOfTree],
  };
}

const ESTIMATED: Choice = { from: ['siblings'], scheme: 'hash' };
const beside = (experiment: ExperimentName, scheme: string): Choice => ({ from: ['policies', experiment], scheme });

/** A figure on the network of one place among the sizes, over that on another. */
function acrossSizes(from: number, to: number, at: (findings: Findings, nodes: number) => number[]): Measured {
  return (findings) => {
    const { sizes } = findings.record.scale;
    const [small, large] = [sizes.at(from) ?? 0, sizes.at(to) ?? 0];
    const divisors = at(findings, small);
    return at(findings, large).map((one, index): number => (large > small ? one / divisors[index] : Number.NaN));
  };
}

const RISES: Claim['paper'] = { words: 'rises', band: [1, Number.POSITIVE_INFINITY] };
const NO_PRICE = 'The paper puts no price on a reestablishment, and ours leaves it out.';

function costGrowth(unit: string, measure: Plotted): Stated[] {
  const at = (findings: Findings, nodes: number): number[] =>
    findings.bySeed({ from: ['reestablishment'], nodes }, measure);
  const what = `Reestablishing, ${unit} per stream:`;
  return [
    {
      what: `${what} second largest network ÷ smallest`,
      paper: { words: 'rises much', band: [1.25, Number.POSITIVE_INFINITY] },
      measure: acrossSizes(0, -2, at),
      causes: [unit === 'messages' ? causes.wholeCovers : causes.coversLikeTables],
    },
    {
      what: `${what} largest network ÷ second largest`,
      paper: { words: 'rises a little', band: [1, 1.25] },
      measure: acrossSizes(-2, -1, at),
    },
  ];
}

/** The share misled at the last step, over that at the last one no denser than 1/2. */
function misledPastHalf(findings: Findings): number[] {
  return findings.runs({ from: ['threshold'], scheme: 'hash' }).map((run): number => {
    const steps = askedSteps(run);
    const [half, last] = [steps.findLast(({ pressure }) => pressure.density <= 0.5), steps[steps.length - 1]];
    return half && half !== last ? (misled.of(last) ?? 0) / (misled.of(half) ?? 0) : Number.NaN;
  });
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
      ...best(
        'meaning: degree with the fewest entries',
        4,
        beside('degree', 'meaning'),
        setting('degree'),
        (step): number => step.table.entries.mean,
      ),
      causes: [causes.masterOfDegree],
    },
  ],
  '§8.2': [
    {
      what: 'none: times fewer entries than per-stream',
      paper: [3, 4],
      measure: ratio(standard('per-stream'), standard('none'), entries),
      causes: [causes.repeatedDescriptors],
    },
    {
      what: 'none against per-stream: largest network ÷ smallest',
      paper: RISES,
      measure: acrossSizes(0, -1, (findings, nodes) =>
        findings.ratios({ ...standard('per-stream'), nodes }, { ...standard('none'), nodes }, entries),
      ),
    },
    {
      what: 'none: misled, largest network ÷ smallest',
      paper: { words: 'stable', band: [0.75, 1.25] },
      measure: acrossSizes(0, -1, (findings, nodes) => findings.bySeed({ ...standard('none'), nodes }, misled)),
    },
    { what: 'per-stream: misled, %', paper: 0, measure: value(standard('per-stream'), misled) },
    ...['none', ...POLICIES].map((scheme) => ({
      what: `${scheme}: misled, %`,
      paper: 2,
      measure: value(standard(scheme), misled),
      causes: [ifOursIs('higher', causes.differentStreams(scheme))],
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
      causes: [ifOursIs('lower', causes.highEstimates)],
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
    best('meaning: best degree for doubling', [4, 8], { from: ['growth-degree'] }, setting('degree')),
  ],
  '§9.2': [
    {
      ...best('hash: best density to reestablish at', [0.25, 0.5], { from: ['threshold'], scheme: 'hash' }, (run) =>
        askedSteps(run).map((step) => [step.pressure.density, step]),
      ),
      undecidable: NO_PRICE,
      remark: undefined,
    },
    { what: 'hash: misled past a density of 1/2 ÷ just before', paper: RISES, measure: misledPastHalf },
    {
      ...best('hash: best period, years', [1, 2], { from: ['periods'], scheme: 'hash' }, (run) => [
        [periodOf(run), endOf(run)],
      ]),
      undecidable: NO_PRICE,
    },
  ],
  '§9.3': Object.entries(PER_STREAM).flatMap(([unit, measure]) => costGrowth(unit, measure)),
};

export const CLAIMS: readonly Claim[] = Object.entries(BY_PLACE).flatMap(([where, claims]) =>
  claims.map((claim): Claim => ({ where, ...claim })),
);
