import type { Context, Message } from '../../runtime/program/actor.js';
import { HEADER_BYTES, WORD_BYTES } from '../../runtime/program/actor.js';

/** An attribute and a code. Signatures and carried counts come on top. */
const ENTRY_BYTES = 8;

export const MESSAGES = 0;
export const ENTRIES = 1;
export const BYTES = 2;
const MEASURES = 3;
/** Epochs take turns at this many sets of counters. Far fewer are ever busy at once. */
export const COUNTED_EPOCHS = 16;

export const CODEBOOK_LOOK_UPS = MEASURES * COUNTED_EPOCHS;
/** Whole covers that were received, to show progress by. */
export const COVERS_HEARD = CODEBOOK_LOOK_UPS + 1;
export const CHORD_LOOK_UPS = CODEBOOK_LOOK_UPS + 2;
export const CHORD_HOPS = CODEBOOK_LOOK_UPS + 3;

/** The messages of all epochs. */
export const ALL_UPKEEP = CODEBOOK_LOOK_UPS + 4;
/** Query messages that reached a node after it had dropped the tables of their epoch. */
export const OUTDATED_QUERIES = CODEBOOK_LOOK_UPS + 5;

export function counterOf(epoch: number, measure: number): number {
  return (epoch % COUNTED_EPOCHS) * MEASURES + measure;
}

/** Only advertisements and publications have `entries`. */
export function bytesOfUpkeep(words: number, entries?: number): number {
  return HEADER_BYTES + (entries === undefined ? WORD_BYTES * words : ENTRY_BYTES * entries);
}

/** Sends a message that builds or keeps the tables, and counts it towards an epoch. */
export function sendUpkeep(
  context: Context,
  epoch: number,
  port: number,
  kind: number,
  message: Message,
  entries?: number,
  bytes: number = bytesOfUpkeep(message.length, entries),
): void {
  countUpkeep(context, epoch, context.sendReliably(port, kind, message, bytes), bytes, entries);
}

export function countUpkeep(
  context: Context,
  epoch: number,
  messages: number,
  bytesEach: number,
  entriesEach = 0,
): void {
  context.count(counterOf(epoch, MESSAGES), messages);
  context.count(counterOf(epoch, ENTRIES), messages * entriesEach);
  context.count(counterOf(epoch, BYTES), messages * bytesEach);
  context.count(ALL_UPKEEP, messages);
}
