// A request names dozens of shared arrays, and posting each is slow. Nearly all are those of the request before it, so
// both ends number them, and only the number travels.

/** In place of an array. */
interface Repeat {
  repeatOf: number;
}

function isShared(value: object): boolean {
  return ArrayBuffer.isView(value) && value.buffer instanceof SharedArrayBuffer;
}

/** A copy of plain objects and of lists of objects, with a substitute for each that passes a test. */
function replacing(value: unknown, test: (value: object) => boolean, substitute: (value: object) => object): unknown {
  if (typeof value !== 'object' || value === null) return value;
  if (test(value)) return substitute(value);
  if (Array.isArray(value))
    return typeof value[0] === 'object' ? value.map((item) => replacing(item, test, substitute)) : value;
  if (Object.getPrototypeOf(value) !== Object.prototype) return value;
  const copy: Record<string, unknown> = { ...value };
  for (const key in copy) if (typeof copy[key] === 'object') copy[key] = replacing(copy[key], test, substitute);
  return copy;
}

/** One end of a series of like values. */
export class Repeats {
  /** The arrays of the last, in the order in which both ends meet them. */
  private met: object[] = [];

  leaveOut<Value>(value: Value): Value {
    const earlier = this.met;
    const met: object[] = [];
    this.met = met;
    return replacing(value, isShared, (array): object => {
      const repeatOf = earlier[met.length] === array ? met.length : earlier.indexOf(array);
      met.push(array);
      return repeatOf < 0 ? array : ({ repeatOf } satisfies Repeat);
    }) as Value;
  }

  putBack<Value>(value: Value): Value {
    const earlier = this.met;
    const met: object[] = [];
    this.met = met;
    const test = (one: object): boolean => isShared(one) || 'repeatOf' in one;
    return replacing(value, test, (one): object => {
      met.push(isShared(one) ? one : earlier[(one as Repeat).repeatOf]);
      return met[met.length - 1];
    }) as Value;
  }
}
