import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ROOT } from './support/files.js';

const LAYERS = ['runtime', 'actors', 'metrics', 'scenarios'];

test.each(LAYERS.slice(0, -1))('%s imports from no later folder, so actors cannot reach the ground truth', (layer) => {
  const later = new RegExp(`['"](\\.\\./)+(${LAYERS.slice(LAYERS.indexOf(layer) + 1).join('|')})/`);
  const files = readdirSync(join(ROOT, layer), { recursive: true }).filter((file) => file.endsWith('.ts'));
  expect(files.length).toBeGreaterThan(0);
  expect(files.filter((file) => later.test(readFileSync(join(ROOT, layer, file), 'utf8')))).toEqual([]);
});
