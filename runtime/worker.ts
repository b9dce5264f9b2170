// The one long task that piscina runs on each thread.
import { on } from 'node:events';
import type { Actor, ProgramFactory } from './actor.js';
import type { Command, Reply, WorkerSetup } from './commands.js';
import { Heap } from './heap.js';
import { Stepper } from './stepper.js';

type Calls = Record<string, (...values: unknown[]) => unknown>;

async function serve(setup: WorkerSetup): Promise<void> {
  const { worker, workers, port } = setup;
  const { createProgram } = (await import(setup.program)) as { createProgram: ProgramFactory };
  const actors: (Actor | undefined)[] = [];
  const turnTo = (node: number): void => {
    stepper.context.node = node;
  };
  const program = await createProgram(setup.settings, { worker, workers, heap: new Heap(), actors, turnTo });
  const stepper = new Stepper(setup, program, actors);
  for await (const [command] of on(port, 'message') as AsyncIterable<[Command]>) {
    if (command.type === 'close') return port.close();
    if (command.type === 'share') program.share(command.shared);
    else if (command.type === 'run') port.postMessage({ value: stepper.run(command) } satisfies Reply);
    else port.postMessage({ value: (program.calls as Calls)[command.name](...command.values) } satisfies Reply);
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
