import { readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import type { Place } from '../place.js';

const REASONS: Record<string, string> = {
  ENOENT: 'there is no such file',
  EISDIR: 'it is a folder',
  EACCES: 'permission is denied',
};

/** A file's bytes, unpacked if it is gzipped. `named` is where the user named the file. */
export function readBytes(file: string, named: Place): Buffer {
  try {
    const bytes = readFileSync(file);
    return bytes[0] === 0x1f && bytes[1] === 0x8b ? gunzipSync(bytes) : bytes;
  } catch (error) {
    const { code = '', message } = error as NodeJS.ErrnoException;
    return named.fail(`cannot read ${file}: ${REASONS[code] ?? message}`);
  }
}

export function readText(file: string, named: Place): { text: string } {
  return { text: new TextDecoder().decode(readBytes(file, named)).replace(/\r\n?/g, '\n') };
}
