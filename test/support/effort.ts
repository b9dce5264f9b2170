import { test } from 'vitest';

/** `npm run test:long` runs the long form of the random and statistical tests, from the seed that it prints. */
const isLong = process.env.MODE === 'long';

/**
 * For tests that need Redis, a browser or real data, that start, kill or limit whole processes, or that run a large example.
 * `npm run test:slow` runs them.
 */
export const SLOW = { tags: ['slow'] };

export function effort(short, long) {
  return isLong ? long : short;
}

export function seeded(seed) {
  return isLong ? Number(process.env.SEED) + seed : seed;
}

/** For tests that only take too long for the quick suite. `npm run test:long` runs them too. */
export const LENGTHY = effort(SLOW, {});

/** Like `test.each`, where some cases are lengthy. */
export function testEach(quick, slow) {
  return (title, check) => {
    test.each(quick)(title, check);
    test.each(slow)(title, LENGTHY, check);
  };
}
