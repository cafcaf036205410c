// What the parts of smoothing share.
import type { JointSpace } from "../../kinematics/jointSpace.js";
import type { Track, Workspace } from "../problem.js";

export interface SmoothOptions {
  /** The limits that timing will have to keep, for each joint. */
  limits: { maxVelocity: readonly number[]; maxAcceleration: readonly number[] };
  /** Keep the first and the last posture as they are. */
  pinStart?: boolean;
  pinEnd?: boolean;
  /** No transition leads to the first posture, or from the last, so it may move as far as it likes. */
  freeStart?: boolean;
  freeEnd?: boolean;
}

/** What every part of smoothing works from. */
export interface SmoothingJob extends Workspace, SmoothOptions {
  /** The input, which is known to be valid. */
  track: Track;
  space: JointSpace;
  /** The number of independent ways in which the arm can move without leaving the path. */
  nullity: number;
  /** The rows that keep the input's postures. */
  pinned: Uint8Array;
  /** How often smoothing has failed near each row. Such rows get closer nodes. */
  failures: Uint8Array;
}

/** IK stops at this share of the tolerance, which is a micrometre at the default tolerance. */
export const EXACT_MISFIT = 1e-3;

/** A view of one row of packed postures. */
export function rowView(positions: Float64Array, row: number, dof: number): Float64Array {
  return positions.subarray(row * dof, (row + 1) * dof);
}
