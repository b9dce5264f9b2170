import { START } from '../../actors/discovery/kinds.js';
import { COVERS_HEARD } from '../../actors/discovery/upkeep.js';
import type { StepContext } from './step.js';

/** An establishment is done when each tree link has carried a cover each way. */
export function showSweep({ world, showProgress }: StepContext): void {
  const heard = (): number => world.engine.counts().custom(COVERS_HEARD);
  const before = heard();
  showProgress((): number => (heard() - before) / (2 * world.network.liveCount));
}

/** The step that every run starts with: the network is switched on. */
export function establish(context: StepContext): void {
  const { world } = context;
  const { network, inputs, engine, placer, scenario } = world;
  const { graph } = inputs;
  for (let node = 0; node < graph.nodeCount; node++) engine.post(network.addNode(), START);
  for (let at = 0; at < graph.ends.length; at += 2) network.addLink(graph.ends.words[at], graph.ends.words[at + 1]);
  world.host(placer.place(inputs.streams, placer.edgeNodes(), scenario.streams.placement === 'region'));
  world.codebooks.open(world.truth().descriptors(), engine.now);
  showSweep(context);
}
