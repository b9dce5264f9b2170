import type { Annotations } from '../../actors/coding/annotations.js';
import type { Choice } from '../../actors/coding/query-words.js';
import { ABSENT, type Vocabulary } from '../../actors/coding/vocabulary.js';
import type { Network } from '../../runtime/network/network.js';
import { IntList } from '../../runtime/support/int-list.js';
import { earlierPair, type Hosting, type HostingData, hostAt, lastPairOf, NO_PAIR } from './hosting.js';
import type { Moment, Records } from './moment.js';
import { Parts } from './parts.js';
import { type Postings, postingsOf } from './postings.js';

/** The postings are made anew once this share of the streams, and at least so many, have come after them. */
const LATER_SHARE = 1 / 64;
const LEAST_LATER = 64;

/** What is really where. It is kept up to date, along one line of history. */
export class GroundTruth {
  /** Rises with every change. */
  version = 0;
  /** Of the streams with a live host. */
  streamCount = 0;
  /** Of their descriptors, but for "absent". */
  descriptorCount = 0;
  /** The nodes and the streams that may have come to life or died, in order, for those who keep lists of them. */
  readonly changedNodes = new IntList();
  readonly changedStreams = new IntList();
  private readonly parts: Parts;
  /** 1 or 0, by stream. */
  private readonly live = new IntList();
  /** By descriptor: its live streams. */
  private readonly holders = new IntList();
  private knownDescriptors: number[] | undefined;
  private readonly numbers = new Map<number, number[]>();
  private postings: Postings | undefined;
  private partOf: Int32Array | undefined;
  private knownMoment: Moment | undefined;

  /** `history` differs between the futures of a checkpoint. */
  constructor(
    readonly history: number,
    private readonly network: Network,
    private readonly hosting: Hosting,
    private readonly annotations: Annotations,
    private readonly vocabulary: Vocabulary,
  ) {
    this.parts = new Parts(network);
    network.touched.clear();
    hosting.changed.clear();
    this.review(new Int32Array(annotations.count).map((_, stream): number => stream));
    this.changedStreams.clear();
  }

  get partCount(): number {
    return this.parts.count;
  }

  /** Those of the live streams, ascending. */
  get descriptors(): number[] {
    if (this.knownDescriptors) return this.knownDescriptors;
    const { words, length } = this.holders;
    this.knownDescriptors = [];
    for (let descriptor = 0; descriptor < length; descriptor++)
      if (words[descriptor] > 0) this.knownDescriptors.push(descriptor);
    return this.knownDescriptors;
  }

  isLive(stream: number): boolean {
    return stream < this.live.length && this.live.words[stream] === 1;
  }

  /** Takes in what the network and the hosting have noted of their changes. */
  catchUp(): this {
    const { network, hosting } = this;
    if (network.touched.length === 0 && hosting.changed.length === 0) return this;
    this.version++;
    this.knownMoment = undefined;
    if (network.touched.length > 0) {
      const touched = new Set(network.touched.view());
      const flipped = [...touched].filter((node): boolean => network.isAlive(node) !== this.parts.has(node));
      this.parts.update(touched);
      this.partOf = undefined;
      for (const node of flipped) this.changedNodes.push(node);
      this.review(hosting.on(flipped).streams);
    }
    this.review(hosting.changed.view());
    network.touched.clear();
    hosting.changed.clear();
    return this;
  }

  records(): Records {
    return { annotations: this.annotations.share(), hosting: this.hosting.share() };
  }

  moment(): Moment {
    this.partOf ??= this.parts.partOf.view().slice();
    this.knownMoment ??= {
      history: this.history,
      hostingVersion: this.hosting.version,
      streamLimit: this.annotations.count,
      partOf: this.partOf,
      postings: this.preparePostings(),
    };
    return this.knownMoment;
  }

  /** Only a judge of queries needs them. */
  preparePostings(): Postings {
    const { annotations, hosting, postings } = this;
    const mostLater = Math.max(LEAST_LATER, LATER_SHARE * this.streamCount);
    if (postings && annotations.count - postings.streamLimit <= mostLater) return postings;
    const streams = new IntList();
    for (let stream = 0; stream < annotations.count; stream++) if (!hosting.isRetired(stream)) streams.push(stream);
    const id = `${this.history},${annotations.count}`;
    this.postings = postingsOf(id, streams.view(), annotations.share(), this.vocabulary.size);
    return this.postings;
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

  /** The descriptors that satisfy a choice of a term. */
  descriptorsFor(choice: Choice): number[] {
    if (typeof choice === 'number') return [choice];
    const within = (value: number): boolean => value >= choice.min && value <= choice.max;
    return this.numbersOf(choice.attribute).filter((found): boolean => within(this.vocabulary.numberOf(found)));
  }

  private hasLiveHost(hosting: HostingData, stream: number): boolean {
    for (let pair = lastPairOf(hosting, stream); pair !== NO_PAIR; pair = earlierPair(hosting, pair)) {
      const host = hostAt(hosting, pair, this.hosting.version);
      if (host >= 0 && this.network.isAlive(host)) return true;
    }
    return false;
  }

  /** Looks again at whether some streams are live. */
  private review(streams: ArrayLike<number>): void {
    const { live, holders, vocabulary } = this;
    const hosting = this.hosting.share();
    const { count, starts, descriptors } = this.annotations.share();
    live.extend(count - live.length);
    holders.extend(vocabulary.size - holders.length);
    for (let index = 0; index < streams.length; index++) {
      const stream = streams[index];
      const change = Number(this.hasLiveHost(hosting, stream)) - live.words[stream];
      if (change === 0) continue;
      live.words[stream] += change;
      this.streamCount += change;
      this.changedStreams.push(stream);
      for (let at = starts[stream]; at < starts[stream + 1]; at++) {
        const before = holders.words[descriptors[at]];
        holders.words[descriptors[at]] = before + change;
        if (before === 0 || before + change === 0) this.noteDescriptor(descriptors[at], change);
      }
    }
  }

  private noteDescriptor(descriptor: number, change: number): void {
    this.knownDescriptors = undefined;
    if (this.numbers.size > 0) this.numbers.delete(this.vocabulary.attributeOf(descriptor));
    if (this.vocabulary.keywords[descriptor] !== ABSENT) this.descriptorCount += change;
  }
}
