import { IntList } from './int-list.js';

// Fields of a node's record.
const FIRST_PORT = 0;
const PORT_COUNT = 1;
const PORT_CAPACITY = 2;
const ALIVE = 3;
const CRASHED_AT = 4;
const DRAWS = 5;
const NODE_WORDS = 6;

// Fields of a port's record. A link is a port at each end.
const PEER = 0;
const PEER_PORT = 1;
const UP = 2;
const DELAY = 3;
const LOSS = 4;
const CUT = 5;
const FAILED_AT = 6;
const LAST_ARRIVAL = 7;
const PORT_WORDS = 8;

const NEVER = -1;
/** Loss is kept as a share of this number. */
export const LOSS_SCALE = 2 ** 30;

export interface NetworkData {
  nodeCount: number;
  nodes: Int32Array;
  ports: Int32Array;
}

/** The nodes and links, in shared memory. Methods that take an `end` take the result of `endOf`. */
export class NetworkView implements NetworkData {
  nodeCount = 0;
  nodes: Int32Array = new Int32Array(0);
  ports: Int32Array = new Int32Array(0);

  isAlive(node: number): boolean {
    return this.nodes[node * NODE_WORDS + ALIVE] === 1;
  }

  crashedAt(node: number): number {
    return this.nodes[node * NODE_WORDS + CRASHED_AT];
  }

  portCount(node: number): number {
    return this.nodes[node * NODE_WORDS + PORT_COUNT];
  }

  endOf(node: number, port: number): number {
    return this.nodes[node * NODE_WORDS + FIRST_PORT] + port * PORT_WORDS;
  }

  peer(end: number): number {
    return this.ports[end + PEER];
  }

  peerPort(end: number): number {
    return this.ports[end + PEER_PORT];
  }

  /** Whether the link is uncut and both its nodes are alive. */
  isUp(end: number): boolean {
    return this.ports[end + UP] === 1;
  }

  isCut(end: number): boolean {
    return this.ports[end + CUT] === 1;
  }

  delay(end: number): number {
    return this.ports[end + DELAY];
  }

  loss(end: number): number {
    return this.ports[end + LOSS];
  }

  failedAt(end: number): number {
    return this.ports[end + FAILED_AT];
  }

  /** The node's count of random draws so far. Only its worker calls this. */
  nextDraw(node: number): number {
    return this.nodes[node * NODE_WORDS + DRAWS]++;
  }

  /** Holds an arrival back behind earlier ones from this end. Only the end's worker calls this. */
  inOrder(end: number, arrival: number): number {
    this.ports[end + LAST_ARRIVAL] = Math.max(this.ports[end + LAST_ARRIVAL], arrival);
    return this.ports[end + LAST_ARRIVAL];
  }
}

export interface NetworkListener {
  readonly now: number;
  linkChanged(node: number, port: number, up: boolean): void;
  nodeCrashed(node: number): void;
}

/** The network as its one writer holds it. It changes only between windows. */
export class Network extends NetworkView {
  /** Links that are up. */
  linkCount = 0;
  liveCount = 0;
  /** Rises with every change to which nodes can reach which. */
  version = 0;
  listener: NetworkListener | undefined;
  private readonly nodeList = new IntList('shared');
  private readonly portList = new IntList('shared');

  addNode(): number {
    const at = this.nodeList.extend(NODE_WORDS);
    this.nodes = this.nodeList.words;
    this.nodes[at + ALIVE] = 1;
    this.nodes[at + CRASHED_AT] = NEVER;
    this.liveCount++;
    this.version++;
    return this.nodeCount++;
  }

  /** Links two different nodes that have no link yet. */
  addLink(first: number, second: number, delay = 1): void {
    const firstPort = this.addPort(first, second, this.portCount(second), delay);
    this.addPort(second, first, firstPort, delay);
    this.refresh(first, firstPort);
  }

  /** The port of `node` that leads to `peer`, or -1. */
  portTo(node: number, peer: number): number {
    if (this.portCount(peer) < this.portCount(node)) {
      const back = this.portTo(peer, node);
      return back < 0 ? -1 : this.peerPort(this.endOf(peer, back));
    }
    for (let port = 0; port < this.portCount(node); port++) if (this.peer(this.endOf(node, port)) === peer) return port;
    return -1;
  }

  setAlive(node: number, alive: boolean): void {
    if (this.isAlive(node) === alive) return;
    this.nodes[node * NODE_WORDS + ALIVE] = Number(alive);
    this.liveCount += alive ? 1 : -1;
    this.version++;
    if (!alive) {
      this.nodes[node * NODE_WORDS + CRASHED_AT] = this.listener?.now ?? NEVER;
      this.listener?.nodeCrashed(node);
    }
    for (let port = 0; port < this.portCount(node); port++) this.refresh(node, port);
  }

  setCut(node: number, port: number, cut: boolean): void {
    this.setBothEnds(node, port, CUT, Number(cut));
    this.refresh(node, port);
  }

  setDelay(node: number, port: number, ticks: number): void {
    this.setBothEnds(node, port, DELAY, ticks);
  }

  setLoss(node: number, port: number, probability: number): void {
    this.setBothEnds(node, port, LOSS, Math.floor(probability * LOSS_SCALE));
  }

  share(): NetworkData {
    return { nodeCount: this.nodeCount, nodes: this.nodes, ports: this.ports };
  }

  private addPort(node: number, peer: number, peerPort: number, delay: number): number {
    const record = node * NODE_WORDS;
    const port = this.portCount(node);
    if (port === this.nodes[record + PORT_CAPACITY]) {
      const capacity = Math.max(2, 2 * port);
      const moved = this.portList.extend(capacity * PORT_WORDS);
      this.ports = this.portList.words;
      this.ports.copyWithin(moved, this.endOf(node, 0), this.endOf(node, port));
      this.nodes[record + FIRST_PORT] = moved;
      this.nodes[record + PORT_CAPACITY] = capacity;
    }
    const end = this.endOf(node, port);
    this.ports[end + PEER] = peer;
    this.ports[end + PEER_PORT] = peerPort;
    this.ports[end + DELAY] = delay;
    this.ports[end + FAILED_AT] = NEVER;
    this.nodes[record + PORT_COUNT]++;
    return port;
  }

  private setBothEnds(node: number, port: number, field: number, value: number): void {
    const end = this.endOf(node, port);
    this.ports[end + field] = value;
    this.ports[this.endOf(this.peer(end), this.peerPort(end)) + field] = value;
  }

  private refresh(node: number, port: number): void {
    const end = this.endOf(node, port);
    const peer = this.peer(end);
    const up = !this.isCut(end) && this.isAlive(node) && this.isAlive(peer);
    if (up === this.isUp(end)) return;
    this.setBothEnds(node, port, UP, Number(up));
    this.linkCount += up ? 1 : -1;
    this.version++;
    if (!this.listener) return;
    if (!up) {
      this.setBothEnds(node, port, FAILED_AT, this.listener.now);
      this.setBothEnds(node, port, LAST_ARRIVAL, 0);
    }
    if (this.isAlive(node)) this.listener.linkChanged(node, port, up);
    if (this.isAlive(peer)) this.listener.linkChanged(peer, this.peerPort(end), up);
  }
}
