import { JointSpace } from "../kinematics/jointSpace.js";
import { durationOf } from "../motion/trajectory.js";
import { SECONDS_PER_SWEEP, postureCosts } from "../tracking/preferences.js";
import type { Job } from "../job/job.js";
import { isFollowed, type Piece } from "./pieces.js";

/** As the kernel prices a weighted radian on the path. */
const SECONDS_PER_TRACKED_SWEEP = 0.6;

/** The cost of a finished motion, by the prices that linking chose it with. */
export function motionCost(pieces: readonly Piece[], { preferences, chain, kinematics }: Job): number {
  const space = new JointSpace(chain, kinematics.tolerance);
  const { weights } = preferences;
  let cost = 0;
  for (const piece of pieces) {
    const { times, positions } = piece.trajectory;
    const postures = new Float32Array(times.length * weights.length);
    positions.forEach((posture, point) => postures.set(posture, point * weights.length));
    const unease = isFollowed(piece) ? postureCosts(preferences, space, postures) : undefined;
    cost += durationOf(piece.trajectory);
    for (let point = 1; point < times.length; point++) {
      let sweep = 0;
      for (let j = 0; j < weights.length; j++) {
        const swept = weights[j] * Math.abs(positions[point][j] - positions[point - 1][j]);
        sweep += unease ? swept * swept : swept;
      }
      cost += unease
        ? SECONDS_PER_TRACKED_SWEEP * Math.sqrt(sweep) + unease[point] * (times[point] - times[point - 1])
        : SECONDS_PER_SWEEP * sweep;
    }
  }
  return cost;
}
