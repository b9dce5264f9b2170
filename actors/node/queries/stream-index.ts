// An index of some streams: their numbers, and then for each column a bit for each stream that has a keyword of it.
import { lowestBit } from '../../../runtime/support/bits.js';
import type { IntList } from '../../../runtime/support/int-list.js';
import type { AnnotationData } from '../../coding/annotations.js';
import { type Common, columnOf, noColumnOf } from '../../coding/common.js';
import { matches, type StreamData } from '../../coding/query-words.js';
import { COLUMN_COUNT, type CompiledQueries, FIRST_COLUMN, IS_EXACT } from './query-store.js';
import { FIRST_REPLY, REPLY_LENGTH, REPLY_STREAMS } from './reply-batches.js';

/** Streams are taken so many at a time. Most nodes have fewer, and a word holds two masks of them. */
const GROUP_BITS = 4;
const GROUP_SIZE = 1 << GROUP_BITS;
const WHOLE_GROUP = (1 << GROUP_SIZE) - 1;

function groupsFor(count: number): number {
  return (count + GROUP_SIZE - 1) >> GROUP_BITS;
}

export function indexWordsFor(streamCount: number, common: Common): number {
  return streamCount + Math.ceil((noColumnOf(common) * groupsFor(streamCount)) / 2);
}

/** The words from `start` on must be 0. */
export function writeIndex(
  words: Int32Array,
  start: number,
  streams: readonly number[],
  annotations: AnnotationData,
): void {
  const { starts, descriptors, common } = annotations;
  const groups = groupsFor(streams.length);
  const masks = start + streams.length;
  for (let place = 0; place < streams.length; place++) {
    const stream = streams[place];
    words[start + place] = stream;
    for (let at = starts[stream]; common.count > 0 && at < starts[stream + 1]; at++) {
      const mask = columnOf(common, descriptors[at]) * groups + (place >> GROUP_BITS);
      words[masks + (mask >> 1)] |= 1 << (GROUP_SIZE * (mask & 1) + (place & (GROUP_SIZE - 1)));
    }
  }
}

/** Appends where a search will read first. */
export function placesInIndex(start: number, count: number, store: Int32Array, compiledAt: number, out: IntList): void {
  if (store[compiledAt + IS_EXACT] === 0) return;
  for (let term = 0; term < store[compiledAt + COLUMN_COUNT]; term++)
    out.push(start + count + ((store[compiledAt + FIRST_COLUMN + term] * groupsFor(count)) >> 1));
}

/**
 * Searches the `count` streams that are indexed at `start`. For each query that finds any, it appends a batch of one
 * reply, with the number of the member in place of an id, and no trail.
 */
export function searchIndex(
  words: Int32Array,
  start: number,
  count: number,
  queries: CompiledQueries,
  data: StreamData,
  out: IntList,
): void {
  const { store, compiledAt } = queries;
  const noColumn = noColumnOf(data.annotations.common);
  const groups = groupsFor(count);
  const masks = start + count;
  for (let member = 0; member < queries.count; member++) {
    const query = compiledAt[member];
    const columnsEnd = query + FIRST_COLUMN + store[query + COLUMN_COUNT];
    out.reserve(FIRST_REPLY + REPLY_STREAMS + count);
    const { words: reply, length: replyAt } = out;
    const firstFound = replyAt + FIRST_REPLY + REPLY_STREAMS;
    let end = firstFound;
    for (let group = 0, first = 0; group < groups; group++, first += GROUP_SIZE) {
      let candidates = count - first < GROUP_SIZE ? (1 << (count - first)) - 1 : WHOLE_GROUP;
      for (let at = query + FIRST_COLUMN; at < columnsEnd && candidates !== 0; at++) {
        const mask = store[at] * groups + group;
        if (store[at] !== noColumn) candidates &= words[masks + (mask >> 1)] >>> (GROUP_SIZE * (mask & 1));
      }
      for (; candidates !== 0; candidates &= candidates - 1) {
        const stream = words[start + first + lowestBit(candidates)];
        if (store[query + IS_EXACT] === 1 || matches(queries.wordsOf(member), stream, data)) reply[end++] = stream;
      }
    }
    if (end === firstFound) continue;
    reply[replyAt] = member;
    reply[replyAt + FIRST_REPLY + REPLY_LENGTH] = end - replyAt - FIRST_REPLY;
    out.length = end;
  }
}
