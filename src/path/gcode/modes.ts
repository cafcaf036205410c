// The modes that a program's lines leave in force, and the meaning that they give to its numbers.
import { option, say } from "../../base/notice.js";
import { UNITS, usesFileTimes, type LengthUnit, type PathOptions } from "../pathOptions.js";
import { refuse } from "../reading.js";
import { lettersOf, type Block, type Words } from "./blocks.js";
import { CYCLES, codeIn, isMotion } from "./codes.js";
import { AXES, type Axes } from "./coordinates.js";
import { SAME_M, type Curve } from "./curves.js";
import type { Feed } from "./record.js";

/**
 * Controls differ on whether a dwell is in seconds or milliseconds. A whole number above this may be either, and is
 * refused until the user says which. A higher limit would ask less often, and read more milliseconds as seconds.
 */
const LONGEST_PLAIN_DWELL_S = 30;

/** The letter that gives a line's dwell, if it has one. Beside a move, X is an axis and F its feed. */
export function dwellLetter({ codes, words }: Block): string | undefined {
  if (!codes.includes("G4")) return undefined;
  if (codes.some(isMotion)) return lettersOf(words, "P").at(0);
  // Beside an M code, S is the spindle's speed.
  return lettersOf(words, codes.some((code) => code.startsWith("M")) ? "PXUF" : "PXUSF").at(0);
}

export class Modes {
  /** Every unit in which a length has been read. */
  readonly lengthUnits = new Set<LengthUnit>();
  /** The program or the user has named a unit of length. */
  hasStatedUnit: boolean;
  /** G0, G1, G2 or G3. */
  motion?: string;
  /** A drilling cycle, or a motion code that the user has told us to ignore. It replaces `motion` until it is cancelled. */
  cycle?: string;
  /** `cycle` is such an ignored code, so the lines under it are left out too. */
  ignoresCycle = false;
  plane = "G17";
  relative = false;
  absoluteCentres = false;
  /** G98 or G99. */
  retract?: string;
  readonly #options: PathOptions;
  readonly #forPrinter: boolean;
  #lengthUnit?: LengthUnit;
  /** G93 is in force, under which F gives a move's time and not its speed. */
  #inverseTime = false;
  /** The F word, and the unit that applied on its line if one was known by then. */
  #feed?: { value: number; unit?: LengthUnit };

  constructor(options: PathOptions, forPrinter: boolean) {
    this.#options = options;
    this.#forPrinter = forPrinter;
    this.hasStatedUnit = options.lengthUnit !== undefined;
    // Printers' firmware starts in millimetres, and some slicers rely on it.
    this.#lengthUnit = options.lengthUnit ?? (forPrinter ? "mm" : undefined);
  }

  set(block: Block): void {
    const unitCode = codeIn(block, "unit");
    if (unitCode) {
      this.hasStatedUnit = true;
      this.#lengthUnit = unitCode === "G20" || unitCode === "G70" ? "in" : "mm";
      const { lengthUnit = this.#lengthUnit } = this.#options;
      if (lengthUnit !== this.#lengthUnit) {
        refuse(say`${unitCode} means ${this.#lengthUnit}, but ${option("lengthUnit")} says ${lengthUnit}.`);
      }
    }
    // Whether `code` is in force after this line. A line without a code of its group leaves that as it was.
    const isInForce = (code: string, group: "distance" | "centres" | "feed", was: boolean): boolean => {
      const given = codeIn(block, group);
      return given ? given === code : was;
    };
    this.relative = isInForce("G91", "distance", this.relative);
    this.absoluteCentres = isInForce("G90.1", "centres", this.absoluteCentres);
    const wasInverse = this.#inverseTime;
    this.#inverseTime = isInForce("G93", "feed", wasInverse);
    // An F under G93 holds only for its own line.
    if (wasInverse || this.#inverseTime) this.#feed = undefined;
    const { F } = block.words;
    if (F !== undefined && dwellLetter(block) !== "F") this.#feed = { value: F, unit: this.#lengthUnit };
    this.plane = codeIn(block, "plane") ?? this.plane;
    this.retract = codeIn(block, "retract") ?? this.retract;
    this.#setMotion(block);
  }

  #setMotion(block: Block): void {
    const cycle = codeIn({ codes: block.codes.filter((code) => CYCLES.includes(code)) }, "motion");
    const motion = codeIn({ codes: block.codes.filter((code) => !CYCLES.includes(code)) }, "motion");
    // G80 ends a cycle. With axis words and no cycle to end, it leaves no motion in force, so the line is refused.
    if (block.codes.includes("G80") && !this.cycle && !motion && lettersOf(block.words).length > 0) {
      this.motion = undefined;
    }
    if (motion || block.codes.includes("G80")) this.cycle = undefined;
    this.motion = motion ?? this.motion;
    const cycleOrIgnored = cycle ?? block.ignored?.codes.find(isMotion);
    if (cycleOrIgnored) {
      this.cycle = cycleOrIgnored;
      this.ignoresCycle = !cycle;
    }
    if (cycle && this.#inverseTime) refuse(`${cycle} cannot be run under G93.`);
  }

  metres(value: number, unit = this.#lengthUnit): number {
    if (!unit) refuse(say`No G20 or G21 has set the unit. Give ${option("lengthUnit", "mm")}, in or m.`);
    this.lengthUnits.add(unit);
    return value / UNITS.length[unit];
  }

  /** A line's axis words, with X, Y and Z in metres. */
  axes(words: Words): Axes {
    return AXES.map((letter, axis) => {
      const value = words[letter];
      return value !== undefined && axis < 3 ? this.metres(value) : value;
    });
  }

  /** The seconds that a dwell's word means. S and F are always seconds, and so are X and U unless they are large. */
  dwellS(letter: string, value: number): number {
    if (value < 0) refuse("A dwell cannot be negative.");
    const mayBeEither = Number.isInteger(value) && value > LONGEST_PLAIN_DWELL_S;
    if (letter !== "P" && !(mayBeEither && "XU".includes(letter))) return value;
    const timeUnit = this.#options.timeUnit ?? (this.#forPrinter && Number.isInteger(value) ? "ms" : undefined);
    if (!timeUnit && mayBeEither) {
      refuse(
        say`The dwell ${letter}${value} may be seconds or milliseconds. Give ${option("timeUnit", "s")} or
          ${option("timeUnit", "ms")}.`,
      );
    }
    return value / UNITS.time[timeUnit ?? "s"];
  }

  /** The speed and the time of a feed move, or undefined if the program's feeds are not used or it has set none yet. */
  feedAlong(curve: Curve): Feed | undefined {
    if (!usesFileTimes(this.#options)) return undefined;
    if (!this.#feed) return this.#inverseTime ? refuse("Under G93, every move needs its own F.") : undefined;
    const { value, unit } = this.#feed;
    if (value <= 0)
      refuse(say`The feed is F${value}. Correct it, or give ${option("untimed")} and ${option("speedMps")}.`);
    const lengthM = curve.lengthM < SAME_M ? 0 : curve.lengthM;
    // Under G93, F is how many such moves fit in a minute.
    if (this.#inverseTime) return { speedMps: (lengthM * value) / 60, durationS: 60 / value };
    if (lengthM > 0) {
      const speedMps = this.metres(value, unit) / 60;
      return { speedMps, durationS: lengthM / speedMps };
    }
    // Where only rotary axes move, F is their angle in a minute.
    const [from, to] = [curve.at(0), curve.at(1)];
    return { speedMps: 0, durationS: (60 * Math.hypot(to[3] - from[3], to[4] - from[4], to[5] - from[5])) / value };
  }
}
