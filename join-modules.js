// Joins the modules that workers run into single files. V8 looks up an exported constant or function anew at each use,
// which slows the loops over messages. Within one file it compiles them in.
import { build } from 'rolldown';

const ENTRIES = ['runtime/workers/worker', 'runtime/program/user-program', 'metrics/program'];

/** Packages, and the training of vectors, which only the main thread loads. */
function isLeftOut(name, importer, isResolved) {
  return importer !== undefined && !isResolved && (!name.startsWith('.') || name.includes('meaning-vectors'));
}

for (const entry of ENTRIES) {
  await build({
    input: `dist/${entry}.js`,
    platform: 'node',
    external: isLeftOut,
    optimization: { inlineConst: true },
    output: { file: `dist/${entry}.joined.js`, topLevelVar: false },
  });
}
