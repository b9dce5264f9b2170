// Finds and makes the folders that results go to.
import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { reasonOf } from '../../metrics/support/writing.js';
import { InputError } from '../errors/input-error.js';

/** Makes a folder that no other run has, even one that starts in the same second. */
export function makeNewFolder(parent: string, name: string): string {
  const stem = join(
    parent,
    `${name}-${new Date()
      .toISOString()
      .replace(/[-:]|\..*/g, '')
      .replace('T', '-')}`,
  );
  for (let attempt = 1; ; attempt++) {
    const folder = attempt === 1 ? stem : `${stem}-${attempt}`;
    try {
      mkdirSync(parent, { recursive: true });
      mkdirSync(folder);
      return folder;
    } catch (error) {
      const { code, path, message } = error as NodeJS.ErrnoException;
      if (code !== 'EEXIST' || path !== folder) throw new InputError(parent, `cannot make a folder here: ${message}`);
    }
  }
}

/** Makes a folder if it is not there, and does the first thing in it. A failure of either is the user's to mend. */
export function enterFolder<Value>(folder: string, use: () => Value): Value {
  try {
    mkdirSync(folder, { recursive: true });
    return use();
  } catch (error) {
    throw new InputError(folder, `cannot write here: ${reasonOf(error)}`);
  }
}
