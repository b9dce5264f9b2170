// Finds the row that names a table's columns, below any titles and comments. In doubt it refuses, since a wrong header
// spoils every attribute without a sign.
import { InputError } from '../../input-error.js';

export interface Line {
  /** Counted from 1. */
  number: number;
  cells: string[];
}

const SET_HEADER_LINE = 'Set streams.headerLine to the line that names the columns.';

export function isBlank(cells: readonly string[]): boolean {
  return cells.every((cell): boolean => cell.trim() === '');
}

export function looksLikeComment(cells: readonly string[]): boolean {
  return /^\s*(#|\/\/\s)/.test(cells[0]);
}

/** The commonest number of cells, and how many lines have it. Of two as common, the one met first. */
export function usualWidth(lines: readonly Line[]): { width: number; count: number } {
  const counts = new Map<number, number>();
  for (const { cells } of lines) counts.set(cells.length, (counts.get(cells.length) ?? 0) + 1);
  return [...counts].reduce((best, [width, count]) => (count > best.count ? { width, count } : best), {
    width: 0,
    count: 0,
  });
}

function isNumber(cell: string): boolean {
  return /^[+-]?[.,]?\d[\d.,:/-]*$/.test(cell);
}

function filled(cells: readonly string[]): number {
  return cells.filter((cell): boolean => cell !== '').length;
}

/** Counts a line's cells that are text above numbers, as names are, and those that are like the cells below them. */
function weigh({ cells }: Line, below: readonly Line[]): { likeNames: number; likeData: number } {
  const weight = { likeNames: 0, likeData: 0 };
  const others = below.filter((line): boolean => line.cells.join().toLowerCase() !== cells.join().toLowerCase());
  for (const [index, cell] of cells.entries()) {
    const column = others.map((line): string => line.cells[index] ?? '').filter((other): boolean => other !== '');
    if (cell === '' || column.length === 0) continue;
    if (column.includes(cell) || (isNumber(cell) && column.every(isNumber))) weight.likeData++;
    else if (column.every(isNumber)) weight.likeNames++;
  }
  return weight;
}

/** Takes the first lines of a table, and returns the number of the header's. */
export function findHeader(file: string, sample: readonly Line[], skipLines: readonly number[]): number {
  const all = sample
    .filter(({ cells, number }): boolean => !isBlank(cells) && !skipLines.includes(number))
    .map(({ number, cells }): Line => ({ number, cells: cells.map((cell): string => cell.trim()) }));
  // A first column may be named "#".
  const lines = all.filter(({ cells }): boolean => !looksLikeComment(cells) || (cells[0] === '#' && filled(cells) > 1));
  if (lines.length === 0) throw new InputError(file, 'it has no header and no rows');
  const { width } = usualWidth(lines);
  const used = Array.from({ length: width }, (_, index): boolean => lines.some(({ cells }) => cells[index])).filter(
    Boolean,
  ).length;
  const spansTable = ({ cells, number }: Line, index: number): boolean => {
    // With one column, only a gap tells a title from the header.
    if (width === 1) return cells.length === 1 && (index > 0 || lines.length < 3 || lines[1].number === number + 1);
    return (
      cells.length >= Math.min(used, width) &&
      cells.length <= width &&
      (2 * filled(cells) > used || (cells[0] === '' && used <= 4))
    );
  };
  let index = Math.max(lines.findIndex(spansTable), 0);
  const weightOf = (at: number): ReturnType<typeof weigh> => weigh(lines[at], lines.slice(at + 1));
  const next = index + 2 < lines.length ? weightOf(index + 1) : undefined;
  if (next && next.likeNames > 0 && next.likeData === 0) {
    const isPaddedTitle =
      filled(lines[index].cells) < used && filled(lines[index + 1].cells) === used && lines[index].cells[0] !== '';
    if (isPaddedTitle || lines[index + 1].number > lines[index].number + 1) index++;
    else if (next.likeNames > 1 && lines.length - index > 4 && !isFormatLine(lines[index + 1].cells)) {
      const reason = `this line and the one above both look like headers. ${SET_HEADER_LINE} List a line of units in streams.skipLines.`;
      throw new InputError(`${file}:${lines[index + 1].number}`, reason);
    }
  }
  const line = lines[index];
  const { likeNames, likeData } = weightOf(index);
  const isData = likeNames === 0 && 2 * likeData > filled(line.cells);
  const above = all[all.indexOf(line) - 1];
  if (above?.number === line.number - 1 && likeNames === 0) {
    const { cells } = sample.find(({ number }): boolean => number === above.number) as Line;
    // A header may be written as a comment. One that is narrower or wider than the rows makes them ragged, not titles.
    const isProse = cells.some((cell): boolean => /^ |^#[ #]|\S \S+ \S+ \S|:$/.test(cell));
    const fits = looksLikeComment(cells)
      ? filled(above.cells) === used && used > 1
      : filled(above.cells) >= Math.max(2, used - 1);
    if (fits && (isData || !isProse)) return above.number;
  }
  if (isData)
    throw new InputError(
      `${file}:${line.number}`,
      `this line looks like data, not like a header. Add a header. ${SET_HEADER_LINE}`,
    );
  return line.number;
}

/** The line of field widths below the header of a USGS RDB file: 5s 15s 10d. */
export function isFormatLine(cells: readonly string[]): boolean {
  return cells.length > 1 && cells.every((cell): boolean => /^\d*[sdn]$/i.test(cell.trim()));
}
