// Checks a quintic for collisions. A checker knows only straight joint motions, so the quintic is cut into pieces, and the
// chord of each piece is checked with a margin that covers the piece's distance from it. Nothing is missed between samples.
import type { CollisionChecker, Contact } from "../collision/checker.js";
import { distanceFromChordM, nearestShareOfChord, type Chord } from "../kinematics/chord.js";
import { QUINTIC_SIZE, halve } from "./bezier.js";
import type { Quintic } from "./spline.js";

/** All that the check of a motion asks of a checker. */
export type MotionChecker = Pick<CollisionChecker, "contactAt" | "contactBetween" | "motionBoundsM">;

/**
 * A piece that needs a wider margin than this is halved without being checked. A higher value would save checks in open
 * space, but waste them near obstacles.
 */
const MAX_MARGIN_M = 0.004;

/** A contact that is found with this margin or less counts as real. A lower value would take more halving. */
const MIN_MARGIN_M = 2e-5;

/** A piece that is this close to its chord is straight, but for rounding errors. */
const ROUNDING_M = 1e-12;

/** The ends of a piece's chord and one of its control points, for each number of joints. A long job has a million pieces. */
const scratch: Record<"from" | "to" | "controlPoint", Float64Array>[] = [];

/** Returns two bodies that come too close anywhere on the quintic, if there are any. */
export function contactOnQuintic(quintic: Quintic, checker: MotionChecker): Contact | undefined {
  const { dof } = quintic;
  const chord = (scratch[dof] ??= {
    from: new Float64Array(dof),
    to: new Float64Array(dof),
    controlPoint: new Float64Array(dof),
  });
  // A piece is the Bernstein coefficients of all joints' positions. The earliest piece is last in this list.
  // The first is the quintic's own, which must not be changed. Most quintics are never cut, so it is copied only then.
  const whole = quintic.points[0];
  const pending = [whole];
  for (let piece = pending.pop(); piece; piece = pending.pop()) {
    readControlPoint(piece, 0, chord.from);
    readControlPoint(piece, QUINTIC_SIZE - 1, chord.to);
    const marginM = farthestFromChordM(piece, chord, chord.controlPoint, checker.motionBoundsM);
    if (marginM <= MAX_MARGIN_M) {
      const contact = checker.contactBetween(chord.from, chord.to, marginM);
      if (!contact) continue;
      if (marginM <= MIN_MARGIN_M) return contact;
    }
    if (piece === whole) piece = whole.slice();
    const firstHalf = new Float64Array(piece.length);
    for (let at = 0; at < piece.length; at += QUINTIC_SIZE) halve(piece, at, QUINTIC_SIZE, firstHalf, at);
    pending.push(piece, firstHalf);
  }
  return undefined;
}

/** A control point is the posture that is made of the same coefficient of every joint. */
function readControlPoint(piece: Float64Array, index: number, posture: Float64Array): void {
  for (let j = 0; j < posture.length; j++) posture[j] = piece[QUINTIC_SIZE * j + index];
}

/** The distance from a chord is convex, so no point of a piece is farther from it than its farthest control point. */
function farthestFromChordM(
  piece: Float64Array,
  chord: Chord,
  controlPoint: Float64Array,
  motionBoundsM: readonly number[],
): number {
  let farthestM = 0;
  for (let index = 1; index < QUINTIC_SIZE - 1; index++) {
    readControlPoint(piece, index, controlPoint);
    const share = nearestShareOfChord(chord, motionBoundsM, controlPoint);
    farthestM = Math.max(farthestM, distanceFromChordM(chord, share, motionBoundsM, controlPoint));
  }
  return farthestM > ROUNDING_M ? farthestM : 0;
}
