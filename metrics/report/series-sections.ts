// The sections on the time inside a step.

import { FOUND_SHARES, worstOf } from '../results/branches.js';
import { rateOf, type Series, type SeriesPoint } from '../results/series.js';
import { distinct } from './charts/scales.js';
import type { Curve } from './charts/series.js';
import { seriesChart } from './charts/series.js';
import { momentsOf } from './charts/timeline.js';
import type { Chart, Section } from './page.js';
import { slugOf } from './page.js';
import type { ReportedRun } from './reported-run.js';
import { sectionOf, someOf } from './reported-run.js';

const MOST_STEPS = 6;
const TEXT = 'Each point covers the queries asked, or the upkeep sent, in one interval. Tables are as at its end.';

/** The series of some runs or branches, on common charts. `prefix` begins the names of their files. */
export function seriesCharts(prefix: string, all: readonly { name: string; series: Series }[]): (Chart | undefined)[] {
  const [{ series: first }] = all;
  const chart = (key: string, title: string, unit: string, curves: Curve[]): Chart | undefined =>
    seriesChart(curves, {
      name: slugOf(`${prefix} ${key}`),
      title,
      unit,
      isShare: FOUND_SHARES.some((share) => share === key),
    });
  const each = (of: (point: SeriesPoint, series: Series) => number | null | undefined): Curve[] =>
    all.map(({ name, series }): Curve => ({ name, series, of: (point) => of(point, series) }));
  const rate = first.unit === 'ms' ? 'a second' : 'a tick';
  const responses: Curve[] =
    all.length > 1
      ? each(({ response }) => response?.last.p50)
      : [
          { name: 'first reply, median', series: first, of: ({ response }) => response?.first.p50 },
          { name: 'last reply, median', series: first, of: ({ response }) => response?.last.p50 },
          { name: 'last reply, 99th percentile', series: first, of: ({ response }) => response?.last.p99 },
        ];
  return [
    chart(
      'offered',
      'Offered load',
      `queries ${rate}`,
      each(({ offered }) => offered),
    ),
    chart(
      'recall',
      'Recall',
      'share of matches found',
      each(({ recall }) => recall),
    ),
    chart(
      'availability',
      'Availability',
      'share of all matches found',
      each(({ availability }) => availability),
    ),
    chart('response', all.length > 1 ? 'Median time to the last reply' : 'Response time', first.unit, responses),
    chart(
      'dropped',
      'Dropped at full queues',
      `query messages ${rate}`,
      each((point, series) => rateOf('dropped', point, series)),
    ),
    chart(
      'misled',
      'Misled messages',
      'share of query messages',
      each(({ misled }) => misled),
    ),
    chart(
      'table',
      'Mean table',
      'entries a node',
      each(({ meanTable }) => meanTable),
    ),
    chart(
      'upkeep',
      'Upkeep',
      `messages ${rate}`,
      each((point, series) => rateOf('upkeep', point, series)),
    ),
  ];
}

/** Runs share a chart where their steps have the same place and the same unit of time. */
export function seriesSections(runs: readonly ReportedRun[]): Section[] {
  const all = runs.flatMap(({ name, result }) =>
    momentsOf(result.steps).flatMap(({ label, step: { series } }) => (series ? [{ label, name, series }] : [])),
  );
  const labels = distinct(all.map(({ label }): string => label));
  // An outage must not fall between the steps that are drawn.
  const points = all.flatMap(({ label, series }) => series.points.map((point) => ({ ...point, label })));
  const worst = worstOf(points, 'availability');
  const drawn = [...someOf(labels, MOST_STEPS), worst?.label];
  return labels
    .filter((label): boolean => drawn.includes(label))
    .flatMap((label): Section[] => {
      const same = all.filter((one): boolean => one.label === label);
      const sharing = same.filter(({ series }): boolean => series.unit === same[0].series.unit);
      const sections = sectionOf(`During step ${label}`, TEXT, seriesCharts(`during ${label}`, sharing));
      return sections.map((section): Section => ({ ...section, steps: [label] }));
    });
}
