// dbnsim's side of docs/trust.md. These are counts and simulated times, so they do not depend on the machine.
//   npm run build && node test/bench/cells.mjs
import { cell } from '../support/traffic.mjs';

const FRAMES = 30_000;
const CSMA = { preset: '802.15.4-csma', delayMs: 0, queueBytes: 'unlimited' };

async function printCell(devices, perSecond, hearHops) {
  const { share, delayMs } = await cell(devices, perSecond, FRAMES, { ...CSMA, hearHops });
  const name = `${devices} devices, ${perSecond} a second, hearHops ${hearHops}`;
  console.log(`${name}: delivered ${share.toFixed(4)}, delay ${delayMs.toFixed(2)} ms`);
}

for (const devices of [5, 20, 50])
  for (const perSecond of [50, 100, 150, 200, 300]) await printCell(devices, perSecond, 2);
await printCell(20, 150, 1);
for (const load of [0.1, 0.5, 1]) {
  for (const capture of [false, true]) {
    // A frame takes 10 ms.
    const rule = { access: 'aloha', bitsPerSecond: 80_000, capture };
    const { share } = await cell(200, 100 * load, FRAMES, rule, { bytes: 100 });
    console.log(`ALOHA at G ${load}, capture ${capture}: delivered ${share.toFixed(3)}`);
  }
}
