// Which nodes can reach which, kept up to date at the cost of what changes.
//
// After a failure, searches spread in turns from the nodes beside it, and join where they meet. One that runs out has
// found a whole part. Once a single search is left, the rest of the old part is that search's, and need not be visited.
// Where a link has come between two parts, the smaller takes the other's number.
import type { NetworkView } from '../../runtime/network/network.js';
import { IntList } from '../../runtime/support/int-list.js';

export const DEAD = -1;

interface Search {
  /** The nodes that it has reached. The links of those before `next` have been followed. */
  queue: number[];
  next: number;
  joined: Search | undefined;
}

function leaderOf(search: Search): Search {
  while (search.joined) search = search.joined;
  return search;
}

/** The smaller joins the larger. They are returned in that order. */
function join(one: Search, other: Search): [smaller: Search, larger: Search] {
  const [smaller, larger] = one.queue.length < other.queue.length ? [one, other] : [other, one];
  for (const node of smaller.queue.slice(smaller.next)) larger.queue.push(node);
  smaller.joined = larger;
  return [smaller, larger];
}

export class Parts {
  /** By node: the number of its part, or DEAD. */
  readonly partOf = new IntList();
  private readonly sizes = new Map<number, number>();
  private nextNumber = 0;

  constructor(private readonly network: NetworkView) {
    this.renumber();
  }

  get count(): number {
    return this.sizes.size;
  }

  has(node: number): boolean {
    return node < this.partOf.length && this.partOf.words[node] !== DEAD;
  }

  /** `touched` are the nodes that have come, gone, or had a link come or go. */
  update(touched: ReadonlySet<number>): void {
    const { network, partOf } = this;
    // For so many, searching from each would cost more than searching all once.
    if (8 * touched.size > network.nodeCount) {
      this.renumber();
      return;
    }
    partOf.extend(network.nodeCount - partOf.length, DEAD);
    const byPart = new Map<number, number[]>();
    for (const node of touched) {
      const part = partOf.words[node];
      if (!network.isAlive(node)) this.move(node, DEAD);
      else if (part === DEAD) this.move(node, this.nextNumber++);
      else if (byPart.has(part)) byPart.get(part)?.push(node);
      else byPart.set(part, [node]);
    }
    for (const [part, nodes] of byPart) this.split(part, nodes);
    for (const node of touched) this.eachPeer(node, (peer): void => this.merge(node, peer));
  }

  private renumber(): void {
    const { network, partOf } = this;
    this.sizes.clear();
    partOf.clear().extend(network.nodeCount, DEAD);
    for (let node = 0; node < network.nodeCount; node++)
      if (network.isAlive(node) && partOf.words[node] === DEAD) this.spread(node, this.nextNumber++);
  }

  private eachPeer(node: number, visit: (peer: number) => void): void {
    const { network } = this;
    for (let port = 0; port < network.portCount(node); port++)
      if (network.isUp(network.endOf(node, port))) visit(network.peer(network.endOf(node, port)));
  }

  private resize(part: number, change: number): void {
    const size = (this.sizes.get(part) ?? 0) + change;
    if (size > 0 && part !== DEAD) this.sizes.set(part, size);
    else this.sizes.delete(part);
  }

  private move(node: number, part: number): void {
    this.resize(this.partOf.words[node], -1);
    this.resize(part, 1);
    this.partOf.words[node] = part;
  }

  /** Gives a number to a node, and to all that it reaches of those that have the same one as it. */
  private spread(start: number, part: number): void {
    const { network } = this;
    const partOf = this.partOf.words;
    const earlier = partOf[start];
    const queue = new IntList();
    queue.push(start);
    partOf[start] = part;
    for (let index = 0; index < queue.length; index++) {
      const node = queue.words[index];
      for (let port = 0, ports = network.portCount(node); port < ports; port++) {
        const end = network.endOf(node, port);
        if (!network.isUp(end) || partOf[network.peer(end)] !== earlier) continue;
        partOf[network.peer(end)] = part;
        queue.push(network.peer(end));
      }
    }
    this.resize(earlier, -queue.length);
    this.resize(part, queue.length);
  }

  private merge(one: number, other: number): void {
    const [first, second] = [this.partOf.words[one], this.partOf.words[other]];
    if (first === second) return;
    if ((this.sizes.get(first) as number) < (this.sizes.get(second) as number)) this.spread(one, second);
    else this.spread(other, first);
  }

  private split(part: number, starts: readonly number[]): void {
    const reachedBy = new Map(
      starts.map((node): [number, Search] => [node, { queue: [node], next: 0, joined: undefined }]),
    );
    const open = new Set(reachedBy.values());
    while (open.size > 1) {
      for (let search of open) {
        if (open.size === 1) return;
        if (search.next === search.queue.length) {
          open.delete(search);
          this.spread(search.queue[0], this.nextNumber++);
          continue;
        }
        const node = search.queue[search.next++];
        this.eachPeer(node, (peer): void => {
          if (this.partOf.words[peer] !== part) return;
          const met = reachedBy.get(peer);
          if (!met) {
            reachedBy.set(peer, search);
            search.queue.push(peer);
          } else if (leaderOf(met) !== search) {
            const [smaller, larger] = join(search, leaderOf(met));
            open.delete(smaller);
            search = larger;
          }
        });
      }
    }
  }
}
