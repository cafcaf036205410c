// The arm's limits, the track in hand, and the measure of a posture against a pose.
import { aimAtGoal, measure } from "../../kinematics/wasm/exact/measure";
import { GOAL_POSE, JOINTS, TOLERANCE, at, set, square, copyPosture } from "../../kinematics/wasm/exact/memory";
import { List } from "../../kinematics/wasm/list";

export const POSE_SIZE = 7;

/** As in `path/stepLength.ts`. */
export const TOOL_M_PER_RAD = 0.1;
const SAME_POSE_M = 2e-8;

// The host fills these, with a value for each joint.
export const lower = new List();
export const upper = new List();
export const maxVelocity = new List();
export const maxAcceleration = new List();
/** Empty where no joint has one. */
export const maxJerk = new List();
/** Radians per unit of each joint, for comparing postures. */
export const metric = new List();

// And these with the rows of a track.
export const rowPoses = new List();
export const rowPostures = new List();
export const rowTimesS = new List();

export function withinUnit(value: f64): f64 {
  return value > 0 ? min(1, value) : 0;
}

export function positionToleranceM(): f64 {
  return at(TOLERANCE, 0);
}

export function rotationToleranceRad(): f64 {
  return at(TOLERANCE, 1);
}

/** Of `JOINTS` against `GOAL_POSE`. */
export function presentMisfit(): f64 {
  aimAtGoal();
  return measure();
}

export function misfitOf(posture: usize): f64 {
  copyPosture(posture, JOINTS);
  return presentMisfit();
}

function cosineOfHalfTurn(from: usize, to: usize): f64 {
  return at(from, 3) * at(to, 3) + at(from, 4) * at(to, 4) + at(from, 5) * at(to, 5) + at(from, 6) * at(to, 6);
}

/** Sets `GOAL_POSE` at `fraction` of the way from a packed pose to the next: straight, and by the shortest turn. */
export function aimBetween(poses: List, row: i32, fraction: f64): void {
  const from = poses.addressOf(row * POSE_SIZE);
  const to = fraction == 0 ? from : from + 8 * POSE_SIZE;
  for (let i = 0; i < 3; i++) set(GOAL_POSE, i, at(from, i) + fraction * (at(to, i) - at(from, i)));
  const cosine = cosineOfHalfTurn(from, to);
  const angle = Math.acos(min(1, abs(cosine)));
  const first = shareOfTurn(1 - fraction, angle);
  const second = copysign(shareOfTurn(fraction, angle), cosine);
  for (let i = 3; i < POSE_SIZE; i++) set(GOAL_POSE, i, first * at(from, i) + second * at(to, i));
}

function shareOfTurn(fraction: f64, angle: f64): f64 {
  return angle < 1e-6 ? fraction : Math.sin(fraction * angle) / Math.sin(angle);
}

/** How far the tool moves from one packed pose to the next, turning included: exactly 0 for a repeated pose. */
export function stepLengthM(poses: List, row: i32): f64 {
  const from = poses.addressOf(row * POSE_SIZE);
  const to = from + 8 * POSE_SIZE;
  let squared = square(2 * TOOL_M_PER_RAD * Math.acos(min(1, abs(cosineOfHalfTurn(from, to)))));
  for (let i = 0; i < 3; i++) squared += square(at(to, i) - at(from, i));
  return squared < square(SAME_POSE_M) ? 0 : sqrt(squared);
}
