import type { AnnotationData } from '../../actors/coding/annotations.js';
import { wordsFor } from '../../runtime/support/bits.js';
import type { Groups } from '../../runtime/support/groups.js';
import { sharedInts } from '../../runtime/support/int-list.js';
import { rowsForLargeGroups, type SharedRows } from '../support/shared-rows.js';

/** A descriptor in more than this share of the streams gets a bitmap. */
const COMMON_SHARE = 1 / 256;

/** For each descriptor, the streams below some number that have it and had not been retired. They need not be live. */
export interface Postings {
  /** Differs between any two. */
  id: string;
  streamLimit: number;
  /** Ascending. */
  byDescriptor: Groups;
  /** The same as bitmaps, for the common descriptors. */
  bitmaps: SharedRows;
}

// What `groupBy` would give. Its calls for each of millions of pairs keep the processor from fetching ahead.
function countDescriptors(streams: Int32Array, { starts, descriptors }: AnnotationData, counts: Int32Array): void {
  for (let index = 0; index < streams.length; index++)
    for (let at = starts[streams[index]], end = starts[streams[index] + 1]; at < end; at++) counts[descriptors[at]]++;
}

function placeStreams(
  streams: Int32Array,
  { starts, descriptors }: AnnotationData,
  next: Int32Array,
  out: Int32Array,
): void {
  for (let index = 0; index < streams.length; index++) {
    const stream = streams[index];
    for (let at = starts[stream], end = starts[stream + 1]; at < end; at++) out[next[descriptors[at]]++] = stream;
  }
}

export function postingsOf(
  id: string,
  streams: Int32Array,
  annotations: AnnotationData,
  descriptorLimit: number,
): Postings {
  const starts = sharedInts(descriptorLimit + 2);
  countDescriptors(streams, annotations, starts.subarray(2));
  for (let at = 2; at < starts.length; at++) starts[at] += starts[at - 1];
  const values = sharedInts(starts[descriptorLimit + 1]);
  placeStreams(streams, annotations, starts.subarray(1), values);
  const byDescriptor = { starts: starts.subarray(0, descriptorLimit + 1), values };
  const words = wordsFor(annotations.count);
  const bitmaps = rowsForLargeGroups(byDescriptor, Math.max(COMMON_SHARE * streams.length, words / 8), words);
  return { id, streamLimit: annotations.count, byDescriptor, bitmaps };
}
