import TinyQueue from 'tinyqueue';
import { bytesOf } from '../support/bytes.js';
import type { Restore } from '../support/snapshot.js';
import { AWAITED, arrivalOf, urgencyIn } from './envelope.js';
import { HEADER_WORDS, LENGTH, NOBODY, type Page, type PagePool, SENDER, TAG } from './page.js';

/**
 * In place of a tick of arrival, for wrapped mail. Queues scatter one tick's mail over many later ones, and a page for
 * each would be nearly empty. So it travels together, and its worker sorts it out.
 */
export const UNSORTED = -1;
/** Likewise, for mail that has yet to cross a radio link. */
export const FOR_AIR = -2;
/** In place of the tick of sending: a tick's wrapped mail comes last, in no order but each sender's own. */
const WRAPPED_MAIL = 2 ** 53;
const PLACES = 4096;
const NO_TICK = -1;

/** Is shown a message, whose header is at `bodies[at]`. */
export type Visit<Value> = (receiver: number, bodies: Int32Array, at: number, page: Page) => Value;

function placeOf(tick: number): number {
  return tick & (PLACES - 1);
}

class TickMail {
  tick = NO_TICK;
  readonly pages: Page[] = [];
  /** The one that wrapped mail is added to. */
  open: Page | undefined = undefined;
  /** The highest of its messages. */
  urgency = 0;
}

/**
 * A worker's undelivered mail, by tick of arrival. A failure does not search it. Each page knows since when it has been
 * on its way, and is looked through for what has failed since only when its tick comes.
 */
export class Schedule {
  /** Of the tick in hand, on the worker that runs the air. */
  readonly forAir: Page[] = [];
  private readonly ticks = new TinyQueue<TickMail>([], (one, other): number => one.tick - other.tick);
  /** A tick's mail is at the place of its low bits, unless that was taken. A map of them all would be slow. */
  private readonly places = new Array<TickMail | undefined>(PLACES).fill(undefined);
  private readonly displaced = new Map<number, TickMail>();
  private readonly spare: TickMail[] = [];
  /** By urgency: no later tick has such mail. */
  private readonly latest = [NO_TICK, NO_TICK, NO_TICK];
  private lastFailure = NO_TICK;

  /** `isLost` is asked of each message that a failure may have caught. */
  constructor(
    private readonly pool: PagePool,
    private readonly isLost: Visit<boolean>,
  ) {}

  /** A page of the mail that one worker sent in one tick, in order of sender. It has been on its way since `since`. */
  file(arrival: number, sentAt: number, source: number, page: Page, since: number = sentAt): void {
    if (arrival === UNSORTED) this.sortOut(page, sentAt);
    else if (arrival === FOR_AIR) this.forAir.push(page);
    else {
      page.sentAt = sentAt;
      page.source = source;
      page.since = since;
      this.mailFor(arrival, AWAITED).pages.push(page);
    }
  }

  /** A page of a later tick's wrapped mail, with room for a message of `length` words that is sent `now`. */
  pageFor(arrival: number, length: number, urgency: number, now: number): Page {
    const mail = this.mailFor(arrival, urgency);
    const { open } = mail;
    if (open?.fits(length) && open.since > this.lastFailure) return open;
    const page = this.pool.nextLarger(open?.fits(length) ? undefined : open, length);
    page.sentAt = WRAPPED_MAIL;
    page.source = NOBODY;
    page.since = now;
    mail.pages.push(page);
    mail.open = page;
    return page;
  }

  /** Moves the pages of a tick, which is no later than the earliest, to `out`. */
  take(tick: number, out: Page[]): void {
    if (this.earliest() !== tick) return;
    const mail = this.ticks.pop() as TickMail;
    const { pages } = mail;
    for (let index = 0; index < pages.length; index++) {
      if (pages[index].since <= this.lastFailure) this.dropLost(pages[index]);
      out.push(pages[index]);
    }
    if (this.places[placeOf(tick)] === mail) this.places[placeOf(tick)] = undefined;
    else this.displaced.delete(tick);
    mail.open = undefined;
    mail.urgency = 0;
    while (pages.length > 0) pages.pop();
    this.spare.push(mail);
  }

  earliest(): number {
    return this.ticks.peek()?.tick ?? Number.POSITIVE_INFINITY;
  }

