// The track whose rows `polish.ts` and `fill.ts` solve.
import { GOAL_POSE, set } from "../../kinematics/wasm/exact/memory";
import { List } from "../../kinematics/wasm/list";
import { keepsTime, speeds } from "./arm";

/** IK stops at this share of the tolerance, which is a micrometre at the default tolerance. */
export const POLISHED_MISFIT = 1e-3;

/** Work on a track returns after this many rows, so that the caller can report progress and cancel. */
export const ROWS_AT_A_TIME = 2048;

/** The numbers in a packed pose. */
const POSE_SIZE = 7;

// The caller fills these with the track's postures, poses and times.
export const given = new List();
export const poses = new List();
export const timesS = new List();

/** Makes a row's pose the goal of the kinematics. */
export function setGoal(row: i32): void {
  for (let i = 0; i < POSE_SIZE; i++) set(GOAL_POSE, i, poses[POSE_SIZE * row + i]);
}

/** How far its speed limit lets a joint move from one row to a later one. It is Infinity if both are the same row. */
export function maxMoveBetween(j: i32, first: i32, last: i32): f64 {
  return keepsTime && first < last && speeds[j] < Infinity ? speeds[j] * (timesS[last] - timesS[first]) : Infinity;
}
