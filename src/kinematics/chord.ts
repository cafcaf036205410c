// How far a curved motion is from its chord, which is the straight line between its two ends.
//
// A collision checker can only check straight joint motions. A curved motion is free if its chord is free with an extra
// margin that covers the curve's distance from the chord.

/** A straight line in joint space. Each end has one value per joint. */
export interface Chord {
  from: ArrayLike<number>;
  to: ArrayLike<number>;
}

/** How far one coordinate is from the value that the chord has at `share` of its length, from 0 to 1. */
export function offsetFromChord(value: number, from: number, to: number, share: number): number {
  return value - from - share * (to - from);
}

/**
 * An upper bound on how far any body of the robot is, in a posture, from where it is at `share` of the chord.
 * `motionBoundsM` says how far a unit of each joint's motion can move a body. The posture starts at `postures[at]`.
 */
export function distanceFromChordM(
  { from, to }: Chord,
  share: number,
  motionBoundsM: readonly number[],
  postures: ArrayLike<number>,
  at = 0,
): number {
  let distanceM = 0;
  for (let j = 0; j < motionBoundsM.length; j++) {
    distanceM += motionBoundsM[j] * Math.abs(offsetFromChord(postures[at + j], from[j], to[j], share));
  }
  return distanceM;
}

/** The share of the chord, from 0 to 1, at which it passes closest to a posture. Each joint is weighted by its lever. */
export function nearestShareOfChord(
  { from, to }: Chord,
  motionBoundsM: readonly number[],
  posture: ArrayLike<number>,
): number {
  let projection = 0;
  let squaredLength = 0;
  for (let j = 0; j < motionBoundsM.length; j++) {
    const alongM = (to[j] - from[j]) * motionBoundsM[j];
    projection += (posture[j] - from[j]) * motionBoundsM[j] * alongM;
    squaredLength += alongM * alongM;
  }
  return squaredLength > 0 ? Math.min(1, Math.max(0, projection / squaredLength)) : 0;
}
