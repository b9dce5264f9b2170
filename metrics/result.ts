// The contents of result.json and queries.jsonl. docs/results.md defines each field.
import type { Cause } from './causes.js';
import type { Distribution } from './statistics.js';

/** Rises only when a reader of an earlier format would misread the files. */
export const RESULT_FORMAT = 1;

export interface QuerySummary {
  count: number;
  recall: number | null;
  traffic: Distribution;
  latency: Distribution;
  replies: Distribution;
  misled: number;
  misledBy: Record<Cause, number> | null;
  stretch: number | null;
  busiestShare: number | null;
}

export interface Carriage {
  messages: number;
  entries: number;
  bytes: number;
}

export interface Cost extends Carriage {
  overlayMessages: number;
  advertMessages: number;
  resentMessages: number;
  codebookLookUps: number;
}

/** The network when it is quiet. */
export interface NetworkState {
  tick: number;
  nodes: number;
  links: number;
  parts: number;
  streams: number;
  descriptors: number;
  superPeers: number;
  epoch: number;
  collisionRate: number;
  table: { entries: Distribution; bytes: Distribution };
}

export interface StepResult extends NetworkState {
  kind: string;
  cost: Cost;
  queries?: QuerySummary;
  warnings?: string[];
}

export interface QueryLine {
  step: number;
  from: string;
  traffic: number;
  latency: number;
  matching: number;
  recalled: number;
  found?: string[];
}

export interface VectorReport {
  source: 'trained' | 'file';
  dimensions: number;
  keywords: number;
  withoutVector: number;
}

/** What was made of the inputs. */
export interface InputReport {
  vectors?: VectorReport;
}

export interface Timing {
  workers: number;
  seconds: number;
  setUpSeconds: number;
  trainingSeconds: number;
  stepSeconds: number[];
  peakMemoryBytes: number;
}

export interface Result<Scenario> {
  format: number;
  /** Set when the run was interrupted or failed; `steps` then holds those that finished. */
  partial?: true;
  scenario: Scenario;
  warnings: string[];
  inputs: InputReport;
  fingerprint: string;
  steps: StepResult[];
  timing: Timing;
}
