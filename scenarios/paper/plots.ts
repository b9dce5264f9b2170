// Turns a choice of runs into charts, with an interval over seeds at each point.

import { intervalChart, type Sample } from '../../metrics/report/charts/intervals.js';
import { type Block, type Chart, slugOf } from '../../metrics/report/page.js';
import type { Plotted } from '../../metrics/results/measures.js';
import type { StepResult } from '../../metrics/results/result.js';
import { type Choice, endOf, type Findings, type PaperRun } from './findings.js';

export interface Plot {
  choice: Choice;
  /** Only for the network of the last size. */
  atLargest?: true;
  measures: Plotted[];
  /** Put before the measures' titles. */
  lead?: string;
  xTitle: string;
  /** The places along the axis that a run has, each with its step. */
  places(run: PaperRun, findings: Findings): [x: number, step: StepResult][];
  seriesTitle?: string;
  series?(run: PaperRun): string | number;
}

function fraction(value: string | number): string {
  return typeof value === 'number' && value < 1 && Number.isInteger(1 / value) ? `1/${1 / value}` : String(value);
}

export function chartsOf(findings: Findings, figure: string, plot: Plot): (Chart | undefined)[] {
  const { choice, atLargest, lead, places, series = (): string => 'hash' } = plot;
  const order = (run: PaperRun): number => Number(series(run)) || 0;
  const runs = findings
    .runs(atLargest ? { ...choice, nodes: findings.largest } : choice)
    .sort((one, other) => order(one) - order(other));
  return plot.measures.map(({ title: own, unit, of }) => {
    const samples = new Map<string, Sample>();
    for (const run of runs) {
      for (const [x, step] of places(run, findings)) {
        const name = plot.seriesTitle === 'density' ? fraction(series(run)) : String(series(run));
        const sample = samples.get(`${name} ${x}`) ?? { series: name, x, values: [] };
        sample.values.push(...[of(step) ?? []].flat());
        samples.set(`${name} ${x}`, sample);
      }
    }
    const title = lead ? `${lead}: ${own.toLowerCase()}` : own;
    return intervalChart([...samples.values()], { ...plot, name: slugOf(`${figure} ${title}`), title, unit });
  });
}

/** The charts of several plots share one grid. */
export function plots(...all: Plot[]): (findings: Findings, title: string) => Block[] {
  return (findings, title): Block[] => [{ charts: all.flatMap((plot) => chartsOf(findings, title, plot)) }];
}

export const bySize = { xTitle: 'nodes', places: (run: PaperRun): [number, StepResult][] => [[run.nodes, endOf(run)]] };
export const by = (
  key: 'scheme' | 'coverage' | 'degree' | 'density' | 'siblings',
): Pick<Plot, 'seriesTitle' | 'series'> => ({
  seriesTitle: key,
  series: (run) => run[key],
});
