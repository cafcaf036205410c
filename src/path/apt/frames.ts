// APT's statements that say what the coordinates mean. A statement that would move the points is refused.
import { option, say } from "../../base/notice.js";
import { refuse } from "../reading.js";
import { direction } from "../vectors.js";
import type { Cutter } from "./cutter.js";
import { numbersIn, onlyNumbers, type Statement } from "./statements.js";

/** These shift or turn the points that follow, unless all their values are zero or switch them off. */
const TRANSFORMS = ["ORIGIN", "TRANS", "TRACUT"];

export class Frames {
  readonly #cutter: Cutter;
  /** After TRNTYP/WORLD, the points are in the world's frame whatever CSYS says. */
  #pointsAreInWorld = false;
  /** The numbers of the last MSYS or CSYS, as text. */
  #frame?: string;

  constructor(cutter: Cutter) {
    this.#cutter = cutter;
  }

  /** Runs the statement if it is about frames or offsets and can be followed, and returns whether it was run. */
  run(statement: Statement): boolean {
    const { word, items } = statement;
    if (TRANSFORMS.includes(word)) return items.every((item) => item === 0 || item === "OFF" || item === "NOMORE");
    if (word === "TRNTYP" && items[0] === "WORLD") this.#pointsAreInWorld = true;
    else if (word === "CSYS" && this.#pointsAreInWorld) this.#takeToolAxis(statement);
    else if (word === "MSYS" || word === "CSYS") this.#setFrame(statement);
    else if (word === "CUTCOM") refuseCompensation(statement);
    else return false;
    return true;
  }

  /** Points that have no tool axis of their own get the z axis of this frame, which is a 3 x 4 matrix by rows. */
  #takeToolAxis(statement: Statement): void {
    const matrix = onlyNumbers(statement, 12);
    this.#cutter.axis = direction([matrix[2], matrix[6], matrix[10]], "The z axis");
  }

  /** The points are read in the frame that they are written in, so it must be the same for all of them. */
  #setFrame(statement: Statement): void {
    const { word } = statement;
    const frame = numbersIn(statement).join();
    if (this.#frame !== undefined && frame !== this.#frame && this.#cutter.waypoints.length > 0) {
      refuse(
        say`${word} changes the frame of the points. Plan each set-up apart, or give ${option("ignoreCodes", [word])}.`,
      );
    }
    this.#frame = frame;
  }
}

function refuseCompensation({ items }: Statement): void {
  if (items.includes("OFF")) return;
  refuse(
    say`CUTCOM leaves the tool's offset to a control. If the points are its centre, give
      ${option("ignoreCodes", ["CUTCOM"])}.`,
  );
}
