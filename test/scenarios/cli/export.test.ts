import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { run } from '../../../scenarios/index.js';
import { command } from '../../support/command.js';
import { folderWith } from '../../support/files.js';

const CITY = {
  network: { topology: 'three-tier', nodes: 120, ticksPerMs: 10 },
  // This choice draws from the same random numbers as the rules, and before them.
  streams: { count: 50, on: { tier: 'device', fraction: 0.5 } },
  physical: {
    links: [
      { preset: 'cellular' },
      { tier: 'device', preset: '802.15.4-csma' },
      { tier: 'device', fraction: 0.25, preset: 'lorawan-sf7' },
    ],
    nodes: [
      { tier: 'core', preset: 'server' },
      { tier: 'device', preset: 'mote' },
      { tier: 'device', fraction: 0.1, preset: 'gateway' },
      { tier: 'core', idleWatts: 50 },
    ],
  },
  timeline: [],
};

async function exported(scenario) {
  const home = folderWith({ 'city.json': JSON.stringify(scenario) });
  expect(await command(home, 'export', 'city.json', 'city.graphml')).toMatchObject({ status: 0, stderr: '' });
  const file = join(home, 'city.graphml');
  const text = readFileSync(file, 'utf8');
  const elements = (name) =>
    text
      .split('\n')
      .filter((line) => line.startsWith(`    <${name} `))
      .map((line) => Object.fromEntries([...line.matchAll(/key="(\w+)">(.*?)</g)].map((match) => match.slice(1))));
  return { file, text, nodes: elements('node'), links: elements('edge') };
}

async function nodesOf(scenario) {
  const out = join(folderWith(), 'out');
  await run(scenario, { out, report: false, workers: 1 });
  return JSON.parse(readFileSync(join(out, 'nodes.json'), 'utf8'));
}

test('export gives each node the tier and the presets that a run with its seed gives it', async () => {
  const radios = [];
  for (const seed of [1, 2]) {
    const { nodes, links } = await exported({ ...CITY, seed });
    const table = await nodesOf({ ...CITY, seed });
    expect(nodes.map(({ tier }) => tier)).toEqual(table.tier);
    expect(nodes.map(({ preset }) => preset ?? null)).toEqual(table.preset);
    expect(nodes.map(({ linkPresets }) => linkPresets.split(' '))).toEqual(table.linkPresets);
    const count = (name) => links.filter(({ linkPreset }) => linkPreset === name).length;
    expect(count('lorawan-sf7')).toBe(Math.round((count('lorawan-sf7') + count('802.15.4-csma')) / 4));
    const presetsIn = (tier) => [...new Set(table.preset.filter((_, row) => table.tier[row] === tier))].sort();
    expect(['core', 'gateway', 'device'].map(presetsIn)).toEqual([['server'], [null], ['gateway', 'mote']]);
    radios.push(table.linkPresets);
  }
  expect(radios[0]).not.toEqual(radios[1]);
});

test('an export with tiers and presets reads back as the same network', async () => {
  const { file, links } = await exported(CITY);
  const { result } = await run(
    { network: { file, ticksPerMs: 1 }, streams: { count: 5 }, timeline: [] },
    { workers: 1 },
  );
  expect(result.inputs.network).toMatchObject({ nodes: 120, links: links.length, parts: 1 });
  expect(result.warnings).toEqual([]);
});

test('nodes that join get the presets of standing rules, and a branch leaves none of its own behind', async () => {
  const table = await nodesOf({
    ...CITY,
    timeline: [
      { physical: { nodes: [{ nodes: ['0'], preset: 'mote' }] } },
      {
        branches: {
          wired: [{ physical: { links: [{ preset: 'ethernet' }], nodes: [{ preset: 'server' }] } }],
          same: [],
        },
      },
      { grow: { nodes: 1 } },
    ],
  });
  expect(table.preset[0]).toBe('mote');
  expect([table.tier[120], table.preset[120], table.linkPresets[120]]).toEqual(['device', 'mote', ['802.15.4-csma']]);
  expect(table.linkPresets.flat()).not.toContain('ethernet');
});

test('a network without tiers or presets has no such columns or keys', async () => {
  const plain = { network: { nodes: 20 }, streams: { count: 5 }, physical: { links: [{ delayMs: 5 }] }, timeline: [] };
  expect((await exported(plain)).text).not.toMatch(/tier|preset/i);
  expect(Object.keys(await nodesOf(plain)).join()).not.toMatch(/tier|preset/i);
});
