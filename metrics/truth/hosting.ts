import { IntList } from '../../runtime/support/int-list.js';

/** Pairs of a stream and a node. They are two columns, since there may be millions. */
export interface Placements {
  streams: number[];
  nodes: number[];
}

/** Which node hosts which stream, as pairs. A stream with replicas is in several. */
export class Hosting {
  readonly streams = new IntList();
  readonly nodes = new IntList();
  /** Rises with every change. */
  version = 0;

  get length(): number {
    return this.streams.length;
  }

  add({ streams, nodes }: Placements): void {
    this.streams.append(new Int32Array(streams));
    this.nodes.append(new Int32Array(nodes));
    this.version += streams.length;
  }

  where(test: (stream: number, node: number) => boolean): Placements {
    const found: Placements = { streams: [], nodes: [] };
    for (let pair = 0; pair < this.length; pair++) {
      if (!test(this.streams.words[pair], this.nodes.words[pair])) continue;
      found.streams.push(this.streams.words[pair]);
      found.nodes.push(this.nodes.words[pair]);
    }
    return found;
  }

  /** Removes streams from all their hosts, and returns the pairs that went. */
  remove(streams: ReadonlySet<number>): Placements {
    const removed = this.where((stream): boolean => streams.has(stream));
    let kept = 0;
    for (let pair = 0; pair < this.length; pair++) {
      if (streams.has(this.streams.words[pair])) continue;
      this.streams.words[kept] = this.streams.words[pair];
      this.nodes.words[kept++] = this.nodes.words[pair];
    }
    this.streams.length = kept;
    this.nodes.length = kept;
    this.version++;
    return removed;
  }
}
