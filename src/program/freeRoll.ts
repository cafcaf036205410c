// The way from one pose to the next where the tool's roll is free. Its z axis then takes the shortest turn.
//
// The shortest turn between two whole orientations would not do. It mixes the tilt with the roll that the path happens
// to give, and so swings the axis out of its plane.
import { alignZ, angleBetween, conjugate, fromAxisAngle, multiplyQuaternions, rotate, unit } from "../base/pose.js";
import { POSE_SIZE, interpolatePose, readPose } from "../base/pose.js";
import type { Pose, Quaternion, Vector3 } from "../base/pose.js";
import type { Waypoint } from "../path/toolPath.js";

export interface RollSettings {
  freeRoll: boolean;
  axisTolerance?: readonly number[];
}

/**
 * What the roll of a path's poses means. The tool must have a `held` roll, and an `ignored` one has no effect at all.
 * With `for tolerances` the tool may spin, but the roll says along which directions the tolerances on x and y lie.
 */
export type RollUse = "held" | "ignored" | "for tolerances";

// Indices into an axis tolerance.
const ABOUT_Z = 5;
const ALONG_OR_ABOUT_X_AND_Y = [0, 1, 3, 4];

const Z: Vector3 = [0, 0, 1];
const NO_TURN: Quaternion = [0, 0, 0, 1];

/** `waypoints` are those of one course, on which the narrowest tolerance of each axis holds. */
export function rollUseOf(
  path: { freeRoll?: boolean },
  waypoints: readonly Waypoint[],
  settings: RollSettings,
): RollUse {
  if (path.freeRoll) return "ignored";
  const widthOf = ({ axisTolerance }: Waypoint, axis: number): number =>
    axisTolerance?.[axis] ?? settings.axisTolerance?.[axis] ?? 0;
  if (!settings.freeRoll && !waypoints.every((waypoint) => widthOf(waypoint, ABOUT_Z) >= Math.PI)) return "held";
  const isWidened = (axis: number): boolean => waypoints.every((waypoint) => widthOf(waypoint, axis) > 0);
  return ALONG_OR_ABOUT_X_AND_Y.some(isWidened) ? "for tolerances" : "ignored";
}

/** The angle between the z axes of two poses. */
export function tiltRad(from: Pose, to: Pose): number {
  return angleBetween(NO_TURN, tilt(from, to));
}

/** The orientation that has the z axis of `to`, and is reached from `from` without any roll. */
export function withoutRoll(from: Pose, to: Pose): Quaternion {
  return multiplyQuaternions(from.orientation, tilt(from, to));
}

/** The pose at a fraction of a step, on which the z axis takes the shortest turn while the tool rolls evenly about it. */
export function tiltingAndRolling(from: Pose, to: Pose, fraction: number): Pose {
  const [x, y, z, w] = withoutRoll(from, to);
  const roll = multiplyQuaternions([-x, -y, -z, w], to.orientation);
  const turn = multiplyQuaternions(partOf(tilt(from, to), fraction), partOf(roll, fraction));
  return {
    positionM: from.positionM.map((start, axis) => start + fraction * (to.positionM[axis] - start)) as Vector3,
    orientation: multiplyQuaternions(from.orientation, turn),
  };
}

/** The pose at a fraction of the step from one packed waypoint to the next, for a tool that has this freedom on its axes. */
export function poseOnStep(poses: Float64Array, row: number, fraction: number, freedom: readonly number[]): Pose {
  const pose = new Float64Array(POSE_SIZE);
  if (fraction === 0 || freedom[ABOUT_Z] < Infinity) {
    interpolatePose(poses, row, fraction, pose);
    return readPose(pose, 0);
  }
  const [from, to] = [readPose(poses, row), readPose(poses, row + 1)];
  const keepsRoll = ALONG_OR_ABOUT_X_AND_Y.some((axis) => freedom[axis] > 0);
  return tiltingAndRolling(from, keepsRoll ? to : { ...to, orientation: withoutRoll(from, to) }, fraction);
}

/** The shortest turn, in the first pose's frame, that takes its z axis to the second's. */
function tilt(from: Pose, to: Pose): Quaternion {
  return alignZ(rotate(conjugate(from.orientation), rotate(to.orientation, Z)));
}

function partOf(turn: Quaternion, fraction: number): Quaternion {
  const [x, y, z, w] = turn;
  const angleRad = angleBetween(NO_TURN, turn);
  return angleRad === 0 ? NO_TURN : fromAxisAngle(unit([x, y, z]), (w < 0 ? -fraction : fraction) * angleRad);
}
