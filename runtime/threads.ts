import { createRequire } from 'node:module';
import { setFlagsFromString } from 'node:v8';
import { Piscina } from 'piscina';
import { threadLimits } from './support/machine.js';

/** Long enough to outlast a report, or a run on another number of workers. */
const SPARE_MS = 60_000;

/** Starting threads and compiling their code takes longer than a small run, so a series of runs hands them on. */
const spare = new Map<Piscina, NodeJS.Timeout>();

export function takeThreads(workers: number): Piscina {
  for (const [pool, timer] of spare) {
    if (pool.maxThreads !== workers) continue;
    clearTimeout(timer);
    spare.delete(pool);
    return pool;
  }
  return new Piscina({
    filename: createRequire(import.meta.url).resolve('#worker'),
    // Every task needs its own thread at once, or the barrier would wait for one that is queued.
    minThreads: workers,
    maxThreads: workers,
    concurrentTasksPerWorker: 1,
    maxQueue: 0,
    atomics: 'disabled',
    resourceLimits: threadLimits(),
  });
}

/**
 * Node.js forgets a thread before it stops that thread's background compiler. If the compiler then asks for a task of the
 * garbage collector, the whole process aborts. Without such tasks the collector works as memory is allocated.
 */
function makeEndingSafe(): void {
  setFlagsFromString('--no-incremental-marking-task');
}

/** With as high a limit as theirs, threads would let their garbage grow to three times what is live. This holds for the whole process. */
export function collectGarbageSooner(): void {
  setFlagsFromString('--heap-growing-percent=25');
}

export function endThreads(pool: Piscina): Promise<void> {
  makeEndingSafe();
  return pool.destroy();
}

/** Idle threads do not keep the process alive. */
export function spareThreads(pool: Piscina): void {
  makeEndingSafe();
  const timer = setTimeout((): void => {
    spare.delete(pool);
    void pool.destroy();
  }, SPARE_MS);
  spare.set(pool, timer.unref());
}
