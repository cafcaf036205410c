// Margins from the joints' position limits.
import { RAD_PER_M } from "../kinematics/jointSpace.js";
import { Kinematics } from "../kinematics/kinematics.js";
import type { ChainJoint } from "../robot/chain.js";

/** A real controller may trip this near to a limit, so plans keep this margin wherever it costs no reconfiguration. */
export const SOFT_MARGIN_RAD = 0.02;

/** A margin in a joint's own unit: radians, or metres for a slide. */
export function marginOf({ type }: ChainJoint, marginRad: number): number {
  return type === "prismatic" ? marginRad / RAD_PER_M : marginRad;
}

/** The soft margin of a joint. One with little range gives up no more than a tenth of it at each end. */
export function softMarginOf(joint: ChainJoint): number {
  return Math.min(marginOf(joint, SOFT_MARGIN_RAD), (joint.upper - joint.lower) / 10);
}

/** The same arm with each joint's limits moved inwards by its margin, or outwards by a negative one. */
export function withMargins({ chain, tolerance }: Kinematics, margins: readonly number[]): Kinematics {
  const joints = chain.joints.map((joint, j) => ({
    ...joint,
    lower: joint.lower + margins[j],
    upper: joint.upper - margins[j],
  }));
  return new Kinematics({ ...chain, joints }, tolerance);
}
