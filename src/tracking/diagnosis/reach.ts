// A quick bound on the arm's reach, which rules out distant poses without any IK.
import { POSE_SIZE, type Vector3 } from "../../base/pose.js";
import type { Kinematics } from "../../kinematics/kinematics.js";

/**
 * A ball in the base frame. No position outside it can be reached, even within the tolerance. Not all inside it can be.
 */
export interface ReachBall {
  centreM: Vector3;
  radiusM: number;
}

export function reachBall({ chain, tolerance }: Kinematics): ReachBall {
  let radiusM = Math.hypot(...chain.lastFromTool.positionM);
  chain.steps.forEach(({ previousFromJoint, slides, joint, multiplier, offset }, index) => {
    const { lower, upper } = chain.joints[joint];
    if (index > 0) radiusM += Math.hypot(...previousFromJoint.positionM);
    if (slides) radiusM += Math.max(Math.abs(multiplier * lower + offset), Math.abs(multiplier * upper + offset));
  });
  radiusM += tolerance.positionM + Math.hypot(...tolerance.freedom.slice(0, 3));
  return { centreM: chain.steps[0].previousFromJoint.positionM, radiusM };
}

/** How far a packed pose, with its position multiplied by `scale`, lies outside the ball. Negative inside. */
export function beyondBallM({ centreM, radiusM }: ReachBall, poses: Float64Array, row: number, scale = 1): number {
  const x = scale * poses[POSE_SIZE * row] - centreM[0];
  const y = scale * poses[POSE_SIZE * row + 1] - centreM[1];
  const z = scale * poses[POSE_SIZE * row + 2] - centreM[2];
  return Math.sqrt(x * x + y * y + z * z) - radiusM;
}
