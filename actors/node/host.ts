/** A node's own streams. */
export class Host {
  streams: number[] = [];

  add(streams: readonly number[]): void {
    this.streams = this.streams.concat(streams);
  }

  remove(streams: ReadonlySet<number>): void {
    this.streams = this.streams.filter((stream): boolean => !streams.has(stream));
  }
}
