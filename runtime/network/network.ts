import { FloatList } from '../support/float-list.js';
import { copyWords, IntList } from '../support/int-list.js';
import { asTick } from '../support/ticks.js';

// Fields of a node's record.
const FIRST_PORT = 0;
const PORT_COUNT = 1;
const PORT_CAPACITY = 2;
const ALIVE = 3;
const DRAWS = 4;
const NODE_WORDS = 5;

// A link is a port at each end. What every message needs of a port is in two words, so that more of them stay in cache.
const PEER = 0;
/** The peer's port, above these two flags. */
const STATE = 1;
const UP = 1;
/** It has a delay of more than a tick, or loss. */
const POOR = 2;
const FLAG_BITS = 2;
export const PORT_WORDS = 2;

// The rest is among the details.
const DELAY = 0;
const LOSS = 1;
/** The link's renewal, above these two flags. */
const STATUS = 2;
const CUT = 1;
const REMOVED = 2;
const DIRECTION = 3;
const DETAIL_WORDS = 4;

// Ticks may outgrow a word, so they are kept apart, by direction.
const FAILED_AT = 0;
const LAST_ARRIVAL = 1;
const TIMES = 2;

function detailsOf(end: number): number {
  return end * (DETAIL_WORDS / PORT_WORDS);
}

const NEVER = -1;
/** Loss is kept as a share of this number. */
export const LOSS_SCALE = 2 ** 30;

export interface NetworkData {
  nodeCount: number;
  /** Whether any link has ever had a loss. */
  hasHadLoss: boolean;
  /** How often a vacant port has been taken again. */
  renewals: number;
  nodes: Int32Array;
  ports: Int32Array;
  details: Int32Array;
  crashTimes: Float64Array;
  linkTimes: Float64Array;
}

/** The nodes and links, in shared memory. Methods that take an `end` take the result of `endOf`. */
export class NetworkView implements NetworkData {
  nodeCount = 0;
  hasHadLoss = false;
  renewals = 0;
  nodes: Int32Array = new Int32Array(0);
  ports: Int32Array = new Int32Array(0);
  details: Int32Array = new Int32Array(0);
  crashTimes: Float64Array = new Float64Array(0);
  linkTimes: Float64Array = new Float64Array(0);

  /** Looks at the network as its writer has shared it. */
  show({ nodeCount, hasHadLoss, renewals, nodes, ports, details, crashTimes, linkTimes }: NetworkData): this {
    this.nodeCount = nodeCount;
    this.hasHadLoss = hasHadLoss;
    this.renewals = renewals;
    this.nodes = nodes;
    this.ports = ports;
    this.details = details;
    this.crashTimes = crashTimes;
    this.linkTimes = linkTimes;
    return this;
  }

  isAlive(node: number): boolean {
    return this.nodes[node * NODE_WORDS + ALIVE] === 1;
  }

  crashedAt(node: number): number {
    return this.crashTimes[node];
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
    return this.ports[end + STATE] >> FLAG_BITS;
  }

  otherEnd(end: number): number {
    return this.endOf(this.peer(end), this.peerPort(end));
  }

  /** The port that an end is. */
  portOf(end: number): number {
    return this.peerPort(this.otherEnd(end));
  }

  /** Whether the link is uncut and both its nodes are alive. */
  isUp(end: number): boolean {
    return (this.ports[end + STATE] & UP) !== 0;
  }

  isPoor(end: number): boolean {
    return (this.ports[end + STATE] & POOR) !== 0;
  }

  isUpAndGood(end: number): boolean {
    return (this.ports[end + STATE] & (UP | POOR)) === UP;
  }

  /** Such a port is vacant. It names its last peer until another takes it, and has no other end. */
  isRemoved(end: number): boolean {
    return (this.details[detailsOf(end) + STATUS] & REMOVED) !== 0;
  }

