// Parquet has no type for durations. Arrow and Polars store them as bare counts, and put their own schema in the metadata.
import { Type, tableFromIPC } from '@uwdata/flechette';
import type { FileMetaData } from 'hyparquet';

/** In the order of Arrow's numbers for them. */
const UNITS = ['s', 'ms', 'us', 'ns'];

/** By column: its type, such as `duration[ms]`. */
export function arrowDurations({ key_value_metadata: pairs }: FileMetaData, notes: string[]): Map<string, string> {
  const text = pairs?.find(({ key }): boolean => key === 'ARROW:schema')?.value;
  const types = new Map<string, string>();
  if (text === undefined) return types;
  try {
    for (const { name, type } of tableFromIPC(new Uint8Array(Buffer.from(text, 'base64'))).schema.fields)
      if (type.typeId === Type.Duration) types.set(name, `duration[${UNITS[type.unit]}]`);
  } catch {
    notes.push("Arrow's description of its columns cannot be read, so any durations may be read as the stored counts");
  }
  return types;
}
