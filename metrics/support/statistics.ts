export interface Distribution {
  mean: number;
  p50: number;
  p90: number;
  p99: number;
  max: number;
}

export function sum(values: Iterable<number>): number {
  let total = 0;
  for (const value of values) total += value;
  return total;
}

export function meanOrNull(values: readonly number[]): number | null {
  return values.length > 0 ? sum(values) / values.length : null;
}

/** Percentiles are by nearest rank, so each is a value that occurred. All are 0 where there are no values. */
export function distributionOf(values: ArrayLike<number>): Distribution {
  const sorted = new Float64Array(values).sort();
  const percentile = (percent: number): number => sorted[Math.ceil((percent * sorted.length) / 100) - 1] ?? 0;
  return {
    mean: sum(sorted) / Math.max(sorted.length, 1),
    p50: percentile(50),
    p90: percentile(90),
    p99: percentile(99),
    max: percentile(100),
  };
}