  /** Whether a port has gone to another link since the network's count of `renewals` was as given. */
  isRenewedSince(end: number, renewals: number): boolean {
    return renewals !== this.renewals && this.details[detailsOf(end) + STATUS] >> FLAG_BITS > renewals;
  }

  /** The port of `node` that leads to `peer`, or -1. */
  portTo(node: number, peer: number): number {
    if (this.portCount(peer) < this.portCount(node)) {
      const back = this.portTo(peer, node);
      return back < 0 ? -1 : this.peerPort(this.endOf(peer, back));
    }
    for (let port = 0; port < this.portCount(node); port++) {
      const end = this.endOf(node, port);
      if (this.peer(end) === peer && !this.isRemoved(end)) return port;
    }
    return -1;
  }

  delay(end: number): number {
    return this.isPoor(end) ? this.details[detailsOf(end) + DELAY] : 1;
  }

  loss(end: number): number {
    return this.isPoor(end) ? this.details[detailsOf(end) + LOSS] : 0;
  }

  /** A number for the way from this end to the other. It is where the end first lay, so a node's are mostly side by side, and it stays when the end moves. */
  directionOf(end: number): number {
    return this.details[detailsOf(end) + DIRECTION];
  }

  failedAt(end: number): number {
    return this.linkTimes[this.directionOf(end) * TIMES + FAILED_AT];
  }

  /** The node's count of random draws so far. Only its worker calls this. */
  nextDraw(node: number): number {
    return this.nodes[node * NODE_WORDS + DRAWS]++;
  }

  /** Holds an arrival back behind earlier ones from this end. Only the end's worker calls this. */
  inOrder(end: number, arrival: number): number {
    const at = this.directionOf(end) * TIMES + LAST_ARRIVAL;
    if (arrival < this.linkTimes[at]) return asTick(this.linkTimes[at]);
    this.linkTimes[at] = arrival;
    return arrival;
  }
}

export interface NetworkListener {
  readonly now: number;
  linkChanged(node: number, port: number, up: boolean): void;
  nodeChanged(node: number, alive: boolean): void;
  /** The tick by which a node will have dealt with all that has reached it, and with any news of now. */
  caughtUpAt(node: number): number;
  /** A direction is now that of another link. */
  directionRenewed(direction: number): void;
}

/**
 * A port whose link was removed. Mail that is still on that link is lost as after any failure, since the port keeps its time
 * of failure. But mail in the node's queue names its sender by the port, so the port stays vacant until that has been served.
 */
interface Vacancy {
  port: number;
  freeAt: number;
}

/** The network as its one writer holds it. It changes only between windows. */
export class Network extends NetworkView {
  /** Links that are up. */
  linkCount = 0;
  liveCount = 0;
  /** Rises with every change to which nodes can reach which. */
  version = 0;
  /** All directions are below this. Some numbers are unused. */
  directionLimit = 0;
  /** Whether any link has ever had a delay or loss. */
  hasHadPoorLinks = false;
  listener: NetworkListener | undefined;
  /** The nodes that have come, gone, or had a link come or go, for whoever follows those changes to take. */
  readonly touched = new IntList();
  private knownLeastDelay: number | undefined = undefined;
  /** How many links have each delay. */
  private readonly delayCounts = new Map<number, number>();
  /** By node, oldest first. */
  private readonly vacancies = new Map<number, Vacancy[]>();
  private readonly crashTimeList = new FloatList();
  private readonly linkTimeList = new FloatList();
  private readonly nodeList = new IntList('shared');
  private readonly portList = new IntList('shared');
  private readonly detailList = new IntList('shared');

  /** Room for the ports that it is known to get keeps them in the order of the nodes, which is how they are read. */
  addNode(portCapacity = 0): number {
    const at = this.nodeList.extend(NODE_WORDS);
    this.nodes = this.nodeList.words;
    this.nodes[at + ALIVE] = 1;
    this.crashTimeList.extend(1);
    this.crashTimes = this.crashTimeList.values;
    this.crashTimes[this.nodeCount] = NEVER;
    this.movePorts(this.nodeCount, portCapacity);
    this.liveCount++;
    this.touched.push(this.nodeCount);
    this.version++;
    return this.nodeCount++;
  }

