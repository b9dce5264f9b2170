// One worker's checkpoints.
//
// Most futures change few actors, so an actor is copied only when it is about to change. The rule: an actor that a
// checkpoint has no copy of is still as it was then. So checkpoints share copies, and can be restored in any order.
import type { Actor, Program } from '../program/actor.js';
import type { Heap, Savepoint } from '../support/heap.js';
import { objectsBelow, type Restore, snapshot, snapshotBytes } from '../support/snapshot.js';

const SAMPLED_ACTORS = 200;

interface Checkpoint {
  /** By node. */
  actors: Map<number, Restore>;
  heap: Savepoint;
  /** All that is no actor's. */
  rest: Restore[];
}

function isInHeap(object: object): boolean {
  return ArrayBuffer.isView(object) && object.buffer instanceof SharedArrayBuffer;
}

export class Checkpoints {
  private readonly live = new Map<number, Checkpoint>();

  constructor(
    private readonly actors: (Actor | undefined)[],
    private readonly heap: Heap,
    private readonly program: Program,
    /** What actors may refer to of the runtime's. */
    private readonly context: object,
  ) {}

  /** `restoreWorker` puts back the worker's own state. */
  take(id: number, restoreWorker: Restore): void {
    const rest = [restoreWorker, ...(this.program.copying ? [this.program.copying.save()] : [])];
    this.live.set(id, { actors: new Map(), heap: this.heap.save(), rest });
  }

  /** The node's actor is about to change, to be created or to be stopped. */
  preserve(node: number): void {
    if (this.live.size === 0) return;
    let copy: Restore | undefined;
    for (const { actors } of this.live.values()) {
      if (actors.has(node)) continue;
      copy ??= this.copy(node);
      actors.set(node, copy);
    }
  }

  restore(id: number): void {
    const { actors, heap, rest } = this.live.get(id) as Checkpoint;
    // All first, since one actor may now hold a region that another is about to get back.
    for (const node of actors.keys()) this.preserve(node);
    for (const restore of [...actors.values(), ...rest]) restore();
    actors.clear();
    this.heap.returnTo(heap);
  }

  release(id: number): void {
    this.heap.forget((this.live.get(id) as Checkpoint).heap);
    this.live.delete(id);
  }

  /** Roughly what a checkpoint would come to if every actor changed. */
  mostBytes(): number {
    const actors = this.actors.filter((actor) => actor !== undefined);
    const stride = Math.ceil(actors.length / SAMPLED_ACTORS);
    const sample = actors.filter((_, index): boolean => index % stride === 0);
    const objects = sample.flatMap((actor): object[] => this.objectsOf(actor).filter((one) => !isInHeap(one)));
    return 4 * this.heap.touchedWords + stride * snapshotBytes(objects);
  }

  private objectsOf(actor: Actor | undefined): object[] {
    return objectsBelow([actor], new Set([this.context, this.heap, ...(this.program.copying?.common() ?? [])]));
  }

  private copy(node: number): Restore {
    const actor = this.actors[node];
    const restoreContent = snapshot(this.objectsOf(actor));
    return (): void => {
      this.actors[node] = actor;
      restoreContent();
    };
  }
}
