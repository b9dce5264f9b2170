// Load it only when needed: the charts take a while to import.

import { basename, join, resolve } from 'node:path';
import { runPage } from '../../metrics/report/run-page.js';
import { writeReport } from '../../metrics/report/write.js';
import { QUERIES_FILE, type RunRecord } from '../../metrics/results/stored/files.js';
import type { Scenario } from '../config/schema.js';
import { countQueryLines } from '../readers/stored.js';

export async function reportRun(folder: string, record: Omit<RunRecord<Scenario>, 'queries'>): Promise<string> {
  const queries = await countQueryLines(join(folder, QUERIES_FILE));
  return writeReport(folder, runPage([{ name: basename(resolve(folder)), ...record, queries }]));
}
