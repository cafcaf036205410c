// The cost by which plans with equally many reconfigurations are ranked. It is in seconds: the time that the motion takes,
// plus a price on how far the joints move, plus a price on unnatural postures. Linking minimises the same cost.
import type { CheckedRequest } from "../../job/checkRequest.js";
import { JointSpace } from "../../kinematics/jointSpace.js";
import { durationOf, type Trajectory } from "../../motion/trajectory.js";
import { SECONDS_PER_SWEEP, postureCosts } from "../../tracking/preferences.js";
import { isOnPath, type Piece } from "../assembly/pieces.js";

/** The price of a weighted radian of joint motion along the path. It is the one that the search's kernel uses. */
const SECONDS_PER_TRACKED_SWEEP = 0.6;

export function motionCost(pieces: readonly Piece[], { preferences, chain, kinematics }: CheckedRequest): number {
  const space = new JointSpace(chain, kinematics.tolerance);
  const { weights } = preferences;
  let cost = 0;
  for (const piece of pieces) {
    const { trajectory } = piece;
    cost += durationOf(trajectory);
    if (isOnPath(piece)) {
      const postures = new Float32Array(trajectory.times.length * weights.length);
      trajectory.positions.forEach((posture, point) => postures.set(posture, point * weights.length));
      cost += onPathCost(trajectory, weights, postureCosts(preferences, space, postures));
    } else {
      cost += offPathCost(trajectory, weights);
    }
  }
  return cost;
}

/** Along the path, a step costs its weighted Euclidean length. `costsPerS` has the price of a second in each posture. */
function onPathCost({ times, positions }: Trajectory, weights: readonly number[], costsPerS: Float32Array): number {
  let cost = 0;
  for (let point = 1; point < times.length; point++) {
    let squared = 0;
    for (let j = 0; j < weights.length; j++)
      squared += (weights[j] * (positions[point][j] - positions[point - 1][j])) ** 2;
    cost += SECONDS_PER_TRACKED_SWEEP * Math.sqrt(squared) + costsPerS[point] * (times[point] - times[point - 1]);
  }
  return cost;
}

/** Off the path, every joint's motion counts in full. */
function offPathCost({ positions }: Trajectory, weights: readonly number[]): number {
  let swept = 0;
  for (let point = 1; point < positions.length; point++) {
    for (let j = 0; j < weights.length; j++)
      swept += weights[j] * Math.abs(positions[point][j] - positions[point - 1][j]);
  }
  return SECONDS_PER_SWEEP * swept;
}
