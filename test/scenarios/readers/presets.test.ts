import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { LINK_PRESETS, NODE_PRESETS } from '../../../scenarios/values/presets.js';
import { docsFile } from '../../docs/page.js';
import { fromA, QUERY_BYTES, runLine } from '../../support/line.js';

const PAGE = readFileSync(docsFile('presets.md'), 'utf8');
const SOURCES = [...PAGE.matchAll(/^\[(.+)\]: http/gm)].map(([, name]) => name);
const figureOf = (cell) => {
  const text = cell.replace(/^\[(.+)\]\[.+\]$|^\*(.+)\*$/, '$1$2');
  const number = Number(text.replaceAll(',', '').replace('unlimited', 'Infinity'));
  return Number.isNaN(number) ? text : number;
};
const rounded = (value) => Number(value.toPrecision(4));

/** Each table of the page, as its cells that hold something. Those of a key's column have that `key`. */
const [LINKS, , SHARED, FACTORS, NODES] = PAGE.match(/(^\|.*\n)+/gm).map((table) => {
  const [heads, , ...rows] = table
    .trim()
    .split('\n')
    .map((line) => line.split('|').map((cell) => cell.trim()));
  return rows.map(([, name, ...cells]) => ({
    name: name.replaceAll('`', ''),
    cells: cells.flatMap((cell, index) => {
      const head = heads[index + 2];
      return cell ? [{ head, key: head.match(/`(\w+)`/)?.[1], cell }] : [];
    }),
  }));
});
const keysOf = ({ cells }) =>
  Object.fromEntries(cells.filter(({ key }) => key).map(({ key, cell }) => [key, figureOf(cell)]));
const byName = (rows, shared = {}) => Object.fromEntries(rows.map((row) => [row.name, { ...shared, ...keysOf(row) }]));

const LORAWAN = FACTORS.map((row) => {
  const [rate, fullFrameMs] = row.cells.slice(-2).map(({ cell }) => figureOf(cell));
  return { name: row.name, keys: keysOf(row), rate, fullFrameMs };
});

/** Semtech's formula, with a preamble of 8 symbols, a header, a checksum and a code rate of 4/5. */
function airMs(factor, payloadBytes) {
  const symbolMs = 2 ** factor / 125;
  const bits = 8 * (payloadBytes + 13) - 4 * factor + 28 + 16;
  return (8 + 4.25 + 8 + 5 * Math.ceil(bits / (4 * (symbolMs > 16 ? factor - 2 : factor)))) * symbolMs;
}

test("the page's tables are the presets", () => {
  const asShown = JSON.stringify(LINK_PRESETS, (key, value) =>
    key.endsWith('JoulesPerByte') ? rounded(value) : value,
  );
  expect({ ...byName(LINKS), ...byName(FACTORS, keysOf(SHARED[0])) }).toStrictEqual(JSON.parse(asShown));
  expect(byName(NODES)).toStrictEqual(NODE_PRESETS);
});

test('every figure cites a listed source or is called an assumption', () => {
  const isBacked = ({ head, cell }) =>
    /^\*.+\*$/.test(cell) || SOURCES.some((name) => cell.endsWith(`[${name}]`) || head.endsWith(`[${name}]`));
  const figures = [...LINKS, ...SHARED, ...FACTORS, ...NODES].flatMap(({ cells }) => cells.filter(({ key }) => key));
  expect(figures.filter((figure) => !isBacked(figure))).toEqual([]);
});

const IP_AND_UDP = 20 + 8;
const ZIGBEE = { frameBytes: 127 - 25, overheadBytes: 6 + 25, queueBytes: 32 * (6 + 127) };

test.each([
  [
    'ethernet',
    { frameBytes: 1500 - IP_AND_UDP, overheadBytes: 8 + 14 + 4 + 12 + IP_AND_UDP, queueBytes: 1000 * (1500 + 38) },
  ],
  ['wifi', { frameBytes: 1500 - IP_AND_UDP, overheadBytes: 24 + 8 + 4 + IP_AND_UDP, queueBytes: 1000 * (1500 + 36) }],
  ['cellular', { frameBytes: 1400 - IP_AND_UDP, overheadBytes: 8 + IP_AND_UDP, queueBytes: (0.5 * 5e6) / 8 }],
  ['802.15.4', ZIGBEE],
  ['802.15.4-csma', ZIGBEE],
  ['lora', { overheadBytes: 13 + 2 + Math.round((20.25 * 1.024e-3 * 5470) / 8), queueBytes: 8 * (222 + 29) }],
])('the frames of %s follow from their fields', (name, figures) => {
  expect(LINK_PRESETS[name]).toMatchObject(figures);
});

test("a mote's energies follow from its currents", () => {
  const { sendJoulesPerByte, receiveJoulesPerByte, idleWatts, batteryJoules } = NODE_PRESETS.mote;
  const milliamperes = (joulesPerByte) => (1000 * joulesPerByte) / 3 / (8 / 250_000);
  expect(milliamperes(sendJoulesPerByte)).toBeCloseTo(17.4, 1);
  expect(Math.abs(milliamperes(receiveJoulesPerByte) - 18.8)).toBeLessThan(0.06);
  expect(idleWatts).toBeCloseTo(3 * (0.01 * 0.0188 + 7e-6), 4);
  expect(batteryJoules).toBe(2.5 * 3 * 3600);
});

test.each([7, 8, 9, 10, 11, 12])('lorawan-sf%i has the frames, times and currents of its sources', async (factor) => {
  const { name, keys, rate, fullFrameMs } = LORAWAN.find((one) => one.name === `lorawan-sf${factor}`);
  const dataRate = 12 - factor;
  // The most MAC payload of the Regional Parameters, and the round rates of The Things Network.
  expect(keys.frameBytes).toBe([59, 59, 59, 123, 230, 230][dataRate] - 8);
  expect(Math.abs(rate / [250, 440, 980, 1760, 3125, 5470][dataRate] - 1)).toBeLessThan(0.025);
  expect(keys.sendJoulesPerByte / ((0.028 * 3 * 8) / rate)).toBeCloseTo(1, 2);
  expect(fullFrameMs).toBeCloseTo(airMs(factor, keys.frameBytes), 6);

  const { last } = await runLine('ab', { links: [{ preset: name }] }, [{ query: { list: [fromA] } }]);
  const joulesAt = (amperes) => (3 * amperes * airMs(factor, QUERY_BYTES)) / 1000;
  expect(last.physical.joules.max).toBeCloseTo(joulesAt(0.028), 9);
  expect(2 * last.physical.joules.mean).toBeCloseTo(joulesAt(0.028 + 0.0112), 9);
});

test.each(Object.entries(LINK_PRESETS))('the queue of %s holds several large queries', (name, link) => {
  const queryBytes = 230;
  const frames = Math.ceil(queryBytes / link.frameBytes);
  const { rate } = LORAWAN.find((one) => one.name === name) ?? {};
  const payloads = Array.from({ length: frames }, (_, index) =>
    Math.min(link.frameBytes, queryBytes - index * link.frameBytes),
  );
  const bytesOf = (payload) =>
    rate ? (airMs(link.spreadingFactor, payload) * rate) / 8000 : payload + link.overheadBytes;
  expect(link.queueBytes).toBeGreaterThan(4 * payloads.reduce((sum, payload) => sum + bytesOf(payload), 0));
});
