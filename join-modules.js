// Joins modules into few files. V8 looks up an exported constant or function anew at each use, which slows the loops over
// messages; within one file it compiles them in. And loading 500 modules one by one takes longer than a small run.
import { build } from 'rolldown';

const THREADS = ['runtime/workers/worker', 'runtime/program/user-program', 'metrics/program'];
const PROCESSES = ['scenarios/cli/main', 'scenarios/sweep/child'];

const common = { platform: 'node', optimization: { inlineConst: true } };

function isPackage(name, importer, isResolved) {
  return importer !== undefined && !isResolved && !name.startsWith('.');
}

for (const entry of THREADS) {
  await build({
    ...common,
    input: `dist/${entry}.js`,
    // Only the main thread trains vectors.
    external: (name, ...from) => isPackage(name, ...from) || name.includes('meaning-vectors'),
    output: { file: `dist/${entry}.joined.js`, topLevelVar: false },
  });
}

// These are replaced where they stand. What they import only when needed stays in files of its own.
await build({
  ...common,
  input: Object.fromEntries(PROCESSES.map((entry) => [entry, `dist/${entry}.js`])),
  external: isPackage,
  preserveEntrySignatures: 'strict',
  output: { dir: 'dist', chunkFileNames: 'joined/[name]-[hash].js', topLevelVar: false },
});
