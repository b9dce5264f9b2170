import type { AnnotationData } from '../../actors/coding/annotations.js';
import type { Choice } from '../../actors/coding/query-words.js';
import { ABSENT, type Vocabulary } from '../../actors/coding/vocabulary.js';
import type { Network } from '../../runtime/network/network.js';
import { partsOf } from '../../runtime/network/paths.js';
import { setBit, setBitsOf, wordsFor } from '../../runtime/support/bits.js';
import { type Groups, groupBy, groupSize } from '../../runtime/support/groups.js';
import { IntList, sharedInts } from '../../runtime/support/int-list.js';
import type { SharedRows } from '../support/shared-rows.js';
import type { Hosting } from './hosting.js';
import { DEAD, roomForBitmaps, type TruthData } from './matcher.js';
import { type Postings, postingsOf } from './postings.js';

function numberParts(network: Network): Pick<TruthData, 'partCount' | 'partOf'> {
  const parts = partsOf(network);
  const partOf = sharedInts(network.nodeCount).fill(DEAD);
  for (const [part, nodes] of parts.entries()) for (const node of nodes) partOf[node] = part;
  return { partCount: parts.length, partOf };
}

/** Ascending. */
function descriptorsIn(streams: Int32Array, { starts, descriptors }: AnnotationData, limit: number): number[] {
  const found = new Int32Array(wordsFor(limit));
  for (let index = 0; index < streams.length; index++)
    for (let at = starts[streams[index]]; at < starts[streams[index] + 1]; at++) setBit(found, descriptors[at]);
  return setBitsOf(found);
}

/** What is really where, at one moment. */
export class GroundTruth implements TruthData {
  readonly streams: Int32Array;
  readonly partCount: number;
  readonly partOf: Int32Array;
  readonly hosts: Groups;
  /** Those of the live streams. */
  readonly descriptors: number[];
  /** Of those, all but "absent". */
  readonly descriptorCount: number;
  private readonly numbers = new Map<number, number[]>();
  private readonly networkVersion: number;
  private readonly descriptorLimit: number;
  /** Those of an earlier moment, until its own are wanted. */
  private knownPostings: Postings | undefined;
  private hasOwnPostings = false;
  private knownBitmaps: SharedRows | undefined;

  /** What has not changed since an `earlier` moment of the same history is taken from there. */
  constructor(
    readonly version: string,
    network: Network,
    hosting: Hosting,
    readonly annotations: AnnotationData,
    private readonly vocabulary: Vocabulary,
    earlier?: GroundTruth,
  ) {
    this.networkVersion = network.version;
    this.descriptorLimit = vocabulary.size;
    this.knownPostings = earlier?.knownPostings;
    const parts = earlier?.networkVersion === network.version ? earlier : numberParts(network);
    this.partCount = parts.partCount;
    this.partOf = parts.partOf;
    this.hosts = groupBy(annotations.count, (emit): void => {
      for (let pair = 0; pair < hosting.length; pair++) {
        if (network.isAlive(hosting.nodes.words[pair])) emit(hosting.streams.words[pair], hosting.nodes.words[pair]);
      }
    });
    const live = new IntList('shared');
    for (let stream = 0; stream < annotations.count; stream++) if (groupSize(this.hosts, stream)) live.push(stream);
    this.streams = live.view();
    this.descriptors = descriptorsIn(this.streams, annotations, vocabulary.size);
    this.descriptorCount = this.descriptors.filter((found): boolean => vocabulary.keywords[found] !== ABSENT).length;
  }

  /** Only a judge of queries needs them. */
  get postings(): Groups {
    if (!this.knownPostings || !this.hasOwnPostings)
      this.knownPostings = postingsOf(this.streams, this.annotations, this.descriptorLimit, this.knownPostings);
    this.hasOwnPostings = true;
    return this.knownPostings.byDescriptor;
  }

  get bitmaps(): SharedRows {
    this.knownBitmaps ??= roomForBitmaps(this.postings, this.streams.length, this.annotations.count);
    return this.knownBitmaps;
  }

  share(): TruthData {
    const { version, annotations, streams, partCount, partOf, hosts, postings, bitmaps } = this;
    return { version, annotations, streams, partCount, partOf, hosts, postings, bitmaps };
  }

  /** The live descriptors of a numeric attribute, by their numbers. */
  numbersOf(attribute: number): number[] {
    const { vocabulary } = this;
    const numbers =
      this.numbers.get(attribute) ??
      this.descriptors
        .filter(
          (found): boolean => vocabulary.attributeOf(found) === attribute && vocabulary.keywords[found] !== ABSENT,
        )
        .sort((first, second): number => vocabulary.numberOf(first) - vocabulary.numberOf(second));
    this.numbers.set(attribute, numbers);
    return numbers;
  }

  /** Each term as the descriptors that satisfy it. */
  expand(terms: Choice[][]): number[][] {
    return terms.map((choices): number[] =>
      choices.every((choice) => typeof choice === 'number')
        ? choices
        : choices.flatMap((choice) => this.descriptorsFor(choice)),
    );
  }

  private descriptorsFor(choice: Choice): number[] {
    if (typeof choice === 'number') return [choice];
    const within = (value: number): boolean => value >= choice.min && value <= choice.max;
    return this.numbersOf(choice.attribute).filter((found): boolean => within(this.vocabulary.numberOf(found)));
  }
}
