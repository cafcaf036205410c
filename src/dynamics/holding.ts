// Whether the arm can stand still under its load. It must wherever it goes, for it may be slowed or stopped there.
import type { LoadedJoint, Dynamics } from "./dynamics.js";

/** The share of an effort limit that standing still may take. Without the rest, the arm could not move. */
export const HOLDING_SHARE = 0.99;

export interface Overload {
  joint: LoadedJoint;
  /** A magnitude. */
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

/** What a joint that holds `effort` has left in that direction. Between checked postures it may hold a little more. */
export function spareEffort({ maxEffort }: LoadedJoint, effort: number): number {
  return Math.max(maxEffort - effort, ((1 - HOLDING_SHARE) / 10) * maxEffort);
}
