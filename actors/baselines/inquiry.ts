// How a cache of `gsd` relearns an entry. A reply cannot teach one: it shows that a descriptor lies beyond one link, but
// silence on another may mean that a different term failed, or that a message was lost. So links say so in words.
//
// A node asks, in the query that it forwards, about the keywords that it missed. Once all those links have told it, it
// tells the link that the query came by, and asks in turn. That link answers last. A keyword about which every link was
// sure makes an entry. Keywords are named by a mask of their places in the query.

/** A mask has a bit for this many keywords. A query's further ones are not relearned from it. */
export const MOST_KEYWORDS = 30;
const ALL_KEYWORDS = 2 ** MOST_KEYWORDS - 1;

/** What one link says of a query's keywords. Of those in neither `present` nor `absent`, it is not sure. */
export interface Whereabouts {
  port: number;
  present: number;
  absent: number;
  /** Those that it asks about in turn. */
  asked: number;
}

function unsureOf({ present, absent }: Whereabouts): number {
  return ALL_KEYWORDS & ~(present | absent);
}

/** What a node has heard from its links about the keywords that it missed in one query. */
export class Inquiry {
  /** The links that are yet to tell. */
  readonly awaited = new Set<number>();
  /** The links further on that wait for an answer. */
  readonly askers: Whereabouts[] = [];
  hasToldSender = false;
  // Counting to two is enough to leave any one link out.
  private presentOnce = 0;
  private presentTwice = 0;
  private unsureOnce = 0;
  private unsureTwice = 0;

  constructor(
    readonly missed: number,
    /** The link that the query came by, or -1, and what it asked. */
    readonly sender: Whereabouts,
    /** How many advertisements the node had heard when the query came. */
    readonly advertsBefore: number,
  ) {}

  /** The missed keywords about which every link so far was sure. */
  get settled(): number {
    return this.missed & ~this.unsureOnce;
  }

  /** What is worth asking the sender: what would make an entry here, or help a link further on. */
  get worthAsking(): number {
    return this.askers.reduce((mask, { asked }): number => mask | (asked & this.missed), this.settled);
  }

  hear(said: Whereabouts): void {
    this.awaited.delete(said.port);
    if (said.asked !== 0) this.askers.push(said);
    this.presentTwice |= this.presentOnce & said.present;
    this.presentOnce |= said.present;
    this.unsureTwice |= this.unsureOnce & unsureOf(said);
    this.unsureOnce |= unsureOf(said);
  }

  /** Some link will not tell, or what was told may be out of date. */
  doubtAll(): void {
    this.unsureOnce = ALL_KEYWORDS;
    this.unsureTwice = ALL_KEYWORDS;
  }

  /** The keywords that lie beyond a link other than this one. */
  presentApartFrom({ present }: Whereabouts): number {
    return this.presentTwice | (this.presentOnce & ~present);
  }

  /** The keywords about which all links other than this one were sure. */
  settledApartFrom(said: Whereabouts): number {
    if (said === this.sender) return this.settled;
    return this.missed & ~(this.unsureTwice | (this.unsureOnce & ~unsureOf(said)));
  }
}
