import { createReadStream, readFileSync } from 'node:fs';
import { open } from 'node:fs/promises';
import { pipeline } from 'node:stream';
import { createGunzip, gunzipSync } from 'node:zlib';
import type { Place } from '../place.js';

const REASONS: Record<string, string> = {
  ENOENT: 'there is no such file',
  EISDIR: 'it is a folder',
  EACCES: 'permission is denied',
};

function isGzipped(bytes: Uint8Array): boolean {
  return bytes[0] === 0x1f && bytes[1] === 0x8b;
}

function failToRead(file: string, named: Place, error: unknown): never {
  const { code = '', message } = error as NodeJS.ErrnoException;
  return named.fail(`cannot read ${file}: ${REASONS[code] ?? message}`);
}

/** A file's bytes, unpacked if it is gzipped. `named` is where the user named the file. */
export function readBytes(file: string, named: Place): Buffer {
  try {
    const bytes = readFileSync(file);
    return isGzipped(bytes) ? gunzipSync(bytes) : bytes;
  } catch (error) {
    return failToRead(file, named, error);
  }
}

/** The same bytes in pieces, for a file of any size. */
export async function* streamBytes(file: string, named: Place): AsyncGenerator<Buffer> {
  try {
    const handle = await open(file);
    const { buffer } = await handle.read(Buffer.alloc(2), 0, 2, 0).finally((): Promise<void> => handle.close());
    const bytes = createReadStream(file);
    if (!isGzipped(buffer)) yield* bytes;
    else yield* pipeline(bytes, createGunzip(), (): void => {});
  } catch (error) {
    failToRead(file, named, error);
  }
}

export function readText(file: string, named: Place): { text: string } {
  return { text: new TextDecoder().decode(readBytes(file, named)).replace(/\r\n?/g, '\n') };
}
