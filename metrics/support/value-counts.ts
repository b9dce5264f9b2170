import type { Distribution } from './statistics.js';

const LEAST_UNSORTED = 512;

/** How often each value has occurred. Percentiles stay exact, and memory follows the values that differ. */
export class ValueCounts {
  count = 0;
  /** Ascending, and the count of each. */
  private values: Float64Array = new Float64Array(0);
  private counts: Float64Array = new Float64Array(0);
  private unsorted: number[] = [];

  static of(values: Iterable<number>): ValueCounts {
    const counts = new ValueCounts();
    for (const value of values) counts.add(value);
    return counts;
  }

  add(value: number): void {
    this.count++;
    if (this.unsorted.push(value) >= Math.max(LEAST_UNSORTED, this.values.length)) this.sort();
  }

  addAll(other: ValueCounts): void {
    other.sort();
    this.count += other.count;
    this.merge(other.values, other.counts);
  }

  /** Pairs of a value and its count, ascending. */
  *[Symbol.iterator](): Generator<[value: number, count: number]> {
    this.sort();
    for (let index = 0; index < this.values.length; index++) yield [this.values[index], this.counts[index]];
  }

  /** Of the values in a larger unit. It is what `distributionOf` gives for them all, to the last bit. */
  distribution(unit = 1): Distribution {
    this.sort();
    const { values, counts, count } = this;
    const percentile = (percent: number): number => {
      let left = Math.ceil((percent * count) / 100);
      for (let index = 0; index < values.length; index++) {
        left -= counts[index];
        if (left <= 0) return values[index] / unit;
      }
      return 0;
    };
    let total = 0;
    for (let index = 0; index < values.length; index++)
      for (let left = counts[index]; left > 0; left--) total += values[index] / unit;
    return {
      mean: total / Math.max(count, 1),
      p50: percentile(50),
      p90: percentile(90),
      p99: percentile(99),
      max: percentile(100),
    };
  }

  private sort(): void {
    if (this.unsorted.length === 0) return;
    this.merge(new Float64Array(this.unsorted).sort(), undefined);
    this.unsorted = [];
  }

  /** Takes ascending values, each once unless it has a count. */
  private merge(added: Float64Array, addedCounts: Float64Array | undefined): void {
    const { values: own, counts: ownCounts } = this;
    const values = new Float64Array(own.length + added.length);
    const counts = new Float64Array(values.length);
    let length = 0;
    for (let one = 0, other = 0; one < own.length || other < added.length; ) {
      const isOwn = other === added.length || (one < own.length && own[one] <= added[other]);
      const value = isOwn ? own[one] : added[other];
      if (length === 0 || values[length - 1] !== value) values[length++] = value;
      counts[length - 1] += isOwn ? ownCounts[one] : (addedCounts?.[other] ?? 1);
      if (isOwn) one++;
      else other++;
    }
    this.values = values.slice(0, length);
    this.counts = counts.slice(0, length);
  }
}
