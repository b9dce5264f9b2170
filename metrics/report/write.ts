import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { toCsv } from '../csv.js';
import { CHARTS_FOLDER, REPORT_FILE, removeReport, writeAtomically } from '../result-files.js';
import { draw } from './draw.js';
import { htmlOf } from './html.js';
import { type Chart, chartsOf, type Page } from './page.js';

/** Writes report.html, and each chart as SVG and CSV. Returns the page's path. */
export async function writeReport(folder: string, page: Page): Promise<string> {
  const drawn = new Map<Chart, string>();
  for (const chart of chartsOf(page)) drawn.set(chart, await draw(chart));
  const file = join(folder, REPORT_FILE);
  removeReport(folder);
  if (existsSync(file)) throw new Error(`dbnsim did not write ${file}, so it stays. Move it, and run dbnsim report.`);
  mkdirSync(join(folder, CHARTS_FOLDER), { recursive: true });
  for (const [{ name, data }, svg] of drawn) {
    writeFileSync(join(folder, CHARTS_FOLDER, `${name}.svg`), svg);
    writeFileSync(join(folder, CHARTS_FOLDER, `${name}.csv`), toCsv(data));
  }
  writeAtomically(file, htmlOf(page, drawn), true);
  return file;
}
