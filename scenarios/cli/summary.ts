import type { StepResult } from '../../metrics/result.js';
import { number, percent, sayTable } from './terminal.js';

/** Rounded down, so that only a full recall reads as 1. */
function recallText(recall: number | null): string {
  return recall === null ? '-' : String(Math.floor(1e4 * recall) / 1e4);
}

function rowOf(step: StepResult, label: string): string[] {
  const { nodes, streams, table, cost, queries } = step;
  const asked = queries
    ? [
        recallText(queries.recall),
        number(queries.traffic.mean),
        number(queries.traffic.p50),
        number(queries.latency.mean),
        percent(queries.misled),
      ]
    : ['', '', '', '', ''];
  return [
    label,
    number(nodes),
    number(streams),
    number(table.entries.mean),
    number(table.entries.max),
    number(cost.messages),
    ...asked,
  ];
}

export function saySteps(steps: readonly StepResult[]): void {
  const head = [
    'step',
    'nodes',
    'streams',
    'entries',
    'largest',
    'upkeep',
    'recall',
    'traffic',
    'median',
    'hops',
    'misled',
  ];
  sayTable(
    head,
    steps.map((step, index): string[] => rowOf(step, `${index} ${step.kind}`)),
  );
}
