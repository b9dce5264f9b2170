// The barrier that ends each window.
//
// A worker that slept on the barrier alone would deadlock with one that waits for room in its ring. So each worker
// sleeps on a bell of its own, which is rung both by the barrier and by its rings, and works off its rings on waking.

import { LINE_WORDS } from '../support/int-list.js';

const ARRIVED = 0;
const GENERATION = LINE_WORDS;
const SPINS = 20_000;
const MOST_WAITS_WITHOUT_SPINNING = 64;

function bellOf(worker: number): number {
  return (2 + worker) * LINE_WORDS;
}

export class Barrier {
  private readonly state: Int32Array;
  /** How many waits follow a spin that was in vain. It doubles with each such spin in a row. */
  private backOff = 0;
  private waitsWithoutSpinning = 0;

  static allocate(workers: number): SharedArrayBuffer {
    return new SharedArrayBuffer(4 * bellOf(workers));
  }

  /** Spinning pays only while every worker has a core. */
  constructor(
    buffer: SharedArrayBuffer,
    private readonly worker: number,
    private readonly workers: number,
    private readonly spin: boolean,
  ) {
    this.state = new Int32Array(buffer);
  }

  wake(worker: number): void {
    Atomics.add(this.state, bellOf(worker), 1);
    Atomics.notify(this.state, bellOf(worker));
  }

  /** Sleeps until `attempt` succeeds, trying it again whenever this worker is woken. */
  retry(attempt: () => boolean): void {
    const bell = bellOf(this.worker);
    for (;;) {
      // Read before the attempt, so that a wake during it is not slept through.
      const rings = Atomics.load(this.state, bell);
      if (attempt()) return;
      if (!this.spinUntilRung(bell, rings)) Atomics.wait(this.state, bell, rings);
    }
  }

  /** Returns once every worker has arrived, calling `meanwhile` on each wake. */
  arrive(meanwhile: () => void): void {
    const generation = Atomics.load(this.state, GENERATION);
    if (Atomics.add(this.state, ARRIVED, 1) < this.workers - 1) {
      this.retry((): boolean => {
        meanwhile();
        return Atomics.load(this.state, GENERATION) !== generation;
      });
      return;
    }
    Atomics.store(this.state, ARRIVED, 0);
    Atomics.add(this.state, GENERATION, 1);
    for (let other = 0; other < this.workers; other++) if (other !== this.worker) this.wake(other);
  }

  /** On a busy machine, a spin only keeps the awaited worker from a core. So those in vain make the next ones rarer. */
  private spinUntilRung(bell: number, rings: number): boolean {
    if (!this.spin) return false;
    if (this.waitsWithoutSpinning > 0) {
      this.waitsWithoutSpinning--;
      return false;
    }
    let spins = SPINS;
    while (spins > 0 && Atomics.load(this.state, bell) === rings) spins--;
    this.waitsWithoutSpinning = spins > 0 ? 0 : this.backOff;
    this.backOff = spins > 0 ? 0 : Math.min(2 * this.backOff + 1, MOST_WAITS_WITHOUT_SPINNING);
    return spins > 0;
  }
}
