import { MessageChannel, type MessagePort } from 'node:worker_threads';
import type { Piscina } from 'piscina';
import { Barrier } from './mail/barrier.js';
import { Ring } from './mail/ring.js';
import { Baton } from './meters/baton.js';
import { allocateCounters } from './meters/counters.js';
import type { Profiling } from './meters/profiler.js';
import { availableCores } from './support/machine.js';
import { endThreads, spareThreads, takeThreads } from './threads.js';
import type { Command, Reply, Request, WorkerSetup } from './workers/commands.js';
import { Repeats } from './workers/repeats.js';
import { allocateOutlooks } from './workers/stepper.js';

/** Rings number the square of the workers, so this is shared out among each worker's incoming ones. */
const RING_BYTES_PER_WORKER = 1 << 22;

export interface CrewOptions {
  workers: number;
  /** How many of them run actors, by default all. The others only serve calls. */
  steppers?: number;
  seed: number;
  /** A module that exports `createProgram`. */
  program: URL;
  settings: unknown;
  ringBytes?: number;
  profile?: Profiling;
}

/** The workers of one engine: it starts them, carries requests and replies, and ends them. */
export class Crew {
  /** By worker. */
  readonly counters: Float64Array[] = [];
  private readonly pool: Piscina;
  private readonly ports: MessagePort[] = [];
  private readonly repeats: Record<'shared' | 'run', Repeats>[] = [];
  /** Per worker, those who await a reply, oldest first. */
  private readonly awaited: { resolve(value: unknown): void; reject(error: Error): void }[][] = [];
  private readonly tasks: Promise<unknown>[] = [];
  private failure: Error | undefined;
  private ended: Promise<void> | undefined;

  constructor({
    workers,
    steppers = workers,
    seed,
    program,
    settings,
    profile = false,
    ringBytes = RING_BYTES_PER_WORKER / steppers,
  }: CrewOptions) {
    this.pool = takeThreads(workers);
    this.pool.removeAllListeners('error');
    this.pool.on('error', (error: Error): void => this.abort(new Error(`a worker died: ${error.message}`)));
    const all = [...Array(workers).keys()];
    const common = {
      workers,
      steppers,
      seed,
      settings,
      profile: profile !== false,
      baton: profile === 'relay' ? Baton.allocate() : undefined,
      program: program.href,
      spin: profile !== 'relay' && steppers <= availableCores(),
      barrier: Barrier.allocate(workers),
      outlooks: allocateOutlooks(workers),
    };
    const stepping = all.slice(0, steppers);
    const between = stepping.map((from) =>
      stepping.map((to): SharedArrayBuffer => Ring.allocate(from === to ? 0 : ringBytes)),
    );
    for (const worker of all) {
      const rings = (worker < steppers ? stepping : []).map((other) => ({
        outgoing: between[worker][other],
        incoming: between[other][worker],
      }));
      this.start(worker, { ...common, rings });
    }
  }

  get hasEnded(): boolean {
    return this.failure !== undefined;
  }

  ask<Value>(worker: number, command: Command, shared?: unknown): Promise<Value> {
    if (this.failure) return Promise.reject(this.failure);
    return new Promise<Value>((resolve, reject): void => {
      this.awaited[worker].push({ resolve, reject });
      this.post(worker, command, shared);
    });
  }

  /** Asks each worker its own question. */
  askEach<Value>(commandFor: (worker: number) => Command, shared?: unknown): Promise<Value[]> {
    return Promise.all(this.ports.map((_, worker) => this.ask<Value>(worker, commandFor(worker), shared)));
  }

  /** Ends the workers at once. What is being awaited, and all later requests, fail with `reason`. */
  abort(reason: Error): void {
    if (this.failure) return;
    this.failure = reason;
    for (const { reject } of this.awaited.flatMap((queue) => queue.splice(0))) reject(reason);
    for (const port of this.ports) port.close();
    // The siblings of a failed worker wait at the barrier for ever, so asking them to stop is no use.
    this.ended = endThreads(this.pool);
  }

  /** Threads that `mayBeSpared` are handed on to the next engine. */
  async close(mayBeSpared: boolean): Promise<void> {
    const closed = new Error('the simulation is closed');
    const isBusy = this.awaited.some((queue): boolean => queue.length > 0);
    if (this.failure || isBusy || !mayBeSpared) this.abort(closed);
    else {
      this.failure = closed;
      for (const worker of this.ports.keys()) this.post(worker, { type: 'close' });
      this.ended = Promise.all(this.tasks).then(
        (): void => spareThreads(this.pool),
        (): Promise<void> => endThreads(this.pool),
      );
    }
    await this.ended;
  }

  private post(worker: number, command: Command, shared?: unknown): void {
    const repeats = this.repeats[worker];
    this.ports[worker].postMessage({
      command: command.type === 'run' ? repeats.run.leaveOut(command) : command,
      shared: shared && repeats.shared.leaveOut(shared),
    } satisfies Request);
  }

  private start(worker: number, common: Omit<WorkerSetup, 'worker' | 'port' | 'counters'>): void {
    const { port1, port2 } = new MessageChannel();
    const counters = allocateCounters();
    this.ports.push(port1);
    this.repeats.push({ shared: new Repeats(), run: new Repeats() });
    this.counters.push(counters);
    this.awaited.push([]);
    port1.on('message', (reply: Reply): void => {
      if ('value' in reply) this.awaited[worker].shift()?.resolve(reply.value);
      else this.abort(new Error(`worker ${worker} failed: ${reply.failure.message}`, { cause: reply.failure.stack }));
    });
    const task = this.pool.run({ ...common, worker, port: port2, counters } satisfies WorkerSetup, {
      transferList: [port2],
    });
    task.catch((error: Error): void => this.abort(new Error(`worker ${worker} died: ${error.message}`)));
    this.tasks.push(task);
  }
}
