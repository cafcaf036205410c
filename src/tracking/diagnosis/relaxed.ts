// The same arm with one demand dropped. Whichever makes a pose reachable is what stood in the way.
import { Kinematics } from "../../kinematics/kinematics.js";
import type { ChainJoint } from "../../robot/chain.js";

export const ANY_ORIENTATION = [3, 4, 5];
export const ANY_ROLL = [5];

/** Sliding joints keep their ends, which are part of the arm's reach. */
export function withoutStops({ chain, tolerance }: Kinematics): Kinematics {
  const joints = chain.joints.map((joint): ChainJoint => {
    return joint.type === "prismatic" ? joint : { ...joint, lower: -Infinity, upper: Infinity };
  });
  return new Kinematics({ ...chain, joints }, tolerance);
}

export function withFreeAxes({ chain, tolerance }: Kinematics, axes: readonly number[]): Kinematics {
  const freedom = tolerance.freedom.map((halfWidth, axis) => (axes.includes(axis) ? Infinity : halfWidth));
  return new Kinematics(chain, { ...tolerance, freedom });
}

/** Cares so little for orientation that, where it cannot have both, it all but holds the position. */
export function withPositionFirst({ chain, tolerance }: Kinematics): Kinematics {
  return new Kinematics(chain, { ...tolerance, rotationRad: tolerance.positionM / 0.01 });
}

/** How far the last target of `kinematics` was missed, beyond each axis's freedom. */
export function shortfall({ excess }: Kinematics): { positionM: number; rotationRad: number } {
  return { positionM: Math.hypot(...excess.subarray(0, 3)), rotationRad: Math.hypot(...excess.subarray(3)) };
}
