// Runs APT's statements that move the tool, and those that set the feed, the tool axis, an arc or a cycle for a move.
import { cross, offsetBetween, scaled, type Vector3 } from "../../base/pose.js";
import { quote } from "../../base/text.js";
import { refuse } from "../reading.js";
import { direction, moved, vectorOf } from "../vectors.js";
import type { Circle } from "./arcs.js";
import { UP, type Cutter } from "./cutter.js";
import { readCycle, type Cycle } from "./cycles.js";
import type { Frames } from "./frames.js";
import { numberAfter, numbersIn, onlyNumbers, type Statement } from "./statements.js";
import type { Switches } from "./switches.js";

/**
 * The units of FEDRAT. `metres` is the unit's length, and is absent where it is the file's own unit.
 * A feed counts per minute, or with `perTurn` per turn of the spindle.
 */
const FEED_UNITS: Record<string, { metres?: number; perTurn?: true }> = {
  MMPM: { metres: 1e-3 },
  IPM: { metres: 0.0254 },
  PERMIN: {},
  MMPR: { metres: 1e-3, perTurn: true },
  IPR: { metres: 0.0254, perTurn: true },
  PERREV: { perTurn: true },
};

export class Moves {
  readonly #cutter: Cutter;
  readonly #switches: Switches;
  readonly #frames: Frames;
  /** RAPID and CIRCLE hold for one move. */
  #rapid = false;
  #circle?: Circle;
  /** While a cycle is on, each GOTO is a hole. */
  #cycle?: Cycle;
  /** The direction in which the next GOFWD starts, from INDIRV. */
  #tangent?: Vector3;
  #homeM?: Vector3;
  #feed?: { value: number; unit: string };

  /** The file is from NX, which points a circle's axis the opposite way to the standard. */
  #isNx = false;

  /** The length of the file's unit. */
  unitM: number;

  constructor(cutter: Cutter, switches: Switches, frames: Frames, unitM: number) {
    this.#cutter = cutter;
    this.#switches = switches;
    this.#frames = frames;
    this.unitM = unitM;
  }

  /** Runs the statement if it is a move or a setting for moves, and returns whether it is one. */
  run(statement: Statement): boolean {
    const { word, items } = statement;
    this.#isNx ||= word === "TOOL PATH" || word === "TLDATA";
    if (word === "GOTO") this.#goTo(this.#target(statement));
    else if (word === "GODLTA") this.#goBy(onlyNumbers(statement, 1, 3));
    else if (word === "FROM") this.#startFrom(this.#target(statement));
    else if (word === "GOHOME") this.#goHome(items.length > 0 ? this.#target(statement) : this.#homeM);
    else if (word === "GOFWD") this.#goForward(statement);
    else if (word === "INDIRV") this.#tangent = this.#frames.vector(vectorOf(onlyNumbers(statement, 3)));
    else if (word === "RAPID") this.#rapid = items[0] !== "OFF";
    else if (word === "FEDRAT") this.#setFeed(statement);
    else if (word === "CIRCLE" || word === "MOVARC") this.#setCircle(statement);
    else if (word === "CYCLE") this.#setCycle(statement);
    else if (word === "TLAXIS") this.#cutter.axis = this.#direction(onlyNumbers(statement, 3), "The tool axis");
    else if (word === "MULTAX") this.#cutter.axis = items[0] === "OFF" ? this.#frames.vector(UP) : this.#cutter.axis;
    else return false;
    return true;
  }

