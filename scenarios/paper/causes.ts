// Why our figures are what they are. Each checks that the results show it, and takes its numbers from them.

import type { Plotted } from '../../metrics/results/measures.js';
import { intervalOf } from '../../metrics/support/interval.js';
import { figure, number } from '../../metrics/support/text.js';
import type { Choice, Findings } from './findings.js';
import { PLOTTED } from './measures.js';
import { distanceOf } from './readings/outcomes.js';
import { READINGS, type Reading, remeasure } from './readings/readings.js';
import { bandOf, type Cause } from './verdicts.js';

/** The share of a figure that something must account for, to be named as its cause. */
const MOST = 0.8;
const { entries, bytes, misled } = PLOTTED;

/** The run of a scheme with the paper's own settings. */
export function standard(scheme: string, placement = 'random'): Choice {
  return { from: ['policies', 'region', 'per-stream', 'baselines'], scheme, placement };
}

function meanOf(findings: Findings, choice: Choice, measure: Pick<Plotted, 'of'>): number {
  return intervalOf(findings.bySeed(choice, measure).filter(Number.isFinite)).mean;
}

export function misledBy(cause: 'differentStreams' | 'wideSummary' | 'collision'): Pick<Plotted, 'of'> {
  return { of: ({ queries }) => queries?.misledBy && 100 * queries.misledBy[cause] };
}

/** A cause that accounts only for a figure on one side of the paper's. */
export function ifOursIs(side: 'higher' | 'lower', cause: Cause): Cause {
  return (findings, claim) => {
    const isHigher = intervalOf(claim.measure(findings).filter(Number.isFinite)).mean > bandOf(claim.paper)[1];
    return isHigher === (side === 'higher') && cause(findings, claim);
  };
}

/** One thing is changed, and the difference goes. */
function goneUnder(reading: Reading, what: string): Cause {
  return (findings, { measure, paper }) => {
    const other = remeasure(measure, reading, findings);
    if (!other || distanceOf(paper, other.values) > 0) return false;
    const recall = other.recall !== undefined && other.recall < 1 ? `, at recall ${figure(other.recall)}` : '';
    return `${what}: with ${reading.title} it is ${figure(intervalOf(other.values).mean)}${recall}.`;
  };
}

export const spreadOfKeywords = goneUnder(READINGS.even, 'How keywords are spread, which the paper does not give');
export const otherStreams = goneUnder(READINGS.synthetic, "The streams, since the paper's are not available");
export const mkeyParameters = [READINGS.mkeySegments, READINGS.mkeyHashes, READINGS.mkeyClusters].map((reading) =>
  goneUnder(reading, 'Parameters that the paper does not give'),
);
export const relearning = goneUnder(READINGS.relearning, 'What counts as traffic');
export const advertisementRule = goneUnder(READINGS.printed, 'The way that advertisements travel');
export const depthOfTree = goneUnder(READINGS.sparse, 'The depth of the tree, which §5.2 does not give');
export const characterTrie = goneUnder(READINGS.characters, 'The formula is for another shape of tree');
export const wholeCovers = goneUnder(READINGS.byStream, 'Ours sends a whole cover in one message');

export function masterFloor(scheme: string, placement: string): Cause {
  return (findings) => {
    const without = meanOf(findings, { from: ['no-masters'], scheme, placement }, entries);
    const share = 1 - without / meanOf(findings, standard(scheme, placement), entries);
    return share > MOST && `Master tables set ours: without them a table has ${figure(100 * share)}% fewer entries.`;
  };
}

/** Only if the degree that wins with them loses to the paper's without them. */
export const masterOfDegree: Cause = (findings) => {
  const table = (from: Choice['from'], degree: number): number =>
    meanOf(findings, { from, degree, scheme: 'meaning' }, entries);
  const [winner] = [2, 8, 16].sort((one, other): number => table(['degree'], one) - table(['degree'], other));
  const loses = table(['degree-no-masters'], winner) > table(['degree-no-masters'], 4);
  return loses && `Master tables, whose size varies with the degree: without them, 4 has fewer entries than ${winner}.`;
};

export function exactSummaries(scheme: string, placement: string): Cause {
  return (findings) => {
    const [wide, collision] = (['wideSummary', 'collision'] as const).map((cause) =>
      meanOf(findings, standard(scheme, placement), misledBy(cause)),
    );
    const collisions = collision > 0 ? `, and collisions ${figure(collision)}%` : '';
    return wide === 0 && `At coverage 1 a summary is exact: summaries mislead no message${collisions}.`;
  };
}

export function differentStreams(scheme: string): Cause {
  return (findings) => {
    const share =
      meanOf(findings, standard(scheme), misledBy('differentStreams')) / meanOf(findings, standard(scheme), misled);
    return (
      share > MOST && `${figure(100 * share)}% of ours go where the keywords are all there, but in different streams.`
    );
  };
}

export const repeatedDescriptors: Cause = (findings) => {
  const distinct = meanOf(findings, standard('none'), { of: (step) => step.descriptors });
  const streamsEach = meanOf(findings, standard('per-stream'), entries) / distinct;
  return (
    meanOf(findings, standard('none'), entries) > MOST * distinct &&
    `Every node lists nearly every descriptor, so this is the streams per descriptor: ${figure(streamsEach)}. ` +
      "The paper's own counts, 879,000 and 55,000, give 16."
  );
};

/** Every node lists every stream, in entries about as large as those of `none`, whose size does hold. */
export const entriesOfAllStreams: Cause = (findings) => {
  const perEntry = (scheme: string): number =>
    (1000 * meanOf(findings, standard(scheme), bytes)) / meanOf(findings, standard(scheme), entries);
  return (
    perEntry('per-stream') < perEntry('none') / MOST &&
    `The paper's size does not fit its own counts. Ours has ${number(meanOf(findings, standard('per-stream'), entries))} ` +
      `entries of ${figure(perEntry('per-stream'))} bytes; its 879,000, at the 19.7 bytes of its own CAC entries, take 17,300 kB.`
  );
};

/** A tree link carries one cover each way, so the entries for each stream grow as a table does. */
export const coversLikeTables: Cause = (findings, { measure }) => {
  const { sizes } = findings.record.scale;
  const table = (nodes = 0): number => meanOf(findings, { from: ['reestablishment'], nodes }, entries);
  const growth = table(sizes.at(-2)) / table(sizes[0]);
  return (
    Math.abs(intervalOf(measure(findings)).mean / growth - 1) < 0.05 &&
    `Each link carries a table's worth of entries, and the mean table grows only ${figure(growth)} times.`
  );
};

export function medianQuery(scheme: string): (findings: Findings) => string | false {
  return (findings) => {
    const ratio = intervalOf(findings.ratios(standard(scheme), standard('hash'), PLOTTED.medianTraffic)).mean;
    return ratio > 0 && `Ours for the median query is ${figure(ratio)}.`;
  };
}

export const highEstimates: Cause = (findings) => {
  const estimated = meanOf(findings, { from: ['siblings'], scheme: 'hash' }, entries);
  const ratio = estimated / meanOf(findings, standard('hash'), entries);
  return (
    ratio > 1 / MOST &&
    `An estimate above the true count blocks a summary: tables are ${figure(ratio)} times those of exact counts.`
  );
};
