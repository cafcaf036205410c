/**
 * How far the tool may be from a target.
 *
 * The error is measured in the target's frame, on six axes: a shift along x, y and z, a tilt of the z axis about x and y, and
 * then a roll about z. What is left of each axis's error beyond its `freedom` is its excess.
 *
 * The misfit is the larger of two ratios: the length of the three shifts' excess over `positionM`, and that of the three turns'
 * excess over `rotationRad`. So a posture is within tolerance up to a misfit of 1.
 */
export interface Tolerance {
  positionM: number;
  rotationRad: number;
  /** Half-widths for x, y, z in metres and tilt x, tilt y, roll in radians. Infinity frees an axis. */
  freedom: readonly number[];
}
