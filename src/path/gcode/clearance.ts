// Finds a program's clearance height, to which its retracts take the tool. It is the height that
// `program/work.ts` finds from the waypoints, and it depends on moves that come later. So a program that has used too
// low a height is run a second time.

/** The clearance height is at least this far above the highest feed move. */
const ABOVE_FEEDS_M = 0.005;

export class Clearance {
  /** The highest Z that the tool is known to have had. */
  highestM = -Infinity;
  /** The clearance height of the moves so far. A parking move after the last feed does not count. */
  #soFarM?: number;
  #lowestUsedM = Infinity;

  /** `knownM` is the clearance height that an earlier run has found. */
  constructor(private readonly knownM?: number) {}

  visit(heightM: number): void {
    this.highestM = Math.max(this.highestM, heightM);
  }

  /** Notes a feed move, by the highest Z that the program has given for it. */
  feed(heightM: number): void {
    this.#soFarM = Math.max(this.#soFarM ?? -Infinity, this.highestM, heightM + ABOVE_FEEDS_M);
  }

  /** The height for a tool that stands at `fromM` to rise to. */
  above(fromM: number): number {
    const heightM = Math.max(fromM, this.knownM ?? this.#soFarM ?? this.highestM);
    this.#lowestUsedM = Math.min(this.#lowestUsedM, heightM);
    return heightM;
  }

  /** At the program's end, its clearance height if `above` has given a lower one. */
  get missedM(): number | undefined {
    const heightM = this.#soFarM ?? this.highestM;
    return this.#lowestUsedM < heightM ? heightM : undefined;
  }
}
