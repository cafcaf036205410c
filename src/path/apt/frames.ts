// APT's statements that say what the coordinates mean. CATIA's axis systems are applied. Any other statement that may
// move the points is refused, because the makers of CAM systems differ on what it does to them.
import { option, say } from "../../base/notice.js";
import {
  IDENTITY,
  angleBetween,
  compose,
  invert,
  offsetBetween,
  rotate,
  transformPoint,
  type Pose,
  type Vector3,
} from "../../base/pose.js";
import { quote } from "../../base/text.js";
import { fromRotationMatrix } from "../orientation.js";
import { refuse } from "../reading.js";
import { direction, vectorOf } from "../vectors.js";
import { AXIS_SYSTEM, CREO_FRAME, UNMARKED_MATRIX } from "./comments.js";
import type { Cutter } from "./cutter.js";
import { numbersIn, onlyNumbers, type Statement } from "./statements.js";

/** These shift or turn the points that follow, unless all their values are zero or switch them off. */
const TRANSFORMS = ["ORIGIN", "TRANS", "TRACUT"];

/** These describe the frame that the points are written in. */
const FRAMES = ["MSYS", "CSYS", CREO_FRAME, UNMARKED_MATRIX];

/** In the text that INSERT hands to a control: the choice of a work system, in Fanuc's and Siemens's words. */
const WORK_SYSTEM = /(?<![A-Z])G *(?:5[4-9](?:\.\d)?|5\d\d|15|154)(?![\d.])(?: *[PH] *\d+)?/;

/** In that text: a shift, turn, scale or mirror, in the words of Fanuc, Siemens and Heidenhain. */
const FRAME_CHANGE =
  /(?<![A-Z])G *(?:10|5[12]|68|92|268)(?!\d)|\b(?:A?(?:TRANS|ROT|SCALE|MIRROR) +(?:[XYZ]|RPL)[ =]*[-+.\d]|CYCLE800|CYCL +DEF +(?:7|8|10|11|19|247)\b|PLANE +(?:SPATIAL|PROJECTED|EULER|VECTOR|POINTS|RELATIV|AXIAL))/;

/** Two axis systems that differ by less than this, in metres and radians, are the same. CATIA writes five decimals. */
const SAME_FRAME = 1e-9;

export class Frames {
  readonly #cutter: Cutter;
  /** After TRNTYP/WORLD, the points are in the world's frame whatever CSYS says. */
  #pointsAreInWorld = false;
  /** For each kind of statement that names a frame, what it last said. */
  readonly #frames = new Map<string, string>();
  /** CATIA's absolute axis system, as seen from the one that the first point is given in. That one is the path's frame. */
  #pathFromAbsolute?: Pose;
  /** Absent while the points are in the path's frame. */
  #pathFromPoints?: Pose;

  constructor(cutter: Cutter) {
    this.#cutter = cutter;
  }

  /** A point of the file, in the path's frame. */
  point(pointM: Vector3): Vector3 {
    return this.#pathFromPoints ? transformPoint(this.#pathFromPoints, pointM) : pointM;
  }

  /** A direction or a step of the file, in the path's frame. */
  vector(vector: Vector3): Vector3 {
    return this.#pathFromPoints ? rotate(this.#pathFromPoints.orientation, vector) : vector;
  }

  /** Runs the statement if it is about frames and can be followed, and returns whether that is all there is to it. */
  run(statement: Statement, unitM: number): boolean {
    const { word, items } = statement;
    if (TRANSFORMS.includes(word)) return items.every((item) => item === 0 || item === "OFF" || item === "NOMORE");
    if (word === "INSERT" || word === "SET" || word === "SELECT") {
      this.#checkForControl(statement);
      return false;
    }
    if (word === "TRNTYP" && items[0] === "WORLD" && numbersIn(statement).every((value) => value === 0)) {
      this.#pointsAreInWorld = true;
    } else if (word === "CSYS" && this.#pointsAreInWorld) this.#takeToolAxis(statement);
    else if (word === AXIS_SYSTEM) this.#setAxisSystem(statement, unitM);
    else if (FRAMES.includes(word)) this.#keepFrame(word, word, numbersIn(statement).join(), isIdentity(statement));
    else return false;
    return true;
  }

  /** Points that have no tool axis of their own get the z axis of this frame, which is a 3 x 4 matrix by rows. */
  #takeToolAxis(statement: Statement): void {
    const matrix = onlyNumbers(statement, 12);
    this.#cutter.axis = direction([matrix[2], matrix[6], matrix[10]], "The z axis");
  }

