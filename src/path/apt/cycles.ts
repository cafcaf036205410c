// Reads APT's CYCLE statement, in the form that names each of its values, such as `CYCLE/DRILL,FEDTO,10,RAPTO,2`.
import type { Hole } from "../drilling.js";
import { refuse } from "../reading.js";
import { numberAfter, type Statement } from "./statements.js";

/** The hole that a cycle drills at each point. Heights count along the tool axis from that point, the hole's top. */
export interface Cycle extends Omit<Hole, "endM"> {
  /** The height that the tool returns to. `start` is the height at which it came. */
  returnM: number | "start";
}

const KINDS = ["DRILL", "DEEP", "DEEP2"];
const WORDS = /^(?:FEDTO|DEPTH|RAPTO|CLEAR|RTRCTO|RETURN|INCR|STEP|1STPECK|SUBPECK|DWELL|MMP[MR]|IP[MR])$/;

/** After a peck, the tool comes back down at rapid speed to this far above the depth that it had reached. */
const PECK_CLEARANCE_M = 5e-4;
const MAX_PECKS = 10_000;

/** Whether the items are known words that each have a number after them. Only RTRCTO may have AUTO instead. */
function areNamedValues(items: Statement["items"]): boolean {
  const fits = (item: number | string, at: number): boolean => {
    if (at % 2 === 0) return WORDS.test(String(item));
    return typeof item === "number" || (item === "AUTO" && items[at - 1] === "RTRCTO");
  };
  return items.length % 2 === 0 && items.every(fits);
}

/** `unitM` is the length of the file's unit. */
export function readCycle(statement: Statement, unitM: number): Cycle {
  const [kind, ...pairs] = statement.items;
  const lengthM = (...words: string[]): number | undefined => {
    const value = numberAfter(statement, ...words);
    return value === undefined ? undefined : value * unitM;
  };
  const [depthM, clearM] = [lengthM("FEDTO", "DEPTH"), lengthM("RAPTO", "CLEAR")];
  // Beside CLEAR, RAPTO means different things to different makers.
  const isPlain = areNamedValues(pairs) && !(pairs.includes("RAPTO") && pairs.includes("CLEAR"));
  if (!KINDS.includes(kind as string) || !isPlain || !depthM || clearM === undefined || clearM < 0) {
    refuse(
      `This cycle is not read: only ${KINDS.join(", ")} are, with FEDTO or DEPTH and with RAPTO or CLEAR. ` +
        "Let the CAM system write its cycles as moves.",
    );
  }
  const peckM = lengthM("INCR", "STEP", "SUBPECK") ?? Infinity;
  const firstPeckM = lengthM("1STPECK") ?? peckM;
  if (!(firstPeckM > 0 && Math.abs(depthM) < MAX_PECKS * peckM))
    refuse("The cycle's pecks are too small for its depth.");
  return {
    feedStartM: clearM,
    bottomM: -Math.abs(depthM),
    pecks: {
      firstBottomM: -firstPeckM,
      depthM: peckM,
      leavesHole: true,
      resumeM: (reachedM) => Math.min(clearM, reachedM + PECK_CLEARANCE_M),
    },
    dwellS: numberAfter(statement, "DWELL") ?? 0,
    returnM: pairs.includes("AUTO") ? "start" : (lengthM("RTRCTO", "RETURN") ?? clearM),
  };
}
