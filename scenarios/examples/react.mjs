// Replaces a tenth of the streams each round, and reestablishes whenever stale entries mislead too many messages.
//   node react.mjs [NODES]
import { Simulation } from 'dbnsim';

const nodes = Number(process.argv[2] ?? 5000);
const simulation = await Simulation.start({ network: { nodes } });
try {
  for (let round = 1; round <= 6; round++) {
    const { changed } = await simulation.retire({ fraction: 0.1 });
    await simulation.add({ count: changed.streams });
    const { queries } = await simulation.query({ count: 1000 });
    const stale = queries.misledBy.wideSummary;
    console.log(`round ${round}: ${(100 * stale).toFixed(1)}% of messages follow stale entries`);
    if (stale > 0.1) {
      const { cost } = await simulation.reestablish();
      console.log(`  reestablished with ${cost.messages} messages`);
    }
  }
} finally {
  await simulation.close();
}
