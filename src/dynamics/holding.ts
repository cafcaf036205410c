// Whether the arm can stand still under its load. It must be able to in every posture of a plan, because
// it may be slowed down or stopped there.
import type { LoadedJoint, Dynamics } from "./dynamics.js";

/** The share of an effort limit that standing still may take. A higher share allows more load, but leaves less to move with. */
export const HOLDING_SHARE = 0.99;

export interface Overload {
  joint: LoadedJoint;
  /** The magnitude of the effort that standing still needs, and its share of the limit. */
  effort: number;
  share: number;
}

/** The joint that is furthest past what it may hold at a posture, if any is. */
export function overloadAt(dynamics: Dynamics, posture: ArrayLike<number>): Overload | undefined {
  const efforts = new Float64Array(dynamics.joints.length);
  dynamics.holding(posture, efforts);
  let worst: Overload | undefined;
  dynamics.joints.forEach((joint, index) => {
    const effort = Math.abs(efforts[index]);
    const share = effort / joint.maxEffort;
    if (share > (worst?.share ?? HOLDING_SHARE)) worst = { joint, effort, share };
  });
  return worst;
}

/**
 * How much more than `effort` a joint can exert in the positive direction. The result is always positive, even between two
 * checked postures, where standing still may take a little more than `HOLDING_SHARE`.
 */
export function spareEffort({ maxEffort }: LoadedJoint, effort: number): number {
  return Math.max(maxEffort - effort, ((1 - HOLDING_SHARE) / 10) * maxEffort);
}
