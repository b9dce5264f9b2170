/** A set of whole numbers that finds its kth lowest, and changes, in logarithmic time: a Fenwick tree. */
export class RankedSet {
  size = 0;
  private members = new Uint8Array(1);
  /** From 1: `sums[n]` counts the members among the `n & -n` numbers below `n`. */
  private sums = new Int32Array(2);

  /** Starts with the numbers below `limit` that pass a test. */
  constructor(limit: number, isMember: (value: number) => boolean) {
    this.rebuild(limit, isMember);
  }

  set(value: number, isMember: boolean): void {
    const earlier = this.members;
    if (value >= earlier.length) this.rebuild(value + 1, (other): boolean => earlier[other] === 1);
    const change = Number(isMember) - this.members[value];
    if (change === 0) return;
    this.members[value] += change;
    this.size += change;
    for (let at = value + 1; at < this.sums.length; at += at & -at) this.sums[at] += change;
  }

  /** The member that has `rank` members below it. */
  at(rank: number): number {
    const { sums } = this;
    let value = 0;
    for (let step = this.members.length >> 1; step > 0; step >>= 1) {
      if (sums[value + step] > rank) continue;
      rank -= sums[value + step];
      value += step;
    }
    return value;
  }

  private rebuild(limit: number, isMember: (value: number) => boolean): void {
    const capacity = 2 ** Math.ceil(Math.log2(Math.max(limit, 1)));
    const [members, sums] = [new Uint8Array(capacity), new Int32Array(capacity + 1)];
    for (let at = 1; at <= capacity; at++) {
      if (at <= limit && isMember(at - 1)) members[at - 1] = 1;
      sums[at] += members[at - 1];
      if (at + (at & -at) <= capacity) sums[at + (at & -at)] += sums[at];
    }
    this.members = members;
    this.sums = sums;
    this.size = sums[capacity];
  }
}
