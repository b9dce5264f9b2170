// Mail from outside for later ticks of one run. A record is a tick, a node, a kind, a length, and so many words.
import type { Message } from '../program/actor.js';
import type { IntList } from '../support/int-list.js';
import { highWordOf, lowWordOf, ticksFromWords } from '../support/ticks.js';
import { NO_PORT, OUTSIDE, type Page, type PagePool, tagOf } from './page.js';
import type { Schedule } from './schedule.js';

const TICK_LOW = 0;
const TICK_HIGH = 1;
const NODE = 2;
const KIND = 3;
const LENGTH = 4;
const HEADER_WORDS = 5;

/** In the order of the ticks. */
export function addOffer(offers: IntList, tick: number, node: number, kind: number, { words, length }: Message): void {
  const at = offers.extend(HEADER_WORDS);
  offers.words[at + TICK_LOW] = lowWordOf(tick);
  offers.words[at + TICK_HIGH] = highWordOf(tick);
  offers.words[at + NODE] = node;
  offers.words[at + KIND] = kind;
  offers.words[at + LENGTH] = length;
  offers.append(words, 0, length);
}

/** An offer joins the schedule only when its tick comes, so that a run which ends before that forgets it. */
export class Offers {
  nextTick = Number.POSITIVE_INFINITY;
  private at = 0;

  constructor(private readonly words: Int32Array) {
    this.moveTo(0);
  }

  fileDue(now: number, schedule: Schedule, pool: PagePool): void {
    const { words } = this;
    for (let page: Page | undefined; this.nextTick === now; ) {
      const { at } = this;
      const length = words[at + LENGTH];
      if (!page?.fits(length)) {
        page = pool.nextLarger(page, length);
        schedule.file(now, OUTSIDE, OUTSIDE, page, now);
      }
      const end = at + HEADER_WORDS + length;
      page.add(words[at + NODE], OUTSIDE, tagOf(words[at + KIND], NO_PORT), words, at + HEADER_WORDS, end);
      this.moveTo(end);
    }
  }

  private moveTo(at: number): void {
    const { words } = this;
    this.at = at;
    this.nextTick =
      at < words.length ? ticksFromWords(words[at + TICK_LOW], words[at + TICK_HIGH]) : Number.POSITIVE_INFINITY;
  }
}
