// A copy of a graph of objects that can be put back in place.
//
// Each object keeps its identity, so the closures and the other threads that refer to it see the old content again. The
// graph is found by walking it, so a new field needs no code here. Only state inside a closure is hidden from the walk;
// its owner has to be a `Saver`.
import { bytesOf } from './bytes.js';

/** Puts back what was saved. It can be called many times. */
export type Restore = () => void;

/** A worker loads several copies of this module, which must agree on it. */
export const SAVE = Symbol.for('dbnsim.save');

export interface Saver {
  [SAVE](): Restore;
}

/** What a copy costs beside its content, and for each field or item. */
const OBJECT_BYTES = 200;
const FIELD_BYTES = 16;

function isSaver(object: object): object is Saver {
  return SAVE in object;
}

function fieldsOf(object: object): unknown[] {
  if (ArrayBuffer.isView(object) || isSaver(object)) return [];
  if (Array.isArray(object)) return object;
  if (object instanceof Map) return [...object.keys(), ...object.values()];
  return object instanceof Set ? [...object] : Object.values(object);
}

/** Up to the last word that is not 0. A list that has grown ends in untouched pages, which must go on costing nothing. */
function usedBytes(view: ArrayBufferView): Uint8Array {
  const { buffer, byteOffset, byteLength } = view;
  if ((byteOffset | byteLength) % 4 !== 0) return bytesOf(view);
  const words = new Int32Array(buffer, byteOffset, byteLength / 4);
  let length = words.length;
  while (length > 0 && words[length - 1] === 0) length--;
  return bytesOf(words.subarray(0, length));
}

function saveView(view: ArrayBufferView): Restore {
  const bytes = usedBytes(view).slice();
  return (): void => {
    usedBytes(view).fill(0, bytes.length);
    bytesOf(view).set(bytes);
  };
}

function saveArray(array: unknown[]): Restore {
  const items = array.slice();
  return (): void => {
    array.length = items.length;
    for (let index = 0; index < items.length; index++) {
      if (index in items) array[index] = items[index];
      else delete array[index];
    }
  };
}

function saveMap(map: Map<unknown, unknown>): Restore {
  const [keys, values] = [[...map.keys()], [...map.values()]];
  return (): void => {
    map.clear();
    for (let index = 0; index < keys.length; index++) map.set(keys[index], values[index]);
  };
}

function saveSet(set: Set<unknown>): Restore {
  const members = [...set];
  return (): void => {
    set.clear();
    for (const member of members) set.add(member);
  };
}

function saveFields(object: Record<string, unknown>): Restore {
  const fields = { ...object };
  return (): void => {
    for (const key of Object.keys(object)) if (!Object.hasOwn(fields, key)) delete object[key];
    for (const key of Object.keys(fields)) if (object[key] !== fields[key]) object[key] = fields[key];
  };
}

function save(object: object): Restore {
  if (isSaver(object)) return object[SAVE]();
  if (ArrayBuffer.isView(object)) return saveView(object);
  if (Array.isArray(object)) return saveArray(object);
  if (object instanceof Map) return saveMap(object);
  return object instanceof Set ? saveSet(object) : saveFields(object as Record<string, unknown>);
}

/** All objects that `roots` lead to, without passing any of `outside`. */
export function objectsBelow(roots: readonly unknown[], outside: ReadonlySet<unknown>): object[] {
  const found = new Set<object>();
  const visit = (values: readonly unknown[]): void => {
    for (const value of values)
      if (typeof value === 'object' && value !== null && !outside.has(value)) found.add(value);
  };
  visit(roots);
  for (const object of found) visit(fieldsOf(object));
  return [...found];
}

export function snapshot(objects: readonly object[]): Restore {
  const restores = objects.map(save);
  return (): void => {
    for (const restore of restores) restore();
  };
}

/** Roughly what a snapshot of them would take. */
export function snapshotBytes(objects: readonly object[]): number {
  let bytes = 0;
  for (const object of objects)
    bytes +=
      OBJECT_BYTES + (ArrayBuffer.isView(object) ? usedBytes(object).length : FIELD_BYTES * fieldsOf(object).length);
  return bytes;
}
