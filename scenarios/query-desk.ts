import { ASK } from '../actors/kinds.js';
import { encodeQuery, type Query } from '../actors/query.js';
import { CauseFinder } from '../metrics/causes.js';
import { type AskedQuery, Judge } from '../metrics/judge.js';
import type { QueryTally } from '../metrics/query-tally.js';
import { IntList } from '../runtime/int-list.js';
import { Cached, type World } from './world.js';

export interface Request extends Query {
  /** The user wrote it, and is told what it found. */
  written: boolean;
  measureStretch: boolean;
}

/** Hands queries to their askers, and judges them all once the network is quiet. */
export class QueryDesk {
  /** The judge of the last batch, valid until the next is asked. */
  lastJudge: Judge | undefined;
  private pending: AskedQuery[] = [];
  /** Which of the pending queries each tally is owed. */
  private readonly owed = new Map<QueryTally, number[]>();
  private askedAt = '';
  private readonly finders = new Cached<CauseFinder>();

  constructor(private readonly world: World) {}

  ask(requests: readonly Request[], tallies: readonly QueryTally[]): void {
    const { world } = this;
    if (requests.length === 0) return;
    if (this.pending.length === 0) this.askedAt = world.version();
    const truth = world.truth();
    const words = new IntList();
    for (const tally of tallies) if (!this.owed.has(tally)) this.owed.set(tally, []);
    for (const request of requests) {
      const id = this.pending.push({ ...request, truth, keepFound: request.written }) - 1;
      for (const tally of tallies) this.owed.get(tally)?.push(id);
      for (const choice of request.terms.flat()) {
        if (typeof choice === 'number') for (const codebook of world.codebooks.all) codebook.locate(choice);
      }
      if (world.network.isAlive(request.asker))
        world.engine.post(request.asker, ASK, encodeQuery(id, request, words.clear()));
    }
  }

  async collect(): Promise<void> {
    const { world, pending } = this;
    if (pending.length === 0) return;
    this.pending = [];
    const stoodStill = this.askedAt === world.version();
    // A stretch compares with the shortest paths of the network that the query crossed.
    if (!stoodStill) for (const query of pending) query.measureStretch = false;
    const judge = new Judge(
      pending,
      await world.engine.call('takeLog'),
      world.network,
      world.catalogue.annotations.count,
    );
    if (stoodStill) await this.diagnose(judge);
    const load = judge.load();
    for (const [tally, ids] of this.owed) {
      tally.add(
        ids.map((id) => judge.outcomes[id]),
        ids.length === pending.length ? load : undefined,
      );
    }
    this.owed.clear();
    this.lastJudge = judge;
  }

  private async diagnose(judge: Judge): Promise<void> {
    const { world } = this;
    if (world.scheme.node !== 'discovery' || world.settings.routes !== 'tree') return;
    const { epoch: epochs, parent } = await world.census();
    const { epoch, codes } = world.codebooks.newest.share();
    if (epochs.some((other): boolean => other >= 0 && other !== epoch)) return;
    judge.diagnose(
      this.finders.get(this.askedAt, () => new CauseFinder(world.truth(), parent, codes)),
      codes,
    );
  }
}
