// Inverse kinematics for a batch of seeds and one target pose.
//
// Some seeds need five iterations and others forty. So a lane takes the batch's next seed as soon as it has finished with
// its own, instead of waiting for the other three.
import { evaluate } from "./forward";
import { FLOAT_BYTES, LANES, VECTOR_BYTES, allLanes, broadcast, clamp, get, incrementWhere, integer } from "./lanes";
import { laneOf, minimum, mul, noLanes, onlyLane, pick, put, putInteger, putScalar, scalar } from "./lanes";
import { splat, wrap, zeroWhere } from "./lanes";
import { measureWithLean } from "./lean";
import { Arm, BOX_LOWER, BOX_UPPER, LOWER_LIMITS, MAX_BATCH, PERIODS, POSTURE, POSTURES, UPPER_LIMITS } from "./memory";
import { dampingFor, findStep, takeStep } from "./step";
import { releaseFreeAxes, setTarget } from "./target";

/** The result: an f32 for each posture. */
export const MISFITS: usize = memory.data(MAX_BATCH * FLOAT_BYTES, 16);

/** A posture counts as solved at this misfit. A lower one costs iterations, and the final motion is polished anyway. */
const GOAL_MISFIT: f32 = 0.05;

/**
 * A seed is given up after `MAX_STALLS` iterations that left its squared misfit above `STALL_RATIO` of the best so far.
 * More patience solves a few more seeds, and wastes more time on the rest.
 */
const MAX_STALLS: i32 = 4;
const STALL_RATIO: f32 = 0.9;

/** See `dampingFor`. Less damping converges sooner from near a solution, and overshoots more from far off. */
const DAMPING_SHARE: f32 = 0.05;

/** An i32 for each lane: the index in the batch of the posture that it works on. */
const INDEX_IN_LANE: usize = memory.data(VECTOR_BYTES, 16);
/** The misfits of the four lanes. */
const LANE_MISFITS: usize = memory.data(VECTOR_BYTES, 16);

/** The first posture of the batch that no lane has taken yet. */
let nextIndex: i32 = 0;

/** Moves each posture of the batch to a solution of row 0, within the joint limits, and fills `MISFITS`. */
export function solve(count: i32, maxIterations: i32): void {
  for (let j = 0; j < Arm.dof; j++) {
    put(BOX_LOWER, j, broadcast(LOWER_LIMITS, j));
    put(BOX_UPPER, j, broadcast(UPPER_LIMITS, j));
    put(POSTURE, j, splat(0));
  }
  setTarget(0, 0);
  nextIndex = 0;
  let busy = takeSeeds(allLanes(), count);
  let best = splat(Infinity);
  let stalls = i32x4.splat(0);
  let iterations = i32x4.splat(0);
  while (v128.any_true(busy)) {
    evaluate();
    const squaredMisfit = measureWithLean();
    stalls = incrementWhere(f32x4.gt(squaredMisfit, mul(best, splat(STALL_RATIO))), stalls);
    best = minimum(best, squaredMisfit);
    let goesOn = v128.and(busy, f32x4.gt(squaredMisfit, splat(GOAL_MISFIT * GOAL_MISFIT)));
    goesOn = v128.and(goesOn, i32x4.lt_s(stalls, i32x4.splat(MAX_STALLS)));
    goesOn = v128.and(goesOn, i32x4.lt_s(iterations, i32x4.splat(maxIterations)));
    if (v128.any_true(goesOn)) {
      findStep(goesOn, dampingFor(squaredMisfit, DAMPING_SHARE), false);
      takeStep(goesOn);
      iterations = incrementWhere(goesOn, iterations);
    }
    const finished = v128.andnot(busy, goesOn);
    if (!v128.any_true(finished)) continue;

    storeResults(finished, squaredMisfit);
    busy = v128.or(goesOn, takeSeeds(finished, count));
    best = pick(finished, splat(Infinity), best);
    stalls = zeroWhere(finished, stalls);
    iterations = zeroWhere(finished, iterations);
  }
}

/** Puts the next seeds of a batch of `count` into some lanes. Returns the lanes for which there was one left. */
function takeSeeds(lanes: v128, count: i32): v128 {
  let filled = noLanes();
  for (let lane = 0; lane < LANES && nextIndex < count; lane++) {
    if (!v128.any_true(v128.and(lanes, onlyLane(lane)))) continue;
    for (let j = 0; j < Arm.dof; j++) {
      const seed = clamp(broadcast(POSTURES, nextIndex * Arm.dof + j), get(BOX_LOWER, j), get(BOX_UPPER, j));
      put(POSTURE, j, pick(onlyLane(lane), seed, get(POSTURE, j)));
    }
    putInteger(INDEX_IN_LANE, lane, nextIndex++);
    filled = v128.or(filled, onlyLane(lane));
  }
  releaseFreeAxes(filled);
  return filled;
}

/** Writes the postures of some lanes back into the batch, and their misfits into `MISFITS`. */
function storeResults(lanes: v128, squaredMisfit: v128): void {
  put(LANE_MISFITS, 0, f32x4.sqrt(squaredMisfit));
  for (let j = 0; j < Arm.dof; j++) {
    put(POSTURE, j, pick(lanes, wrap(get(POSTURE, j), broadcast(PERIODS, j)), get(POSTURE, j)));
  }
  for (let lane = 0; lane < LANES; lane++) {
    if (!v128.any_true(v128.and(lanes, onlyLane(lane)))) continue;
    const index = integer(INDEX_IN_LANE, lane);
    putScalar(MISFITS, index, scalar(LANE_MISFITS, lane));
    for (let j = 0; j < Arm.dof; j++) putScalar(POSTURES, index * Arm.dof + j, laneOf(POSTURE, j, lane));
  }
}
