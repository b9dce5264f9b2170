// A chart of a sweep, laid out to stand alone in a paper.
import { type IntervalOptions, intervalChart, type Sample } from '../charts/intervals.js';
import { distinct, legendOf, namesAxis } from '../charts/scales.js';
import type { Chart } from '../page.js';
import { LINE_BREAK, LINE_HEIGHT, linesOf, wrapped } from './wrapping.js';

/** In pixels. Each leaves room for a font that is wider than Helvetica. */
const ROW_LABEL_WIDTH = 130;
const LEGEND_WIDTH = 270;
const AXIS_TITLE_WIDTH = 220;
/** A row's height over that of its label, which keeps a gap between labels of many lines. */
const ROW_SPACING = 1.4;

const CONFIG = {
  lineBreak: LINE_BREAK,
  padding: { left: 5, top: 5, right: 10, bottom: 5 },
  axisX: { labelFlush: false, labelSeparation: 8 },
  axisY: { titlePadding: 8 },
  // From the chart's left edge, and not the plot's, or a long legend would squeeze the plot.
  legend: { symbolOpacity: 1, layout: { bottom: { frame: 'bounds' } } },
};

/** `series` lists all that the charts beside it have, so that each keeps its colour where another is missing. */
export function figureOf(samples: readonly Sample[], series: string[], options: IntervalOptions): Chart | undefined {
  const { xTitle, seriesTitle } = options;
  const rows = samples.flatMap(({ x }) => (typeof x === 'string' ? [linesOf(x, ROW_LABEL_WIDTH)] : []));
  const names = series.map((name): string => wrapped(name, LEGEND_WIDTH));
  const shown = distinct(samples.filter(({ values }) => values.length > 0).map((sample): string => sample.series));
  const legendTitle = seriesTitle && wrapped(seriesTitle, LEGEND_WIDTH);
  const legend = {
    ...legendOf(shown, legendTitle),
    title: legendTitle ?? null,
    values: names.filter((_, index): boolean => shown.includes(series[index])),
    labelLimit: 0,
    titleLimit: 0,
    labelBaseline: 'middle',
    gridAlign: 'each',
    rowPadding: 3,
    columnPadding: 14,
  };
  const labels = namesAxis(rows.flat(), ROW_LABEL_WIDTH) as { minExtent: number };
  const rowsAxis = {
    ...labels,
    labelLimit: 0,
    labelOverlap: false,
    labelLineHeight: LINE_HEIGHT,
    // Vega centres the first line on the row, and not the whole label.
    labelOffset: { expr: `(1 - length(split(datum.value, '${LINE_BREAK}'))) * ${LINE_HEIGHT / 2}` },
    // Upright above the names, since a title on its side can be longer than a few rows are high.
    titleAngle: 0,
    titleAlign: 'left',
    titleBaseline: 'bottom',
    titleX: -labels.minExtent,
    titleY: -4 - LINE_HEIGHT * (linesOf(xTitle, AXIS_TITLE_WIDTH).length - 1),
  };
  const laidOut = samples.map(
    ({ series: name, x, values }): Sample => ({
      series: wrapped(name, LEGEND_WIDTH),
      x: typeof x === 'string' ? wrapped(x, ROW_LABEL_WIDTH) : x,
      values,
    }),
  );
  return intervalChart(laidOut, {
    ...options,
    xTitle: wrapped(xTitle, AXIS_TITLE_WIDTH),
    layout: {
      series: names,
      legend: series.some((name): boolean => name !== '') ? legend : null,
      rowsAxis,
      leastRowHeight: LINE_HEIGHT * rows.reduce((most, { length }): number => Math.max(most, ROW_SPACING * length), 0),
      config: CONFIG,
    },
  });
}
