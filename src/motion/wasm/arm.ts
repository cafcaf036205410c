// The arm's limits, and its kinematics. The kinematics are those of `kinematics/wasm/exact`, which keep their input and
// output in fixed buffers. This file gives those buffers names and types.
//
// A posture's "misfit" is the tool's error against the target pose, divided by the tolerance. Up to 1 is allowed.
import { aimAtGoal, fillTwists, measure } from "../../kinematics/wasm/exact/measure";
import { Chain, EXCESS, GOAL_POSE, JOINTS, LEAST, MOST, TOLERANCE, TWISTS } from "../../kinematics/wasm/exact/memory";
import { solveExactly } from "../../kinematics/wasm/exact/solve";
import { List } from "../../kinematics/wasm/list";
import { Doubles, SPATIAL_SIZE, SpatialVector, copyJointValues, doublesAt } from "./arrays";

// JavaScript fills these lists, with one value per joint.
export const lower = new List();
export const upper = new List();
export const maxVelocity = new List();
export const maxAcceleration = new List();
/** This list is empty if no joint has a jerk limit. */
export const maxJerk = new List();
/** How many radians a unit of each joint's motion counts for, so that sliding and turning joints can be compared. */
export const radPerUnit = new List();

/** The posture that `measureMisfit` and `solveNearby` work on. */
export const currentPosture = doublesAt(JOINTS);
/** The packed pose that the tool is measured against. */
export const targetPose = doublesAt(GOAL_POSE);
/** The last measured error of the tool, in metres and radians, less what the free axes of the tolerance allow. */
export const toolError = changetype<SpatialVector>(EXCESS);

/** The start is close to the solution, so only a solve near a singularity needs this many iterations. */
const MAX_IK_ITERATIONS = 30;

@unmanaged
class Tolerance {
  positionM: f64;
  rotationRad: f64;
}

export const tolerance = changetype<Tolerance>(TOLERANCE);

/** The misfit of `currentPosture`. */
export function measureMisfit(): f64 {
  aimAtGoal();
  return measure();
}

export function misfitOf(posture: Doubles): f64 {
  copyJointValues(posture, currentPosture);
  return measureMisfit();
}

/** Computes the Jacobian at the posture that was last measured. */
export function updateJacobian(): void {
  fillTwists();
}

/** The tool's velocity when only joint `j` moves, at unit speed. Call `updateJacobian` first. */
export function jacobianColumn(j: i32): SpatialVector {
  return changetype<SpatialVector>(doublesAt(TWISTS).skip(SPATIAL_SIZE * j));
}

/**
 * Solves the inverse kinematics from `currentPosture`, in place, and returns the misfit that it reached. No joint moves
 * more than `maxMoveRad` or past its limits.
 */
export function solveNearby(maxMoveRad: f64, wantedMisfit: f64): f64 {
  const least = doublesAt(LEAST);
  const most = doublesAt(MOST);
  for (let j = 0; j < Chain.dof; j++) {
    least[j] = max(lower[j], currentPosture[j] - maxMoveRad / radPerUnit[j]);
    most[j] = min(upper[j], currentPosture[j] + maxMoveRad / radPerUnit[j]);
  }
  return solveExactly(wantedMisfit, MAX_IK_ITERATIONS);
}
