// The queries of a batch, in shared memory. An asker writes its query here once it has the codes, and no one changes it
// after that. So it stands for words that every message would repeat, and a convoy need carry only the id.
import { IntList } from '../../../runtime/support/int-list.js';
import { TERM_COUNT } from '../../coding/query-words.js';

/** A query's recipe and its places say how to answer it from a memo. */
export const RECIPE_WORDS = 3;

export interface QueryStoreData {
  /** By id: where a query's places start, a word for each term, and where its words do. They end at the next places. */
  starts: Int32Array;
  words: Int32Array;
  /** Side by side, so that those of a whole batch fit the processor's cache. */
  recipes: Int32Array;
}

export function placesAt({ starts }: QueryStoreData, id: number): number {
  return starts[2 * id];
}

export function queryAt({ starts }: QueryStoreData, id: number): number {
  return starts[2 * id + 1];
}

export function queryEnd(store: QueryStoreData, id: number): number {
  return placesAt(store, id + 1);
}

/** Makes the room, between runs of the engine. */
export class QueryStore {
  private readonly starts = new IntList('shared');
  private readonly room = new IntList('shared');
  private readonly recipes = new IntList('shared');

  constructor() {
    this.starts.push(0);
  }

  /** Ids come in order. The queries that had this id or a later one are forgotten. */
  makeRoom(id: number, query: IntList): void {
    const { starts, room, recipes } = this;
    starts.length = 2 * id + 1;
    room.length = starts.words[2 * id];
    room.extend(query.words[TERM_COUNT]);
    starts.push(room.extend(query.length));
    starts.push(room.length);
    recipes.length = id * RECIPE_WORDS;
    recipes.extend(RECIPE_WORDS);
  }

  share(): QueryStoreData {
    return { starts: this.starts.words, words: this.room.words, recipes: this.recipes.words };
  }
}
