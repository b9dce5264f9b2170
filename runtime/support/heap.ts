import { bitsFor, powerOfTwo } from './bits.js';
import { bytesOf, copyBytes } from './bytes.js';

const FIRST_SEGMENT_WORDS = 1 << 18;
const LARGEST_SEGMENT_WORDS = 1 << 24;
const SMALLEST_REGION_WORDS = 16;
/** A region is split only if the rest is as large as the part that is wanted, or as this. */
const USEFUL_REST_WORDS = 1024;

/** There are eight sizes to a doubling: few enough to be reused, close enough to waste little. */
function stepNear(words: number): number {
  return powerOfTwo(bitsFor(words - 1) - 4);
}

function sizeAbove(words: number): number {
  const wanted = Math.max(words, SMALLEST_REGION_WORDS);
  return Math.ceil(wanted / stepNear(wanted)) * stepNear(wanted);
}

function sizeBelow(words: number): number {
  return Math.floor(words / stepNear(words)) * stepNear(words);
}

/** The regions that were free at one moment, with all that have been handed out for the first time since. */
export type Savepoint = Int32Array[];

/**
 * Regions of shared memory with one writer. A region can be posted to another thread, which reads it in place.
 * The heap grows by segments, since a single buffer cannot grow past 4 GiB and its views are slow once it can grow.
 */
export class Heap {
  /** Words ever handed out for the first time. Touching a new page costs far more than reusing one. */
  touchedWords = 0;
  private segment = new SharedArrayBuffer(0);
  private usedWords = 0;
  private readonly freed = new Map<number, Int32Array[]>();
  /** No freed region is larger. */
  private largestFreed = 0;
  private readonly savepoints = new Set<Savepoint>();

  /** A region of at least `words` words, with undefined content. */
  allocate(words: number): Int32Array {
    const size = sizeAbove(words);
    const reused = this.freed.get(size)?.pop() ?? this.splitFor(size);
    if (reused) return reused;
    if (4 * (this.usedWords + size) > this.segment.byteLength) {
      const usual = Math.min(Math.max(this.touchedWords, FIRST_SEGMENT_WORDS), LARGEST_SEGMENT_WORDS);
      this.segment = new SharedArrayBuffer(4 * Math.max(usual, size));
      this.usedWords = 0;
    }
    const region = new Int32Array(this.segment, 4 * this.usedWords, size);
    this.usedWords += size;
    this.touchedWords += size;
    for (const savepoint of this.savepoints) savepoint.push(region);
    return region;
  }

  /** Moves the first `usedWords` of a region to one of at least `words`. */
  resize(region: Int32Array, usedWords: number, words: number): Int32Array {
    const moved = this.allocate(words);
    copyBytes(bytesOf(region.subarray(0, usedWords)), moved);
    this.free(region);
    return moved;
  }

  free(region: Int32Array): void {
    this.largestFreed = Math.max(this.largestFreed, region.length);
    const sameSize = this.freed.get(region.length);
    if (sameSize) sameSize.push(region);
    else this.freed.set(region.length, [region]);
  }

  save(): Savepoint {
    const savepoint = [...this.freed.values()].flat();
    this.savepoints.add(savepoint);
    return savepoint;
  }

  /** The regions that were in use then are so again, and no others. Their content is for their owners to restore. */
  returnTo(savepoint: Savepoint): void {
    this.freed.clear();
    for (const region of savepoint) this.free(region);
  }

  forget(savepoint: Savepoint): void {
    this.savepoints.delete(savepoint);
  }

  /** Tables near a root come first and leave large regions, which the many small ones that follow can share. */
  private splitFor(size: number): Int32Array | undefined {
    // A savepoint lists regions as they were.
    if (this.savepoints.size > 0) return undefined;
    const least = sizeAbove(size + Math.min(size, USEFUL_REST_WORDS));
    for (let larger = least; larger <= this.largestFreed; larger = sizeAbove(larger + 1)) {
      const region = this.freed.get(larger)?.pop();
      if (!region) continue;
      for (let at = size; larger - at >= SMALLEST_REGION_WORDS; at += sizeBelow(larger - at))
        this.free(region.subarray(at, at + sizeBelow(larger - at)));
      return region.subarray(0, size);
    }
    this.largestFreed = Math.min(this.largestFreed, least - 1);
    return undefined;
  }
}
