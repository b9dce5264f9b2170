import * as vega from 'vega';
import { type Config, compile, type TopLevelSpec } from 'vega-lite';
import { printable } from '../support/text.js';
import type { Chart } from './page.js';
import { textWidth } from './text-width.js';

/** Narrow enough to be read unscaled on a phone, and to fit a column of a paper. */
const WIDTH = 360;

const CONFIG: Config = {
  // Its descriptions would put users' text into expressions, and triple the size.
  aria: false,
  font: 'Helvetica, Arial, sans-serif',
  background: '#fff',
  view: { stroke: null },
  title: { anchor: 'start', fontSize: 14, offset: 10, limit: WIDTH - 10 },
  axis: {
    labelFontSize: 11,
    titleFontSize: 12,
    titleFontWeight: 'normal',
    gridColor: '#e6e9ec',
    labelOverlap: 'greedy',
    labelSeparation: 4,
  },
  legend: { orient: 'bottom', labelFontSize: 11, titleFontSize: 12, titleFontWeight: 'normal', titleLimit: WIDTH - 60 },
};

/** With no canvas to measure text on, Vega guesses a width so generous that it leaves gaps and cuts labels short. */
(vega as unknown as { textMetrics: { width: typeof textWidth } }).textMetrics.width = textWidth;

/** An SVG file with a control character in it would not open. */
function withPrintableText(spec: object): TopLevelSpec {
  return JSON.parse(
    JSON.stringify(spec, (_, value: unknown) => (typeof value === 'string' ? printable(value) : value)),
  );
}

/** Vega numbers clips and gradients through the whole process, so a chart's ids would depend on what was drawn before it. */
function withOwnIds(svg: string, name: string): string {
  const numbers = new Map<string, number>();
  return svg.replace(/<[^>]+>/g, (tag): string =>
    tag.replace(/(?<= id="|="url\(#)(?:clip|gradient_)\d+/g, (id): string => {
      if (!numbers.has(id)) numbers.set(id, numbers.size);
      return `${name}_${numbers.get(id)}`;
    }),
  );
}

export async function draw({ name, title, spec }: Chart): Promise<string> {
  const whole = withPrintableText({ title, width: WIDTH, autosize: { type: 'fit-x', contains: 'padding' }, ...spec });
  const quiet = vega.logger(vega.None);
  const view = new vega.View(vega.parse(compile(whole, { config: CONFIG, logger: quiet }).spec), { renderer: 'none' });
  try {
    return withOwnIds(await view.toSVG(), name);
  } finally {
    view.finalize();
  }
}
