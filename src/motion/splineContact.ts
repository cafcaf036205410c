import type { CollisionChecker, Contact } from "../collision/checker.js";
import { QUINTIC_SIZE, halve } from "./bezier.js";
import type { Quintic } from "./spline.js";

/** All that the check of a motion asks of a checker. */
export type MotionChecker = Pick<CollisionChecker, "contactAt" | "contactBetween" | "motionBoundsM">;

/** A piece that strays farther than this from its chord is halved unasked: the checker would probably refuse it. */
const MAX_STRAY_M = 0.004;

/** A contact within this of a piece's chord counts as the piece's own. */
const MIN_STRAY_M = 2e-5;

/**
 * Two bodies that come too close anywhere on the quintic. It is cut into pieces, and each piece's chord is checked with
 * a margin that covers how far the piece strays from it, so nothing is missed between samples.
 */
export function contactOnQuintic(quintic: Quintic, checker: MotionChecker): Contact | undefined {
  const from = new Float64Array(quintic.dof);
  const to = new Float64Array(quintic.dof);
  const pending = [quintic.points[0].slice()];
  for (let piece = pending.pop(); piece; piece = pending.pop()) {
    for (let j = 0; j < quintic.dof; j++) {
      from[j] = piece[QUINTIC_SIZE * j];
      to[j] = piece[QUINTIC_SIZE * j + QUINTIC_SIZE - 1];
    }
    const marginM = strayM(piece, from, to, checker.motionBoundsM);
    if (marginM <= MAX_STRAY_M) {
      const contact = checker.contactBetween(from, to, marginM);
      if (!contact) continue;
      if (marginM <= MIN_STRAY_M) return contact;
    }
    const first = new Float64Array(piece.length);
    for (let at = 0; at < piece.length; at += QUINTIC_SIZE) halve(piece, at, QUINTIC_SIZE, first, at);
    pending.push(piece, first);
  }
  return undefined;
}

/** The distance from a chord is convex, so no point of a piece is farther from it than its farthest control point. */
function strayM(piece: Float64Array, from: Float64Array, to: Float64Array, motionBoundsM: readonly number[]): number {
  let farthestM = 0;
  for (let i = 1; i < QUINTIC_SIZE - 1; i++) {
    let along = 0;
    let length = 0;
    for (let j = 0; j < from.length; j++) {
      along += (piece[QUINTIC_SIZE * j + i] - from[j]) * (to[j] - from[j]) * motionBoundsM[j] ** 2;
      length += ((to[j] - from[j]) * motionBoundsM[j]) ** 2;
    }
    const fraction = length > 0 ? Math.min(1, Math.max(0, along / length)) : 0;
    let distanceM = 0;
    for (let j = 0; j < from.length; j++) {
      distanceM += motionBoundsM[j] * Math.abs(piece[QUINTIC_SIZE * j + i] - from[j] - fraction * (to[j] - from[j]));
    }
    farthestM = Math.max(farthestM, distanceM);
  }
  // What rounding alone leaves of a straight piece is no reason to ask for a margin.
  return farthestM > 1e-12 ? farthestM : 0;
}
