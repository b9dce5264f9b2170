import type { Mail } from '../program/actor.js';
import { lowestBit, setBit, wordsFor } from '../support/bits.js';
import { IntList, LINE_WORDS } from '../support/int-list.js';
import { HEADER_WORDS, kindIn, LENGTH, NOBODY, OFFSET_BITS, type Page, portIn, SENDER, TAG } from './page.js';
import type { Parcel } from './schedule.js';

const EXHAUSTED = 0x7fffffff;
/** The messages that are fetched at a time. */
const FETCH_AHEAD = 128;
/** Less mail than this is still in the processor's cache, and needs no fetching. */
const CACHED_WORDS = 1 << 17;
/** With more nodes than this for each message, sorting the receivers beats a scan of all nodes. */
const NODES_FOR_SORTING = 2048;
const OFFSET_MASK = (1 << OFFSET_BITS) - 1;
const MOST_PAGES = 2 ** (32 - OFFSET_BITS);

/** A place in a parcel, whose pages lie side by side in the tick's list of pages. */
interface Cursor {
  page: number;
  endPage: number;
  index: number;
  at: number;
  sender: number;
}

/** Replaces a node's count of messages by their first place, and returns the count. */
function assignPlace(places: Int32Array, node: number, place: number): number {
  const count = places[node];
  places[node] = place;
  return count;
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
  pages: Page[] = [];
  /** Per node: first its count of messages, then where its next one goes in `order`. */
  private places = new Int32Array(0);
  private hasMail = new Int32Array(0);
  private bodies: Int32Array[] = [];
  /** For each message, its page above its offset. */
  private readonly order = new IntList();
  private position = 0;
  private limit = 0;
  private fetched = 0;
  /** Keeps the compiler from dropping the reads of `fetchAhead`. */
  fetchedSum = 0;

  sort(parcels: Parcel[], nodeCount: number): void {
    if (this.places.length < nodeCount) {
      this.places = new Int32Array(2 * nodeCount);
      this.hasMail = new Int32Array(wordsFor(2 * nodeCount));
    }
    parcels.sort((first, second): number => first.sentAt - second.sentAt);
    this.pages = parcels.flatMap((parcel): Page[] => parcel.pages);
    if (this.pages.length > MOST_PAGES)
      throw new RangeError(`a worker has more than ${MOST_PAGES} pages of mail for one tick`);
    this.bodies = this.pages.map(({ bodies }): Int32Array => bodies);
    const messages = this.pages.reduce((sum, { count }): number => sum + count, 0);
    this.order.clear().reserve(messages);
    this.order.length =
      messages * NODES_FOR_SORTING < nodeCount ? this.sortReceivers() : this.scanForReceivers(nodeCount, messages);
    let cursors: Cursor[] = [];
    let page = 0;
    for (const [index, { sentAt, pages }] of parcels.entries()) {
      cursors.push({ page, endPage: page + pages.length, index: 0, at: 0, sender: pages[0].bodies[SENDER] });
      page += pages.length;
      if (parcels[index + 1]?.sentAt === sentAt) continue;
      this.merge(cursors);
      cursors = [];
    }
    this.limit = 0;
    const words = this.pages.reduce((sum, { usedWords }): number => sum + usedWords, 0);
    this.fetched = words < CACHED_WORDS ? messages : 0;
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
    const place = this.order.words[this.position++];
    const bodies = this.bodies[place >>> OFFSET_BITS];
    const at = place & OFFSET_MASK;
    const tag = bodies[at + TAG];
    this.kind = kindIn(tag);
    this.port = portIn(tag);
    this.sender = bodies[at + SENDER];
    this.words = bodies;
    this.start = at + HEADER_WORDS;
    this.end = this.start + bodies[at + LENGTH];
    return true;
  }

  /** Where the header of the message in hand is, in `words`. */
  get headerAt(): number {
    return this.start - HEADER_WORDS;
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

  /** Lists the receivers, gives each its place in `order`, and returns how many messages they have. */
  private sortReceivers(): number {
    const { places } = this;
    const receivers = this.receivers.clear();
    for (const page of this.pages) {
      for (const node of page.columns().receivers) if (node !== NOBODY && places[node]++ === 0) receivers.push(node);
    }
    let total = 0;
    for (const node of receivers.view().sort()) total += assignPlace(places, node, total);
    return total;
  }

  /** The same for much mail, through a bitmap of all nodes. */
  private scanForReceivers(nodeCount: number, messages: number): number {
    for (const page of this.pages) this.count(page);
    this.receivers.clear().reserve(Math.min(nodeCount, messages));
    const { hasMail, places } = this;
    const receivers = this.receivers.words;
    let length = 0;
    let total = 0;
    for (let word = 0, words = wordsFor(nodeCount); word < words; word++) {
      for (let bits = hasMail[word]; bits !== 0; bits &= bits - 1) {
        const node = 32 * word + lowestBit(bits);
        receivers[length++] = node;
        total += assignPlace(places, node, total);
      }
      hasMail[word] = 0;
    }
    this.receivers.length = length;
    return total;
  }

  private count({ receivers, count }: Page): void {
    const { places, hasMail } = this;
    for (let index = 0; index < count; index++) {
      const node = receivers[index];
      if (node === NOBODY) continue;
      places[node]++;
      setBit(hasMail, node);
    }
  }

  /** Places the parcels of one tick of sending, lowest sender first. */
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
