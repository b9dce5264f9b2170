import fc from 'fast-check';
import { expect, test } from 'vitest';
import { postingsOf } from '../../metrics/truth/postings.js';
import { groupOf } from '../../runtime/support/groups.js';

const DESCRIPTORS = [0, 1, 2, 3, 4, 5];
const STREAMS = [...Array(12).keys()];

test('postings that are updated as streams come and go list just the live streams of each descriptor', () => {
  const catalogues = fc.array(fc.subarray(DESCRIPTORS), { minLength: STREAMS.length, maxLength: STREAMS.length });
  fc.assert(
    fc.property(catalogues, fc.array(fc.subarray(STREAMS), { minLength: 2 }), (rows, moments) => {
      const annotations = {
        starts: Int32Array.from([...STREAMS, STREAMS.length], (stream) => rows.slice(0, stream).flat().length),
        descriptors: Int32Array.from(rows.flat()),
      };
      let postings = postingsOf(Int32Array.from(moments.pop()), annotations, DESCRIPTORS.length);
      for (const live of moments) {
        postings = postingsOf(Int32Array.from(live), annotations, DESCRIPTORS.length, postings);
        expect(DESCRIPTORS.map((descriptor) => [...groupOf(postings.byDescriptor, descriptor)])).toEqual(
          DESCRIPTORS.map((descriptor) => live.filter((stream) => rows[stream].includes(descriptor))),
        );
      }
    }),
  );
});
