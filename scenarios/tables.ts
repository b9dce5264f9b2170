import { openTable } from '../actors/environment.js';
import type { Table } from '../actors/table/table.js';
import { Heap } from '../runtime/heap.js';
import type { World } from './world.js';

export interface NodeTable {
  epoch: number;
  table: Table;
}

/** Views of nodes' tables where they lie in the workers' heaps, for reading until the engine runs again. */
export async function viewTables(world: World, nodes: number[]): Promise<Map<number, NodeTable>> {
  const { vocabulary, annotations } = world.shared();
  const { settings } = world;
  const heap = new Heap();
  const spaces = new Map(
    world.codebooks.all.map((book) => [book.epoch, { heap, vocabulary, annotations, codebook: book.share() }]),
  );
  const views = new Map<number, NodeTable>();
  for (const { node, epoch, regions } of (await world.engine.call('tables', nodes)).flat()) {
    const space = spaces.get(epoch);
    if (space) views.set(node, { epoch, table: openTable(settings, space, regions) });
  }
  return views;
}
