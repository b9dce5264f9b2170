// Most of a turn is spent waiting for memory. The processor waits for many reads at once if they come close together,
// so what the next turns will need is read first, in loops that do nothing else.
import type { Mailroom } from '../mail/mailroom.js';
import type { NetworkView } from '../network/network.js';
import type { HardwareInUse } from '../physical/hardware-in-use.js';
import type { Fetching, Mail, Turns } from '../program/actor.js';
import { IntList } from '../support/int-list.js';

/** Fewer turns than this gain nothing from being fetched together. */
const LEAST_TURNS = 3;

export class Fetcher implements Turns {
  nodes: Int32Array = new Int32Array(0);
  start = 0;
  end = 0;
  /** Keeps the compiler from dropping the reads. */
  sum = 0;
  private readonly ends = new IntList();

  constructor(
    private readonly network: NetworkView,
    private readonly mailroom: Mailroom,
    private readonly fetchOwn: Fetching | undefined,
  ) {}

  readonly peek = (node: number): Mail => this.mailroom.peek(node);

  maySend(node: number, port: number): void {
    this.ends.push(this.network.endOf(node, port));
  }

  fetch(nodes: Int32Array, start: number, end: number, hardware: HardwareInUse | undefined): void {
    if (end - start < LEAST_TURNS) return;
    const { network, ends } = this;
    let sum = 0;
    this.nodes = nodes;
    this.start = start;
    this.end = end;
    ends.clear();
    for (let turn = start; turn < end; turn++) sum ^= network.portCount(nodes[turn]);
    if (hardware) sum ^= hardware.fetchNodes(nodes, start, end);
    sum ^= this.fetchOwn?.(this) ?? 0;
    const { words, length } = ends;
    for (let index = 0; index < length; index++) sum ^= network.peer(words[index]);
    if (hardware) {
      for (let index = 0; index < length; index++) words[index] = network.directionOf(words[index]);
      sum ^= hardware.fetchLinks(words, length);
    }
    this.sum = sum;
  }
}
