import { expect, test } from 'vitest';
import { run } from '../../../scenarios/index.js';
import { effort } from '../../support/effort.js';

const timeline = [
  { query: { count: 400 } },
  { query: { count: 100, alpha: 0.6, lists: 0.3 } },
  { delay: { ticks: 3, fraction: 0.2 } },
  {
    together: [
      { query: { count: 400, overTicks: 40 } },
      { at: { ticks: 5 }, crash: { fraction: 0.1 } },
      { at: { ticks: 12 }, grow: { nodes: 40, streams: effort(100, 300) } },
      { at: { ticks: 20 }, reestablish: {} },
      { at: { ticks: 30 }, restart: {} },
    ],
  },
];

async function runWithLoss(routing, probability, workers) {
  const scenario = {
    network: { nodes: effort(100, 200) },
    streams: { count: effort(300, 800) },
    routing,
    timeline: [{ loss: { probability } }, ...timeline],
  };
  const { result, queries } = await run(scenario, { workers });
  return { steps: result.steps.slice(2), queries };
}

// Any loss makes each query travel alone, and one of a billion is too small to take any.
test.each([
  {},
  { scheme: 'none' },
  { queryHops: 4 },
  { routes: 'paper' },
  { signatureBits: 8 },
  { trees: 3, copies: 2 },
])('with %j, queries in batches end as they would alone, even through failures', async (routing) => {
  const [together, alone] = [await runWithLoss(routing, 0, 3), await runWithLoss(routing, 1e-9, 1)];
  expect(together.steps[0].queries.traffic.mean).toBeGreaterThan(2);
  expect(together).toEqual(alone);
});
