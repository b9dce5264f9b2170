import { Place } from '../errors/place.js';
import { jsonItems } from './spelling.js';
import { readText } from './text.js';

/** Reads JSON Lines with a query to a line, or a JSON list of queries, and hands each to `parse`. */
export async function readQueries<Parsed>(
  file: string,
  named: Place,
  parse: (value: unknown, place: Place) => Parsed,
): Promise<{ queries: Parsed[]; notes: string[] }> {
  const { text, notes } = await readText(file, named);
  const queries = Array.from(jsonItems(file, text), ({ item, place }): Parsed => parse(item, place));
  return queries.length > 0 ? { queries, notes } : Place.named(file).fail('it has no queries');
}
