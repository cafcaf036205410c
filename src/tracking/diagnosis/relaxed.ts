// Copies of an arm with one constraint dropped. If a pose is reachable without a constraint, that constraint is the
// cause.
import { Kinematics } from "../../kinematics/kinematics.js";
import type { ChainJoint } from "../../robot/chain.js";

/** Sets of axes for `withFreeAxes`. Axes 0 to 2 are the tool's shifts, and 3 to 5 its turns. */
export const ANY_ORIENTATION = [3, 4, 5];
export const ANY_ROLL = [5];

/** Takes the position limits off the turning joints. Sliding joints keep theirs, which are part of the arm's reach. */
export function withoutJointLimits({ chain, tolerance }: Kinematics): Kinematics {
  const joints = chain.joints.map((joint): ChainJoint => {
    return joint.type === "prismatic" ? joint : { ...joint, lower: -Infinity, upper: Infinity };
  });
  return new Kinematics({ ...chain, joints }, tolerance);
}

export function withFreeAxes({ chain, tolerance }: Kinematics, axes: readonly number[]): Kinematics {
  const freedom = tolerance.freedom.map((halfWidth, axis) => (axes.includes(axis) ? Infinity : halfWidth));
  return new Kinematics(chain, { ...tolerance, freedom });
}

/** Loosens the tolerance of orientation so far that IK holds the position where it cannot have both. */
export function withPositionFirst({ chain, tolerance }: Kinematics): Kinematics {
  return new Kinematics(chain, { ...tolerance, rotationRad: tolerance.positionM / 0.01 });
}

/** How far the pose that `kinematics` last measured was missed, beyond the freedom of each axis. */
export function shortfall({ excess }: Kinematics): { positionM: number; rotationRad: number } {
  return { positionM: Math.hypot(...excess.subarray(0, 3)), rotationRad: Math.hypot(...excess.subarray(3)) };
}
