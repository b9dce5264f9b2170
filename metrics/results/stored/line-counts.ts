import { ValueCounts } from '../../support/value-counts.js';
import type { QueryLine } from '../result.js';

const FIELDS = ['traffic', 'latency', 'firstMs', 'lastMs'] as const;
export type CountedField = (typeof FIELDS)[number];

/** The queries of one step, or of one of its branches. */
export interface LineGroup extends Record<CountedField, ValueCounts> {
  step: number;
  branch: string | undefined;
}

/** What a report needs of a run's query lines, of which there may be more than fit in memory. */
export class LineCounts {
  count = 0;
  private readonly byKey = new Map<string, LineGroup>();

  get groups(): LineGroup[] {
    return [...this.byKey.values()];
  }

  add(line: QueryLine): void {
    const { step, branch } = line;
    const key = branch === undefined ? String(step) : `${step}/${branch}`;
    let group = this.byKey.get(key);
    if (!group) {
      const [traffic, latency, firstMs, lastMs] = FIELDS.map((): ValueCounts => new ValueCounts());
      group = { step, branch, traffic, latency, firstMs, lastMs };
      this.byKey.set(key, group);
    }
    this.count++;
    for (const field of FIELDS) if (typeof line[field] === 'number') group[field].add(line[field]);
  }

  /** The values of a field in some groups. */
  valuesOf(field: CountedField, isWanted: (group: LineGroup) => boolean): ValueCounts {
    const values = new ValueCounts();
    for (const group of this.byKey.values()) if (isWanted(group)) values.addAll(group[field]);
    return values;
  }
}
