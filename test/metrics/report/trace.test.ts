import { existsSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { traceSvg } from '../../../metrics/report/charts/trace.js';
import { command } from '../../support/command.js';
import { effort } from '../../support/effort.js';
import { folderWith } from '../../support/files.js';
import { parseXml } from '../../support/xml.js';

/** What a picture shows. It throws unless the XML is well formed. */
function read(svg) {
  const elements = [];
  parseXml(svg, {
    open: ({ name, attributes }) => elements.push({ name, text: '', ...attributes }),
    text(text) {
      if (elements.length > 0 && text !== '\n') elements.at(-1).text += text;
    },
  });
  const arrows = elements.flatMap((element, index) => {
    if (element.name !== 'g') return [];
    const [title, shaft] = elements.slice(index + 1);
    return [{ kind: element.class, title: title.text, dashed: 'stroke-dasharray' in shaft }];
  });
  const texts = elements.filter(({ name }) => name === 'text').map(({ text }) => text);
  const [width, height] = [Number(elements[0].width), Number(elements[0].height)];
  return { arrows, texts, width, height, tags: new Set(elements.map(({ name }) => name)) };
}

function hopOf(hop, from, to, more = {}) {
  return { hop, from, to, entries: [{ attribute: 'kind', entry: '*' }], found: [], misled: false, ...more };
}

function draw(hops, found = []) {
  return read(traceSvg({ from: 'asker', found, hops }, 'query', 'summary'));
}

// a - b - c, and b - d. Only c has a red pump; d has a red fan and a blue pump.
const FORK = {
  'map.txt': 'a b\nb c\nb d\n',
  'streams.csv': 'id,node,kind,colour\nred-pump,c,pump,red\nred-fan,d,fan,red\nblue-pump,d,pump,blue\n',
  's.yaml': 'network: {file: map.txt}\nstreams: {file: streams.csv}\nrouting: {scheme: none}\ntimeline: []\n',
};
const RED_PUMP = '{"from":"a","where":{"kind":"pump","colour":"red"}}';

test('the command draws an arrow for each message, and dashes the misled one', async () => {
  const folder = folderWith(FORK);
  const { stdout, stderr } = await command(folder, 'trace', 's.yaml', RED_PUMP, '--svg', 'path.svg', '--json');
  expect(JSON.parse(stdout).hops).toHaveLength(3);
  expect(stderr).toBe('Wrote path.svg.\n');
  const { arrows, texts } = read(readFileSync(join(folder, 'path.svg'), 'utf8'));
  expect(arrows).toEqual([
    { kind: 'misled', title: 'b -> d', dashed: true },
    { kind: 'useful', title: 'a -> b', dashed: false },
    { kind: 'useful', title: 'b -> c', dashed: false },
  ]);
  expect(texts.slice(0, -2)).toEqual([
    ...[RED_PUMP, '3 messages, 1 misled; 1 stream found.', 'a', 'asks'],
    ...['1. kind pump, colour red', 'b'],
    ...['2. kind pump, colour red', 'c', 'found red-pump'],
    ...['2. kind pump, colour red', 'd', 'misled'],
  ]);
});

test.each([
  ['kept.svg', 'kept.svg: it exists already'],
  ['dangling.svg', 'dangling.svg: it exists already'],
  ['absent/path.svg', 'absent/path.svg: cannot write it'],
  ['', '--svg: must name a file'],
])('the file "%s" is refused before the scenario is even read', async (file, message) => {
  const folder = folderWith({ 'kept.svg': 'mine' });
  symlinkSync('target.svg', join(folder, 'dangling.svg'));
  const { status, stderr } = await command(folder, 'trace', 'absent.yaml', RED_PUMP, '--svg', file);
  expect([status, stderr]).toEqual([2, expect.stringContaining(message)]);
  expect(readFileSync(join(folder, 'kept.svg'), 'utf8')).toBe('mine');
  expect(existsSync(join(folder, 'target.svg'))).toBe(false);
});

test('a query that goes nowhere shows its asker alone', () => {
  const { arrows, texts } = draw([], ['own']);
  expect(arrows).toEqual([]);
  expect(texts).toContain('asks, and has own');
});

test.each([
  ['markup', '</text><script>&"\']]>', '</text><script>&"\']]>'],
  ['a control character', 'a\0\n\u202e', 'a\\u0000\\u000a\\u202e'],
  ['what XML cannot hold', '\uffff\ud800', '\\uffff\\ud800'],
  ['a long name', `start${'x'.repeat(100_000)}end`, 'startxxxxxxxx…xxxxxxxxxxend'],
  ['wide letters', '温度'.repeat(20), '温度温度温度…温度温度温度'],
  ['joined emoji', '👩‍🔬'.repeat(20), `${'👩‍🔬'.repeat(6)}…${'👩‍🔬'.repeat(6)}`],
  ['a pile of accents', `ab${'\u0301'.repeat(5000)}c`, 'a…c'],
])('%s stays text, and fits', (_, name, shown) => {
  const hop = hopOf(1, name, name, { entries: [{ attribute: name, entry: name }], found: [name] });
  const { texts, tags, width } = read(traceSvg({ from: name, found: [name], hops: [hop] }, name, name));
  expect(texts).toEqual(expect.arrayContaining([shown, `1. ${shown} ${shown}`, `found ${shown}`]));
  expect(tags).toEqual(new Set(['svg', 'title', 'rect', 'g', 'path', 'text']));
  expect(width).toBeLessThan(900);
});

test('a host with many streams names the first and counts the rest', () => {
  const found = Array.from({ length: 2000 }, (_, index) => `stream-number-${index}`);
  expect(draw([hopOf(1, 'asker', 'host', { found })]).texts).toContain(
    'found stream-number-0, stream-number-1, stream-number-2 and 1,997 more',
  );
});

test('a line of 50,000 relays is one arrow', () => {
  const hops = Array.from({ length: 50_000 }, (_, index) => hopOf(index + 1, `n${index}`, `n${index + 1}`));
  hops.at(-1).found = ['far'];
  expect(draw(hops).texts).toEqual(
    expect.arrayContaining([
      'Folded to fit: 1 arrow for 50,000 messages.',
      '1 to 50,000, the last from n49999: kind *',
      'found far',
    ]),
  );
});

test.each([[[]], [['own']]])('a hub shows its one answer among thousands of misled messages', (own) => {
  const hops = Array.from({ length: 3000 }, (_, index) => hopOf(1, 'asker', `n${index}`, { misled: true }));
  hops[2500] = hopOf(1, 'asker', 'host', { found: ['needle'] });
  expect(draw(hops, own).texts).toEqual(
    expect.arrayContaining(['found needle', '2,993 more messages, 2,993 misled; 0 hosts answered']),
  );
});

test('a picture of any path is bounded, and draws or counts each message once', () => {
  // Each hop follows the last, or one of those that led to it.
  const steps = fc.array(fc.record({ back: fc.oneof(fc.constant(0), fc.nat(3)), answers: fc.boolean() }), {
    maxLength: 1500,
    size: 'max',
  });
  const numbersIn = (texts, pattern) =>
    texts.flatMap((text) => {
      const match = text.replaceAll(',', '').match(pattern);
      return match ? [match.slice(1).map(Number)] : [];
    });
  fc.assert(
    fc.property(steps, (list) => {
      let depth = 0;
      const hops = list.map(({ back, answers }, index) => {
        depth = Math.max(depth - back, 0) + 1;
        return hopOf(depth, 'sender', `n${index}`, { found: answers ? ['stream'] : [] });
      });
      const { texts, width, height } = draw(hops);
      const single = numbersIn(texts, /^(\d+)\. /).length;
      const runs = numbersIn(texts, /^(\d+) to (\d+)/).reduce((sum, [first, last]) => sum + last - first + 1, 0);
      const folds = numbersIn(texts, /^(\d+) more .*; (\d+) host/);
      const folded = (column) => folds.reduce((sum, fold) => sum + fold[column], 0);
      expect(single + runs + folded(0)).toBe(hops.length);
      const shownAnswers = texts.filter((text) => text === 'found stream').length;
      expect(shownAnswers + folded(1)).toBe(list.filter(({ answers }) => answers).length);
      expect(texts.some((text) => text.startsWith('Folded'))).toBe(single < hops.length);
      expect(width).toBeLessThan(1200);
      expect(height).toBeLessThan(3400);
    }),
    { numRuns: effort(12, 60) },
  );
});