  /** Links two different nodes that have no link yet, and returns the first's port. */
  addLink(first: number, second: number, delay = 1): number {
    const firstPort = this.takePort(first);
    const secondPort = this.takePort(second);
    this.connect(this.endOf(first, firstPort), second, secondPort, delay);
    this.connect(this.endOf(second, secondPort), first, firstPort, delay);
    this.countDelay(delay, 1);
    this.refresh(first, firstPort);
    return firstPort;
  }

  /** Its ends hear of it as of a failure. Nothing brings it back, and later links take its ports. */
  removeLink(node: number, port: number): void {
    const end = this.endOf(node, port);
    for (const either of this.bothEnds(node, port)) this.details[detailsOf(either) + STATUS] |= REMOVED;
    this.countDelay(this.delay(end), -1);
    this.refresh(node, port);
    this.vacate(node, port);
    this.vacate(this.peer(end), this.peerPort(end));
  }

  /** A node's links, up or not. */
  degree(node: number): number {
    return this.portCount(node) - (this.vacancies.get(node)?.length ?? 0);
  }

  setAlive(node: number, alive: boolean): void {
    if (this.isAlive(node) === alive) return;
    this.nodes[node * NODE_WORDS + ALIVE] = Number(alive);
    this.liveCount += alive ? 1 : -1;
    this.version++;
    this.touched.push(node);
    if (!alive) this.crashTimes[node] = this.listener?.now ?? NEVER;
    this.listener?.nodeChanged(node, alive);
    for (let port = 0; port < this.portCount(node); port++) this.refresh(node, port);
  }

  setCut(node: number, port: number, cut: boolean): void {
    for (const end of this.bothEnds(node, port)) {
      const at = detailsOf(end) + STATUS;
      this.details[at] = (this.details[at] & ~CUT) | (cut ? CUT : 0);
    }
    this.refresh(node, port);
  }

  setDelay(node: number, port: number, ticks: number): void {
    this.countDelay(this.delay(this.endOf(node, port)), -1);
    this.countDelay(ticks, 1);
    this.setBothEnds(node, port, DELAY, ticks);
  }

  setLoss(node: number, port: number, probability: number): void {
    this.setBothEnds(node, port, LOSS, Math.floor(probability * LOSS_SCALE));
  }

  /** Of all links, up or not. Without links it is 1. */
  leastDelay(): number {
    if (this.knownLeastDelay === undefined) {
      let least = Number.POSITIVE_INFINITY;
      for (const delay of this.delayCounts.keys()) least = Math.min(least, delay);
      this.knownLeastDelay = Number.isFinite(least) ? least : 1;
    }
    return this.knownLeastDelay;
  }

  share(): NetworkData {
    const { nodeCount, hasHadLoss, renewals, nodes, ports, details, crashTimes, linkTimes } = this;
    return { nodeCount, hasHadLoss, renewals, nodes, ports, details, crashTimes, linkTimes };
  }

  private countDelay(delay: number, change: number): void {
    const count = (this.delayCounts.get(delay) ?? 0) + change;
    if (count > 0) this.delayCounts.set(delay, count);
    else this.delayCounts.delete(delay);
    this.knownLeastDelay = undefined;
  }

  private vacate(node: number, port: number): void {
    const vacancies = this.vacancies.get(node) ?? [];
    vacancies.push({ port, freeAt: this.listener?.caughtUpAt(node) ?? 0 });
    this.vacancies.set(node, vacancies);
  }

