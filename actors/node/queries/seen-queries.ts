const WORD_BITS = 4;
const IN_WORD = (1 << WORD_BITS) - 1;

/** The queries that a node has met, of those in flight. */
export class SeenQueries {
  /** A bit for each id, from the word numbered `firstWord` on. */
  private readonly words: number[] = [];
  private firstWord = 0;

  /** Returns whether it is new. The queries before `firstId` have ended, and are forgotten. */
  add(id: number, firstId: number): boolean {
    const { words } = this;
    if (firstId >>> WORD_BITS > this.firstWord) {
      words.splice(0, (firstId >>> WORD_BITS) - this.firstWord);
      this.firstWord = firstId >>> WORD_BITS;
    }
    const at = (id >>> WORD_BITS) - this.firstWord;
    while (words.length <= at) words.push(0);
    const before = words[at];
    words[at] = before | (1 << (id & IN_WORD));
    return words[at] !== before;
  }
}
