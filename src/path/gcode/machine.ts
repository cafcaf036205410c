// Runs a program's blocks as a control would, and records the moves.
import { UNITS, usesFileTimes, type LengthUnit, type PathOptions } from "../pathOptions.js";
import { checkWaypointCount, refuse } from "../reading.js";
import { codeIn, type Block } from "./blocks.js";
import { AXES, Coordinates, type Axes } from "./coordinates.js";
import { PLANES, arcAbout, centreByRadius, straight, type Arc, type Curve, type Point } from "./curves.js";

/** Controls differ on whether a dwell's P is seconds or milliseconds. A whole number above this may be either. */
const LONGEST_PLAIN_DWELL_S = 30;

/** Motors, heaters, progress and limits: these use the axes' letters without moving or shifting anything. */
const PRINTER_SETTINGS = /^M(?:17|18|73|84|109|190|20[1-5]|566|90[067])$/;

export interface Move {
  curve: Curve;
  line: number;
  rapid: boolean;
  speedMps?: number;
  /** The rest at its end. */
  dwellS?: number;
}

export class Machine {
  readonly moves: Move[] = [];
  readonly warnings = new Map<string, string>();
  readonly coordinates = new Coordinates();
  readonly lengthUnits = new Set<LengthUnit>();
  readonly #options: PathOptions;
  #lengthUnit?: LengthUnit;
  #motion?: string;
  #plane = "G17";
  #relative = false;
  #absoluteCentres = false;
  #inverseTime = false;
  /** The F word, and the unit that applied on its line if one was known by then. */
  #feed?: { value: number; unit?: LengthUnit };
  #steps = 0;

  constructor(options: PathOptions) {
    this.#options = options;
    this.#lengthUnit = options.lengthUnit;
  }

  /** Keeps the first warning of each kind. */
  warn(kind: string, { line }: Pick<Block, "line">, message: string): void {
    if (!this.warnings.has(kind)) this.warnings.set(kind, `Line ${line}: ${message}`);
  }

  run(block: Block): void {
    this.#setModes(block);
    const once = codeIn(block, "once");
    const { words, codes } = block;
    if (once === "G4") return this.#dwell(block);
    if (once === "G92.1") this.coordinates.dropRenaming();
    else if (once) return this.#setOffsetOrSkip(once, block);
    if (![...AXES, "I", "J", "K", "R"].some((letter) => letter in words)) return;
    if (codes.some((code) => PRINTER_SETTINGS.test(code)) && !codeIn(block, "motion")) return;
    // The spindle's and coolant's codes take no axis words, so those beside them are a move.
    const setting = codes.find((code) => code.startsWith("M") && Number(code.slice(1)) > 11 && code !== "M30");
    if (setting && !codeIn(block, "motion")) refuse(`The axis words beside ${setting} may be a move or its settings.`);
    this.#move(block);
  }

  #setModes(block: Block): void {
    const unitCode = codeIn(block, "unit");
    if (unitCode) {
      this.#lengthUnit = unitCode === "G20" ? "in" : "mm";
      const { lengthUnit = this.#lengthUnit } = this.#options;
      if (lengthUnit !== this.#lengthUnit) {
        refuse(`${unitCode} means ${this.#lengthUnit}, but --length-unit says ${lengthUnit}.`);
      }
    }
    const choose = (group: "distance" | "centres" | "feed", yes: string, present: boolean): boolean => {
      const code = codeIn(block, group);
      return code ? code === yes : present;
    };
    this.#relative = choose("distance", "G91", this.#relative);
    this.#absoluteCentres = choose("centres", "G90.1", this.#absoluteCentres);
    const wasInverse = this.#inverseTime;
    this.#inverseTime = choose("feed", "G93", wasInverse);
    if (wasInverse || this.#inverseTime) this.#feed = undefined;
    if (block.words.F !== undefined) this.#feed = { value: block.words.F, unit: this.#lengthUnit };
    this.#motion = codeIn(block, "motion") ?? this.#motion;
    this.#plane = codeIn(block, "plane") ?? this.#plane;
    this.coordinates.workSystem = codeIn(block, "work") ?? this.coordinates.workSystem;
  }

  #metres(value: number, unit = this.#lengthUnit): number {
    if (!unit) refuse("No G20 or G21 has set the unit. Give --length-unit mm, in or m.");
    this.lengthUnits.add(unit);
    return value / UNITS.length[unit];
  }

