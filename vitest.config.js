import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    // These only catch a hang. A shared machine can be several times slower on one day than on another.
    testTimeout: 1_800_000,
    hookTimeout: 600_000,
    maxWorkers: 2,
    // Test files share a process, since loading and compiling the simulator takes longer than most of them.
    isolate: false,
    globalSetup: 'test/support/scratch.ts',
  },
});
