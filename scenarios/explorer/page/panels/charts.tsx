import type { JSX } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import uPlot from 'uplot';
import { figure, recallText } from '../../../../metrics/support/text.js';
import type { Charts } from '../../protocol.js';
import { css, type Palette, paletteFor } from '../map/colours.js';
import { isDark } from '../store.js';

const HEIGHT = 112;

interface ChartProps {
  title: string;
  /** Puts the values of a point into words, one for each curve. */
  textOf(...values: number[]): string;
  times: number[];
  timeUnit: string;
  /** A second one is dashed. */
  curves: (number | null)[][];
  isShare?: boolean;
}

function optionsOf({ curves, timeUnit, isShare }: ChartProps, palette: Palette, width: number): uPlot.Options {
  const axis: uPlot.Axis = {
    stroke: css(palette.ink, 0.75),
    font: '11px system-ui, sans-serif',
    grid: { stroke: css(palette.link, 0.6), width: 1 },
    ticks: { show: false },
  };
  const range: uPlot.Range.Function = (_, least, most) =>
    isShare ? [Math.min(least ?? 1, 0.9), 1] : [0, 1.05 * most || 1];
  return {
    width,
    height: HEIGHT,
    legend: { show: false },
    cursor: { show: false },
    padding: [8, 22, 0, 0],
    scales: { x: { time: false }, y: { range } },
    axes: [
      { ...axis, size: 22, values: (_, times) => times.map((time): string => `${figure(time)}${timeUnit}`) },
      { ...axis, size: 42, space: 24, values: (_, values) => values.map(figure) },
    ],
    series: [
      {},
      ...curves.map((_, index) => ({
        stroke: css(palette.accent),
        width: 1.6,
        dash: index > 0 ? [4, 3] : [],
        points: { show: false },
      })),
    ],
  };
}

function Chart(props: ChartProps): JSX.Element {
  const { title, textOf, times, curves, timeUnit } = props;
  const last = curves[0].findLastIndex((value): boolean => value !== null);
  const frame = useRef<HTMLDivElement>(null);
  const plot = useRef<uPlot | undefined>(undefined);
  useEffect((): (() => void) => {
    const holder = frame.current as HTMLElement;
    const made = new uPlot(optionsOf(props, paletteFor(isDark.value), holder.clientWidth), [times, ...curves], holder);
    const resizing = new ResizeObserver((): void => made.setSize({ width: holder.clientWidth, height: HEIGHT }));
    resizing.observe(holder);
    plot.current = made;
    return (): void => {
      resizing.disconnect();
      made.destroy();
    };
  }, [isDark.value, timeUnit]);
  useEffect((): void => plot.current?.setData([times, ...curves]), [times]);
  return (
    <figure data-points={times.length}>
      <figcaption>
        {title}
        <br />
        {last >= 0 && `At ${timeUnit ? '' : 'tick '}${figure(times[last])}${timeUnit}: `}
        <b>{last < 0 ? '-' : textOf(...curves.map((curve): number => curve[last] as number))}</b>
      </figcaption>
      <div ref={frame} />
    </figure>
  );
}

export function LoadCharts({ unit, times, availability, response, tailResponse, upkeep }: Charts): JSX.Element {
  const axis =
    unit === 'ms' ? { times: times.map((ms): number => ms / 1000), timeUnit: ' s' } : { times, timeUnit: '' };
  return (
    <section class="charts" aria-label="Charts of the load">
      <Chart title="Availability" textOf={recallText} {...axis} curves={[availability]} isShare />
      <Chart
        title="Response: median, 99% dashed"
        textOf={(median, tail) => `${figure(median)} and ${figure(tail)} ${unit}`}
        {...axis}
        curves={[response, tailResponse]}
      />
      <Chart
        title={`Upkeep messages a ${unit === 'ms' ? 'second' : 'tick'}`}
        textOf={figure}
        {...axis}
        curves={[upkeep]}
      />
    </section>
  );
}