  #pointM(numbers: number[]): Vector3 {
    return this.#frames.point(vectorOf(numbers, this.unitM));
  }

  #direction(numbers: number[], what: string): Vector3 {
    return this.#frames.vector(direction(numbers, what));
  }

  /** A statement's point. Three more numbers after it set the tool axis. */
  #target(statement: Statement): Vector3 {
    const numbers = onlyNumbers(statement, 3, 6);
    if (numbers.length === 6) this.#cutter.axis = this.#direction(numbers.slice(3), "The tool axis");
    return this.#pointM(numbers);
  }

  /** A feed per turn changes with the spindle's speed, so the speed is worked out again for each move. */
  #speedMps(): number | undefined {
    if (!this.#feed) return undefined;
    const { metres = this.unitM, perTurn } = FEED_UNITS[this.#feed.unit];
    return this.#feed.value * metres * (perTurn ? this.#switches.spindleHz : 1 / 60);
  }

  #goTo(pointM: Vector3): void {
    if (this.#cycle || !this.#rapid) this.#cutter.speedMps = this.#speedMps();
    if (this.#circle) this.#cutter.arcTo(pointM, this.#circle, this.#rapid);
    else if (this.#cycle) this.#cutter.drill(pointM, this.#cycle);
    else this.#cutter.moveTo(pointM, this.#rapid);
    this.#rapid = false;
    this.#circle = undefined;
  }

  /** GODLTA moves by three numbers along x, y and z, or by one number along the tool axis. */
  #goBy(numbers: number[]): void {
    const step = numbers.length === 1 ? scaled(this.#cutter.axis, numbers[0]) : this.#frames.vector(vectorOf(numbers));
    this.#goTo(moved(this.#cutter.positionM, step, this.unitM));
  }

  /** FROM gives the place where the tool starts, and to which GOHOME returns. */
  #startFrom(pointM: Vector3): void {
    this.#homeM = pointM;
    this.#goHome(pointM);
  }

  #goHome(pointM: Vector3 | undefined): void {
    if (pointM) this.#cutter.moveTo(pointM, true);
    else this.#cutter.warn("GOHOME is left out, as no FROM says where that is.");
    this.#rapid = false;
  }

  /**
   * CATIA writes an arc as GOFWD. It starts in the direction of INDIRV and follows a CIRCLE, up to the far end of a
   * LINE that begins at the circle's centre.
   */
  #goForward(statement: Statement): void {
    const shape = statement.items.map((item) => (typeof item === "number" ? "#" : item)).join(" ");
    if (!this.#tangent || !/^CIRCLE( #){4} ON( # INTOF)? LINE( #){6}$/.test(shape)) {
      refuse("GOFWD is read only after INDIRV, round a CIRCLE and on to a LINE. Let the CAM system write GOTO points.");
    }
    const numbers = numbersIn(statement);
    const centreM = this.#pointM(numbers);
    const normal = cross(offsetBetween(centreM, this.#cutter.positionM), this.#tangent);
    const axis = direction(scaled(normal, 1 / Math.hypot(...normal)), "The arc's axis");
    this.#circle = { centreM, axis, radiusM: numbers[3] * this.unitM };
    this.#tangent = undefined;
    this.#goTo(this.#pointM(numbers.slice(-3)));
  }

  #setFeed(statement: Statement): void {
    const [unit = this.#feed?.unit ?? "PERMIN", ...others] = statement.items.filter((item) => typeof item === "string");
    const [value, ...more] = numbersIn(statement);
    if (!Object.hasOwn(FEED_UNITS, unit) || others.length + more.length > 0 || !(value > 0)) {
      const units = Object.keys(FEED_UNITS).join(", ");
      refuse(`FEDRAT takes a number above 0 and one of ${units}, and not ${quote(statement.items.join())}.`);
    }
    this.#feed = { value, unit };
    // Post-processors differ on a feed between RAPID and its move. The slower reading is the safe one.
    this.#rapid = false;
  }

  #setCircle(statement: Statement): void {
    // The centre and the axis may be followed by the radius, and that by four more numbers that are not needed.
    const named = statement.items.findIndex((item) => item === "TIMES" || item === "ANGLE");
    const items = named < 0 ? statement.items : statement.items.slice(0, named);
    const numbers = onlyNumbers({ ...statement, items }, 6, 7, 11);
    const [turns = 1, sweepDeg] = [numberAfter(statement, "TIMES"), numberAfter(statement, "ANGLE")];
    if (!Number.isInteger(turns) || turns < 1 || (sweepDeg ?? 1) <= 0) {
      refuse("TIMES needs a whole number of turns, and ANGLE a number above 0.");
    }
    this.#circle = {
      centreM: this.#pointM(numbers),
      axis: scaled(this.#direction(numbers.slice(3), "The circle's axis"), this.#isNx ? -1 : 1),
      radiusM: numbers.length > 6 ? numbers[6] * this.unitM : undefined,
      turns,
      sweepRad: sweepDeg && (sweepDeg * Math.PI) / 180,
    };
  }

  /** A cycle may state its own feed, such as `MMPM,200`. */
  #setCycle(statement: Statement): void {
    const isEnd = statement.items.length === 1 && /^(?:OFF|INIT|CLEAR)$/.test(String(statement.items[0]));
    this.#cycle = isEnd ? undefined : readCycle(statement, this.unitM);
    const unit = Object.keys(FEED_UNITS).find((name) => statement.items.includes(name));
    if (unit) this.#setFeed({ ...statement, items: [unit, numberAfter(statement, unit) ?? ""] });
  }

  /** Refuses a file that stops between a CIRCLE and its end. */
  finish(): void {
    if (this.#circle) refuse("Its last CIRCLE has no GOTO to end on. Is the file cut short?");
  }
}
