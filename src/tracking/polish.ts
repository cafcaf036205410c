import { IkLinkError } from "../base/errors.js";
import { CHECK_SLACK_M, SEARCH_MARGIN_M } from "../collision/checker.js";
import { JointSpace } from "../kinematics/jointSpace.js";
import type { Track, Workspace } from "./problem.js";

/** A micrometre, at the default tolerance. */
const POLISHED_MISFIT = 1e-3;

/** Polishing corrects a posture; near a singularity it must not turn it into another. */
const MAX_CORRECTION = 0.02;

/**
 * Takes a search's f32 postures as near to their poses as doubles and the limits allow. Each row stays within the speed
 * limits of both its neighbours, so the motion stays continuous. With `keepFirst` the first row is not moved.
 */
export function polish(track: Track, { kinematics, checkpoint }: Workspace, keepFirst = false): Track {
  const { dof, chain } = kinematics;
  const space = new JointSpace(chain, kinematics.tolerance);
  const { timesS, keepsTime } = track;
  const positions = track.positions.slice();
  const posture = new Float64Array(dof);
  const box = { lower: new Float64Array(dof), upper: new Float64Array(dof) };
  const options = { box, goal: POLISHED_MISFIT, maxIterations: 5 };
  for (let row = Number(keepFirst); row < timesS.length; row++) {
    if (row % 1024 === 1023) checkpoint("tracking", 1);
    for (let j = 0; j < dof; j++) {
      const value = (posture[j] = positions[row * dof + j]);
      let lower = Math.max(space.lower[j], value - MAX_CORRECTION);
      let upper = Math.min(space.upper[j], value + MAX_CORRECTION);
      const { maxVelocity } = chain.joints[j];
      for (let other = row - 1; keepsTime && maxVelocity < Infinity && other <= row + 1; other += 2) {
        if (other < 0 || other === timesS.length) continue;
        const allowed = maxVelocity * Math.abs(timesS[other] - timesS[row]);
        lower = Math.max(lower, positions[other * dof + j] - allowed);
        upper = Math.min(upper, positions[other * dof + j] + allowed);
      }
      box.lower[j] = Math.min(lower, value);
      box.upper[j] = Math.max(upper, value);
    }
    if (!(kinematics.solve(posture, track.poses, row, options) <= 1)) {
      throw new IkLinkError(
        "INTERNAL_ERROR",
        `The search's posture at waypoint ${track.waypoints[row]} is off the path.`,
      );
    }
    positions.set(posture, row * dof);
  }
  return { ...track, positions };
}

/** The rows from which the step to the next is not safely free. A step that a search has checked is never listed. */
export function blockedSteps(track: Track, { kinematics: { dof }, cell, checkpoint }: Workspace): number[] {
  const blocked: number[] = [];
  const posture = (row: number): Float64Array => track.positions.subarray(row * dof, (row + 1) * dof);
  for (let row = 0; cell && row + 1 < track.timesS.length; row++) {
    if (row % 256 === 255) checkpoint("tracking", 1);
    if (cell.working.contactBetween(posture(row), posture(row + 1), SEARCH_MARGIN_M - 1.1 * CHECK_SLACK_M)) {
      blocked.push(row);
    }
  }
  return blocked;
}
