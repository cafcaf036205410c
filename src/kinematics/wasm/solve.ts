// Inverse kinematics for a batch of seeds and one target pose.
import { evaluate } from "./forward";
import { FLOAT_BYTES, broadcast, clamp, get, incrementWhere, minimum, mul, put, splat, wrap } from "./lanes";
import { measureWithLean } from "./lean";
import { Arm, BOX_LOWER, BOX_UPPER, LOWER_LIMITS, MAX_BATCH, PERIODS, POSTURE, UPPER_LIMITS } from "./memory";
import { groupCount, lanesInUse, loadGroup, storeGroup } from "./memory";
import { dampingFor, findStep, takeStep } from "./step";
import { setTarget } from "./target";

/** The result: an f32 for each posture. */
export const MISFITS: usize = memory.data(MAX_BATCH * FLOAT_BYTES, 16);

/** A posture counts as solved at this misfit. A lower one costs iterations, and the final motion is polished anyway. */
const GOAL_MISFIT: f32 = 0.05;

/**
 * A seed is given up after `MAX_STALLS` iterations that left its squared misfit above `STALL_RATIO` of the best so far.
 * More patience solves a few more seeds, but keeps the other three lanes waiting.
 */
const MAX_STALLS: i32 = 4;
const STALL_RATIO: f32 = 0.9;

/** See `dampingFor`. Less damping converges sooner from near a solution, and overshoots more from far off. */
const DAMPING_SHARE: f32 = 0.05;

/** Moves each posture of the batch to a solution of row 0, within the joint limits, and fills `MISFITS`. */
export function solve(count: i32, maxIterations: i32): void {
  for (let j = 0; j < Arm.dof; j++) {
    put(BOX_LOWER, j, broadcast(LOWER_LIMITS, j));
    put(BOX_UPPER, j, broadcast(UPPER_LIMITS, j));
  }
  for (let group = 0; group < groupCount(count); group++) {
    loadGroup(group);
    put(MISFITS, group, f32x4.sqrt(solveGroup(lanesInUse(group, count), maxIterations)));
    for (let j = 0; j < Arm.dof; j++) put(POSTURE, j, wrap(get(POSTURE, j), broadcast(PERIODS, j)));
    storeGroup(group);
  }
}

/** Returns the squared misfits. */
function solveGroup(lanes: v128, maxIterations: i32): v128 {
  setTarget(0, 0);
  for (let j = 0; j < Arm.dof; j++) put(POSTURE, j, clamp(get(POSTURE, j), get(BOX_LOWER, j), get(BOX_UPPER, j)));
  let active = lanes;
  let best = splat(Infinity);
  let stalls = i32x4.splat(0);
  let iteration = 0;
  while (true) {
    evaluate();
    const squaredMisfit = measureWithLean();
    stalls = incrementWhere(f32x4.gt(squaredMisfit, mul(best, splat(STALL_RATIO))), stalls);
    best = minimum(best, squaredMisfit);
    active = v128.and(active, f32x4.gt(squaredMisfit, splat(GOAL_MISFIT * GOAL_MISFIT)));
    active = v128.and(active, i32x4.lt_s(stalls, i32x4.splat(MAX_STALLS)));
    if (iteration == maxIterations || !v128.any_true(active)) return squaredMisfit;
    findStep(active, dampingFor(squaredMisfit, DAMPING_SHARE), false);
    takeStep(active);
    iteration++;
  }
}
