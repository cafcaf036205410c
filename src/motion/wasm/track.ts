// The rows of the track that the kernel works on, and the path between two of their poses.
//
// `aimBetween` and `stepLengthM` do what `interpolatePose` in `base/pose.ts` and `stepLengthM` in `program/stepLength.ts`
// do. The kernel needs its own because it calls them for every sample, on poses that lie in its own memory.
import { square } from "../../kinematics/wasm/exact/memory";
import { List } from "../../kinematics/wasm/list";
import { targetPose } from "./arm";
import { Doubles, doublesAt } from "./arrays";

/** A packed pose is x, y, z, and then the quaternion's x, y, z, w. */
export const POSE_SIZE = 7;
const FIRST_OF_QUATERNION = 3;

/** Where the tool's translation and rotation must be compared, a radian counts as this many metres. */
export const TOOL_M_PER_RAD = 0.1;

/** A step shorter than this is the rounding error between two equal poses. */
const SAME_POSE_M = 2e-8;

// JavaScript fills these lists, with one packed pose, one posture and one time per row.
export const rowPoses = new List();
export const rowPostures = new List();
export const rowTimesS = new List();

/** What a search for a row returns if it finds none. */
export const NO_ROW = -1;

/** Limits a fraction to the range from 0 to 1. The NaN of a step without length becomes 0. */
export function clampFraction(fraction: f64): f64 {
  return fraction > 0 ? min(1, fraction) : 0;
}

/** Sets `targetPose` to `fraction` of the way from pose `index` to the next, on a straight line and by the shortest turn. */
export function aimBetween(poses: List, index: i32, fraction: f64): void {
  const from = poseOf(poses, index);
  // The last pose has no next one, and is only ever asked for with a fraction of 0.
  const to = fraction == 0 ? from : poseOf(poses, index + 1);
  for (let i = 0; i < FIRST_OF_QUATERNION; i++) targetPose[i] = from[i] + fraction * (to[i] - from[i]);
  const cosine = quaternionDot(from, to);
  const angle = Math.acos(min(1, abs(cosine)));
  const fromWeight = slerpWeight(1 - fraction, angle);
  const toWeight = copysign(slerpWeight(fraction, angle), cosine);
  for (let i = FIRST_OF_QUATERNION; i < POSE_SIZE; i++) targetPose[i] = fromWeight * from[i] + toWeight * to[i];
}

/** How far the tool moves from pose `index` to the next, rotation included. It is exactly 0 for a repeated pose. */
export function stepLengthM(poses: List, index: i32): f64 {
  const from = poseOf(poses, index);
  const to = poseOf(poses, index + 1);
  let squared = square(2 * TOOL_M_PER_RAD * Math.acos(min(1, abs(quaternionDot(from, to)))));
  for (let i = 0; i < FIRST_OF_QUATERNION; i++) squared += square(to[i] - from[i]);
  return squared < square(SAME_POSE_M) ? 0 : sqrt(squared);
}

function poseOf(poses: List, index: i32): Doubles {
  return doublesAt(poses.addressOf(index * POSE_SIZE));
}

/** The cosine of half the turn between two poses, up to its sign. */
function quaternionDot(from: Doubles, to: Doubles): f64 {
  let sum: f64 = 0;
  for (let i = FIRST_OF_QUATERNION; i < POSE_SIZE; i++) sum += from[i] * to[i];
  return sum;
}

function slerpWeight(fraction: f64, angle: f64): f64 {
  return angle < 1e-6 ? fraction : Math.sin(fraction * angle) / Math.sin(angle);
}
