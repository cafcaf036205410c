// Runs G-code's drilling cycles as LinuxCNC does. Holes lie along the axis that is normal to the selected plane.
import { drillHole, type Hole, type Pecks } from "../drilling.js";
import { checkWaypointCount, refuse } from "../reading.js";
import { lettersOf, type Words } from "./blocks.js";
import { AXES } from "./coordinates.js";
import { PLANES, straight, type Point } from "./curves.js";
import type { Modes } from "./modes.js";
import type { Mover } from "./mover.js";
import type { Recording } from "./record.js";
import type { Switches } from "./switches.js";

/** After a peck, LinuxCNC resumes the feed this far above the depth that was reached: 0.01 in. */
const PECK_CLEARANCE_M = 0.000254;

/** The cycles that rest at the bottom of the hole, for the time that P gives. */
const DWELLING_CYCLES = ["G82", "G86", "G89"];

function pecksOf(depthM: number, topM: number, bottomM: number, leavesHole: boolean): Pecks {
  if (depthM <= 0) refuse("A peck's depth, Q, must be above 0.");
  checkWaypointCount((topM - bottomM) / depthM);
  return { firstBottomM: topM - depthM, depthM, leavesHole, resumeM: (reachedM) => reachedM + PECK_CLEARANCE_M };
}

export class Drilling {
  readonly #modes: Modes;
  readonly #mover: Mover;
  readonly #switches: Switches;
  readonly #recording: Recording;
  /** While one cycle follows another: the tool's height before the first, and the words that stay in force. */
  #series?: { startM: number; words: Words };

  constructor(modes: Modes, mover: Mover, switches: Switches, recording: Recording) {
    this.#modes = modes;
    this.#mover = mover;
    this.#switches = switches;
    this.#recording = recording;
  }

  cancel(): void {
    this.#series = undefined;
  }

  /** Makes the holes of one line. */
  run(cycle: string, given: Words): void {
    const [modes, mover, normal] = [this.#modes, this.#mover, this.#normal];
    const { coordinates } = mover;
    const [other] = lettersOf(given, "ABCIJK");
    if (other) refuse(`${other} is not supported in a drilling cycle.`);
    const { L: repeats = 1 } = given;
    if (!Number.isInteger(repeats) || repeats < 1)
      refuse("A cycle's L, its number of holes, must be whole and at least 1.");
    checkWaypointCount(repeats);
    // A relative R counts from the program's own Z.
    if (modes.relative && mover.relativeOriginM(true) !== undefined) mover.lower();
    const { startM, words } = (this.#series ??= { startM: coordinates.position[normal], words: {} });
    const hole = this.#hole(cycle, Object.assign(words, given), startM);
    // The words that lead from hole to hole, without the one that gives the depth.
    const across = modes.axes(given).with(normal, undefined);
    // Only an absolute word tells where an axis is, if its place was assumed so far.
    const givenAcross = modes.relative ? [] : lettersOf(given, AXES.toSpliced(normal, 1));
    const givenAlong = modes.relative ? [] : [AXES[normal]];
    if (!mover.started) mover.startInPlace();
    for (let count = 0; count < repeats; count++) {
      this.#rapid(Math.max(coordinates.position[normal], hole.endM));
      mover.rapidIfElsewhere(coordinates.target(across, modes.relative), givenAcross);
      drillHole(hole, {
        rapidTo: (heightM) => mover.rapidIfElsewhere(this.#at(heightM), givenAlong),
        feedTo: (heightM) => this.#feed(heightM),
        dwell: (seconds) => this.#recording.dwell(seconds),
        retractTo: (heightM) => {
          // G86 stops the spindle, so that the tool does not cut on its way out.
          if (cycle === "G86") this.#switches.withSpindleStopped(() => this.#rapid(heightM));
          else this.#rapid(heightM);
        },
      });
    }
    coordinates.markKnown(across.with(normal, hole.bottomM));
  }

  get #normal(): number {
    return PLANES[this.#modes.plane][2];
  }

  /** The hole that a cycle's words describe. `startM` is the tool's height before the first cycle of the series. */
  #hole(cycle: string, words: Words, startM: number): Hole {
    const [modes, normal] = [this.#modes, this.#normal];
    const need = (letter: string, meaning: string): number =>
      modes.metres(words[letter] ?? refuse(`${cycle} needs ${letter}, ${meaning}.`));
    const height = (valueM: number, fromM: number): number =>
      modes.relative ? fromM + valueM : this.#mover.coordinates.absolute(normal, valueM);
    const topM = height(need("R", "the height where the feed begins"), startM);
    const bottomM = height(need(AXES[normal], "the bottom of the hole"), topM);
    if (bottomM > topM) refuse(`The hole's bottom, ${AXES[normal]}, lies above its top, R.`);
    const hasPecks = cycle === "G73" || cycle === "G83";
    const pecks = hasPecks ? pecksOf(need("Q", "the depth of a peck"), topM, bottomM, cycle === "G83") : undefined;
    if (!modes.retract && startM > topM) {
      this.#recording.warn(
        "retract",
        "Neither G98 nor G99 is given, so the tool returns to the height from before the cycle.",
      );
    }
    const endM = modes.retract === "G99" ? topM : Math.max(startM, topM);
    const dwellS = DWELLING_CYCLES.includes(cycle) ? modes.dwellS("P", words.P ?? 0) : 0;
    // The boring cycles feed back out: G85 as far as R, and G89 all the way.
    const feedOutM = { G85: topM, G89: endM }[cycle];
    return { feedStartM: topM, bottomM, pecks, dwellS, feedOutM, endM };
  }

  /** The point at this height above or below the tool. */
  #at(heightM: number): Point {
    return this.#mover.coordinates.position.with(this.#normal, heightM);
  }

  #rapid(heightM: number): void {
    this.#mover.rapidIfElsewhere(this.#at(heightM), []);
  }

  #feed(heightM: number): void {
    const curve = straight(this.#mover.coordinates.position, this.#at(heightM));
    this.#mover.feed(curve, this.#modes.feedAlong(curve));
  }
}
