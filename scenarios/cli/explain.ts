import type { CommandModule } from 'yargs';
import {
  airNotes,
  hopsSummary,
  lastAnswerSentences,
  missLines,
  msText,
  shortfallSentences,
} from '../../metrics/queries/explanation.js';
import { counted, number } from '../../metrics/support/text.js';
import { InputError } from '../errors/input-error.js';
import type { ExplainedLine, LineChoice } from '../session/explain.js';
import { countFlag, memoryFlag, memoryOption, single } from './options.js';
import { interruption, withoutListening } from './process/interruption.js';
import { checkNewFile, writeNewFile } from './process/new-file.js';
import { ProgressDisplay } from './process/progress.js';
import { complain, say, sayTable } from './process/terminal.js';

const MOST_CAUSES = 10;

interface Arguments {
  folder: string;
  line: string | undefined;
  slowest: boolean | undefined;
  missed: boolean | undefined;
  json: boolean | undefined;
  svg: string | undefined;
  workers: string | undefined;
  memory: string | undefined;
}

function choiceOf({ line, slowest, missed }: Arguments): LineChoice {
  if ([line !== undefined, slowest, missed].filter(Boolean).length !== 1)
    throw new InputError('dbnsim explain', 'give one of a line of queries.jsonl, --slowest and --missed');
  if (line === undefined) return slowest ? 'slowest' : 'missed';
  if (!/^[1-9]\d*$/.test(line)) throw new InputError(`line ${line}`, 'must be a whole number, counted from 1');
  return Number(line);
}

function headingOf({ query }: ExplainedLine): string {
  const branch = query.branch === undefined ? '' : `, in the branch ${query.branch}`;
  const when = query.askedMs === undefined ? '' : `, ${msText(query.askedMs)} into the run`;
  const needed = query.needed === undefined ? '' : `, or any ${query.needed} of those`;
  const near = query.near ? ` near ${JSON.stringify(query.near)}` : '';
  const wanted = `${query.limit ? `${number(query.limit)} of ` : ''}${JSON.stringify(query.where)}${needed}${near}`;
  return `Line ${number(query.line)}, of step ${query.step}${branch}${when}: node ${query.from} asks for ${wanted}.`;
}

function missesOf(explained: ExplainedLine): string[] {
  const lines = missLines(explained.missed).map((line): string => `It ${line}.`);
  const rest = lines.length > MOST_CAUSES ? [`--json has ${counted(lines.length - MOST_CAUSES, 'more cause')}.`] : [];
  return lines.length > 0
    ? [...lines.slice(0, MOST_CAUSES), ...rest, ...shortfallSentences(explained)]
    : ['It missed no stream.'];
}

function sayExplanation(explained: ExplainedLine): void {
  const { hops, found, lastAnswer } = explained;
  for (const line of [headingOf(explained), hopsSummary(hops, found.length), ...missesOf(explained)]) say(line);
  if (!lastAnswer) return;
  for (const sentence of lastAnswerSentences(explained)) say(sentence);
  if (lastAnswer.hops.length === 0) return;
  const notes = lastAnswer.hops.map((place): string => airNotes(hops[place]).join(', '));
  const hasNotes = notes.some(Boolean);
  const rows = lastAnswer.hops.map((place, row): string[] => {
    const { hop, from, to, sentMs, waitedMs, arrivedMs } = hops[place];
    return [
      `${hop}. ${from} -> ${to}`,
      ...(lastAnswer.time ? [sentMs, waitedMs, arrivedMs].map((ms) => msText(ms ?? 0)) : []),
      ...(hasNotes ? [notes[row]] : []),
    ];
  });
  sayTable(
    ['the way there', ...(lastAnswer.time ? ['sent', 'waited', 'arrived'] : []), ...(hasNotes ? ['on the air'] : [])],
    rows,
  );
}

async function pictureOf(explained: ExplainedLine): Promise<string> {
  const { traceSvg } = await import('../../metrics/report/charts/trace.js');
  const { query, asking, hops, found, lastAnswer, circle } = explained;
  const slowest = lastAnswer?.hops.at(-1);
  const labelled = hops.map((hop, place) => {
    const { sentMs, waitedMs = 0, arrivedMs } = hop;
    const times = [
      sentMs !== undefined && `sent at ${msText(sentMs)}`,
      waitedMs > 0 && `waited ${msText(waitedMs)}`,
      ...airNotes(hop),
      typeof arrivedMs === 'number' && `arrived at ${msText(arrivedMs)}`,
    ];
    return { ...hop, label: times.filter(Boolean).join(', ') || hop.fate, isStressed: place === slowest };
  });
  const notes = [hopsSummary(hops, found.length), ...missesOf(explained), ...lastAnswerSentences(explained)];
  return traceSvg({ from: query.from, found: asking.found, hops: labelled, circle }, headingOf(explained), ...notes);
}

export const explainCommand: CommandModule<object, Arguments> = {
  command: 'explain <folder> [line]',
  describe: 'Tell why one query of a run was slow, or missed a stream',
  builder: (command) =>
    command
      .positional('folder', { type: 'string', demandOption: true, describe: 'Of a run' })
      .positional('line', { type: 'string', describe: 'Of its queries.jsonl, counted from 1' })
      .option('slowest', { type: 'boolean', describe: 'The query whose last answer took longest' })
      .option('missed', { type: 'boolean', describe: 'The query that missed the most streams' })
      .option('json', { type: 'boolean', describe: 'Print JSON' })
      .option('svg', { ...single, describe: "Also draw the query's path, in this new file" })
      .option('workers', { ...single, describe: 'Worker threads', defaultDescription: 'the cores available' })
      .option('memory', memoryOption),
  async handler(parsed): Promise<void> {
    const { folder, json, svg } = parsed;
    const choice = choiceOf(parsed);
    if (svg !== undefined) checkNewFile(svg, '--svg');
    const { explain } = await import('../session/explain.js');
    const display = new ProgressDisplay();
    const explained = await explain(folder, choice, {
      workers: countFlag('workers', parsed.workers),
      memoryBytes: memoryFlag(parsed.memory),
      signal: interruption(),
      whileReading: withoutListening,
      onProgress: display.onProgress,
      onNotice: display.onNotice,
    }).finally((): void => display.draw(''));
    if (json) say(JSON.stringify(explained));
    else sayExplanation(explained);
    if (svg === undefined) return;
    writeNewFile(svg, await pictureOf(explained));
    // Under --json, standard output holds the JSON alone.
    (json ? complain : say)(`Wrote ${svg}.`);
  },
};
