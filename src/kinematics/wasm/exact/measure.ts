// Forward kinematics in doubles, and the tool's error against a target. `../../tolerance.ts` defines the error.
//
// Polishing, timing and the checks need more precision than the search's f32 in `../forward.ts` has.
import { MAX_STEPS } from "../memory";
import { moveAcross } from "./frames";
import { BASE_FROM_TOOL, Chain, EXCESS, ExactStep, GOAL_POSE, JOINTS, MATRIX_BYTES, Matrix, OFFSET } from "./memory";
import { TWISTS, addressOf, angularPart, at, freedomOf, greater, lengthOfTriple, lesser } from "./memory";
import { positionToleranceM, rotationToleranceRad, set, twistOf } from "./memory";
import { atan2 } from "./trigonometry";

/**
 * The pose in the target's frame of the base, of each step's moved frame, and of the tool. Starting the product from the
 * target gives the error and the Jacobian in its frame at no extra cost.
 */
const FRAMES: usize = memory.data((MAX_STEPS + 2) * MATRIX_BYTES, 16);

function targetFromBase(): Matrix {
  return Matrix.at(FRAMES);
}

function targetFromStep(step: i32): Matrix {
  return Matrix.at(FRAMES + (((step + 1) * MATRIX_BYTES) as usize));
}

function targetFromTool(): Matrix {
  return targetFromStep(Chain.steps);
}

/** Takes `GOAL_POSE` as the target of the measurements that follow. */
export function aimAtGoal(): void {
  const x = at(GOAL_POSE, 3);
  const y = at(GOAL_POSE, 4);
  const z = at(GOAL_POSE, 5);
  const w = at(GOAL_POSE, 6);
  setTargetAxis(0, 1 - 2 * (y * y + z * z), 2 * (x * y + z * w), 2 * (x * z - y * w));
  setTargetAxis(1, 2 * (x * y - z * w), 1 - 2 * (x * x + z * z), 2 * (y * z + x * w));
  setTargetAxis(2, 2 * (x * z + y * w), 2 * (y * z - x * w), 1 - 2 * (x * x + y * y));
}

/** Each axis of the target, in the base frame, is a row of the inverse transform. */
function setTargetAxis(axis: i32, x: f64, y: f64, z: f64): void {
  targetFromBase().setRow(axis, x, y, z, -(x * at(GOAL_POSE, 0) + y * at(GOAL_POSE, 1) + z * at(GOAL_POSE, 2)));
}

/** Fills `BASE_FROM_TOOL` and `TWISTS` for `JOINTS`, in the base frame. It does so by taking the base itself as the target. */
export function poseExactly(): void {
  for (let i = 0; i < 6; i++) set(GOAL_POSE, i, 0);
  set(GOAL_POSE, 6, 1);
  aimAtGoal();
  poseChain();
  completeMeasure();
}

/** Fills every result for `JOINTS` and `GOAL_POSE`, and returns the misfit. */
export function measureExactly(): f64 {
  aimAtGoal();
  const misfit = measure();
  completeMeasure();
  return misfit;
}

/** Fills `TWISTS` and `BASE_FROM_TOOL` for the posture that was last measured. */
export function completeMeasure(): void {
  fillTwists();
  fillBaseFromTool();
}

/** Fills `OFFSET` and `EXCESS` for `JOINTS` and the last target, and returns the misfit. */
export function measure(): f64 {
  poseChain();
  const tool = targetFromTool();
  for (let axis = 0; axis < 3; axis++) setError(axis, tool.origin(axis));
  // With R the tool's rotation in the target's frame, the tilt is the shortest turn that takes z to R's third column,
  // and the roll that remains is atan2(R10 - R01, R00 + R11).
  const zx = tool.element(0, 2);
  const zy = tool.element(1, 2);
  const sine = sqrt(zx * zx + zy * zy);
  const tilt = atan2(sine, tool.element(2, 2));
  setError(3, sine > 1e-12 ? (-zy * tilt) / sine : tilt);
  setError(4, sine > 1e-12 ? (zx * tilt) / sine : 0);
  setError(5, atan2(tool.element(1, 0) - tool.element(0, 1), tool.element(0, 0) + tool.element(1, 1)));
  const positionMisfit = lengthOfTriple(EXCESS) / positionToleranceM();
  return max(positionMisfit, lengthOfTriple(angularPart(EXCESS)) / rotationToleranceRad());
}

function setError(axis: i32, error: f64): void {
  const freedom = freedomOf(axis);
  set(OFFSET, axis, error);
  set(EXCESS, axis, error - lesser(greater(error, -freedom), freedom));
}

/** The last step has a multiplier and an offset of 0, so it only leads to the tool. */
function poseChain(): void {
  for (let s = 0; s <= Chain.steps; s++) {
    const step = ExactStep.at(s);
    inline.always(moveAcross(targetFromStep(s - 1), step, step.positionIn(JOINTS), targetFromStep(s)));
  }
}

/** Multiplies the target's pose by the tool's in the target's frame, two columns at a time. */
function fillBaseFromTool(): void {
  for (let row = 0; row < 3; row++) {
    let left = f64x2.splat(0);
    let right = f64x2(0, at(GOAL_POSE, row));
    for (let k = 0; k < 3; k++) {
      const factor = f64x2.splat(targetFromBase().element(k, row));
      left = f64x2.add(left, f64x2.mul(factor, targetFromTool().pair(k, 0)));
      right = f64x2.add(right, f64x2.mul(factor, targetFromTool().pair(k, 2)));
    }
    Matrix.at(BASE_FROM_TOOL).setPair(row, 0, left);
    Matrix.at(BASE_FROM_TOOL).setPair(row, 2, right);
  }
}

/** Fills the Jacobian, in the target's frame, for the posture that was last measured. */
export function fillTwists(): void {
  for (let i = 0; i < 6 * Chain.dof; i += 2) v128.store(addressOf(TWISTS, i), f64x2.splat(0));
  const tool = targetFromTool();
  for (let s = 0; s < Chain.steps; s++) {
    const step = ExactStep.at(s);
    const frame = targetFromStep(s);
    const twist = twistOf(step.joint);
    const x = frame.element(0, 2) * step.multiplier;
    const y = frame.element(1, 2) * step.multiplier;
    const z = frame.element(2, 2) * step.multiplier;
    if (step.slides) {
      accumulate(twist, x, y, z);
      continue;
    }
    // A turn moves the tool by the cross product of the axis and the arm from the axis to the tool.
    const dx = tool.origin(0) - frame.origin(0);
    const dy = tool.origin(1) - frame.origin(1);
    const dz = tool.origin(2) - frame.origin(2);
    accumulate(twist, y * dz - z * dy, z * dx - x * dz, x * dy - y * dx);
    accumulate(angularPart(twist), x, y, z);
  }
}

/** Adds to three numbers. A joint that has mimics moves several steps, so its twist is a sum. */
function accumulate(triple: usize, x: f64, y: f64, z: f64): void {
  set(triple, 0, at(triple, 0) + x);
  set(triple, 1, at(triple, 1) + y);
  set(triple, 2, at(triple, 2) + z);
}
