import { randomInt } from 'node:crypto';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

const BUILD = fileURLToPath(new URL('dist', import.meta.url));

function freshSeed() {
  const seed = process.env.SEED ?? String(randomInt(1e9));
  console.log(`To repeat this search: SEED=${seed} npm run test:long`);
  return seed;
}

export default defineConfig(({ mode }) => ({
  // Tests import the build, and Node.js loads it by itself. Through Vite, every use of an import would be a call.
  resolve: {
    alias: [{ find: /^(?:\.\.\/)+((?:runtime|actors|metrics|scenarios)\/.+\.js)$/, replacement: join(BUILD, '$1') }],
  },
  test: {
    server: { deps: { external: [/\/dist\//] } },
    tags: [{ name: 'slow' }],
    env: mode === 'long' ? { SEED: freshSeed() } : {},
    include: ['test/**/*.test.ts'],
    // These only catch a hang. A shared machine can be several times slower on one day than on another.
    testTimeout: 1_800_000,
    hookTimeout: 600_000,
    maxWorkers: 2,
    // Tests are short and share the cores, so V8's threads should compile and collect less.
    execArgv: ['--max-semi-space-size=64', '--no-turbo-inlining', '--no-flush-bytecode', '--single-threaded-gc'],
    // Test files share a process, since loading and compiling the simulator takes longer than most of them.
    isolate: false,
    globalSetup: 'test/support/scratch.ts',
  },
}));
