import type { Mail } from '../program/actor.js';
import { IntList, LINE_WORDS } from '../support/int-list.js';
import { SparseBits } from '../support/sparse-bits.js';
import { HEADER_WORDS, kindIn, LENGTH, NOBODY, OFFSET_BITS, type Page, portIn, SENDER, TAG } from './page.js';

const EXHAUSTED = 0x7fffffff;
/** The messages that are fetched at a time. */
const FETCH_AHEAD = 128;
/** Less mail than this is still in the processor's cache, and needs no fetching. */
const CACHED_WORDS = 1 << 17;
const OFFSET_MASK = (1 << OFFSET_BITS) - 1;
const MOST_PAGES = 2 ** (32 - OFFSET_BITS);

/** A place in what one worker sent in one tick, whose pages lie side by side in the tick's list of pages. */
interface Cursor {
  page: number;
  endPage: number;
  index: number;
  at: number;
  sender: number;
}

function byOrderOfSending(one: Page, other: Page): number {
  return one.sentAt - other.sentAt || one.source - other.source;
}

/**
 * Sorts one tick's mail by receiver, and reads it out. A receiver's mail is in the order of (tick sent, sender, the
 * sender's own order). No thread appears in that key, which is why results do not depend on the number of workers.
 */
export class Mailroom implements Mail {
  kind = 0;
  port = 0;
  sender = 0;
  words: Int32Array = new Int32Array(0);
  start = 0;
  end = 0;

  /** The nodes that have mail, ascending. */
  readonly receivers = new IntList();
  /** The tick's, which the caller puts here. */
  readonly pages: Page[] = [];
  /** Per node: first its count of messages, then where its next one goes in `order`. */
  private places = new Int32Array(0);
  private readonly hasMail = new SparseBits();
  private readonly bodies: Int32Array[] = [];
  /** For each message, its page above its offset. */
  private readonly order = new IntList();
  private position = 0;
  private limit = 0;
  private fetched = 0;
  /** Keeps the compiler from dropping the reads of `fetchAhead`. */
  fetchedSum = 0;

  sort(nodeCount: number): void {
    const { pages } = this;
    if (pages.length > MOST_PAGES)
      throw new RangeError(`a worker has more than ${MOST_PAGES} pages of mail for one tick`);
    if (this.places.length < nodeCount) this.places = new Int32Array(2 * nodeCount);
    this.hasMail.reserve(nodeCount);
    let isInOrder = true;
    for (let index = 1; index < pages.length; index++)
      isInOrder &&= byOrderOfSending(pages[index - 1], pages[index]) <= 0;
    if (!isInOrder) pages.sort(byOrderOfSending);
    let messages = 0;
    let words = 0;
    for (let index = 0; index < pages.length; index++) {
      this.count(pages[index]);
      this.bodies[index] = pages[index].bodies;
      messages += pages[index].count;
      words += pages[index].usedWords;
    }
    this.assignPlaces(messages);
    for (let first = 0, end = 1; first < pages.length; first = end++) {
      while (end < pages.length && pages[end].sentAt === pages[first].sentAt) end++;
      if (pages[first].source !== pages[end - 1].source) this.merge(this.cursorsOf(first, end));
      else for (let page = first; page < end; page++) this.placeAll(page);
    }
    this.limit = 0;
    this.fetched = words < CACHED_WORDS ? messages : 0;
  }

  /** Looks at a receiver's last message, before it is opened. */
  peek(node: number): this {
    this.show(this.order.words[this.places[node] - 1]);
    return this;
  }

  /** Turns to a receiver's mail, and returns its count. Each of `receivers` is opened once, in order. */
  open(node: number): number {
    this.position = this.limit;
    this.limit = this.places[node];
    this.places[node] = 0;
    return this.limit - this.position;
  }

  next(): boolean {
    if (this.position === this.limit) return false;
    if (this.position >= this.fetched) this.fetchAhead();
    this.show(this.order.words[this.position++]);
    return true;
  }

  /** Where the header of the message in hand is, in `words`. */
  get headerAt(): number {
    return this.start - HEADER_WORDS;
  }

