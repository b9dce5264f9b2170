// GraphML and FNSS. The parser knows only XML's five entities, so those that a file defines are never expanded.
import { SaxesParser } from 'saxes';
import { MOST_NESTING } from '../limits.js';
import type { Text } from '../text.js';
import { isLatencyName, latencyOf, type MapBuilder } from './builder.js';

const MS_PER_UNIT = new Map([
  ['s', 1000],
  ['sec', 1000],
  ['ms', 1],
  ['us', 1e-3],
  ['ns', 1e-6],
]);

interface Element {
  name: string;
  attributes: Record<string, string | undefined>;
  line: number;
  text: string;
  /** What its children said. */
  values: Map<string, string>;
}

type Close = (element: Element, parent: Element | undefined) => void;

function graphMl(map: MapBuilder): Close {
  const keys = new Map<string | undefined, string>();
  let latency: string | undefined;
  let graphs = 0;
  return ({ name, attributes, line, text, values }, parent): void => {
    const meaning = attributes['attr.name'] ?? '';
    if (name === 'default') parent?.values.set(name, text);
    else if (name === 'key') {
      keys.set(attributes.id, isLatencyName(meaning) ? 'latency' : meaning.toLowerCase());
      if (isLatencyName(meaning)) latency ??= values.get('default');
    } else if (name === 'data') parent?.values.set(keys.get(attributes.key) ?? '', text);
    else if (name === 'node') map.declare(attributes.id, line, values.get('label') ?? values.get('name'));
    else if (name === 'edge')
      map.link(attributes.source, attributes.target, line, latencyOf(values.get('latency') ?? latency));
    else if (name === 'hyperedge') map.fail(line, 'a hyperedge is not a link between two nodes');
    else if (name === 'graph' && parent?.name === 'graphml' && ++graphs > 1)
      map.fail(line, 'a second graph starts here. Keep one to a file.');
  };
}

function fnss(map: MapBuilder): Close {
  return ({ name, attributes, line, text, values }, parent): void => {
    if (name === 'property') parent?.values.set(`property ${attributes.name}`, text.trim());
    else if (name === 'from' || name === 'to') parent?.values.set(name, text);
    else if (name === 'node') map.declare(attributes.id, line, values.get('property label'));
    else if (name === 'link') {
      const delay = latencyOf(values.get('property delay'));
      const scale = MS_PER_UNIT.get(parent?.values.get('property delay_unit') ?? 'ms') ?? Number.NaN;
      map.link(values.get('from'), values.get('to'), line, delay === undefined ? undefined : delay * scale);
    }
  };
}

const FORMATS = new Map([
  ['graphml', { format: 'GraphML', reader: graphMl }],
  ['topology', { format: 'FNSS XML', reader: fnss }],
]);

export function readXml({ text }: Text, map: MapBuilder): string {
  const parser = new SaxesParser();
  // The declaration must come first, and editors leave empty lines above it.
  const skipped = /^\s*/.exec(text)?.[0] ?? '';
  const lineNow = (): number => parser.line + skipped.split('\n').length - 1;
  const open: Element[] = [];
  let format = '';
  let close: Close = (): void => {};
  parser.on('error', ({ message }): void => {
    const reason = message.replace(/^\d+:\d+: /, '');
    map.fail(
      lineNow(),
      reason.startsWith('undefined entity')
        ? 'it uses an XML entity, and those are not expanded'
        : `this is not valid XML: ${reason}`,
    );
  });
  parser.on('opentag', (tag): void => {
    const name = tag.name.replace(/^.*:/, '').toLowerCase();
    if (open.length === MOST_NESTING)
      map.fail(lineNow(), `it nests deeper than ${MOST_NESTING} levels, which is the limit`);
    if (open.length === 0) {
      const known =
        FORMATS.get(name) ?? map.fail(lineNow(), `XML that starts with <${tag.name}> is neither GraphML nor FNSS`);
      format = known.format;
      close = known.reader(map);
    }
    open.push({ name, attributes: tag.attributes, line: lineNow(), text: '', values: new Map() });
  });
  const addText = (piece: string): void => {
    if (open.length > 0 && piece.trim()) open[open.length - 1].text += piece;
  };
  parser.on('text', addText);
  parser.on('cdata', addText);
  parser.on('closetag', (): void => close(open.pop() as Element, open.at(-1)));
  parser.write(text.slice(skipped.length)).close();
  return format;
}
