// An earlier commit, to measure against.
import { deepStrictEqual } from 'node:assert';
import { execFileSync } from 'node:child_process';
import { mkdirSync } from 'node:fs';

/** Builds it in `folder`, and returns that. */
export function buildCommit(commit, checkout, folder) {
  mkdirSync(folder);
  const input = execFileSync('git', ['archive', commit], { cwd: checkout, maxBuffer: 2 ** 28 });
  execFileSync('tar', ['-x'], { cwd: folder, input });
  execFileSync('npm', ['ci', '--silent'], { cwd: folder, stdio: 'inherit' });
  return folder;
}

/** Throws unless every earlier value has stayed. New fields are free. */
export function checkKept(earlier, later, path) {
  if (typeof earlier !== 'object' || earlier === null) deepStrictEqual(later, earlier, `${path} has changed`);
  else for (const key of Object.getOwnPropertyNames(earlier)) checkKept(earlier[key], later?.[key], `${path}.${key}`);
}
