import { IntList } from '../../runtime/support/int-list.js';
import { liveHostsOf, type Moment, type Records } from './moment.js';
import { DEAD } from './parts.js';

const UNKNOWN = DEAD - 1;
const SEVERAL = DEAD - 2;

/** The part in which each stream is hosted at one moment. Many queries match the same streams, so it remembers. */
export class HostParts {
  private records!: Records;
  private moment!: Moment;
  /** By stream. */
  private readonly parts = new IntList();
  private readonly known = new IntList();

  turnTo(records: Records, moment: Moment): void {
    const { parts, known } = this;
    const isSame = moment.id === this.moment?.id;
    this.records = records;
    this.moment = moment;
    if (isSame) return;
    for (let index = 0; index < known.length; index++) parts.words[known.words[index]] = UNKNOWN;
    known.clear();
    parts.extend(Math.max(0, moment.streamLimit - parts.length), UNKNOWN);
  }

  isIn(stream: number, part: number): boolean {
    const known = this.parts.words[stream];
    return known === part || (known < DEAD && this.lookUp(stream).includes(part));
  }

  private lookUp(stream: number): number[] {
    const { records, moment } = this;
    const parts = liveHostsOf(records, moment, stream).map((host): number => moment.partOf[host]);
    if (this.parts.words[stream] === UNKNOWN) this.known.push(stream);
    this.parts.words[stream] = parts.every((part): boolean => part === parts[0]) ? (parts[0] ?? DEAD) : SEVERAL;
    return parts;
  }
}
