import { copyShared, IntList } from './int-list.js';

// A list's head. The first three are places in the words, of its last piece.
const START = 0;
const END = 1;
const LIMIT = 2;
const LENGTH = 3;
const HEAD_WORDS = 4;

/** Before each piece are the start and the end of the one before it. A start of 0 means that there is none. */
const LINK_WORDS = 2;
/** A piece is as long as its list so far, within these. */
const LEAST_PIECE_WORDS = 14;
const MOST_PIECE_WORDS = 510;

export interface KeyedListData {
  heads: Int32Array;
  words: Int32Array;
}

export function lengthFor({ heads }: KeyedListData, key: number): number {
  return key * HEAD_WORDS < heads.length ? heads[key * HEAD_WORDS + LENGTH] : 0;
}

/** Writes a key's list into `out`, up to `end`. */
function copyList(lists: KeyedListData, key: number, out: Int32Array, end: number): void {
  const { heads, words } = lists;
  let pieceEnd = heads[key * HEAD_WORDS + END];
  for (let start = heads[key * HEAD_WORDS + START]; start !== 0; start = words[start - LINK_WORDS + START]) {
    end -= pieceEnd - start;
    copyShared(words, start, pieceEnd, out, end);
    pieceEnd = words[start - LINK_WORDS + END];
  }
}

export function appendList(lists: KeyedListData, key: number, out: IntList): void {
  const length = lengthFor(lists, key);
  if (length === 0) return;
  out.reserve(length);
  out.length += length;
  copyList(lists, key, out.words, out.length);
}

/** Many growing lists in one shared array. A list that is full goes on in a new piece, so nothing is moved. */
export class KeyedLists {
  private heads = new IntList('shared');
  private pieces = new IntList('shared');
  private spare = [new IntList('shared'), new IntList('shared')];

  /** Growth replaces them, so read them after `extend`. */
  get words(): Int32Array {
    return this.pieces.words;
  }

  /** Returns how many pairs the list had. */
  pushPair(key: number, first: number, second: number): number {
    const head = key * HEAD_WORDS;
    if (head >= this.heads.length || this.heads.words[head + END] + 2 > this.heads.words[head + LIMIT])
      this.addPiece(head, 2);
    const heads = this.heads.words;
    const { words } = this.pieces;
    const at = heads[head + END];
    const length = heads[head + LENGTH];
    words[at] = first;
    words[at + 1] = second;
    heads[head + END] = at + 2;
    heads[head + LENGTH] = length + 2;
    return length >> 1;
  }

  /** Adds `count` words to a list, for the caller to write from the index that is returned. */
  extend(key: number, count: number): number {
    const head = key * HEAD_WORDS;
    if (head >= this.heads.length || this.heads.words[head + END] + count > this.heads.words[head + LIMIT])
      this.addPiece(head, count);
    const heads = this.heads.words;
    const at = heads[head + END];
    heads[head + END] = at + count;
    heads[head + LENGTH] += count;
    return at;
  }

  /** It is valid until the next `extend`. */
  share(): KeyedListData {
    return { heads: this.heads.view(), words: this.pieces.words };
  }

  /** Takes out the first lists, and lowers the keys of the rest. What was last shared stays until a list grows. */
  dropFirst(count: number): void {
    const earlier = this.share();
    if (count * HEAD_WORDS >= earlier.heads.length) {
      // Memory that has been written before is far cheaper than the spare, which may be new.
      this.heads.clear();
      this.pieces.clear();
      return;
    }
    const inUse = [this.heads, this.pieces];
    [this.heads, this.pieces] = this.spare.map((list): IntList => list.clear());
    this.spare = inUse;
    for (let key = count; key * HEAD_WORDS < earlier.heads.length; key++) {
      const length = lengthFor(earlier, key);
      if (length === 0) continue;
      const at = this.extend(key - count, length);
      copyList(earlier, key, this.words, at + length);
    }
  }

  private addPiece(head: number, least: number): void {
    const { pieces } = this;
    if (head >= this.heads.length) this.heads.extend(head + HEAD_WORDS - this.heads.length);
    const heads = this.heads.words;
    const size = Math.max(least, LEAST_PIECE_WORDS, Math.min(heads[head + LENGTH], MOST_PIECE_WORDS));
    pieces.reserve(LINK_WORDS + size);
    pieces.push(heads[head + START]);
    pieces.push(heads[head + END]);
    heads[head + START] = pieces.length;
    heads[head + END] = pieces.length;
    pieces.length += size;
    heads[head + LIMIT] = pieces.length;
  }
}
