// Enforces the option `maxSlopeRad` by presenting it as a collision, as `leanChecker.ts` does for the tool's tilt. The "slope"
// is the angle between the direction in which a stroke runs and the horizontal plane of the room.
import type { Vector3 } from "../base/pose.js";
import type { CollisionChecker, Contact } from "../collision/checker.js";
import { withAngleBound } from "./leanChecker.js";
import type { Skeleton } from "./skeleton.js";

/** The contact that a checker reports for too much slope. Callers recognise it by identity. */
export const SLOPE_CONTACT: Contact = ["the stroke", "its bound on slope"];

/** A checker that also calls it a contact where one of some unit directions in the base frame slopes more than `maxRad`. */
export function withSlopeBound(
  checker: CollisionChecker | undefined,
  skeleton: Skeleton,
  directions: readonly Vector3[],
  maxRad: number,
): CollisionChecker {
  const angleRad = (postures: ArrayLike<number>, at: number): number => {
    const poses = skeleton.pose(postures, at);
    const [upX, upY, upZ] = [0, 1, 2].map((axis) => poses.at(skeleton.base, 2, axis));
    const sine = directions.reduce((most, [x, y, z]) => Math.max(most, Math.abs(x * upX + y * upY + z * upZ)), 0);
    return Math.asin(Math.min(1, sine));
  };
  return withAngleBound(
    checker,
    { angleRad, maxRad, frames: skeleton.positioner, contact: SLOPE_CONTACT },
    skeleton.dof,
  );
}
