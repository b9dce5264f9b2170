import { Codebook } from '../actors/coding/codebook.js';
import type { Policy } from '../actors/coding/coder.js';
import type { Vocabulary } from '../actors/coding/vocabulary.js';
import type { LoadedScenario } from './load.js';

/** The codebooks of the epochs in use, oldest first. */
export class Codebooks {
  all: Codebook[] = [];

  constructor(
    private readonly loaded: LoadedScenario,
    private readonly vocabulary: Vocabulary,
    private readonly policy: Policy | undefined,
  ) {}

  get newest(): Codebook {
    return this.all[this.all.length - 1];
  }

  of(epoch: number): Codebook {
    return this.all.find((codebook): boolean => codebook.epoch === epoch) ?? this.newest;
  }

  open(descriptors: Iterable<number>, openedAt: number): Codebook {
    const { vocabulary, policy } = this;
    const epoch = this.all.length > 0 ? this.newest.epoch + 1 : 0;
    const { routing } = this.loaded.scenario;
    // The alphabetical policy has no master table, for its numeric attributes either.
    const settings = routing.scheme === 'alphabetical' ? { ...routing, masterBits: 0 } : routing;
    this.all.push(new Codebook({ epoch, openedAt, vocabulary, descriptors, policy, settings }));
    this.checkBudget();
    return this.newest;
  }

  register(descriptors: Int32Array): void {
    for (const codebook of this.all) for (const descriptor of descriptors) codebook.register(descriptor);
  }

  /** Drops the codebooks older than any that a node still uses. */
  retainFrom(epoch: number): void {
    this.all = this.all.filter((codebook): boolean => codebook.epoch >= epoch || codebook === this.newest);
  }

  checkBudget(): void {
    const { budget, masterBits } = this.loaded.scenario.routing;
    if (budget === undefined || !this.policy) return;
    const least = Math.max(...this.all.map((codebook): number => codebook.leastBudget()));
    if (budget >= least) return;
    const floor =
      least > this.vocabulary.attributes.length
        ? `summaries stop at the master tables of ${masterBits} bits. Raise it, or lower masterBits`
        : 'each attribute needs an entry';
    this.loaded.place
      .at('routing', 'budget')
      .fail(`a budget of ${budget} cannot be met. The least is ${least}, since ${floor}.`);
  }
}
