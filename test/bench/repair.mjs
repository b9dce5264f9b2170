// What it costs to repair the crash of a random inner node of the tree, as a share of an establishment.
//   npm run build && node test/bench/repair.mjs [CATALOGUE]
import { Simulation } from 'dbnsim';

const CRASHES = 100;
const simulation = await Simulation.start({
  network: { nodes: 30_000 },
  streams: { file: process.argv[2], count: 100_000 },
});
const costs = [];
for (let crash = 0; crash < CRASHES; crash++) costs.push((await simulation.crash({ role: 'inner', count: 1 })).cost);
const { queries } = await simulation.query({ count: 1000 });
const root = await simulation.crash({ role: 'root' });
await simulation.close();

const whole = simulation.result().steps[0].cost;
for (const measure of ['messages', 'entries']) {
  const sorted = costs.map((cost) => cost[measure]).sort((first, second) => first - second);
  const show = (count) => `${count} (${((100 * count) / whole[measure]).toFixed(3)}%)`;
  const at = (percent) => show(sorted[Math.ceil((percent * CRASHES) / 100) - 1]);
  console.log(
    `${measure}: establishment ${whole[measure]}; p50 ${at(50)}, p90 ${at(90)}, max ${at(100)}; the root ${show(root.cost[measure])}`,
  );
}
console.log(`recall after ${CRASHES} crashes: ${queries.recall}`);
