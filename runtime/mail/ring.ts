// A lock-free ring of frames between one producer and one consumer.
//
// Waiting until a whole frame fits would hang on a frame larger than the ring. So a frame travels as one or more
// pieces, each prefixed with its length and with whether it is the last. Each side alone writes its own position, with
// an atomic store after the bytes that it covers.
import { copyBytes } from '../support/bytes.js';

const WRITTEN = 0;
/** A cache line away from WRITTEN, so that the two threads do not contend for one. */
const READ = 16;
const CONTROL_BYTES = 128;
const PREFIX_BYTES = 4;

const SMALLEST_RING_BYTES = 16;

function padded(bytes: number): number {
  return (bytes + 3) & ~3;
}

/** The two rings between one worker and another. */
export interface RingPair {
  outgoing: SharedArrayBuffer;
  incoming: SharedArrayBuffer;
}

export class Ring {
  private readonly positions: Int32Array;
  private readonly prefixes: Int32Array;
  private readonly bytes: Uint8Array;
  private pieces = new Uint8Array(0);
  private pieceBytes = 0;

  /** Positions wrap at 2^32, so the capacity is rounded up to a power of two. */
  static allocate(capacityBytes: number): SharedArrayBuffer {
    const capacity = 2 ** Math.ceil(Math.log2(Math.max(capacityBytes, SMALLEST_RING_BYTES)));
    return new SharedArrayBuffer(CONTROL_BYTES + capacity);
  }

  constructor(buffer: SharedArrayBuffer) {
    this.positions = new Int32Array(buffer, 0, CONTROL_BYTES / 4);
    this.prefixes = new Int32Array(buffer, CONTROL_BYTES);
    this.bytes = new Uint8Array(buffer, CONTROL_BYTES);
  }

  get usedBytes(): number {
    return (Atomics.load(this.positions, WRITTEN) - Atomics.load(this.positions, READ)) | 0;
  }

  /** Writes what fits of a non-empty frame, starting at `offset`. Returns the offset to go on from. */
  write(frame: Uint8Array, offset: number): number {
    const capacity = this.bytes.length;
    while (offset < frame.length) {
      const written = Atomics.load(this.positions, WRITTEN);
      const free = capacity - ((written - Atomics.load(this.positions, READ)) | 0);
      if (free <= PREFIX_BYTES) break;
      const at = written & (capacity - 1);
      const length = Math.min(frame.length - offset, Math.min(free, capacity - at) - PREFIX_BYTES);
      copyBytes(frame.subarray(offset, offset + length), this.bytes, at + PREFIX_BYTES);
      offset += length;
      this.prefixes[at >> 2] = (length << 1) | (offset === frame.length ? 1 : 0);
      Atomics.store(this.positions, WRITTEN, written + PREFIX_BYTES + padded(length));
    }
    return offset;
  }

  /** Hands over each whole frame, which is valid only during the call. Returns whether space was freed. */
  read(accept: (frame: Uint8Array) => void): boolean {
    const written = Atomics.load(this.positions, WRITTEN);
    let read = Atomics.load(this.positions, READ);
    if (read === written) return false;
    while (read !== written) {
      const at = read & (this.bytes.length - 1);
      const prefix = this.prefixes[at >> 2];
      const piece = this.bytes.subarray(at + PREFIX_BYTES, at + PREFIX_BYTES + (prefix >>> 1));
      if (!(prefix & 1)) this.keep(piece);
      else accept(this.pieceBytes === 0 ? piece : this.finish(piece));
      read = (read + PREFIX_BYTES + padded(piece.length)) | 0;
      Atomics.store(this.positions, READ, read);
    }
    return true;
  }

  private keep(piece: Uint8Array): void {
    if (this.pieceBytes + piece.length > this.pieces.length) {
      const grown = new Uint8Array(2 * (this.pieceBytes + piece.length));
      grown.set(this.pieces);
      this.pieces = grown;
    }
    copyBytes(piece, this.pieces, this.pieceBytes);
    this.pieceBytes += piece.length;
  }

  private finish(lastPiece: Uint8Array): Uint8Array {
    this.keep(lastPiece);
    const frame = this.pieces.subarray(0, this.pieceBytes);
    this.pieceBytes = 0;
    return frame;
  }
}
