// A tool that has retracted may still be between the walls of a part, where random steps seldom find the way out. Going
// on in a straight line mostly does. So the embedded planner is offered some postures farther out, as a programmer would
// teach them.
import { SEARCH_MARGIN_M } from "../../collision/checker.js";
import type { Workspace } from "../../tracking/problem.js";
import type { Posture } from "./freeSpace.js";
import { linesFrom, type LineRequest } from "./straightLine.js";

/** The postures lie this far apart, and reach this far. Farther ones would clear taller parts, but are often out of reach. */
const BACK_OFF = { stepM: 0.04, distanceM: 0.2, slantsBelowM: Infinity };

/** A line that has come so many steps, and keeps the travel clearance there, is good enough to look no further. */
const ENOUGH_STEPS = 2;

/** The postures on a line that leads away from a given one, which comes first. */
export function backOffFrom(
  start: Posture,
  request: Pick<LineRequest, "direction" | "dynamics">,
  workspace: Workspace,
): Posture[] {
  const travel = workspace.checkers?.travel?.checker();
  // The best line keeps the travel clearance farthest out. Of those that are equal in that, it is the longest.
  let best = { postures: [start], lastClear: -1 };
  for (const { rows } of linesFrom(start, { ...request, ...BACK_OFF }, workspace)) {
    const postures = rows.map(({ posture }) => posture);
    const lastClear = postures.findLastIndex((posture) => !travel?.contactAt(posture, SEARCH_MARGIN_M));
    if (lastClear >= ENOUGH_STEPS) return postures;
    const isBetter = lastClear === best.lastClear ? postures.length > best.postures.length : lastClear > best.lastClear;
    if (isBetter) best = { postures, lastClear };
  }
  return best.postures;
}
