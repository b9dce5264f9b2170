import Table from 'cli-table3';

/** Shows control and direction characters as escapes, so that a user's text cannot steer the terminal. */
export function printable(text: string): string {
  return text.replace(/[\p{Cc}\p{Bidi_Control}]/gu, (character): string => {
    return `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  });
}

export function say(line: string): void {
  process.stdout.write(`${printable(line)}\n`);
}

export function complain(line: string): void {
  process.stderr.write(`${printable(line)}\n`);
}

/** Whole numbers with separators; small ones keep a decimal. */
export function number(value: number): string {
  return value.toLocaleString('en-US', { maximumFractionDigits: Math.abs(value) < 100 ? 1 : 0 });
}

export function percent(share: number): string {
  return `${(100 * share).toFixed(1)}%`;
}

/** Prints plain columns: the first `textColumns` flush left, the rest flush right. */
export function sayTable(head: string[], rows: string[][], textColumns = 1): void {
  const lines = ['top', 'bottom', 'left', 'right', 'mid', 'top-mid', 'top-left', 'top-right', 'bottom-mid'];
  const corners = ['bottom-left', 'bottom-right', 'left-mid', 'mid-mid', 'right-mid'];
  const table = new Table({
    head,
    colAligns: head.map((_, column) => (column < textColumns ? 'left' : 'right')),
    chars: { ...Object.fromEntries([...lines, ...corners].map((name) => [name, ''])), middle: '  ' },
    style: { head: [], border: [], 'padding-left': 0, 'padding-right': 0 },
  });
  for (const row of rows) table.push(row.map(printable));
  for (const line of table.toString().split('\n')) say(line.trimEnd());
}
