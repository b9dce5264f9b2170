import stringWidth from 'string-width';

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
  const cells = [head, ...rows].map((row) => row.map(printable).map((text) => ({ text, width: stringWidth(text) })));
  const widths = head.map((_, column): number => cells.reduce((most, row) => Math.max(most, row[column].width), 0));
  for (const row of cells) {
    const padded = row.map(({ text, width }, column): string => {
      const padding = ' '.repeat(widths[column] - width);
      return column < textColumns ? text + padding : padding + text;
    });
    say(padded.join('  ').trimEnd());
  }
}