  /** CATIA gives each machining axis system as a 3 x 4 matrix, and writes the points that follow in that system. */
  #setAxisSystem(statement: Statement, unitM: number): void {
    const cutter = this.#cutter;
    const matrix = numbersIn(statement);
    if (matrix.length !== 12) {
      refuse(
        say`$$*CATIA0 needs a name and then three comment lines of four numbers, which give an axis system. If the path
          is right without it, give ${option("ignoreCodes", [AXIS_SYSTEM])}.`,
      );
    }
    const absoluteFromPoints: Pose = {
      positionM: vectorOf([matrix[3], matrix[7], matrix[11]], unitM),
      orientation: fromRotationMatrix(matrix.filter((_, at) => at % 4 !== 3)),
    };
    if (cutter.waypoints.length === 0) {
      this.#pathFromAbsolute = invert(absoluteFromPoints);
      return;
    }
    const before = this.#pathFromPoints ?? IDENTITY;
    const after = compose(this.#pathFromAbsolute ?? IDENTITY, absoluteFromPoints);
    const isTurned = angleBetween(before.orientation, after.orientation) > SAME_FRAME;
    const isShifted = Math.hypot(...offsetBetween(before.positionM, after.positionM)) > SAME_FRAME;
    if (!isTurned && !isShifted) return;
    // The file does not say which system its earlier points are in, or which unit the shift has in a file in inches.
    if (!this.#pathFromAbsolute || (isShifted && unitM !== 1e-3)) refuseChange(AXIS_SYSTEM);
    cutter.refuseCompensation("Another axis system");
    this.#pathFromPoints = after;
    // The tool axis stays the same in the file's numbers.
    cutter.axis = this.vector(rotate(invert(before).orientation, cutter.axis));
    cutter.travelsFreely ||= isTurned;
    cutter.warn(
      "The machining axis system changes. The points from here on are moved into the first system, and the part is " +
        "taken to stay where it is. If it is clamped anew, plan each set-up apart.",
    );
  }

  /** Some statements reach a machine's control, where they may choose or change a frame. */
  #checkForControl({ word, items }: Statement): void {
    const text = items.join().toUpperCase();
    if (word !== "INSERT") {
      if (items[0] === "OFSETL") this.#keepFrame(word, "work system", text, /^OFSETL,(?:OFF|0)$/.test(text));
      if (items[0] === "TABLE") this.#keepFrame(word, "table", text, false);
      return;
    }
    // Text in brackets or after a semicolon is a comment for the control too.
    const code = text.replace(/\([^()]*\)|;.*/g, " ");
    if (FRAME_CHANGE.test(code)) {
      refuse(
        say`INSERT hands ${quote(text)} to a machine's control, which may move the frame of the points. If the path is
          right without it, give ${option("ignoreCodes", [word])}.`,
      );
    }
    const system = WORK_SYSTEM.exec(code)?.[0].replaceAll(" ", "");
    if (system) this.#keepFrame(word, "work system", system, system === "G54");
  }

  /**
   * The points are read in the frame that they are written in, so it must be the same for all of them. `isDefault` says
   * that the frame is the one that holds where a file has not named any.
   */
  #keepFrame(word: string, kind: string, frame: string, isDefault: boolean): void {
    const before = this.#frames.get(kind);
    const isSame = before === undefined ? isDefault : before === frame;
    if (!isSame && this.#cutter.waypoints.length > 0) refuseChange(word);
    this.#frames.set(kind, frame);
  }
}

/** MSYS has an origin and the x and y axes. The others have a 3 x 4 matrix by rows. */
function isIdentity(statement: Statement): boolean {
  return ["0,0,0,1,0,0,0,1,0", "1,0,0,0,0,1,0,0,0,0,1,0"].includes(numbersIn(statement).join());
}

function refuseChange(word: string): never {
  refuse(
    say`${word} changes the frame of the points. Plan each set-up apart, or give ${option("ignoreCodes", [word])}.`,
  );
}
