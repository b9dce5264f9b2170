import { gibibytes } from '../../runtime/support/memory.js';
import { checkText } from '../profile/forecast.js';
import type { CountProfile, Profile } from '../profile/profile.js';
import { percent } from '../support/text.js';
import { numberChannel, PLOT_HEIGHT, seriesChannels, withoutLegend } from './charts/scales.js';
import { type Bar, stackChart } from './charts/stack.js';
import type { Block, Chart, Headline, Page, Table } from './page.js';
import { scenarioBlock } from './run-page.js';

const PARTS = [
  'handling',
  'encoding',
  'decoding',
  'waiting on rings',
  'waiting at the barrier',
  'measuring',
  'main thread',
];

const two = (value: number): string => value.toFixed(2);
const workersText = (workers: number): string => `${workers} worker${workers > 1 ? 's' : ''}`;

function speedUpChart({ counts, forecast, cores }: Profile<unknown>): Chart {
  const forecasts = [{ workers: 1, speedUp: 1 }, ...forecast];
  const curves = {
    measured: counts,
    forecast: forecasts,
    ideal: forecasts.map(({ workers }) => ({ workers, speedUp: workers })),
  };
  const values = Object.entries(curves).flatMap(([series, curve]) =>
    curve.map(({ workers, speedUp }) => ({ series, workers, speedUp })),
  );
  const { color, shape, strokeDash } = seriesChannels(Object.keys(curves));
  const ticks = forecasts.map(({ workers }): number => workers);
  const encoding = {
    x: {
      field: 'workers',
      type: 'quantitative',
      title: 'workers (log scale)',
      scale: { type: 'log', nice: false },
      axis: { values: ticks },
    },
    y: numberChannel(
      'speedUp',
      'times as fast as 1 worker',
      values.map(({ speedUp }): number => speedUp),
      true,
    ),
    color,
  };
  const layer = [
    { mark: 'line', encoding: { strokeDash: withoutLegend(strokeDash) } },
    { mark: { type: 'point', size: 55, opacity: 1 }, encoding: { shape } },
  ];
  return {
    name: 'speed-up',
    title: 'Speed-up',
    note: `The machine has ${cores} cores. The forecast assumes one for each worker, and no contention for memory.`,
    data: [['series', 'workers', 'speed-up'], ...values.map((row): unknown[] => Object.values(row))],
    spec: {
      data: { values },
      height: PLOT_HEIGHT,
      encoding,
      layer,
    },
  };
}

function forecastChart({ forecast, check }: Profile<unknown>): Chart | undefined {
  const bars = forecast.map(({ workers, seconds: { work, imbalance, exchange, serial, repeated = 0 } }): Bar => {
    return { label: workersText(workers), values: [work, imbalance, exchange, serial, repeated] };
  });
  const parts = ['shared work', 'imbalance', 'encoding and decoding', 'serial work', 'repeated work'];
  return stackChart(bars, {
    name: 'forecast',
    title: 'Where the time would go: a forecast',
    note: checkText(check),
    barTitle: 'workers',
    unit: 'seconds',
    parts,
  });
}

function phaseChart({ workers, phases, obstacle }: CountProfile): Chart | undefined {
  const bars = phases.flatMap(({ kind, serialSeconds, workers: each }, step): Bar[] =>
    each.map(({ seconds }, worker): Bar => {
      const { handling, encoding, decoding, ringWait, barrierWait, measuring } = seconds;
      const label = workers > 1 ? `${step} ${kind}, worker ${worker}` : `${step} ${kind}`;
      return { label, values: [handling, encoding, decoding, ringWait, barrierWait, measuring, serialSeconds] };
    }),
  );
  const note = workers > 1 ? obstacle : undefined;
  return stackChart(bars, {
    name: `phases-${workers}`,
    title: `On ${workersText(workers)}`,
    note,
    barTitle: 'step',
    unit: 'seconds',
    parts: PARTS,
  });
}

export function countsTable(counts: readonly CountProfile[]): Table {
  return {
    head: ['workers', 'median s', 'speed-up', 'efficiency', 'serial fraction', 'memory'],
    rows: counts.map((one): string[] => [
      `${one.workers}${one.aboveCores ? ' (above the cores)' : ''}`,
      two(one.seconds),
      two(one.speedUp),
      percent(one.efficiency),
      one.serialFraction === null ? '' : percent(one.serialFraction),
      gibibytes(one.peakMemoryBytes),
    ]),
  };
}

export function profilePage(name: string, profile: Profile<unknown>): Page {
  const { counts, forecast, partition, scenario } = profile;
  const most = counts.findLast(({ aboveCores }): boolean => !aboveCores) ?? counts[0];
  const headlines: Headline[] = [
    { value: `${two(most.seconds)} s`, label: `on ${workersText(most.workers)}` },
    { value: `${two(most.speedUp)}×`, label: 'speed-up, measured' },
    { value: percent(most.efficiency), label: 'efficiency' },
    ...forecast
      .filter(({ workers }) => workers === 16)
      .map(({ speedUp }) => ({ value: `${two(speedUp)}×`, label: 'forecast for 16 workers' })),
  ];
  const { length: repeats } = most.allSeconds;
  const method = `${repeats > 1 ? `The median of ${repeats} runs` : 'One run'} at each count, with the ${partition} partition. All fingerprints agree.`;
  const obstacle: Block[] = most.workers > 1 ? [{ text: most.obstacle }] : [];
  const phases = 'Each bar is one worker in one step. "Main thread" is the time in which all workers wait for it.';
  return {
    title: `Profile: ${name}`,
    opening: [{ text: method }, { headlines }, ...obstacle],
    sections: [
      {
        title: 'Speed-up',
        blocks: [{ charts: [speedUpChart(profile), forecastChart(profile)] }, { table: countsTable(counts) }],
      },
      { title: 'Time by phase', blocks: [{ text: phases }, { charts: counts.map(phaseChart) }] },
      { title: 'Scenario', blocks: [scenarioBlock(scenario)] },
    ],
  };
}