  private takePort(node: number): number {
    const vacancies = this.vacancies.get(node);
    if (!vacancies?.length || vacancies[0].freeAt > (this.listener?.now ?? 0)) return this.addPort(node);
    const { port } = vacancies.shift() as Vacancy;
    const end = this.endOf(node, port);
    this.details[detailsOf(end) + STATUS] = ++this.renewals << FLAG_BITS;
    this.listener?.directionRenewed(this.directionOf(end));
    return port;
  }

  private addPort(node: number): number {
    const record = node * NODE_WORDS;
    const port = this.portCount(node);
    if (port === this.nodes[record + PORT_CAPACITY]) this.movePorts(node, Math.max(2, 2 * port));
    const end = this.endOf(node, port);
    this.details[detailsOf(end) + DIRECTION] = end / PORT_WORDS;
    this.linkTimes[this.directionOf(end) * TIMES + FAILED_AT] = NEVER;
    this.nodes[record + PORT_COUNT]++;
    return port;
  }

  private connect(end: number, peer: number, peerPort: number, delay: number): void {
    this.ports[end + PEER] = peer;
    this.ports[end + STATE] = (peerPort << FLAG_BITS) | (delay === 1 ? 0 : POOR);
    this.details[detailsOf(end) + DELAY] = delay;
    this.details[detailsOf(end) + LOSS] = 0;
    this.hasHadPoorLinks ||= delay !== 1;
  }

  private movePorts(node: number, capacity: number): void {
    const [start, end] = [this.endOf(node, 0), this.endOf(node, this.portCount(node))];
    const moved = this.portList.extend(capacity * PORT_WORDS);
    this.detailList.extend(capacity * DETAIL_WORDS);
    this.linkTimeList.extend(capacity * TIMES);
    this.directionLimit += capacity;
    this.linkTimes = this.linkTimeList.values;
    this.ports = this.portList.words;
    this.details = this.detailList.words;
    copyWords(this.ports, start, end, this.ports, moved);
    copyWords(this.details, detailsOf(start), detailsOf(end), this.details, detailsOf(moved));
    this.nodes[node * NODE_WORDS + FIRST_PORT] = moved;
    this.nodes[node * NODE_WORDS + PORT_CAPACITY] = capacity;
  }

  private setBothEnds(node: number, port: number, field: number, value: number): void {
    for (const end of this.bothEnds(node, port)) {
      const at = detailsOf(end);
      this.details[at + field] = value;
      const isPoor = this.details[at + DELAY] !== 1 || this.details[at + LOSS] !== 0;
      this.ports[end + STATE] = (this.ports[end + STATE] & ~POOR) | (isPoor ? POOR : 0);
      this.hasHadPoorLinks ||= isPoor;
      this.hasHadLoss ||= this.details[at + LOSS] !== 0;
    }
  }

  bothEnds(node: number, port: number): [number, number] {
    const end = this.endOf(node, port);
    return [end, this.otherEnd(end)];
  }

  private refresh(node: number, port: number): void {
    const end = this.endOf(node, port);
    const peer = this.peer(end);
    const isWhole = (this.details[detailsOf(end) + STATUS] & (CUT | REMOVED)) === 0;
    const up = isWhole && this.isAlive(node) && this.isAlive(peer);
    if (up === this.isUp(end)) return;
    for (const either of this.bothEnds(node, port)) this.ports[either + STATE] ^= UP;
    this.linkCount += up ? 1 : -1;
    this.version++;
    if (!this.listener) return;
    this.touched.push(node);
    this.touched.push(peer);
    for (const either of up ? [] : this.bothEnds(node, port)) {
      this.linkTimes[this.directionOf(either) * TIMES + FAILED_AT] = this.listener.now;
      this.linkTimes[this.directionOf(either) * TIMES + LAST_ARRIVAL] = 0;
    }
    if (this.isAlive(node)) this.listener.linkChanged(node, port, up);
    if (this.isAlive(peer)) this.listener.linkChanged(peer, this.peerPort(end), up);
  }
}
