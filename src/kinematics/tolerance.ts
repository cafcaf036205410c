/**
 * How far the tool may be from a target. The error is measured in the target's frame: a shift along x, y and z, a tilt
 * of the z axis about x and y, then a roll about z. What is left of each part beyond its `freedom` is its excess, and a
 * pose counts when the three shifts' excess is within `positionM` and the three turns' within `rotationRad`, as lengths.
 */
export interface Tolerance {
  positionM: number;
  rotationRad: number;
  /** Half-widths for x, y, z in metres and tilt x, tilt y, roll in radians. Infinity frees an axis. */
  freedom: readonly number[];
}
