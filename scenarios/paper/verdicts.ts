import { intervalOf, intervalText } from '../../metrics/interval.js';
import type { Table } from '../../metrics/report/page.js';
import { figure } from '../../metrics/text.js';
import type { Findings } from './findings.js';

export const TOLERANCE = 0.25;

export const RULE =
  `The paper's figure or range is widened by ${100 * TOLERANCE}% each way. A claim holds if our 95% interval lies inside that, ` +
  'differs if it lies outside, and is otherwise unclear. Where the paper names a best trade-off, ours is the setting ' +
  'with the least cost: mean entries ÷ the share of messages that are not misled.';

export interface Claim {
  where: string;
  what: string;
  /** A figure, a range, or a bound that has no tolerance. */
  paper: number | [low: number, high: number] | { above: number };
  /** By seed. NaN where a run is missing. */
  measure(findings: Findings): number[];
  /** Why ours is what it is. It gives nothing unless these results show that. */
  cause?(findings: Findings): string | false;
  /** What a reader should know, short of a cause. */
  remark?(findings: Findings): string | false;
}

export type Outcome = 'holds' | 'unclear' | 'differs';

export interface Verdict extends Pick<Claim, 'where' | 'what' | 'paper'> {
  values: number[];
  outcome: Outcome;
  cause: string;
}

export function bandOf(paper: Claim['paper']): [least: number, most: number] {
  if (typeof paper === 'object' && 'above' in paper) return [paper.above, Number.POSITIVE_INFINITY];
  const [least, most] = typeof paper === 'number' ? [paper, paper] : paper;
  return [(1 - TOLERANCE) * least, (1 + TOLERANCE) * most];
}

export function outcomeOf(paper: Claim['paper'], values: readonly number[]): Outcome {
  const { mean, low = mean, high = mean } = intervalOf(values);
  const [least, most] = bandOf(paper);
  if (low >= least && high <= most) return 'holds';
  return high < least || low > most ? 'differs' : 'unclear';
}

/** A claim whose experiments have not been run gets none. */
export function verdictsOn(claims: readonly Claim[], findings: Findings): Verdict[] {
  return claims.flatMap(({ where, what, paper, measure, cause, remark }): Verdict[] => {
    const values = measure(findings).filter(Number.isFinite);
    if (values.length === 0) return [];
    const outcome = outcomeOf(paper, values);
    const why = outcome === 'differs' ? cause?.(findings) || 'Unknown.' : '';
    return [
      {
        where,
        what,
        paper,
        values,
        outcome,
        cause: `${why} ${(outcome !== 'holds' && remark?.(findings)) || ''}`.trim(),
      },
    ];
  });
}

function paperText(paper: Claim['paper']): string {
  if (typeof paper === 'number') return figure(paper);
  return 'above' in paper ? `above ${figure(paper.above)}` : paper.map(figure).join(' to ');
}

export function verdictTable(verdicts: readonly Verdict[]): Table {
  return {
    head: ['Where', 'Claim', 'The paper', 'Ours', 'Verdict', 'Cause'],
    rows: verdicts.map(({ where, what, paper, values, outcome, cause }) => [
      where,
      what,
      paperText(paper),
      intervalText(values),
      outcome,
      cause,
    ]),
    wordColumns: [0, 1, 4, 5],
    stacks: true,
  };
}