  #axes({ words }: Block): Axes {
    return AXES.map((letter, axis) => {
      const value = words[letter];
      return value !== undefined && axis < 3 ? this.#metres(value) : value;
    });
  }

  #dwell({ words: { P, S, X, Y, Z } }: Block): void {
    if (Y !== undefined || Z !== undefined || (X !== undefined && P !== undefined)) {
      refuse("A dwell and a move cannot share a line.");
    }
    const { timeUnit } = this.#options;
    if (P !== undefined && !timeUnit && Number.isInteger(P) && P > LONGEST_PLAIN_DWELL_S) {
      refuse(`The dwell P${P} may be seconds or milliseconds. Give --time-unit s or --time-unit ms.`);
    }
    const dwellS = P === undefined ? (X ?? S ?? 0) : P / UNITS.time[timeUnit ?? "s"];
    if (dwellS < 0) refuse("A dwell cannot be negative.");
    const last = this.moves.at(-1);
    if (last && dwellS > 0) last.dwellS = (last.dwellS ?? 0) + dwellS;
  }

  #setOffsetOrSkip(code: string, block: Block): void {
    const { L, P, R } = block.words;
    if (code === "G10") {
      if ((L !== 2 && L !== 20) || R || ![0, 1, 2, 3, 4, 5, 6].includes(P ?? NaN)) {
        refuse("G10 is supported only as L2 or L20, with P0 to P6 and no rotation.");
      }
      this.coordinates.setWork(P ? `G${53 + P}` : this.coordinates.workSystem, this.#axes(block), L === 20);
    } else if (code === "G52") {
      this.coordinates.setLocal(this.#axes(block));
    } else if (code !== "G92") {
      this.warn(code, block, `The move of ${code} is left out.`);
    } else if (Object.keys(block.words).length > 0) {
      this.coordinates.rename(this.#axes(block));
    } else {
      this.coordinates.dropRenaming();
      this.warn(code, block, "G92 without axes was taken to cancel the offsets, as G92.1 does.");
    }
  }

  #move(block: Block): void {
    if (!this.#motion || this.#motion === "G80") refuse("It gives coordinates, but no G0, G1, G2 or G3 is in force.");
    const isArc = this.#motion === "G2" || this.#motion === "G3";
    const hasArcWords = [..."IJKR"].some((letter) => letter in block.words);
    if (hasArcWords && !isArc) refuse(`I, J, K and R are supported only on arcs, and ${this.#motion} is in force.`);
    if ("L" in block.words) refuse("L may repeat a move, which is not supported.");
    const { coordinates } = this;
    const axes = this.#axes(block);
    const [from, to] = [coordinates.position, coordinates.target(axes, this.#relative)];
    const rapid = this.#motion === "G0";

    // Where the machine stands at first is unknown, so the path begins at the end of an absolute straight move.
    const startMatters = isArc || this.#relative || coordinates.known.includes(true);
    if (this.moves.length === 0) {
      const start = startMatters ? from : to;
      this.#add({ curve: straight(start, start), line: block.line, rapid: false });
      if (!startMatters && !rapid) this.warn("first", block, "The path begins where this first move ends.");
      if (!startMatters) return coordinates.moveTo(to, axes);
    }
    const unknown = AXES.slice(0, 3).filter((_, axis) => !coordinates.known[axis]);
    if (!rapid && unknown.length > 0) {
      this.warn(
        "start",
        block,
        `The move starts from 0 in ${unknown.join(", ")}, as no line before it says otherwise.`,
      );
    }
    const curve = isArc ? this.#arc(block, from, to) : straight(from, to);
    this.#add({ curve, line: block.line, rapid, speedMps: rapid ? undefined : this.#speedMps(curve) });
    coordinates.moveTo(to, axes);
  }

  #add(move: Move): void {
    checkWaypointCount((this.#steps += move.curve.steps));
    this.moves.push(move);
  }

  #speedMps({ lengthM }: Curve): number | undefined {
    if (!usesFileTimes(this.#options)) return undefined;
    if (!this.#feed) return this.#inverseTime ? refuse("Under G93, every move needs its own F.") : undefined;
    const { value, unit } = this.#feed;
    if (value <= 0) refuse(`The feed is F${value}. Correct it, or give --untimed and --speed.`);
    // Under G93, F is how many such moves fit in a minute.
    return (this.#inverseTime ? lengthM * value : this.#metres(value, unit)) / 60 || undefined;
  }

  #arc({ words }: Block, from: Point, to: Point): Curve {
    const { P: turns = 1, R } = words;
    if (!Number.isInteger(turns) || turns < 1) refuse("An arc's P, its number of turns, must be whole and at least 1.");
    const arc: Arc = { from, to, plane: this.#plane, clockwise: this.#motion === "G2", turns };
    const [u, v, normal] = PLANES[this.#plane];
    const hasCentre = "IJK"[u] in words || "IJK"[v] in words;
    if (words["IJK"[normal]]) refuse(`${"IJK"[normal]} is no centre in the plane ${this.#plane}. Check the plane.`);
    if (R !== undefined && hasCentre) refuse("The arc has both a radius and a centre.");
    if (R !== undefined) return arcAbout(arc, centreByRadius(arc, this.#metres(R)));
    if (!hasCentre && this.#options.straightArcs) return straight(from, to);
    if (!hasCentre) refuse("The arc has neither centre nor radius. If it is a straight move, give --straight-arcs.");
    const centre = (axis: number): number => {
      const word = words["IJK"[axis]];
      if (!this.#absoluteCentres) return from[axis] + this.#metres(word ?? 0);
      return this.coordinates.absolute(
        axis,
        this.#metres(word ?? refuse("Under G90.1, a centre needs both its words.")),
      );
    };
    return arcAbout(arc, [centre(u), centre(v)]);
  }
}
