// What makes one motion better than another that has as many reconfigurations, besides its time.
import type { JointSpace } from "../kinematics/jointSpace.js";
import type { Intrusion } from "./intrusion.js";

export interface Preferences {
  /** What a unit of each joint's motion counts, where a radian that swings the whole arm counts 1. */
  weights: readonly number[];
  /** Where each joint had better be. */
  posture: readonly (number | undefined)[];
  intrusion: Intrusion;
}

/** The seconds that a weighted radian of free motion is worth. A wrist may unwind for long before an arm flip wins. */
export const SECONDS_PER_SWEEP = 1.5;

/** The bones have no thickness, so they had better keep this far from where the arm must not be. */
export const ARM_RADIUS_M = 0.05;

/** For each second spent so: a bone that just intrudes, which grows with the depth, and a radian from the posture. */
const UNEASE = { intrusion: 3, posture: 1 };

/** For each posture of a batch, how many seconds a second in it is worse than one in a natural posture. */
export function postureCosts(
  { posture, intrusion }: Preferences,
  space: JointSpace,
  postures: Float32Array,
): Float32Array {
  const unease = intrusion.depthsM(postures);
  for (let i = 0; i < unease.length; i++) {
    const depth = unease[i] / ARM_RADIUS_M;
    unease[i] = UNEASE.intrusion * (depth > 0 ? 1 + depth : 0.02 * Math.max(0, 1 + depth));
  }
  posture.forEach((wanted, j) => {
    for (let i = 0; wanted !== undefined && i < unease.length; i++) {
      unease[i] +=
        UNEASE.posture * space.metric[j] * Math.abs(space.difference(j, wanted, postures[i * posture.length + j]));
    }
  });
  return unease;
}
