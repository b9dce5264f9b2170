// The two ways in which a table shrinks after the fact: the size trigger of §7.2, and the budget.
import type { CarriedCounts } from '../coding/carried-counts.js';
import type { Shrinkable, Widened } from './table.js';

export interface TableLimits {
  budget: number;
  /** The size up to which a table is not summarized. At 0 it is summarized on every insert. */
  summarizeAbove: number;
  signatureBits: number;
  /** Under `siblings: carried`: those of the table's node. */
  counts?: CarriedCounts;
}

/** A table that may have to shrink, and whom it tells. */
export interface Shrinking {
  table: Shrinkable;
  widened: Widened;
}

export function tighten(table: Shrinkable, { budget, summarizeAbove }: TableLimits, widened: Widened): void {
  if (table.unsummarized && table.mostEntries > summarizeAbove && table.entries > summarizeAbove)
    table.summarizeRest(widened);
  if (Number.isFinite(budget)) fitBudget([{ table, widened }], budget);
}

/**
 * Folds the deepest level of the attribute with the most entries in any of the tables, until they fit together. Those
 * entries are the narrowest, and an attribute with many has rare keywords, so few queries feel the loss. Returns whether
 * the tables were over the budget.
 */
export function fitBudget(tables: readonly Shrinking[], budget: number): boolean {
  const entries = (): number => tables.reduce((sum, { table }): number => sum + table.entries, 0);
  if (tables.reduce((sum, { table }): number => sum + table.mostEntries, 0) <= budget || entries() <= budget)
    return false;
  // Summaries lose less than folds, so they are tried first.
  for (const { table, widened } of tables) if (table.unsummarized) table.summarizeRest(widened);
  const attributes = tables.flatMap(({ table, widened }) =>
    table.foldables().map((foldable) => ({ foldable, widened })),
  );
  for (let total = entries(); total > budget; ) {
    const [largest] = attributes
      .filter(({ foldable }): boolean => foldable.canFold)
      .sort((first, second): number => second.foldable.entries - first.foldable.entries);
    if (!largest) throw new RangeError(`a table of ${total} entries cannot be folded to ${budget}`);
    total -= largest.foldable.entries;
    largest.foldable.fold(largest.widened);
    total += largest.foldable.entries;
  }
  for (const { table } of tables) table.shrinkToFit();
  return true;
}
