// The queries of a batch, in shared memory. An asker writes its query here once it has the codes, and no one changes it
// after that. So it stands for words that every message would repeat, and a convoy need carry only the id.
import { IntList } from '../../../runtime/support/int-list.js';
import { TERM_COUNT } from '../../coding/query-words.js';

/** A recipe says how to answer a query from a memo. It is this header, and a word for each term, in steps of four. */
export const RECIPE_HEADER = 2;
export const RECIPE_STEP = 4;

/** By id: where a query's recipe starts, and where its words do. They end at the next recipe. */
export interface QueryStoreData {
  starts: Int32Array;
  words: Int32Array;
}

export function recipeAt({ starts }: QueryStoreData, id: number): number {
  return starts[2 * id];
}

export function queryAt({ starts }: QueryStoreData, id: number): number {
  return starts[2 * id + 1];
}

export function queryEnd(store: QueryStoreData, id: number): number {
  return recipeAt(store, id + 1);
}

/** Makes the room, between runs of the engine. */
export class QueryStore {
  private readonly starts = new IntList('shared');
  private readonly room = new IntList('shared');

  constructor() {
    this.starts.push(0);
  }

  /** Ids come in order. The queries that had this id or a later one are forgotten. */
  makeRoom(id: number, query: IntList): void {
    const { starts, room } = this;
    starts.length = 2 * id + 1;
    room.length = starts.words[2 * id];
    room.extend(RECIPE_HEADER + RECIPE_STEP * Math.ceil(query.words[TERM_COUNT] / RECIPE_STEP));
    starts.push(room.extend(query.length));
    starts.push(room.length);
  }

  share(): QueryStoreData {
    return { starts: this.starts.words, words: this.room.words };
  }
}
