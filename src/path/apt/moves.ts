// The statements that move the tool, and those that say how.
import { cross, scaled, type Vector3 } from "../../base/pose.js";
import { quote } from "../../base/text.js";
import { refuse } from "../reading.js";
import { direction, moved, offsetBetween, vectorOf } from "../vectors.js";
import type { Circle } from "./arcs.js";
import { UP, type Cutter } from "./cutter.js";
import { readCycle, type Cycle } from "./cycles.js";
import { numberAfter, numbersIn, onlyNumbers, type Statement } from "./statements.js";
import type { Switches } from "./switches.js";

/** Each unit of feed: its length in metres, unless that is the file's, and whether it counts turns of the spindle. */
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
  /** RAPID and CIRCLE hold for one move. */
  #rapid = false;
  #circle?: Circle;
  #cycle?: Cycle;
  #tangent?: Vector3;
  #homeM?: Vector3;
  #feed?: { value: number; unit: string };
  #feedUnit = "PERMIN";
  /** NX points a circle's axis the other way than the standard does. */
  #isNx = false;

  /** The length of the file's unit. */
  metres: number;

  constructor(cutter: Cutter, switches: Switches, metres: number) {
    this.#cutter = cutter;
    this.#switches = switches;
    this.metres = metres;
  }

  /** Returns whether the statement is one of these. */
  run(statement: Statement): boolean {
    const { word, items } = statement;
    this.#isNx ||= word === "TOOL PATH" || word === "TLDATA";
    if (word === "GOTO") this.#goTo(this.#target(statement));
    else if (word === "GODLTA") this.#goBy(onlyNumbers(statement, 1, 3));
    else if (word === "FROM") this.#goHome((this.#homeM = this.#target(statement)));
    else if (word === "GOHOME") this.#goHome(items.length > 0 ? this.#target(statement) : this.#homeM);
    else if (word === "GOFWD") this.#goForward(statement);
    else if (word === "INDIRV") this.#tangent = vectorOf(onlyNumbers(statement, 3));
    else if (word === "RAPID") this.#rapid = items[0] !== "OFF";
    else if (word === "FEDRAT") this.#setFeed(statement);
    else if (word === "CIRCLE" || word === "MOVARC") this.#setCircle(statement);
    else if (word === "CYCLE") this.#setCycle(statement);
    else if (word === "TLAXIS") this.#cutter.axis = direction(onlyNumbers(statement, 3), "The tool axis");
    else if (word === "MULTAX") this.#cutter.axis = items[0] === "OFF" ? UP : this.#cutter.axis;
    else return false;
    return true;
  }

  #target(statement: Statement): Vector3 {
    const numbers = onlyNumbers(statement, 3, 6);
    if (numbers.length === 6) this.#cutter.axis = direction(numbers.slice(3), "The tool axis");
    return vectorOf(numbers, this.metres);
  }

  /** A feed by the turn follows the spindle, so it is worked out for each move. */
  #speedMps(): number | undefined {
    if (!this.#feed) return undefined;
    const { metres = this.metres, perTurn } = FEED_UNITS[this.#feed.unit];
    return this.#feed.value * metres * (perTurn ? this.#switches.spindleHz : 1 / 60);
  }

  #goTo(pointM: Vector3): void {
    if (this.#cycle || !this.#rapid) this.#cutter.speedMps = this.#speedMps();
    if (this.#circle) this.#cutter.arcTo(pointM, this.#circle, this.#rapid);
    else if (this.#cycle) this.#cutter.drill(pointM, this.#cycle);
    else this.#cutter.moveTo(pointM, this.#rapid);
    [this.#rapid, this.#circle] = [false, undefined];
  }

  /** One number is a distance along the tool axis. */
  #goBy(numbers: number[]): void {
    const step = numbers.length === 1 ? scaled(this.#cutter.axis, numbers[0]) : vectorOf(numbers);
    this.#goTo(moved(this.#cutter.positionM, step, this.metres));
  }

  #goHome(pointM: Vector3 | undefined): void {
    if (pointM) this.#cutter.moveTo(pointM, true);
    else this.#cutter.warn("GOHOME is left out, as no FROM says where that is.");
    this.#rapid = false;
  }

  /** CATIA's arc: along INDIRV and round a CIRCLE, up to the end of a LINE from its centre. */
  #goForward(statement: Statement): void {
    const shape = statement.items.map((item) => (typeof item === "number" ? "#" : item)).join(" ");
    if (!this.#tangent || !/^CIRCLE( #){4} ON( # INTOF)? LINE( #){6}$/.test(shape)) {
      refuse("GOFWD is read only after INDIRV, round a CIRCLE and on to a LINE. Let the CAM system write GOTO points.");
    }
    const numbers = numbersIn(statement);
    const centreM = vectorOf(numbers, this.metres);
    const normal = cross(offsetBetween(centreM, this.#cutter.positionM), this.#tangent);
    const axis = direction(scaled(normal, 1 / Math.hypot(...normal)), "The arc's axis");
    this.#circle = { centreM, axis, radiusM: numbers[3] * this.metres };
    this.#tangent = undefined;
    this.#goTo(vectorOf(numbers.slice(-3), this.metres));
  }

  #setFeed(statement: Statement): void {
    const [unit = this.#feedUnit, ...others] = statement.items.filter((item) => typeof item === "string");
    const [value, ...more] = numbersIn(statement);
    if (!Object.hasOwn(FEED_UNITS, unit) || others.length + more.length > 0 || !(value > 0)) {
      const units = Object.keys(FEED_UNITS).join(", ");
      refuse(`FEDRAT takes a number above 0 and one of ${units}, and not ${quote(statement.items.join())}.`);
    }
    [this.#feed, this.#feedUnit] = [{ value, unit }, unit];
    // Post-processors differ on a feed between RAPID and its move. The slower reading is the safe one.
    this.#rapid = false;
  }

  #setCircle(statement: Statement): void {
    const named = statement.items.findIndex((item) => item === "TIMES" || item === "ANGLE");
    const items = named < 0 ? statement.items : statement.items.slice(0, named);
    const numbers = onlyNumbers({ ...statement, items }, 6, 7, 11);
    const [turns = 1, sweepDeg] = [numberAfter(statement, "TIMES"), numberAfter(statement, "ANGLE")];
    if (!Number.isInteger(turns) || turns < 1 || (sweepDeg ?? 1) <= 0) {
      refuse("TIMES needs a whole number of turns, and ANGLE a number above 0.");
    }
    this.#circle = {
      centreM: vectorOf(numbers, this.metres),
      axis: scaled(direction(numbers.slice(3), "The circle's axis"), this.#isNx ? -1 : 1),
      radiusM: numbers.length > 6 ? numbers[6] * this.metres : undefined,
      turns,
      sweepRad: sweepDeg && (sweepDeg * Math.PI) / 180,
    };
  }

  #setCycle(statement: Statement): void {
    const isEnd = statement.items.length === 1 && /^(?:OFF|INIT|CLEAR)$/.test(String(statement.items[0]));
    this.#cycle = isEnd ? undefined : readCycle(statement, this.metres);
    const unit = Object.keys(FEED_UNITS).find((name) => statement.items.includes(name));
    if (unit) this.#setFeed({ ...statement, items: [unit, numberAfter(statement, unit) ?? ""] });
  }

  /** Refuses a file that stops between a CIRCLE and its end. */
  finish(): void {
    if (this.#circle) refuse("Its last CIRCLE has no GOTO to end on. Is the file cut short?");
  }
}
