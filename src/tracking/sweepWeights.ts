// Weighs each joint by how much of the arm it moves, so that the planner prefers a turn of the wrist to one of the
// base.
import { cross, dot, type Vector3 } from "../base/pose.js";
import { seededRandom } from "../base/random.js";
import type { JointSpace } from "../kinematics/jointSpace.js";
import type { Skeleton } from "./skeleton.js";

/** The weight of a joint that only spins the tool. The joint that swings the most of the arm has the weight 1. */
const LEAST_WEIGHT = 0.04;

/**
 * The weight of a metre of a slide that carries the whole arm. It is high so that a rail leaves short moves to the arm.
 */
const SLIDE_WEIGHT_PER_M = 6;

/** The weights are a mean over this many random postures, which are the same in every plan. */
const POSTURES = 12;

/**
 * A turning joint is weighed by the area that the links after it sweep, and a sliding joint by the length of those
 * links. The weight goes with the square root of either, which for an area is in proportion to the arm's reach.
 */
export function sweepWeights(skeleton: Skeleton, space: JointSpace): number[] {
  const { frames, parents } = skeleton;
  const dof = space.lower.length;
  const postures = space.randomPostures(POSTURES, seededRandom(0));
  const lengthOf = (vector: Vector3): number => Math.sqrt(dot(vector, vector));
  const between = (a: Vector3, b: Vector3): Vector3 => [b[0] - a[0], b[1] - a[1], b[2] - a[2]];
  const moved = frames.map(() => 0);
  let wholeM = 0;
  for (let at = 0; at < postures.length; at += dof) {
    const poses = skeleton.pose(postures, at);
    const columnOf = (node: number, column?: number): Vector3 => [
      poses.at(node, 0, column),
      poses.at(node, 1, column),
      poses.at(node, 2, column),
    ];
    const origins = parents.map((_, node) => columnOf(node));
    const axes = frames.map((_, node) => columnOf(node, 2));
    const offAxisM = (node: number, mover: number): number =>
      lengthOf(cross(axes[mover], between(origins[mover], origins[node])));
    parents.forEach((parent, node) => {
      // The distance that a slide has travelled is not a link.
      if (parent < 0 || frames[node]?.slides) return;
      const lengthM = lengthOf(between(origins[parent], origins[node]));
      wholeM += lengthM;
      for (let mover = parent; mover >= 0 && lengthM > 0; mover = parents[mover]) {
        moved[mover] += lengthM * (frames[mover].slides ? 1 : (offAxisM(parent, mover) + offAxisM(node, mover)) / 2);
      }
    });
  }
  const widest = Math.max(...frames.map(({ slides }, frame) => (slides ? 0 : moved[frame])));
  const weights = space.lower.map(() => 0);
  frames.forEach(({ slides, joint, multiplier }, frame) => {
    const share = slides ? (wholeM > 0 ? moved[frame] / wholeM : 1) : widest > 1e-9 ? moved[frame] / widest : 0;
    const weight = (slides ? SLIDE_WEIGHT_PER_M : 1) * (LEAST_WEIGHT + (1 - LEAST_WEIGHT) * Math.sqrt(share));
    weights[joint] = Math.max(weights[joint], Math.abs(multiplier) * weight);
  });
  return weights;
}
