import { type Branching, branchingsOf, comparisonOf } from '../../metrics/results/branch-figures.js';
import { capacitySentence, rankingSentence, rankingTable, trialsTable } from '../../metrics/results/branch-text.js';
import { figuresOf } from '../../metrics/results/measures.js';
import { batterySentence, bottleneckSentence, tellsOfBatteries } from '../../metrics/results/physical-text.js';
import type { Reestablishment, StepResult } from '../../metrics/results/result.js';
import { number } from '../../metrics/support/text.js';
import { say, sayTable } from './process/terminal.js';

const MOST_BRANCHES = 6;
const MOST_FAILURES = 10;
const MOST_REESTABLISHMENTS = 10;

/** A step, and below it those nested in it. */
function labelled(step: StepResult, prefix: string): [label: string, step: StepResult][] {
  const nested = (step.steps ?? step.samples ?? []).flatMap((inner) => labelled(inner, ' '.repeat(prefix.length + 1)));
  return [[prefix + (step.months === undefined ? step.kind : `month ${step.months}`), step], ...nested];
}

function sayBranches(branching: Branching): void {
  const { label, branches } = branching;
  say(`Step ${label}. Each branch at its end, with its difference from the first.`);
  const { head, rows } = comparisonOf(branching, MOST_BRANCHES);
  sayTable(head, rows);
  if (branches.length > MOST_BRANCHES) say(`result.json has ${branches.length - MOST_BRANCHES} more.`);
  for (const { name, steps } of branches.slice(0, MOST_BRANCHES)) {
    const physical = steps.findLast(({ queries }): boolean => queries !== undefined)?.physical;
    const sentence = physical && bottleneckSentence(physical);
    if (sentence) say(`Branch ${name}. ${sentence}`);
  }
}

function sayBranching(branching: Branching): void {
  const { ranking, capacity } = branching.step;
  say('');
  if (ranking) {
    say(`Step ${branching.label}. ${rankingSentence(ranking)}`);
    const { head, rows } = rankingTable(ranking.slice(0, MOST_FAILURES));
    if (rows.length > 0) sayTable(head, rows);
    if (ranking.length > MOST_FAILURES) say(`result.json has ${number(ranking.length - MOST_FAILURES)} more.`);
  } else if (capacity) {
    say(`Step ${branching.label}. ${capacitySentence(capacity)}`);
    const { head, rows } = trialsTable(capacity);
    sayTable(head, rows);
  } else sayBranches(branching);
}

function sayReestablishments(all: readonly Reestablishment[]): void {
  for (const { trigger, tick, years, cost, perStream } of all.slice(0, MOST_REESTABLISHMENTS)) {
    say(
      `Reestablished ${trigger === 'hand' ? 'by hand' : `by the trigger ${trigger}`} at tick ${number(tick)} (year ${years.toFixed(2)}): ` +
        `${number(cost.messages)} messages, ${number(cost.entries)} entries; ${number(perStream.messages)} and ${number(perStream.entries)} a stream.`,
    );
  }
  if (all.length > MOST_REESTABLISHMENTS)
    say(`result.json has ${number(all.length - MOST_REESTABLISHMENTS)} more reestablishments.`);
}

export function saySteps(steps: readonly StepResult[]): void {
  const all = steps.flatMap((step, index) => labelled(step, `${index} `));
  const { measures, rows } = figuresOf(all.map(([, step]): StepResult => step));
  sayTable(
    ['step', ...measures.map(({ heading = '' }): string => heading)],
    rows.map((row, index): string[] => [all[index][0], ...row]),
  );
  for (const [index, step] of steps.entries()) {
    if (!step.physical) continue;
    const sentences = [bottleneckSentence(step.physical), tellsOfBatteries(step) && batterySentence(step.physical)];
    if (sentences.some(Boolean)) say(`Step ${index}. ${sentences.filter(Boolean).join(' ')}`);
  }
  sayReestablishments(steps.flatMap((step) => step.reestablishments ?? []));
  const branchings = branchingsOf(steps);
  for (const branching of branchings) sayBranching(branching);
  if (branchings.length > 0) say('');
}
