// Checks the steps of a track for collisions, many at a time where the joints move nearly straight.
import { CHECK_SLACK_M, SEARCH_MARGIN_M, type CollisionChecker } from "../collision/checker.js";
import type { Workspace } from "./problem.js";

/** So many steps are first tried as one chord, and only those that stray no farther than this from it. */
const CHORD_STEPS = 16;
const MAX_STRAY_M = 0.003;

const MARGIN_M = SEARCH_MARGIN_M - 1.1 * CHECK_SLACK_M;

/** The rows from which the step to the next is not safely free. A step that a search has checked is never listed. */
export function blockedSteps(
  { positions }: { positions: Float64Array },
  { kinematics: { dof }, checkers, checkpoint }: Workspace,
): number[] {
  if (!checkers) return [];
  const blocked: number[] = [];
  const posture = (row: number): Float64Array => positions.subarray(row * dof, (row + 1) * dof);
  const check = (first: number, last: number): void => {
    const offM = strayM(positions, first, last, checkers.working);
    if (offM <= MAX_STRAY_M && !checkers.working.contactBetween(posture(first), posture(last), MARGIN_M + offM)) return;
    if (last === first + 1) return void blocked.push(first);
    check(first, (first + last) >> 1);
    check((first + last) >> 1, last);
  };
  const lastRow = positions.length / dof - 1;
  for (let row = 0; row < lastRow; row += CHORD_STEPS) {
    if (row % 256 === 256 - CHORD_STEPS) checkpoint("tracking", 1);
    check(row, Math.min(lastRow, row + CHORD_STEPS));
  }
  return blocked;
}

/** How much of a margin the rows between two use up by leaving an even motion from one to the other. */
function strayM(positions: Float64Array, first: number, last: number, { leverM }: CollisionChecker): number {
  const dof = leverM.length;
  let farthestM = 0;
  for (let row = first + 1; row < last; row++) {
    const share = (row - first) / (last - first);
    let offM = 0;
    for (let j = 0; j < dof; j++) {
      const start = positions[first * dof + j];
      offM += leverM[j] * Math.abs(positions[row * dof + j] - start - share * (positions[last * dof + j] - start));
    }
    farthestM = Math.max(farthestM, offM);
  }
  return farthestM;
}
