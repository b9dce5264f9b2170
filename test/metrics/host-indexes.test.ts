import fc from 'fast-check';
import { expect, test } from 'vitest';
import { allocateBitmaps, HostIndexes } from '../../metrics/queries/host-indexes.js';
import { Hosting } from '../../metrics/truth/hosting.js';
import { groupBy } from '../../runtime/support/groups.js';

// Of 1,024 nodes, up to 4 hosts are listed, and more get a bitmap.
const NODES = 1024;

test('the first index from any on is what a search of the hosts finds', () => {
  const enter = Int32Array.from({ length: NODES }, (_, node) => NODES - 1 - node);
  fc.assert(
    fc.property(fc.array(fc.nat(NODES - 1), { maxLength: 9 }), (nodes) => {
      const hosting = new Hosting();
      hosting.add({ streams: [...nodes.keys()], nodes });
      const postings = groupBy(1, (emit) => {
        for (const stream of nodes.keys()) emit(0, stream);
      });
      const moment = { hostingVersion: 1, streamLimit: 0, postings: { streamLimit: 0, byDescriptor: postings } };
      const truth = { records: { hosting: hosting.share() }, moment };
      const indexes = HostIndexes.ofDescriptor(0, truth, { enter, bitmaps: allocateBitmaps(postings, NODES) });
      const starts = [...Array(NODES + 1).keys()];
      expect(starts.map((start) => Math.min(indexes.firstFrom(start), NODES))).toEqual(
        starts.map((start) => Math.min(NODES, ...nodes.map((node) => enter[node]).filter((index) => index >= start))),
      );
    }),
  );
});
