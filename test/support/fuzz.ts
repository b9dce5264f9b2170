import fc from 'fast-check';
import { expect } from 'vitest';

/** One of the samples, with a few stretches cut out or replaced by characters that parsers care about. */
export function damaged(samples) {
  const insert = fc.constantFrom('', '', ...'"\n\r,;\t []{}<>#&:-0\\', '\xff', 'null', '1e999');
  const edits = fc.array(fc.tuple(fc.nat(10_000), fc.constantFrom(0, 1, 3, 20, 10_000), insert), {
    minLength: 1,
    maxLength: 4,
  });
  return fc.tuple(fc.constantFrom(...samples), edits).map(([sample, changes]) =>
    changes.reduce((bytes, [place, length, text]) => {
      const at = place % (bytes.length + 1);
      return Buffer.concat([bytes.subarray(0, at), Buffer.from(text, 'latin1'), bytes.subarray(at + length)]);
    }, Buffer.from(sample)),
  );
}

export async function expectNoCrash(reading) {
  await reading.catch((error) => {
    expect(error.name, error.stack).toBe('InputError');
  });
}
