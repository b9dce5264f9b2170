import { Packr, Unpackr } from 'msgpackr';
import type { Profiler } from '../meters/profiler.js';
import { bytesOf } from '../support/bytes.js';
import type { Barrier } from './barrier.js';
import type { Page, PagePool } from './page.js';
import { Ring, type RingPair } from './ring.js';
import type { Schedule } from './schedule.js';

type Frame = [arrival: number, sentAt: number, receivers: Uint8Array, bodies: Uint8Array];

/** Room for msgpack's own bytes, so that the packer never leaves the staging buffer. */
const FRAME_SLACK_BYTES = 4096;

interface Peer {
  worker: number;
  outgoing: Ring;
  incoming: Ring;
  /** Pages that wait for room in the ring. Spilling here means that a full ring never blocks an actor. */
  waiting: { arrival: number; sentAt: number; page: Page }[];
  staging: Buffer;
  frame: Uint8Array;
  writtenBytes: number;
  accept: (frame: Uint8Array) => void;
}

function hasUnsent({ writtenBytes, frame, waiting }: Peer): boolean {
  return writtenBytes < frame.length || waiting.length > 0;
}

/** Carries pages of mail to the worker of their receivers: as they are to this one, as msgpack frames to others. */
export class Exchange {
  /** By worker, and then all of them. This worker is none. */
  private readonly peerOf: (Peer | undefined)[] = [];
  private readonly peers: Peer[] = [];
  private readonly packer = new Packr({ useRecords: false });
  private readonly unpacker = new Unpackr({ useRecords: false });

  constructor(
    worker: number,
    rings: readonly RingPair[],
    private readonly barrier: Barrier,
    private readonly schedule: Schedule,
    private readonly pool: PagePool,
    private readonly profiler: Profiler,
  ) {
    for (let other = 0; other < rings.length; other++) {
      if (other === worker) continue;
      this.peerOf[other] = {
        worker: other,
        outgoing: new Ring(rings[other].outgoing),
        incoming: new Ring(rings[other].incoming),
        waiting: [],
        staging: Buffer.alloc(0),
        frame: new Uint8Array(0),
        writtenBytes: 0,
        accept: (frame): void => this.decode(other, frame),
      };
      this.peers.push(this.peerOf[other] as Peer);
    }
  }

  send(worker: number, arrival: number, sentAt: number, page: Page): void {
    const peer = this.peerOf[worker];
    this.profiler.messages += page.count;
    if (!peer) {
      this.schedule.file(arrival, sentAt, worker, page);
      return;
    }
    this.profiler.crossingMessages += page.count;
    peer.waiting.push({ arrival, sentAt, page });
    this.pumpFor(peer);
  }

  /** Returns once every worker has ended the window, and all mail for this one is on its schedule. */
  finishWindow(): void {
    this.profiler.beginWaiting();
    if (this.peers.length === 0) return;
    this.barrier.retry(this.pump);
    this.profiler.switchTo('barrierWait');
    this.barrier.arrive(this.pump);
    this.pump();
  }

  /** Moves what can be moved without waiting. Returns whether nothing is left to send. */
  private readonly pump = (): boolean => {
    let allSent = true;
    for (const peer of this.peers) {
      this.pumpFor(peer);
      allSent &&= !hasUnsent(peer);
    }
    return allSent;
  };

  private pumpFor(peer: Peer): void {
    if (peer.incoming.usedBytes === 0 && !hasUnsent(peer)) return;
    const { profiler } = this;
    const activity = profiler.switchTo('decoding');
    const freed = peer.incoming.read(peer.accept);
    profiler.switchTo('encoding');
    const wrote = this.write(peer);
    profiler.switchTo(activity);
    if (wrote) profiler.ringHighWaterBytes = Math.max(profiler.ringHighWaterBytes, peer.outgoing.usedBytes);
    if (wrote || freed) this.barrier.wake(peer.worker);
  }

  private write(peer: Peer): boolean {
    let wrote = false;
    while (peer.writtenBytes < peer.frame.length || this.encodeNext(peer)) {
      const before = peer.writtenBytes;
      peer.writtenBytes = peer.outgoing.write(peer.frame, before);
      wrote ||= peer.writtenBytes > before;
      if (peer.writtenBytes < peer.frame.length) break;
    }
    return wrote;
  }

  private encodeNext(peer: Peer): boolean {
    const next = peer.waiting.shift();
    if (!next) return false;
    const { receivers, bodies } = next.page.columns();
    const bytes = receivers.byteLength + bodies.byteLength + FRAME_SLACK_BYTES;
    if (peer.staging.length < bytes) peer.staging = Buffer.allocUnsafeSlow(2 * bytes);
    this.packer.useBuffer(peer.staging);
    peer.frame = this.packer.pack([next.arrival, next.sentAt, bytesOf(receivers), bytesOf(bodies)] satisfies Frame);
    peer.writtenBytes = 0;
    this.pool.give(next.page);
    return true;
  }

  private decode(source: number, frame: Uint8Array): void {
    const [arrival, sentAt, receivers, bodies] = this.unpacker.unpack(frame) as Frame;
    // The decoded columns point into the ring, whose space is about to be freed.
    this.schedule.file(arrival, sentAt, source, this.pool.copy(receivers, bodies));
  }
}
