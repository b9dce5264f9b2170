import { gibibytes } from '../runtime/memory.js';
import type { Place } from './place.js';
import type { Routing, Scenario } from './schema.js';
import { SCHEMES } from './schemes.js';

// Low estimates from measured runs, so that what is refused could not have run. The rest is stopped if it outgrows.
const BASE_BYTES = 150 * 2 ** 20;
const NODE_BYTES = 2500;
const STREAM_BYTES = 300;
/** Slots of master tables, for a catalogue of a few attributes. */
const MASTER_BYTES_PER_SLOT = 4 * 4;

function tableBytes({ scheme, masterBits }: Routing, streams: number): number {
  const { table } = SCHEMES[scheme];
  if (table === 'trie') return scheme === 'hash' ? MASTER_BYTES_PER_SLOT * Math.min(2 ** masterBits, streams / 100) : 0;
  if (!table) return 0;
  return table !== 'streams' ? streams ** 0.8 / 8 : streams / 8;
}

/** The least memory that a run of this size takes. */
function leastMemoryBytes(routing: Routing, nodes: number, streams: number): number {
  return BASE_BYTES + nodes * (NODE_BYTES + tableBytes(routing, streams)) + streams * STREAM_BYTES;
}

/** A rough fit to measured runs on catalogues of 15 attributes. A reestablishment holds two sets of tables. */
export function likelyMemoryBytes({ routing, timeline, triggers }: Scenario, nodes: number, streams: number): number {
  const reestablishes = Object.keys(triggers).length > 0 || JSON.stringify(timeline).includes('"reestablish"');
  const slots = routing.scheme === 'alphabetical' ? 0 : 13 * Math.min(2 ** routing.masterBits, streams / 10);
  const table = SCHEMES[routing.scheme].table === 'trie' ? 7 * slots : 2 * tableBytes(routing, streams);
  // A wave of flooded queries is logged whole.
  const flooding = routing.scheme === 'flood' ? Math.min(3e5 * nodes, 1.5e9) : 0;
  const everyLink = routing.routes === 'paper' ? 20 * streams ** 0.8 : 0;
  return (
    2 * BASE_BYTES +
    flooding +
    nodes * (8000 + (table + everyLink + 4000) * (reestablishes ? 2 : 1)) +
    4 * STREAM_BYTES * streams
  );
}

export function checkRoom(routing: Routing, nodes: number, streams: number, memoryBytes: number, place: Place): void {
  const least = leastMemoryBytes(routing, nodes, streams);
  if (least <= memoryBytes) return;
  place.fail(
    `${nodes} nodes and ${streams} streams need at least ${gibibytes(least)} of memory, and ${gibibytes(memoryBytes)} ` +
      'is available. Use fewer, or summarize with masterBits: 0.',
  );
}
