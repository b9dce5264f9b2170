import type { AnnotationData } from '../../actors/coding/annotations.js';
import { type Groups, groupOf } from '../../runtime/support/groups.js';
import { IntList, sharedInts } from '../../runtime/support/int-list.js';

/** Some streams, ascending, and for each descriptor those of them that have it. */
export interface Postings {
  streams: Int32Array;
  byDescriptor: Groups;
}

/** Appends what just one of two ascending lists has, in order. */
function appendDifference(one: Int32Array, other: Int32Array, out: IntList): void {
  let first = 0;
  let second = 0;
  while (first < one.length && second < other.length) {
    if (one[first] < other[second]) out.push(one[first++]);
    else if (other[second] < one[first]) out.push(other[second++]);
    else {
      first++;
      second++;
    }
  }
  out.append(one, first);
  out.append(other, second);
}

/** What `groupBy` would give. Its calls for each of millions of pairs keep the processor from fetching ahead. */
function groupByDescriptor(streams: Int32Array, annotations: AnnotationData, limit: number): Groups {
  const starts = sharedInts(limit + 2);
  countDescriptors(streams, annotations, starts.subarray(2));
  for (let at = 2; at < starts.length; at++) starts[at] += starts[at - 1];
  const values = sharedInts(starts[limit + 1]);
  placeStreams(streams, annotations, starts.subarray(1), values);
  return { starts: starts.subarray(0, limit + 1), values };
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

function countDescriptors(streams: Int32Array, { starts, descriptors }: AnnotationData, counts: Int32Array): void {
  for (let index = 0; index < streams.length; index++)
    for (let at = starts[streams[index]], end = starts[streams[index] + 1]; at < end; at++) counts[descriptors[at]]++;
}

/** Given those of an earlier moment, it looks only at the streams that have come or gone. */
export function postingsOf(
  streams: Int32Array,
  annotations: AnnotationData,
  descriptorLimit: number,
  earlier: Postings | undefined,
): Postings {
  if (!earlier) return { streams, byDescriptor: groupByDescriptor(streams, annotations, descriptorLimit) };
  const changed = new IntList();
  appendDifference(earlier.streams, streams, changed);
  if (changed.length === 0) return earlier;
  const changes = groupByDescriptor(changed.view(), annotations, descriptorLimit);
  const starts = sharedInts(descriptorLimit + 1);
  const values = new IntList('shared');
  values.reserve(earlier.byDescriptor.values.length + changes.values.length);
  for (let descriptor = 0; descriptor < descriptorLimit; descriptor++) {
    appendDifference(groupOf(earlier.byDescriptor, descriptor), groupOf(changes, descriptor), values);
    starts[descriptor + 1] = values.length;
  }
  return { streams, byDescriptor: { starts, values: values.view() } };
}
