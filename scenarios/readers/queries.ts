import type { Query } from '../../actors/query.js';
import { Place } from '../place.js';
import { parseQuery, writtenQuery } from '../queries.js';
import type { Plan } from '../steps/step.js';
import { validate } from '../validate.js';
import { readText } from './text.js';

/** Reads JSON Lines, a query to a line. */
export function readQueries(file: string, named: Place, plan: Plan): (() => Query)[] {
  const queries: (() => Query)[] = [];
  for (const [index, line] of readText(file, named).text.split('\n').entries()) {
    if (line.trim() === '') continue;
    const place = Place.named(`${file}:${index + 1}`);
    let data: unknown;
    try {
      data = JSON.parse(line);
    } catch (error) {
      place.fail(`the line is not JSON: ${(error as Error).message}`);
    }
    queries.push(parseQuery(validate(writtenQuery, data, place), plan, place));
  }
  return queries.length > 0 ? queries : Place.named(file).fail('it has no queries');
}
