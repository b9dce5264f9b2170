import { bitsFor } from '../support/bits.js';
import { copyBytes } from '../support/bytes.js';
import { copyWords } from '../support/int-list.js';

/** A body is this header, then the message's words. */
export const SENDER = 0;
export const TAG = 1;
export const LENGTH = 2;
export const HEADER_WORDS = 3;

/** The sender of mail from outside the network, and the port of mail that crossed no link. */
export const OUTSIDE = -1;
export const NO_PORT = -1;
/** The receiver of mail that a failure has destroyed. */
export const NOBODY = -1;

const SMALLEST_PAGE_WORDS = 1 << 6;
const FIRST_PAGE_WORDS = 1 << 8;
/** A larger page holds a single message, so every message starts at an offset of this many bits. */
export const OFFSET_BITS = 15;
export const FULL_PAGE_WORDS = 1 << OFFSET_BITS;

/** In a tag: the message ends in an envelope. */
export const WRAPPED = 0x80;

export function tagOf(kind: number, port: number): number {
  return (port << 8) | kind;
}

export function kindIn(tag: number): number {
  return tag & (WRAPPED - 1);
}

export function portIn(tag: number): number {
  return tag >> 8;
}

/** Messages in two columns, so that sorting them by receiver need not read their bodies. */
export interface Columns {
  receivers: Int32Array;
  bodies: Int32Array;
}

export class Page implements Columns {
  readonly receivers: Int32Array;
  readonly bodies: Int32Array;
  count = 0;
  usedWords = 0;
  /** On a schedule: the tick in which its mail was sent and the worker that sent it, which give its place in the order. */
  sentAt = 0;
  source = 0;
  /** No failure after an earlier tick concerns it. */
  since = 0;

  constructor(words: number) {
    this.bodies = new Int32Array(words);
    this.receivers = new Int32Array(Math.ceil(words / HEADER_WORDS));
  }

  fits(length: number): boolean {
    return this.usedWords + HEADER_WORDS + length <= this.bodies.length;
  }

  add(receiver: number, sender: number, tag: number, words: Int32Array, start: number, end: number): void {
    const at = this.open(receiver, sender, tag, end - start);
    // Setting up a loop would take longer than this.
    if (end - start === 1) this.bodies[at] = words[start];
    else copyWords(words, start, end, this.bodies, at);
  }

  /** Adds a message whose words the caller then writes, from the index that is returned. */
  open(receiver: number, sender: number, tag: number, length: number): number {
    const at = this.usedWords;
    this.receivers[this.count++] = receiver;
    this.bodies[at + SENDER] = sender;
    this.bodies[at + TAG] = tag;
    this.bodies[at + LENGTH] = length;
    this.usedWords = at + HEADER_WORDS + length;
    return at + HEADER_WORDS;
  }

  columns(): Columns {
    return { receivers: this.receivers.subarray(0, this.count), bodies: this.bodies.subarray(0, this.usedWords) };
  }
}

/** Pages whose sizes are powers of two, reused. Small ones keep mail that is spread over many ticks from taking a full page a tick. */
export class PagePool {
  /** By the power. */
  private readonly spare = Array.from({ length: OFFSET_BITS + 1 }, (): Page[] => []);

  take(words: number): Page {
    if (words > FULL_PAGE_WORDS) return new Page(words);
    const power = bitsFor(Math.max(words, SMALLEST_PAGE_WORDS) - 1);
    return this.spare[power].pop() ?? new Page(1 << power);
  }

  /** The page to follow `filled`, if any, with room for a message of `length` words. */
  next(filled: Page | undefined, length: number): Page {
    return this.take(Math.max(HEADER_WORDS + length, filled ? FULL_PAGE_WORDS : FIRST_PAGE_WORDS));
  }

  /** The same where most ticks have little mail, so that pages grow step by step. */
  nextLarger(filled: Page | undefined, length: number): Page {
    return this.take(Math.max(HEADER_WORDS + length, filled ? Math.min(4 * filled.bodies.length, FULL_PAGE_WORDS) : 0));
  }

  give(page: Page): void {
    page.count = 0;
    page.usedWords = 0;
    if (page.bodies.length <= FULL_PAGE_WORDS) this.spare[bitsFor(page.bodies.length - 1)].push(page);
  }

  /** Copies columns, which may be unaligned bytes, into a page. */
  copy(receivers: Uint8Array, bodies: Uint8Array): Page {
    const page = this.take(bodies.length / 4);
    copyBytes(receivers, page.receivers);
    copyBytes(bodies, page.bodies);
    page.count = receivers.length / 4;
    page.usedWords = bodies.length / 4;
    return page;
  }
}
