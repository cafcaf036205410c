// An arm with joints to spare drifts: it comes back to the first pose of a closed path in another posture. Run after run,
// that would wind it up. So the drift is taken back a little on every row, until the track ends in its first posture.
import { JointSpace } from "../../kinematics/jointSpace.js";
import { blockedSteps } from "../blockedSteps.js";
import { lastPosture, postureOf, type Track, type Workspace } from "../problem.js";
import { EXACT_MISFIT } from "./job.js";

/** The path is closed if the first posture holds the last pose to this share of the tolerance. */
const CLOSED_MISFIT = 0.1;

/** A joint may move this much more from one row to the next than it did. More would let a jump to another branch pass. */
const MAX_EXTRA_STEP_RAD = 0.1;

/** The track, changed to end in the posture in which it begins. There is none if its path is open, or that cannot be done. */
export function closedLoop(track: Track, workspace: Workspace, maxVelocity: readonly number[]): Track | undefined {
  const { kinematics } = workspace;
  const { dof } = kinematics;
  const { timesS, poses } = track;
  const lastRow = timesS.length - 1;
  const [first, last] = [postureOf(track, 0), lastPosture(track)];
  const positions = track.positions.slice();
  positions.set(first, lastRow * dof);
  const closed = { ...track, positions };
  if (lastRow < 2 || !(kinematics.misfitOfRow(closed, lastRow) <= CLOSED_MISFIT)) return undefined;
  if (first.every((value, j) => value === last[j])) return undefined;

  const { metric } = new JointSpace(kinematics.chain, kinematics.tolerance);
  const isStepAllowed = (row: number): boolean =>
    first.every((_, j) => {
      const [step, stepBefore] = [positions, track.positions].map((all) =>
        Math.abs(all[row * dof + j] - all[(row - 1) * dof + j]),
      );
      const fastestStep = track.keepsTime ? maxVelocity[j] * (timesS[row] - timesS[row - 1]) : Infinity;
      return metric[j] * (step - stepBefore) <= MAX_EXTRA_STEP_RAD && step <= Math.max(stepBefore, fastestStep);
    });
  // The drift is shared out by the joints' own travel, so that the arm still stands still during a dwell.
  const travels = cumulativeTravel(track, dof);
  for (let row = 1; row < lastRow; row++) {
    const share = travels[row] / travels[lastRow];
    const posture = Float64Array.from(postureOf(track, row), (value, j) => value + share * (first[j] - last[j]));
    const allowedMisfit = Math.max(kinematics.misfitOfRow(track, row) + EXACT_MISFIT, CLOSED_MISFIT);
    if (!(kinematics.solve(posture, poses, row) <= allowedMisfit)) return undefined;
    positions.set(posture, row * dof);
    if (!isStepAllowed(row)) return undefined;
  }
  return isStepAllowed(lastRow) && blockedSteps(closed, workspace).length === 0 ? closed : undefined;
}

function cumulativeTravel({ positions }: Track, dof: number): Float64Array {
  const travels = new Float64Array(positions.length / dof);
  for (let row = 1; row < travels.length; row++) {
    travels[row] = travels[row - 1];
    for (let at = row * dof; at < (row + 1) * dof; at++) travels[row] += Math.abs(positions[at] - positions[at - dof]);
  }
  return travels;
}