  /** Links or nodes have failed after the tick `now`. */
  noteFailure(now: number): void {
    this.lastFailure = now;
  }

  /** The last tick with mail of at least some urgency that no failure has caught, or -1. All later such mail is dropped. */
  lastTickOf(urgency: number): number {
    const hasAny = (tick: number): boolean => {
      const pages = this.find(tick)?.pages ?? [];
      for (const page of pages) if (page.since <= this.lastFailure) this.dropLost(page);
      return pages.some((page): boolean => someIn(page, (_, bodies, at): boolean => urgencyIn(bodies, at) >= urgency));
    };
    if (this.latest[urgency] === NO_TICK || hasAny(this.latest[urgency])) return this.latest[urgency];
    const ticks = this.ticks.data.filter((mail): boolean => mail.urgency >= urgency).map(({ tick }) => tick);
    this.latest[urgency] = ticks.sort((one, other): number => other - one).find(hasAny) ?? NO_TICK;
    return this.latest[urgency];
  }

  /** It includes what a failure has caught, until that has been dropped. */
  visitAll(visit: Visit<void>): void {
    const goOn: Visit<boolean> = (receiver, bodies, at, page): boolean => {
      visit(receiver, bodies, at, page);
      return false;
    };
    for (const { pages } of this.ticks.data) for (const page of pages) someIn(page, goOn);
  }

  /** Restoring throws away whatever is on the schedule then. */
  save(): Restore {
    const { lastFailure } = this;
    const saved = this.ticks.data.flatMap(({ tick, pages }) =>
      pages.map((page) => {
        const { receivers, bodies } = page.columns();
        const { sentAt, source, since } = page;
        return { tick, sentAt, source, since, receivers: bytesOf(receivers.slice()), bodies: bytesOf(bodies.slice()) };
      }),
    );
    return (): void => {
      const pages: Page[] = [];
      this.lastFailure = NO_TICK;
      while (this.ticks.length > 0) this.take(this.earliest(), pages);
      for (const page of pages) this.pool.give(page);
      this.lastFailure = lastFailure;
      for (const { tick, sentAt, source, since, receivers, bodies } of saved)
        this.file(tick, sentAt, source, this.pool.copy(receivers, bodies), since);
    };
  }

  private find(tick: number): TickMail | undefined {
    const mail = this.places[placeOf(tick)];
    if (mail?.tick === tick) return mail;
    return this.displaced.size > 0 ? this.displaced.get(tick) : undefined;
  }

  private mailFor(tick: number, urgency: number): TickMail {
    const mail = this.find(tick) ?? this.begin(tick);
    if (urgency > mail.urgency) mail.urgency = urgency;
    // Even if the tick has had such mail before, since a failure may have caught that.
    for (let level = AWAITED; level <= urgency; level++) if (tick > this.latest[level]) this.latest[level] = tick;
    return mail;
  }

  private begin(tick: number): TickMail {
    const mail = this.spare.pop() ?? new TickMail();
    mail.tick = tick;
    if (this.places[placeOf(tick)]) this.displaced.set(tick, mail);
    else this.places[placeOf(tick)] = mail;
    this.ticks.push(mail);
    return mail;
  }

  private dropLost(page: Page): void {
    const { receivers, bodies, count } = page;
    for (let index = 0, at = 0; index < count; index++, at += HEADER_WORDS + bodies[at + LENGTH])
      if (receivers[index] !== NOBODY && this.isLost(receivers[index], bodies, at, page)) receivers[index] = NOBODY;
  }

  private sortOut(page: Page, sentAt: number): void {
    const { receivers, bodies, count } = page;
    for (let index = 0, at = 0; index < count; index++) {
      const length = bodies[at + LENGTH];
      const end = at + HEADER_WORDS + length;
      const target = this.pageFor(arrivalOf(bodies, end), length, urgencyIn(bodies, at), sentAt);
      target.add(receivers[index], bodies[at + SENDER], bodies[at + TAG], bodies, at + HEADER_WORDS, end);
      at = end;
    }
    this.pool.give(page);
  }
}

function someIn(page: Page, test: Visit<boolean>): boolean {
  const { receivers, bodies, count } = page;
  for (let index = 0, at = 0; index < count; index++, at += HEADER_WORDS + bodies[at + LENGTH])
    if (receivers[index] !== NOBODY && test(receivers[index], bodies, at, page)) return true;
  return false;
}
