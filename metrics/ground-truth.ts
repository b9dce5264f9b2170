import type { AnnotationData } from '../actors/coding/annotations.js';
import { ABSENT, type Vocabulary } from '../actors/coding/vocabulary.js';
import type { Choice, Query } from '../actors/query.js';
import { hasBit, setBit, wordsFor } from '../runtime/bits.js';
import { type Groups, groupBy, groupOf, groupSize } from '../runtime/groups.js';
import { IntList } from '../runtime/int-list.js';
import type { NetworkView } from '../runtime/network.js';
import { partsOf } from '../runtime/paths.js';
import type { Hosting } from './hosting.js';

const DEAD = -1;
/** A descriptor in more than this share of the streams gets a bitmap. */
const COMMON_SHARE = 1 / 256;

interface Term {
  descriptors: number[];
  size: number;
  /** Of streams, for a single common keyword. */
  bitmap: Int32Array | undefined;
  lookUp: Set<number> | undefined;
}

/** What is really where, at one moment. It shares no matching code with the actors, which it is there to check. */
export class GroundTruth {
  /** Streams with a live host, ascending. */
  readonly streams: Int32Array;
  /** Descriptors of those streams, "absent" aside. */
  readonly descriptorCount: number;
  readonly partCount: number;
  readonly partOf: Int32Array;
  /** The live hosts of each stream. */
  readonly hosts: Groups;
  /** The live streams of each descriptor. */
  readonly postings: Groups;
  private readonly bitmaps = new Map<number, Int32Array>();
  private readonly numbers = new Map<number, number[]>();
  private readonly tried: Int32Array;
  private round = 0;

  constructor(
    network: NetworkView,
    hosting: Hosting,
    readonly annotations: AnnotationData,
    private readonly vocabulary: Vocabulary,
  ) {
    const parts = partsOf(network);
    this.partCount = parts.length;
    this.partOf = new Int32Array(network.nodeCount).fill(DEAD);
    for (const [part, nodes] of parts.entries()) for (const node of nodes) this.partOf[node] = part;
    this.hosts = groupBy(annotations.count, (emit): void => {
      for (let pair = 0; pair < hosting.length; pair++) {
        if (network.isAlive(hosting.nodes.words[pair])) emit(hosting.streams.words[pair], hosting.nodes.words[pair]);
      }
    });
    const live = new IntList();
    for (let stream = 0; stream < annotations.count; stream++) if (groupSize(this.hosts, stream)) live.push(stream);
    this.streams = live.view();
    const { starts, descriptors } = annotations;
    this.postings = groupBy(vocabulary.size, (emit): void => {
      for (const stream of this.streams) {
        for (let at = starts[stream]; at < starts[stream + 1]; at++) emit(descriptors[at], stream);
      }
    });
    this.descriptorCount = this.descriptors().filter((found): boolean => vocabulary.keywords[found] !== ABSENT).length;
    this.tried = new Int32Array(annotations.count);
  }

  /** The descriptors of the live streams. */
  descriptors(): number[] {
    return [...this.postings.starts.keys()].filter((descriptor): boolean => groupSize(this.postings, descriptor) > 0);
  }

  /** The live descriptors of a numeric attribute, by their numbers. */
  numbersOf(attribute: number): number[] {
    const { vocabulary } = this;
    const numbers =
      this.numbers.get(attribute) ??
      this.descriptors()
        .filter(
          (found): boolean => vocabulary.attributeOf(found) === attribute && vocabulary.keywords[found] !== ABSENT,
        )
        .sort((first, second): number => vocabulary.numberOf(first) - vocabulary.numberOf(second));
    this.numbers.set(attribute, numbers);
    return numbers;
  }

  /** The descriptors that satisfy a term. */
  expand(choices: readonly Choice[]): number[] {
    return choices.flatMap((choice): number[] => {
      if (typeof choice === 'number') return [choice];
      const within = (value: number): boolean => value >= choice.min && value <= choice.max;
      return this.numbersOf(choice.attribute).filter((found): boolean => within(this.vocabulary.numberOf(found)));
    });
  }

  /** Appends the matching streams that the asker can reach. */
  matching({ asker, terms: choices, needed }: Query, out: IntList): void {
    const part = this.partOf[asker] ?? DEAD;
    if (part === DEAD) return;
    const terms = choices.map((term): Term => this.termOf(term)).sort((first, second) => first.size - second.size);
    // A match lacks at most `terms - needed` terms, so it has one of any more than that. The rarest are cheapest.
    const sources = terms.slice(0, terms.length - needed + 1).flatMap((term): number[] => term.descriptors);
    const lists = needed > 0 ? sources.map((found): Int32Array => groupOf(this.postings, found)) : [this.streams];
    const implied = needed === terms.length && needed > 0 ? 1 : 0;
    const round = ++this.round;
    for (const list of lists) {
      for (let index = 0; index < list.length; index++) {
        const stream = list[index];
        if (lists.length > 1) {
          if (this.tried[stream] === round) continue;
          this.tried[stream] = round;
        }
        let missing = needed - implied;
        for (let term = implied; missing > 0 && missing <= terms.length - term; term++) {
          if (this.satisfies(stream, terms[term])) missing--;
        }
        if (missing <= 0 && this.isIn(stream, part)) out.push(stream);
      }
    }
  }

  private isIn(stream: number, part: number): boolean {
    return this.partCount === 1 || groupOf(this.hosts, stream).some((host): boolean => this.partOf[host] === part);
  }

  private satisfies(stream: number, term: Term): boolean {
    if (term.bitmap) return hasBit(term.bitmap, stream);
    const { starts, descriptors } = this.annotations;
    for (let at = starts[stream]; at < starts[stream + 1]; at++) {
      if (term.lookUp ? term.lookUp.has(descriptors[at]) : term.descriptors[0] === descriptors[at]) return true;
    }
    return false;
  }

  private termOf(choices: readonly Choice[]): Term {
    const descriptors = this.expand(choices);
    const size = descriptors.reduce((sum, descriptor): number => sum + groupSize(this.postings, descriptor), 0);
    const single = descriptors.length === 1;
    const bitmap = single && size > COMMON_SHARE * this.streams.length ? this.bitmapOf(descriptors[0]) : undefined;
    return { descriptors, size, bitmap, lookUp: single ? undefined : new Set(descriptors) };
  }

  private bitmapOf(descriptor: number): Int32Array {
    let bitmap = this.bitmaps.get(descriptor);
    if (!bitmap) {
      bitmap = new Int32Array(wordsFor(this.annotations.count));
      for (const stream of groupOf(this.postings, descriptor)) setBit(bitmap, stream);
      this.bitmaps.set(descriptor, bitmap);
    }
    return bitmap;
  }
}