  private show(place: number): void {
    const bodies = this.bodies[place >>> OFFSET_BITS];
    const at = place & OFFSET_MASK;
    const tag = bodies[at + TAG];
    this.kind = kindIn(tag);
    this.port = portIn(tag);
    this.sender = bodies[at + SENDER];
    this.words = bodies;
    this.start = at + HEADER_WORDS;
    this.end = this.start + bodies[at + LENGTH];
  }

  /** The bodies lie far apart. In a short loop, the processor waits for many at once instead of for each in turn. */
  private fetchAhead(): void {
    const { words: order, length } = this.order;
    const end = Math.min(this.position + FETCH_AHEAD, length);
    let sum = 0;
    for (let position = this.position; position < end; position++) {
      const bodies = this.bodies[order[position] >>> OFFSET_BITS];
      const at = order[position] & OFFSET_MASK;
      sum ^= bodies[at] ^ bodies[Math.min(at + LINE_WORDS - 1, bodies.length - 1)];
    }
    this.fetched = end;
    this.fetchedSum = sum;
  }

  /** Lists the receivers, and replaces each one's count of messages by their first place in `order`. */
  private assignPlaces(messages: number): void {
    const { places, receivers } = this;
    this.hasMail.takeAll(receivers, messages);
    let total = 0;
    for (let index = 0; index < receivers.length; index++) {
      const count = places[receivers.words[index]];
      places[receivers.words[index]] = total;
      total += count;
    }
    this.order.clear().reserve(total);
    this.order.length = total;
  }

  private count({ receivers, count }: Page): void {
    const { places, hasMail } = this;
    for (let index = 0; index < count; index++) {
      const node = receivers[index];
      if (node === NOBODY) continue;
      places[node]++;
      hasMail.add(node);
    }
  }

  private placeAll(page: number): void {
    const { places } = this;
    const order = this.order.words;
    const { receivers, bodies, count } = this.pages[page];
    for (let index = 0, at = 0; index < count; index++, at += HEADER_WORDS + bodies[at + LENGTH])
      if (receivers[index] !== NOBODY) order[places[receivers[index]]++] = (page << OFFSET_BITS) | at;
  }

  /** One for each worker, among the pages of one tick of sending. */
  private cursorsOf(first: number, end: number): Cursor[] {
    const { pages } = this;
    const cursors: Cursor[] = [];
    for (let page = first; page < end; page++) {
      if (page > first && pages[page].source === pages[page - 1].source) cursors[cursors.length - 1].endPage++;
      else cursors.push({ page, endPage: page + 1, index: 0, at: 0, sender: pages[page].bodies[SENDER] });
    }
    return cursors;
  }

  /** Places the mail of several workers, lowest sender first. */
  private merge(cursors: Cursor[]): void {
    for (;;) {
      let lowest = cursors[0];
      let runnerUp = EXHAUSTED;
      for (let index = 1; index < cursors.length; index++) {
        const cursor = cursors[index];
        runnerUp = Math.min(runnerUp, Math.max(cursor.sender, lowest.sender));
        if (cursor.sender < lowest.sender) lowest = cursor;
      }
      if (lowest.sender === EXHAUSTED) return;
      this.placeUpTo(lowest, runnerUp);
    }
  }

  private placeUpTo(cursor: Cursor, lastSender: number): void {
    const places = this.places;
    const order = this.order.words;
    const { receivers, bodies, count } = this.pages[cursor.page];
    const pageBits = cursor.page << OFFSET_BITS;
    let { index, at } = cursor;
    for (; index < count && bodies[at + SENDER] <= lastSender; index++, at += HEADER_WORDS + bodies[at + LENGTH]) {
      const node = receivers[index];
      if (node === NOBODY) continue;
      order[places[node]++] = pageBits | at;
    }
    if (index === count) {
      cursor.page++;
      index = 0;
      at = 0;
    }
    cursor.index = index;
    cursor.at = at;
    cursor.sender = cursor.page === cursor.endPage ? EXHAUSTED : this.pages[cursor.page].bodies[at + SENDER];
  }
}
