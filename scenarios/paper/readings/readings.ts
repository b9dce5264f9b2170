// Other ways to read the paper. Each measures the claims again, with its runs in place of the usual ones.
import type { StepResult } from '../../../metrics/results/result.js';
import { intervalOf } from '../../../metrics/support/interval.js';
import type { EstimatorErrors } from '../estimators.js';
import type { ExperimentName } from '../experiments.js';
import { type Choice, endOf, Findings, type PaperRun } from '../findings.js';

export interface Reading {
  title: string;
  from: ExperimentName[];
  /** Which of the usual runs it would change. By default all, so that none is mixed with its own. */
  changes?(run: PaperRun): boolean;
  /** A step of its runs, counted another way. */
  recount?(step: StepResult): StepResult;
  estimators?(errors: EstimatorErrors): Partial<EstimatorErrors>;
}

/** The experiments that readings are held against. */
export const USUAL: ExperimentName[] = ['policies', 'region', 'per-stream', 'baselines', 'siblings', 'reestablishment'];

const under = (scheme: string) => (run: PaperRun) => run.scheme === scheme;

/** All that `gsd` sends in a step of queries, beside their traffic, is to relearn entries. */
function withRelearning(step: StepResult): StepResult {
  const { queries, cost } = step;
  if (!queries) return step;
  const mean = queries.traffic.mean + cost.advertMessages / queries.count;
  return { ...step, queries: { ...queries, traffic: { ...queries.traffic, mean } } };
}

export const READINGS = {
  printed: {
    title: 'the printed rule',
    from: ['routes', 'printed'],
    changes: ({ scheme }) => scheme !== 'pskey' && scheme !== 'mkey',
  },
  hashSpace: {
    title: 'the printed hash space',
    from: ['hash-space'],
    changes: ({ siblings }) => siblings === 'estimate',
    estimators: ({ printedSpace }) => ({ hash: printedSpace }),
  },
  sparse: { title: 'a hash space 1/16 full', from: [], estimators: ({ sparse }) => ({ hash: sparse }) },
  characters: {
    title: 'a trie of characters',
    from: ['characters'],
    changes: under('alphabetical'),
    estimators: ({ character }) => ({ alphabetical: character }),
  },
  estimatedCharacters: {
    title: 'a trie of characters, with estimates',
    from: ['estimated-characters'],
    changes: under('alphabetical'),
  },
  byStream: { title: 'a count made stream by stream', from: ['by-stream'] },
  replicas: { title: 'two replicas', from: ['replicas'] },
  treeNetwork: { title: 'a tree-shaped network', from: ['tree-network'] },
  synthetic: { title: 'the synthetic catalogue', from: ['synthetic'] },
  even: { title: 'an even catalogue', from: ['even'] },
  relearning: {
    title: 'the messages that relearn entries counted',
    from: ['baselines'],
    changes: under('gsd'),
    recount: withRelearning,
  },
  mkeySegments: { title: 'mkey segments of 4 bits', from: ['mkey-segments'], changes: under('mkey') },
  mkeyHashes: { title: '1 bit a descriptor in mkey', from: ['mkey-hashes'], changes: under('mkey') },
  mkeyClusters: { title: 'mkey clusters of 1,024', from: ['mkey-clusters'], changes: under('mkey') },
} satisfies Record<string, Reading>;

/** The experiment whose run this one takes the place of. */
function roleOf({ experiment, scheme, siblings }: PaperRun): ExperimentName {
  if (experiment === 'by-stream') return 'reestablishment';
  return scheme === 'hash' && siblings === 'estimate' ? 'siblings' : 'policies';
}

/** The findings as they would be under a reading. It notes which runs are asked for. */
class ReadFindings extends Findings {
  readonly asked = new Set<PaperRun>();

  override runs(choice: Choice): PaperRun[] {
    const runs = super.runs(choice);
    for (const run of runs) this.asked.add(run);
    return runs;
  }
}

export interface Remeasured {
  reading: Reading;
  /** By seed. */
  values: number[];
  /** The lowest of the schemes that were compared, where they asked queries. */
  recall: number | undefined;
}

/** A figure under a reading, unless the reading has no bearing on it. */
export function remeasure(
  measure: (findings: Findings) => number[],
  reading: Reading,
  findings: Findings,
): Remeasured | undefined {
  const { changes = (): boolean => true, recount, estimators } = reading;
  // The estimators are tried on WordNet, so they can be read without any run.
  const from = findings.hasWhole(reading.from) ? reading.from : [];
  if (from.length === 0 && !estimators) return undefined;
  const own = findings
    .runs({ from })
    .filter(({ experiment, routes }): boolean => experiment !== 'routes' || routes === 'paper')
    .filter(changes)
    .map((run): PaperRun => ({ ...run, experiment: roleOf(run), steps: recount ? run.steps.map(recount) : run.steps }));
  const kept = findings.runs({ from: USUAL }).filter((run): boolean => !changes(run));
  const errors = findings.record.estimators.map((one) => ({ ...one, ...estimators?.(one) }));
  const read = new ReadFindings({ ...findings.record, experiments: USUAL, estimators: errors }, [...own, ...kept]);
  const values = measure(read).filter(Number.isFinite);
  const used = own.filter((run): boolean => read.asked.has(run));
  if (values.length === 0 || (values.join() === measure(findings).join() && used.length === 0)) return undefined;
  const recalls = [...new Set(used.map(({ scheme }): string => scheme))].flatMap((scheme): number[] => {
    const each = used.filter(under(scheme)).flatMap((run) => endOf(run).queries?.recall ?? []);
    return each.length > 0 ? [intervalOf(each).mean] : [];
  });
  return { reading, values, recall: recalls.length > 0 ? Math.min(...recalls) : undefined };
}
