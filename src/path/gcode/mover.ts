// Moves the tool, and keeps track of the axes whose position is only assumed. A program does not say where the machine
// stands at first, nor where homing or an ignored macro leaves it. A rapid from an assumed place cannot be followed as
// written, so it becomes free travel.
import type { Block } from "./blocks.js";
import { AXES, Coordinates } from "./coordinates.js";
import { straight, type Curve, type Point } from "./curves.js";
import type { Feed, Recording } from "./record.js";

const Z = 2;

export class Mover {
  readonly coordinates = new Coordinates();
  readonly #recording: Recording;
  /** The axes that the program moves anywhere. The others stay at 0, whatever else it does. */
  readonly #used: string[];
  /** The axes whose position is assumed. Each has the code that may have moved it, or undefined if it was never given. */
  readonly #assumed = new Map<string, string | undefined>();
  /** Whether the last move ended at a place that was assumed. */
  #endedAssumed = false;
  /** The highest Z that the tool is known to have had. */
  #highestM = -Infinity;

  constructor(recording: Recording, blocks: Block[]) {
    this.#recording = recording;
    this.#used = AXES.filter((letter) => blocks.some(({ words }) => letter in words));
    for (const letter of this.#used) this.#assumed.set(letter, undefined);
  }

  get started(): boolean {
    return this.#recording.moves.length > 0;
  }

  /** A program without Z may be for a laser, whose firmware may switch the beam off during rapids. */
  get hasNoZ(): boolean {
    return !this.#used.includes("Z");
  }

  /** Whether a feed has left the tool below the highest that it has been. */
  get mayBeInWork(): boolean {
    return this.#recording.moves.at(-1)?.kind === "feed" && this.coordinates.position[Z] < this.#highestM;
  }

  /** Begins the path. `given` has the letters of the axes that are absolute there. */
  start(place: Point, given: string[]): void {
    this.#recording.move("start", straight(place, place));
    this.#arrive(place, given);
  }

  /** `given` has the letters of the axes that the line gives as absolute values. */
  rapid(to: Point, given: string[]): void {
    const curve = straight(this.coordinates.position, to);
    if (this.#assumed.size === 0) this.#recording.move("rapid", curve);
    else if (this.#endedAssumed) this.#recording.leaveAssumedPlace(curve);
    else this.#recording.move("travel", curve);
    this.#arrive(to, given);
  }

  /** A rapid that a cycle implies. It is left out if the tool is known to be there already. */
  rapidIfElsewhere(to: Point, given: string[]): void {
    const isThere = to.every((value, axis) => value === this.coordinates.position[axis]);
    if (!isThere || given.some((letter) => this.#assumed.has(letter))) this.rapid(to, given);
  }

  /** A feed is always followed. If its start was assumed, a warning says so, and the assumption stands from then on. */
  feed(curve: Curve, feed: Feed | undefined): void {
    // A rotary axis that has not been given yet is at 0, which needs no warning.
    const assumed = [...this.#assumed].filter(([letter, movedBy]) => movedBy !== undefined || "XYZ".includes(letter));
    const letters = assumed.map(([letter]) => letter).join(", ");
    const movedBy = assumed.find(([, code]) => code)?.[1];
    if (movedBy) {
      this.#recording.warn(
        "lost",
        `The move starts from the path's last ${letters}, which ${movedBy} may have changed.`,
      );
    } else if (letters) {
      this.#recording.warn("start", `The move starts from 0 in ${letters}, as no line before it says otherwise.`);
    }
    this.#recording.move("feed", curve, feed);
    this.#arrive(curve.at(1), AXES);
  }

  /**
   * G92 or G10 L20 assigns coordinates to the present position on these axes. That settles an axis that was never
   * given, but not one that an ignored code may have moved.
   */
  takeAsGiven(letters: string[]): void {
    for (const letter of letters) {
      const movedBy = this.#assumed.get(letter);
      if (!movedBy) this.#assumed.delete(letter);
      else
        this.#recording.warn(
          "renamed",
          `The offset is taken from the path's last ${letter}, which ${movedBy} may have changed.`,
        );
    }
  }

  /** `code` has moved these axes, or may have, to a place that the file does not give. */
  markUnknown(code: string, letters = AXES): void {
    if (!this.started) return;
    for (const letter of this.#used) if (letters.includes(letter)) this.#assumed.set(letter, code);
  }

  /** Replaces a move to the top of the machine: the tool rises straight up to the highest that it has been. */
  lift(): void {
    const { position } = this.coordinates;
    if (position[Z] < this.#highestM) this.rapid(position.with(Z, this.#highestM), []);
  }

  #arrive(place: Point, given: string[]): void {
    this.coordinates.position = place;
    for (const letter of given) this.#assumed.delete(letter);
    this.#endedAssumed = this.#assumed.size > 0;
    if (!this.#assumed.has("Z")) this.#highestM = Math.max(this.#highestM, place[Z]);
  }
}
