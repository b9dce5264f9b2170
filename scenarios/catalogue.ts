import { Annotations } from '../actors/coding/annotations.js';
import { normalize, Vocabulary } from '../actors/coding/vocabulary.js';
import { quote, suggest } from './input-error.js';
import { Place } from './place.js';

const DECIMAL = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/;

/** One spelling for each number, or undefined for text that is none. */
export function numericKeyword(keyword: string): string | undefined {
  return DECIMAL.test(keyword) && Number.isFinite(Number(keyword)) ? String(Number(keyword)) : undefined;
}

/** Hands out streams that have no host yet. */
export interface StreamSource {
  readonly remaining: number;
  take(count: number): number[];
}

/** Every stream that a run knows of, hosted or not. */
export class Catalogue {
  readonly vocabulary = new Vocabulary();
  readonly annotations = new Annotations();
  readonly ids: string[] = [];
  /** The nodes that a `node` column names, with the place of each for an error. */
  readonly homes = new Map<number, { node: string; place: () => string }>();
  readonly versions = new Set<number>();
  private frozen = false;
  private readonly numeric: Set<string>;

  constructor(numeric: readonly string[]) {
    this.numeric = new Set(numeric.map(normalize));
  }

  /** Every table has a trie for each attribute, so once they exist there can be no more. */
  freezeAttributes(): void {
    this.frozen = true;
  }

  addAttribute(name: string): number {
    if (this.frozen) return this.attributeNamed(name, Place.named('a running network cannot gain attributes'));
    return this.vocabulary.addAttribute(normalize(name), this.numeric.has(normalize(name)));
  }

  add(id: string, descriptors: readonly number[]): number {
    this.ids.push(id);
    return this.annotations.add(descriptors);
  }

  /** Another annotation of a stream that is there. */
  addVersion(stream: number, descriptors: readonly number[]): number {
    const version = this.add(this.ids[stream], descriptors);
    this.versions.add(version);
    return version;
  }

  attributeNamed(name: string, place: Place): number {
    const { vocabulary } = this;
    const attribute = vocabulary.findAttribute(name);
    return attribute ?? place.fail(`unknown attribute ${quote(name)}.${suggest(name, vocabulary.attributes)}`);
  }

  /** The descriptor for a value in a query or an event. */
  descriptorOf(attribute: number, value: string | number | boolean, place: Place): number {
    const { vocabulary } = this;
    const name = quote(vocabulary.attributes[attribute]);
    const text = normalize(String(value));
    if (text === '') place.fail(`the value of ${name} is empty`);
    const keyword = vocabulary.numeric[attribute] ? numericKeyword(text) : text;
    return vocabulary.descriptor(
      attribute,
      keyword ?? place.fail(`${name} is numeric, and ${quote(value)} is not a number`),
    );
  }
}
