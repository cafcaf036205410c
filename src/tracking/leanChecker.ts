// Enforces the option `maxTiltRad` by presenting it as a collision, so that every stage that avoids obstacles keeps it
// too. The tool's "lean" is the angle between its z axis and straight down.
import type { CollisionChecker, Contact } from "../collision/checker.js";
import type { Skeleton } from "./skeleton.js";
import { lineage, type Frame } from "../collision/frames.js";

/** The contact that a checker reports for too much lean. Callers recognise it by identity. */
export const LEAN_CONTACT: Contact = ["the tool", "its bound on tilt"];

/**
 * Checkers work in metres, so a radian of lean counts as this distance. A margin of 3 mm then keeps 0.01 rad in
 * reserve.
 */
const M_PER_RAD = 0.3;

/**
 * A posture this close to the bound counts as a contact. That gives the check of a motion a least step, so that it
 * ends.
 */
const SLACK_M = 0.0002;

/** The angle between the tool's z axis and straight down, for the posture at `postures[at]`. */
export function leanRad(skeleton: Skeleton, postures: ArrayLike<number>, at = 0): number {
  return Math.acos(Math.max(-1, Math.min(1, -skeleton.pose(postures, at).at(skeleton.tool, 2, 2))));
}

/** A checker that also calls it a contact where the tool leans farther than `maxRad`. */
export function withLeanBound(
  checker: CollisionChecker | undefined,
  skeleton: Skeleton,
  maxRad: number,
  dof: number,
): CollisionChecker {
  const frames = lineage(skeleton.frames[skeleton.parents[skeleton.tool]]);
  const angleRad = (postures: ArrayLike<number>, at: number): number => leanRad(skeleton, postures, at);
  return withAngleBound(checker, { angleRad, maxRad, frames, contact: LEAN_CONTACT }, dof);
}

interface AngleBound {
  /** The angle for the posture at `postures[at]`. It changes no faster than the joints of `frames` turn. */
  angleRad: (postures: ArrayLike<number>, at: number) => number;
  maxRad: number;
  frames: readonly Frame[];
  contact: Contact;
}

/** A checker that also reports `contact` where an angle exceeds its bound. */
export function withAngleBound(
  checker: CollisionChecker | undefined,
  { angleRad, maxRad, frames, contact }: AngleBound,
  dof: number,
): CollisionChecker {
  const motionBoundsM = Array.from({ length: dof }, () => 0);
  for (const { joint, slides, multiplier } of frames) {
    if (!slides) motionBoundsM[joint] += M_PER_RAD * Math.abs(multiplier);
  }
  const belowBoundM = (postures: ArrayLike<number>, at = 0): number => M_PER_RAD * (maxRad - angleRad(postures, at));
  const posture = new Float64Array(dof);
  // Conservative advancement: the angle changes no faster than the joints turn, so the room at one posture proves a
  // stretch of the motion.
  const leansBetween = (from: ArrayLike<number>, to: ArrayLike<number>, marginM: number): boolean => {
    const sweepM = motionBoundsM.reduce((sum, boundM, j) => sum + boundM * Math.abs(to[j] - from[j]), 0);
    for (let share = 0; share <= 1;) {
      for (let j = 0; j < dof; j++) posture[j] = from[j] + share * (to[j] - from[j]);
      const beyondMarginM = belowBoundM(posture) - marginM;
      if (beyondMarginM < SLACK_M) return true;
      share += beyondMarginM / sweepM;
    }
    return false;
  };
  return {
    contactAt: (at, marginM) => checker?.contactAt(at, marginM) ?? (belowBoundM(at) < marginM ? contact : undefined),
    contactBetween: (from, to, marginM) =>
      checker?.contactBetween(from, to, marginM) ?? (leansBetween(from, to, marginM) ? contact : undefined),
    screen(postures, count, marginM, free) {
      if (checker) checker.screen(postures, count, marginM, free);
      else free.fill(1, 0, count);
      for (let i = 0; i < count; i++) if (free[i] && belowBoundM(postures, i * dof) < marginM) free[i] = 0;
    },
    clearanceM: (at, capM) => Math.min(checker?.clearanceM(at, capM) ?? capM, belowBoundM(at)),
    motionBoundsM: motionBoundsM.map((boundM, j) => Math.max(boundM, checker?.motionBoundsM[j] ?? 0)),
  };
}
