import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { LINK_PRESETS, NODE_PRESETS } from '../../../scenarios/values/presets.js';
import { docsFile } from '../../docs/page.js';

const PAGE = readFileSync(docsFile('presets.md'), 'utf8');
const rowsIn = (text) => [...text.matchAll(/^\| `(\w+)` \| (\S+) \| (.+) \|$/gm)];

function presetsUnder(heading) {
  const section = PAGE.split(/^## /m).find((text) => text.startsWith(heading));
  const figuresIn = (text) =>
    rowsIn(text).map(([, key, value]) => [key, Number(value.replaceAll(',', '').replace('unlimited', 'Infinity'))]);
  const tables = section.split(/^### /m).slice(1);
  return Object.fromEntries(tables.map((text) => [text.split('`')[1], Object.fromEntries(figuresIn(text))]));
}

test("the page's tables are the presets", () => {
  expect(presetsUnder('Links')).toStrictEqual(LINK_PRESETS);
  expect(presetsUnder('Nodes')).toStrictEqual(NODE_PRESETS);
});

test('every figure cites a listed source or is called an assumption', () => {
  const sources = [...PAGE.matchAll(/^(\[.+\]): http/gm)].map(([, name]) => name);
  const isBacked = (basis) => basis.startsWith('Assumption') || sources.some((name) => basis.includes(name));
  expect(rowsIn(PAGE).filter(([, , , basis]) => !isBacked(basis))).toEqual([]);
});

test.each(Object.entries(LINK_PRESETS))('the queue of %s holds several large queries', (_, link) => {
  const queryBytes = 230;
  const wireBytes = queryBytes + Math.ceil(queryBytes / link.frameBytes) * link.overheadBytes;
  expect(link.queueBytes).toBeGreaterThan(4 * wireBytes);
});
