// The modes that a program's lines leave in force, and the meaning that they give to its numbers.
import { option, say } from "../../base/notice.js";
import { UNITS, usesFileTimes, type LengthUnit, type PathOptions } from "../pathOptions.js";
import { refuse } from "../reading.js";
import { lettersOf, type Block, type Words } from "./blocks.js";
import { CYCLES, codeIn, isMotion } from "./codes.js";
import { AXES, type Axes } from "./coordinates.js";
import { SAME_M, type Curve } from "./curves.js";
import type { Feed } from "./record.js";

/** Controls differ on whether a dwell is in seconds or milliseconds. A whole number above this may be either. */
const LONGEST_PLAIN_DWELL_S = 30;

/** The letter that gives a line's dwell, if it has one. Beside a move, X is an axis and F its feed. */
export function dwellLetter({ codes, words }: Block): string | undefined {
  if (!codes.includes("G4")) return undefined;
  const letters = codes.some(isMotion) ? "P" : codes.some((code) => code.startsWith("M")) ? "PXUF" : "PXUSF";
  return [...letters].find((letter) => letter in words);
}

export class Modes {
  readonly lengthUnits = new Set<LengthUnit>();
  /** The program or the user has named a unit of length. */
  hasStatedUnit: boolean;
  /** G0, G1, G2 or G3. */
  motion?: string;
  /** A cycle, or a kind of move that is passed over. It stands in for `motion` until it is cancelled. */
  cycle?: string;
  passesCycle = false;
  plane = "G17";
  relative = false;
  absoluteCentres = false;
  /** G98 or G99. */
  retract?: string;
  readonly #options: PathOptions;
  readonly #forPrinter: boolean;
  #lengthUnit?: LengthUnit;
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
    const choose = (group: "distance" | "centres" | "feed", yes: string, present: boolean): boolean => {
      const code = codeIn(block, group);
      return code ? code === yes : present;
    };
    this.relative = choose("distance", "G91", this.relative);
    this.absoluteCentres = choose("centres", "G90.1", this.absoluteCentres);
    const wasInverse = this.#inverseTime;
    this.#inverseTime = choose("feed", "G93", wasInverse);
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
    if (block.codes.includes("G80") && !this.cycle && !motion && lettersOf(block.words).length > 0) {
      this.motion = undefined;
    }
    if (motion || block.codes.includes("G80")) this.cycle = undefined;
    this.motion = motion ?? this.motion;
    const passed = block.passed?.codes.find(isMotion);
    if (cycle ?? passed) [this.cycle, this.passesCycle] = [cycle ?? passed, !cycle];
    if (cycle && this.#inverseTime) refuse(`${cycle} cannot be run under G93.`);
  }

  metres(value: number, unit = this.#lengthUnit): number {
    if (!unit) refuse(say`No G20 or G21 has set the unit. Give ${option("lengthUnit", "mm")}, in or m.`);
    this.lengthUnits.add(unit);
    return value / UNITS.length[unit];
  }

  axes(words: Words): Axes {
    return AXES.map((letter, axis) => {
      const value = words[letter];
      return value !== undefined && axis < 3 ? this.metres(value) : value;
    });
  }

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
