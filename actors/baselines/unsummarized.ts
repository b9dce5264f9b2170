// The paper's node with tables that have no summaries.

import { DiscoveryNode } from '../discovery/node.js';
import { ADVERT_KEYS } from '../discovery/policies.js';
import type { SchemeMemory, TableKind } from '../node/scheme-entry.js';
import { defineScheme } from '../node/scheme-entry.js';
import type { NodeSettings } from '../node/settings.js';
import { FlatTable } from '../table/flat-table.js';
import { RangeTable } from '../table/ranges/range-table.js';
import { StreamTable } from '../table/stream-table.js';
import type { Table } from '../table/table.js';

const SIGNED_ENTRY_BYTES = 8;

/** A bit or a signed entry for each distinct descriptor, whose number grows more slowly than that of the streams. */
export function descriptorTableMemory(
  { streams }: { streams: number },
  { signatureBits }: NodeSettings<unknown>,
): SchemeMemory {
  const bytes = streams ** 0.8 * (signatureBits > 0 ? SIGNED_ENTRY_BYTES : 1 / 8);
  return { leastTableBytes: bytes, likelyTableBytes: 2 * bytes };
}

const byDescriptor: TableKind<unknown> = {
  open: (space, settings, { regions }): Table =>
    settings.signatureBits > 0 ? new RangeTable(space, settings, regions) : new FlatTable(space, regions),
};

const byStream: TableKind<unknown> = {
  open: (space, _, { regions }): StreamTable => new StreamTable(space, regions),
  listsStreams: true,
};

export const none = defineScheme({
  uses: [...ADVERT_KEYS, 'signatureBits'],
  tables: byDescriptor,
  memory: descriptorTableMemory,
  nodes: () => (tools) => new DiscoveryNode(tools, byDescriptor),
});

export const perStream = defineScheme({
  uses: ADVERT_KEYS,
  tables: byStream,
  memory: ({ streams }) => ({ leastTableBytes: streams / 8, likelyTableBytes: streams / 4 }),
  nodes: () => (tools) => new DiscoveryNode(tools, byStream),
});
