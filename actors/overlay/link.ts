import type { Label } from './label.js';
import { type Survey, UNFINISHED } from './survey.js';

/** `invited`: the link is up, and the neighbour has not spoken in this epoch. */
export type Role = 'down' | 'invited' | 'peer' | 'child' | 'parent';

/** What a node knows of one link. The label and depth are the neighbour's. */
export interface Link extends Label {
  role: Role;
  depth: number;
  /** Whether the neighbour has been sent this node's present label. */
  told: boolean;
  reported: boolean;
  /** From a child's report: the hops through it to an older tree, or 0, and its nodes that have no super-peer below. */
  wayOutHops: number;
  unled: number;
  survey: Survey;
  /** Whether the whole cover has been sent over the link, and heard from it. */
  sent: boolean;
  heard: boolean;
  /** A repair has made it lead to a child. Any entries that it has are of the way to the old root, and go when its cover comes. */
  repaired: boolean;
}

export function newLink(role: Role): Link {
  return {
    role,
    founded: 0,
    founder: 0,
    depth: 0,
    told: false,
    reported: false,
    wayOutHops: 0,
    unled: 0,
    survey: UNFINISHED,
    sent: false,
    heard: false,
    repaired: false,
  };
}

export function isInTree({ role }: Link): boolean {
  return role === 'child' || role === 'parent';
}
