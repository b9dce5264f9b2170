// Follows the README, the tutorial and the guides as a reader would. `npx vitest run test/docs -u` writes changed output
// into the pages and their pictures; the sentences around them then need reading again.
import { spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync, realpathSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { command } from '../support/command.js';
import { effort, SLOW } from '../support/effort.js';
import { folderWith, ROOT } from '../support/files.js';
import { start } from '../support/process.js';
import { docsFile, filesOf, readPage } from './page.js';

const COMMAND_BLOCK = /```console\n\$ ([^\n]+)\n(.*?)```/gs;
const LEFT_OUT = '…\n';
const PROGRESS = /^(\d+ of \d+ done, 0 failed(, .+ left)?|step \d+ \w+ {2}.*)\n/gm;
const PAGES = ['tutorial.md', ...readdirSync(docsFile('guides')).map((name) => `guides/${name}`)];
/** Only a profile's columns are compared, and a small network has them too. */
const SMALL_PROFILE = effort(' --set network.nodes=50 --set timeline.0.grow.years=1', '');
/** By page: each picture of the manual that it draws, and the file that it is drawn in. */
const PICTURES = {
  'tutorial.md': { 'misled.svg': 'path.svg' },
  'guides/try-a-failure.md': { 'valley.svg': 'valley/charts/faileach-1-map.svg' },
};

function inShell(script, folder, input) {
  const options = { cwd: folder, env: { ...process.env, HOME: folder }, input, encoding: 'utf8' };
  const { status, stdout } = spawnSync('sh', ['-c', `exec 2>&1; ${script}`], options);
  expect(status, `${script}\n${stdout}`).toBe(0);
  return stdout;
}

/** A shell splits the words and runs any pipe, and dbnsim runs in this process. */
async function runLine(line, folder) {
  const [, words, isJoined, pipe] = line.match(/^dbnsim (.+?)( 2>&1)?(?: \| (.+))?$/) ?? [];
  if (!words) return inShell(line, folder);
  const split = inShell(`printf '%s\\n' ${words}`, folder).split('\n').slice(0, -1);
  const { status, stdout, stderr, terminal } = await command(folder, ...split);
  expect(status, `${line}\n${terminal}`).toBe(0);
  if (!pipe) return terminal;
  return isJoined ? inShell(pipe, folder, terminal) : stderr + inShell(pipe, folder, stdout);
}

/** What stays on a terminal, where lines of progress replace each other. */
async function outputOf(line, folder) {
  return (await runLine(line, folder)).replaceAll(folder, '…/town').replace(PROGRESS, '');
}

/** Without what depends on the clock or the machine. Simulated times stay. */
function masked(output) {
  return output.replace(/(?<=done in |^Results in .*, after )[\d.]+ s|[\d.]+ (worker|GiB)/gm, '#');
}

/** A block that starts with "…" shows the output from the line that starts as it does: with a heading, or else two words. */
function partShown(output, shown) {
  if (!shown.startsWith(LEFT_OUT)) return output;
  const [words] = shown.slice(LEFT_OUT.length).match(/^(\w+:|\S+ \S+) /);
  return LEFT_OUT + output.slice(output.indexOf(`\n${words}`) + 1);
}

/** All of a profile's figures are times, so only the heads of its tables can be compared. */
function expectSameColumns(output, shown) {
  const headsIn = (text) => text.match(/^(step|workers) {2}.*/gm).map((line) => line.split(/ +/));
  expect(headsIn(output)).toEqual(expect.arrayContaining(headsIn(shown)));
}

/** The commands of the blocks that show no output, each by itself. */
function plainCommands(page) {
  const lines = [...page.matchAll(/```sh\n(.*?)\n```/gs)].flatMap(([, block]) => block.split('\n'));
  return lines.flatMap((line) => line.replace(/ +#.*/, '').split(' && '));
}

async function follow(name) {
  const page = readPage(name);
  const folder = realpathSync(folderWith(filesOf(page)));
  expect(page.match(COMMAND_BLOCK)).toHaveLength(page.match(/^\$ /gm).length);
  const blocks = [];
  for (const [block, line, shown] of page.matchAll(COMMAND_BLOCK)) {
    if (line.startsWith('dbnsim profile')) {
      expectSameColumns(await outputOf(line + SMALL_PROFILE, folder), shown);
      blocks.push(block);
    } else {
      const output = partShown(await outputOf(line, folder), shown);
      blocks.push(masked(output) === masked(shown) ? block : `\`\`\`console\n$ ${line}\n${output}\`\`\``);
    }
  }
  const renewed = page.replace(COMMAND_BLOCK, () => blocks.shift());
  await expect(renewed).toMatchFileSnapshot(docsFile(name));
  for (const [picture, drawn] of Object.entries(PICTURES[name] ?? {}))
    await expect(readFileSync(join(folder, drawn), 'utf8')).toMatchFileSnapshot(docsFile(`images/${picture}`));
}

for (const name of PAGES) {
  const options = name.startsWith('guides/') ? SLOW : {};
  test(`the commands of ${name} print and draw what the page shows`, options, () => follow(name));
}

test("the tutorial's set-up gives a command that works in its new folder", () => {
  const [install, ...rest] = plainCommands(readPage('tutorial.md'));
  expect(install).toBe('npm ci');
  const script = ['set -e', `cd '${ROOT}'`, ...rest, 'dbnsim init', 'ls ~/town'].join('\n');
  expect(inShell(script, folderWith())).toMatch(/^scenario\.yaml$/m);
});

describe('the README', () => {
  const commands = plainCommands(readPage('../README.md'));
  const ofDbnsim = commands.filter((line) => line.startsWith('npx dbnsim ')).map((line) => line.slice(4));

  test('has no other commands than those that are run here or by CI', () => {
    const ci = ['run', 'install'].map((name) => readFileSync(join(ROOT, '.ci', name), 'utf8')).join('\n');
    const others = commands.filter((line) => !line.startsWith('npx dbnsim ') && line !== 'npm start');
    for (const line of others) expect(ci).toMatch(new RegExp(`^ *${line.replace(/ git\+file:.*/, '')}\\b`, 'm'));
  });

  test('npm start meets its expectations and writes a report', SLOW, () => {
    const folder = folderWith({ 'package.json': readFileSync(join(ROOT, 'package.json')) });
    for (const name of ['dist', 'scenarios']) symlinkSync(join(ROOT, name), join(folder, name));
    const smaller = ' -- --set network.nodes=300 --set streams.count=1000 --set triggers.newDescriptors=200';
    expect(commands).toContain('npm start');
    expect(inShell(`npm start${effort(smaller, '')}`, folder)).toMatch(/^Report in .*report\.html/m);
  });

  test('its commands run a scenario, and serve the explorer', SLOW, async () => {
    const folder = folderWith();
    expect(ofDbnsim.at(-1)).toBe('dbnsim view');
    let output = '';
    for (const line of ofDbnsim.slice(0, -1)) output += await outputOf(line, folder);
    expect(output).toMatch(/^Report in /m);
    const { child, ended } = start(folder, ['view']);
    const address = String(await Promise.race([once(child.stdout, 'data'), ended.then(({ stderr }) => stderr)]));
    expect((await fetch(address.trim())).status).toBe(200);
  });
});
