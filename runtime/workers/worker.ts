// The one long task that piscina runs on each thread.

import { on } from 'node:events';
import { CUSTOM } from '../meters/counters.js';
import type { Actor, ProgramFactory, ProgramHost } from '../program/actor.js';
import { Heap } from '../support/heap.js';
import type { Command, Reply, Request, WorkerSetup } from './commands.js';
import { Repeats } from './repeats.js';
import { Stepper } from './stepper.js';

type Calls = Record<string, (...values: unknown[]) => unknown>;

async function serve(setup: WorkerSetup): Promise<void> {
  const { worker, workers, port } = setup;
  const { createProgram } = (await import(setup.program)) as { createProgram: ProgramFactory };
  const heap = new Heap();
  const actors: (Actor | undefined)[] = [];
  const turnTo = (node: number): void => stepper.context.turnTo(node);
  const counted = (counter: number): number => setup.counters[CUSTOM + counter];
  const forEachPending: ProgramHost['forEachPending'] = (visit): void => stepper.forEachPending(visit);
  const host = { worker, workers, heap, actors, turnTo, counted, forEachPending };
  const program = await createProgram(setup.settings, host);
  const stepper = new Stepper(setup, program, actors, heap);
  const call = (name: string, values: unknown[]): unknown =>
    stepper.profiler.timeCall(name, (): unknown => (program.calls as Calls)[name](...values));
  const answer = (command: Exclude<Command, { type: 'close' }>): unknown => {
    switch (command.type) {
      case 'run':
        return stepper.run(command);
      case 'call':
        return call(command.name, command.values);
      case 'release':
        return stepper.release(command.nodes);
      case 'adopt':
        return stepper.adopt(command.actors);
      case 'profile':
        return stepper.profiler.take(4 * heap.touchedWords);
      case 'takeCheckpoint':
        return stepper.takeCheckpoint(command.id);
      case 'restoreCheckpoint':
        return stepper.checkpoints.restore(command.id);
      case 'releaseCheckpoint':
        return stepper.checkpoints.release(command.id);
      case 'checkpointBytes':
        return stepper.checkpoints.mostBytes();
    }
  };
  const repeats = { shared: new Repeats(), run: new Repeats() };
  for await (const [{ command, shared }] of on(port, 'message') as AsyncIterable<[Request]>) {
    if (command.type === 'close') return port.close();
    if (shared) program.share(repeats.shared.putBack(shared));
    port.postMessage({
      value: answer(command.type === 'run' ? repeats.run.putBack(command) : command),
    } satisfies Reply);
  }
}

export default async function work(setup: WorkerSetup): Promise<void> {
  try {
    await serve(setup);
  } catch (error) {
    const { message, stack } = error instanceof Error ? error : new Error(String(error));
    setup.port.postMessage({ failure: { message, stack } } satisfies Reply);
  }
}
