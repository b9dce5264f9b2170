import { mix } from '../../runtime/support/bits.js';
import { IntList } from '../../runtime/support/int-list.js';
import type { HandledQuery } from '../node/queries/handled-query.js';
import { FIRST_REPLY, REPLY_STREAMS } from '../node/queries/reply-batches.js';
import { indexWordsFor, searchIndex, writeIndex } from '../node/queries/stream-index.js';
import type { NodeState } from '../node/scheme.js';
import { defineScheme } from '../node/scheme-entry.js';
import { MembershipKeeper } from './directory.js';
import { OverlayNode } from './overlay-node.js';

/** A terminator, a stream's id and its host's address. */
const ENTRY_BYTES = 9;

const reply = new IntList();

/** One index of every stream, at the root of each part (§2). */
class CentralNode extends OverlayNode {
  private root = -1;
  private rootCrashedAt = 0;
  /** Of the streams of `hostsOf`, made when a query first needs it. */
  private index: Int32Array | undefined = undefined;
  private hostsOf = new Map<number, number[]>();

  state(): NodeState {
    const { textBytes } = this.tools.environment.vocabulary;
    const state = { entries: 0, bytes: 0, digest: 0 };
    for (const [stream, hosts] of this.hostsOf) {
      for (const descriptor of this.tools.descriptorsOf(stream)) {
        state.entries += hosts.length;
        state.bytes += hosts.length * (textBytes[descriptor] + ENTRY_BYTES);
      }
      state.digest = hosts.reduce(mix, mix(state.digest, stream));
    }
    return state;
  }

  protected rejoin(everything: boolean): readonly number[] {
    const root = this.directory.rootOf[this.context.node];
    if (!everything && root === this.root && this.directory.crashedAt[root] === this.rootCrashedAt) return [];
    this.root = root;
    this.rootCrashedAt = this.directory.crashedAt[root];
    this.index = undefined;
    this.hostsOf = new Map();
    return this.tools.streams;
  }

  protected publish(streams: readonly number[]): void {
    const entries = streams.reduce((sum, stream): number => sum + this.tools.descriptorsOf(stream).length, 0);
    this.sendPublication(this.root, [this.context.node, ...streams], entries);
  }

  protected takePublication([host, ...streams]: Int32Array): void {
    if (this.root !== this.context.node) return;
    if (streams.some((stream): boolean => !this.hostsOf.has(stream))) this.index = undefined;
    for (const stream of streams) this.hostsOf.set(stream, [...new Set([...(this.hostsOf.get(stream) ?? []), host])]);
  }

  protected route(query: HandledQuery): void {
    if (this.root !== this.context.node) {
      if (query.isNew) query.forwardTo(this.root);
      return;
    }
    const { environment } = this.tools;
    if (!this.index) {
      this.index = new Int32Array(indexWordsFor(this.hostsOf.size, environment.annotations.common));
      writeIndex(this.index, 0, [...this.hostsOf.keys()], environment.annotations);
    }
    searchIndex(this.index, 0, this.hostsOf.size, query, environment, reply.clear());
    const streams = [...reply.view().subarray(FIRST_REPLY + REPLY_STREAMS)];
    this.contact(query, new Set(streams.flatMap((stream): number[] => this.hostsOf.get(stream) ?? [])));
  }
}

export const central = defineScheme({
  uses: ['replies'],
  routesMail: true,
  keeper: () => new MembershipKeeper(Number.POSITIVE_INFINITY),
  nodes: () => (tools) => new CentralNode(tools),
});
