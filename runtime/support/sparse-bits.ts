import { lowestBit, wordsFor } from './bits.js';
import type { IntList } from './int-list.js';

/** Sorts small whole numbers by setting their bits. A second level skips the empty words, so a few cost little. */
export class SparseBits {
  private words = new Int32Array(0);
  /** A bit for each word that has any. */
  private usedWords = new Int32Array(0);
  private limit = 0;

  /** Makes room for the numbers below a limit. What it holds stays only if the limit does. */
  reserve(limit: number): void {
    this.limit = limit;
    if (32 * this.words.length >= limit) return;
    this.words = new Int32Array(wordsFor(2 * limit));
    this.usedWords = new Int32Array(wordsFor(this.words.length));
  }

  add(value: number): void {
    this.words[value >>> 5] |= 1 << value;
    this.usedWords[value >>> 10] |= 1 << (value >>> 5);
  }

  /** Replaces the content of `out` by the numbers in order, of which there are at most `most`, and forgets them. */
  takeAll(out: IntList, most: number): void {
    const { words, usedWords } = this;
    out.clear().reserve(Math.min(most, this.limit));
    const values = out.words;
    let length = 0;
    for (let group = 0, groups = (this.limit + 1023) >>> 10; group < groups; group++) {
      if (usedWords[group] === 0) continue;
      for (let rest = usedWords[group]; rest !== 0; rest &= rest - 1) {
        const word = 32 * group + lowestBit(rest);
        for (let bits = words[word]; bits !== 0; bits &= bits - 1) values[length++] = 32 * word + lowestBit(bits);
        words[word] = 0;
      }
      usedWords[group] = 0;
    }
    out.length = length;
  }
}
