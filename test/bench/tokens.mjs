// 30,000 tokens on 30,000 nodes of mean degree 4, each passed to a random neighbour in every one of 1,000 ticks.
//   node test/bench/tokens.mjs bare | WORKERS
// Prints the events a second of a bare loop, or of the public actor API. Setting up is left out of both.
import { ActorSystem } from 'dbnsim';
import seedrandom from 'seedrandom';
import { TOKEN } from '../../scenarios/examples/tokens.mjs';

const NODES = 30_000;
const TICKS = 1000;
/** The bare loop is over too soon to be timed in one go. */
const BARE_GOES = 5;

/** A ring, so that no node is alone, and as many links again at random. */
function drawLinks() {
  const random = seedrandom.alea('tokens');
  const links = new Map();
  const link = (one, other) => one !== other && links.set([one, other].sort().join(), [one, other]);
  for (let node = 0; node < NODES; node++) link(node, (node + 1) % NODES);
  while (links.size < 2 * NODES) link(Math.floor(random() * NODES), Math.floor(random() * NODES));
  return [...links.values()];
}

/** One thread and no actors: a counting sort by destination, and then each node's tokens in turn. */
function bareLoop(links) {
  const lists = Array.from({ length: NODES }, () => []);
  for (const [one, other] of links) lists[one].push(other) && lists[other].push(one);
  const peers = Int32Array.from(lists.flat());
  const firstPeer = new Int32Array(NODES + 1);
  for (let node = 0; node < NODES; node++) firstPeer[node + 1] = firstPeer[node] + lists[node].length;
  const [destinations, tokens, grouped] = [0, 1, 2].map(() => Int32Array.from(lists.keys()));
  const [ends, passed] = [new Int32Array(NODES + 1), new Int32Array(NODES)];
  const tick = (seed) => {
    let state = seed;
    ends.fill(0);
    for (let at = 0; at < NODES; at++) ends[destinations[at] + 1]++;
    for (let node = 0; node < NODES; node++) ends[node + 1] += ends[node];
    for (let at = 0; at < NODES; at++) grouped[ends[destinations[at]]++] = tokens[at];
    for (let node = 0, at = 0; node < NODES; node++) {
      for (const degree = firstPeer[node + 1] - firstPeer[node]; at < ends[node]; at++) {
        state ^= state << 13;
        state ^= state >>> 17;
        state ^= state << 5;
        destinations[at] = peers[firstPeer[node] + (((state >>> 16) * degree) >>> 16)];
        tokens[at] = grouped[at];
        passed[node]++;
      }
    }
    return state;
  };
  const start = performance.now();
  for (let left = BARE_GOES * TICKS, state = 1; left > 0; left--) state = tick(state);
  return { seconds: (performance.now() - start) / 1000, passed };
}

async function actors(links, workers) {
  const module = new URL('../../scenarios/examples/tokens.mjs', import.meta.url);
  const system = new ActorSystem({ module, nodes: NODES, links, workers });
  // This waits for the threads to start.
  await system.states();
  for (let node = 0; node < NODES; node++) system.post(node, TOKEN, [node]);
  const start = performance.now();
  await system.run(TICKS);
  const seconds = (performance.now() - start) / 1000;
  const passed = await system.states();
  await system.close();
  return { seconds, passed };
}

const [mode] = process.argv.slice(2);
const { seconds, passed } = mode === 'bare' ? bareLoop(drawLinks()) : await actors(drawLinks(), Number(mode));
const events = passed.reduce((sum, count) => sum + count);
if (events !== NODES * TICKS * (mode === 'bare' ? BARE_GOES : 1)) throw new Error(`${events} tokens were passed`);
console.log(Math.round(events / seconds));
