// Inverse kinematics in doubles, for one posture that is already near a solution.
import { MAX_JOINTS } from "../memory";
import { AXIS_WEIGHTS, STEP, findStep } from "./leastSquares";
import { aimAtGoal, completeMeasure, fillTwists, measure } from "./measure";
import { Chain, DOUBLE_BYTES, EXCESS, JOINTS, LEAST, MOST, at, copyPosture, freedomOf, greater } from "./memory";
import { lesser, positionToleranceM, rotationToleranceRad, set } from "./memory";

const BEST_POSTURE: usize = memory.data(MAX_JOINTS * DOUBLE_BYTES, 16);

/**
 * An iteration stalls if it leaves the misfit above `STALL_RATIO` of the best so far. Solving ends after `MAX_STALLS` of
 * those in a row. More patience gets a little nearer to a pose that cannot be held, and costs time on every such pose.
 */
const STALL_RATIO = 0.99;
const MAX_STALLS = 4;

/**
 * The damping is this share of the squared error (Sugihara, 2011), so it keeps steps short at a singularity and vanishes at a
 * solution. Each stall multiplies it by `DAMPING_GROWTH`, until a step is short enough to gain again.
 */
const DAMPING_SHARE = 0.3;
const DAMPING_GROWTH = 30;
const MIN_DAMPING = 1e-9;

/**
 * Moves `JOINTS` towards `GOAL_POSE`, between `LEAST` and `MOST`, until the misfit is down to `goalMisfit`. It ends on the best
 * posture that it has seen, fills every result for that one, and returns its misfit.
 */
export function solveExactly(goalMisfit: f64, maxIterations: i32): f64 {
  aimAtGoal();
  for (let axis = 0; axis < 6; axis++) set(AXIS_WEIGHTS, axis, 0);
  // A step of nothing brings a posture that starts outside the bounds into them.
  for (let j = 0; j < Chain.dof; j++) set(STEP, j, 0);
  takeStep();
  let misfit = measure();
  let bestMisfit = misfit;
  copyPosture(JOINTS, BEST_POSTURE);
  let dampingFactor: f64 = 1;
  let stalls = 0;
  for (let iteration = 0; iteration < maxIterations && bestMisfit > goalMisfit && stalls < MAX_STALLS; iteration++) {
    holdAxesBeyondFreedom();
    fillTwists();
    const errorM = misfit * positionToleranceM();
    findStep(MIN_DAMPING + DAMPING_SHARE * errorM * errorM * dampingFactor, true);
    takeStep();
    misfit = measure();
    stalls = misfit < STALL_RATIO * bestMisfit ? 0 : stalls + 1;
    dampingFactor = stalls == 0 ? 1 : DAMPING_GROWTH * dampingFactor;
    if (misfit < bestMisfit) {
      bestMisfit = misfit;
      copyPosture(JOINTS, BEST_POSTURE);
    }
  }
  if (misfit != bestMisfit) {
    copyPosture(BEST_POSTURE, JOINTS);
    bestMisfit = measure();
  }
  completeMeasure();
  return bestMisfit;
}

/** Moves `JOINTS` by one step for the present `TWISTS` and `EXCESS`. All joints and all bounded axes weigh the same in it. */
export function stepExactly(damping: f64): void {
  for (let axis = 0; axis < 6; axis++) set(AXIS_WEIGHTS, axis, freedomOf(axis) < Infinity ? 1 : 0);
  findStep(damping, false);
  takeStep();
}

/** An axis with freedom is left alone until it goes beyond that freedom. From then on, every step controls it. */
function holdAxesBeyondFreedom(): void {
  for (let axis = 0; axis < 6; axis++) {
    if (freedomOf(axis) > 0 && at(EXCESS, axis) == 0) continue;
    set(AXIS_WEIGHTS, axis, axis < 3 ? 1 : positionToleranceM() / rotationToleranceRad());
  }
}

function takeStep(): void {
  for (let j = 0; j < Chain.dof; j++) {
    set(JOINTS, j, lesser(greater(at(JOINTS, j) + at(STEP, j), at(LEAST, j)), at(MOST, j)));
  }
}
