import type { Fate, Message } from '../../../runtime/program/actor.js';

/** How a run is watched from outside. Actors only write to it. */
export interface Probe {
  handled(node: number, queries: number): void;
  /** Where there are several trees: the asker's next messages take this one. */
  took(slot: number): void;
  /** Records a query message, and returns its trail mark. */
  sent(query: number, trail: number, receiver: number, hops: number): number;
  /** The same for each member of a convoy, whose mark it replaces. */
  sentTogether(convoy: Message, receiver: number): void;
  /** Records the reply that reached an asker, or its own matches. */
  answered(reply: Int32Array, start: number, end: number, tick: number): void;
  /** The same for a convoy of replies. */
  answeredTogether(convoy: Int32Array, start: number, end: number, tick: number): void;
  /** Under a physical layer: what became of a query's asking, or of one of its messages. */
  ended(query: number, fate: Fate): void;
}
