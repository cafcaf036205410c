// Carries a batch of postures along rows of a course, within the joints' position and speed limits.
//
// Each row is first tried as one step, which `advance.ts` takes. No joint may move more than its stride in a step, so the
// arm cannot jump to another branch of the inverse kinematics unseen. A posture that fails only because of that bound, as
// happens near a singularity, takes the row again in sub-steps.
import { Totals, advance, forgetPredictedMiss, setPush, speedBound } from "./advance";
import { evaluate } from "./forward";
import { FLOAT_BYTES, VECTOR_BYTES, broadcast, get, incrementWhere, laneOf, noLanes, onlyWhere, pick } from "./lanes";
import { put, putScalar, scalar, splat, sub, wrap } from "./lanes";
import { Arm, MAX_BATCH, MAX_JOINTS, MAX_ROWS, PERIODS, POSTURE, Row, STRIDES } from "./memory";
import { groupCount, lanesInUse, loadGroup, storeGroup } from "./memory";

/**
 * The sub-steps for one step of the course, and for a row that is reached by skipping others. More of them pass closer to
 * a singularity, and cost time wherever they are tried. A skip that fails is taken again step by step, so it needs fewer.
 */
const SUBSTEPS: i32 = 32;
const SUBSTEPS_WHEN_SKIPPING: i32 = 8;

/**
 * When rows are skipped, a joint may move this share of a stride for each step of the course, up to `MAX_STRIDES`. Higher
 * values need sub-steps less often, but the skipped rows then fail more often when they are solved in the end.
 */
const STRIDES_PER_COURSE_STEP: f32 = 0.8;
const MAX_STRIDES: f32 = 3.2;

// The arguments, with one entry for each posture of the batch.

/** An i32 from which the direction of the posture's null-space push is made. With 0 there is no push. */
export const PUSH_SEEDS: usize = memory.data(MAX_BATCH * FLOAT_BYTES, 16);
/** An f32 from -1 to 1: the share of the spare joint speed that the push takes. A negative one reverses its direction. */
export const PUSH_STRENGTHS: usize = memory.data(MAX_BATCH * FLOAT_BYTES, 16);

// The results, with one entry for each posture of the batch.

/** An i32: the last row that the posture reached. */
export const ROWS_REACHED: usize = memory.data(MAX_BATCH * FLOAT_BYTES, 16);
/** An f32: the cost of its motion, in seconds. */
export const MOTION_COSTS: usize = memory.data(MAX_BATCH * FLOAT_BYTES, 16);
/** An f32: the largest null-space share that its push had. */
export const NULL_SPACE_SHARES: usize = memory.data(MAX_BATCH * FLOAT_BYTES, 16);

/** The first posture's motion, if that is asked for. Each entry is f32: a row, fractional for a sub-step, and then the joints. */
export const RECORD: usize = memory.data(MAX_ROWS * SUBSTEPS * (MAX_JOINTS + 1) * FLOAT_BYTES, 16);
let isRecording: bool = false;
let recordedEntries: i32 = 0;

/** The postures on the last row that was reached. */
const ROW_START: usize = memory.data(MAX_JOINTS * VECTOR_BYTES, 16);

/**
 * Carries the batch from row 0 towards `lastRow`, and leaves each posture on the last row that it reaches. The speed limits
 * hold only if the course `keepsTime`. With `record`, fills `RECORD` and returns the number of its entries.
 */
export function follow(count: i32, lastRow: i32, keepsTime: bool, record: bool): i32 {
  Arm.keepsTime = keepsTime;
  isRecording = record;
  recordedEntries = 0;
  for (let group = 0; group < groupCount(count); group++) {
    loadGroup(group);
    followGroup(group, lanesInUse(group, count), lastRow);
    storeGroup(group);
  }
  return recordedEntries;
}

function followGroup(group: i32, lanes: v128, lastRow: i32): void {
  const seeds = onlyWhere(lanes, get(PUSH_SEEDS, group));
  setPush(seeds, get(PUSH_STRENGTHS, group));
  Totals.costS = splat(0);
  Totals.nullSpaceShare = splat(0);
  forgetPredictedMiss(lanes);
  evaluate();
  let alive = lanes;
  let rowsReached = i32x4.splat(0);
  for (let row = 1; row <= lastRow && v128.any_true(alive); row++) {
    alive = moveToRow(alive, row, v128.any_true(seeds));
    rowsReached = incrementWhere(alive, rowsReached);
    for (let j = 0; j < Arm.dof; j++) put(POSTURE, j, wrap(get(POSTURE, j), broadcast(PERIODS, j)));
  }
  put(ROWS_REACHED, group, rowsReached);
  put(MOTION_COSTS, group, Totals.costS);
  put(NULL_SPACE_SHARES, group, Totals.nullSpaceShare);
}

/** Returns the lanes that arrive. The others stay on the row before. */
function moveToRow(lanes: v128, row: i32, withPush: bool): v128 {
  const seconds = Row.at(row).seconds;
  const courseSteps = Row.at(row).courseSteps;
  const strides = min(MAX_STRIDES, max<f32>(1, STRIDES_PER_COURSE_STEP * courseSteps));
  const entriesBefore = recordedEntries;
  for (let j = 0; j < Arm.dof; j++) put(ROW_START, j, get(POSTURE, j));
  let arrived = advance(lanes, row, 0, seconds, courseSteps, strides, withPush);
  recordIfArrived(arrived, row as f32);
  const failed = v128.andnot(lanes, arrived);
  if (!v128.any_true(failed)) return arrived;
  const toRetry = v128.and(failed, wasHeldBackByStride(seconds, strides));
  returnToRowStart(failed);
  if (v128.any_true(toRetry)) arrived = v128.or(arrived, moveInSubsteps(toRetry, row));
  if (!v128.any_true(arrived)) recordedEntries = entriesBefore;
  return arrived;
}

/** Moves to a row in equal sub-steps, each within one stride and without a push. Returns the lanes that arrive. */
function moveInSubsteps(lanes: v128, row: i32): v128 {
  const substeps = Row.at(row).courseSteps > 1 ? SUBSTEPS_WHEN_SKIPPING : SUBSTEPS;
  const seconds = Row.at(row).seconds / (substeps as f32);
  let moving = lanes;
  forgetPredictedMiss(lanes);
  evaluate();
  for (let left = substeps - 1; left >= 0 && v128.any_true(moving); left--) {
    const remaining = (left as f32) / (substeps as f32);
    moving = advance(moving, row, remaining, seconds, 1, 1, false);
    recordIfArrived(moving, (row as f32) - remaining);
  }
  returnToRowStart(v128.andnot(lanes, moving));
  forgetPredictedMiss(lanes);
  return moving;
}

/**
 * The lanes in which a joint used nearly all of its strides, although its speed limit would have let it move farther.
 * Sub-steps can help only those.
 */
function wasHeldBackByStride(seconds: f32, strides: f32): v128 {
  let lanes = noLanes();
  for (let j = 0; j < Arm.dof; j++) {
    if (speedBound(j, seconds) <= 1.02 * strides * scalar(STRIDES, j)) continue;
    const moved = f32x4.abs(sub(get(POSTURE, j), get(ROW_START, j)));
    lanes = v128.or(lanes, f32x4.gt(moved, splat(0.9 * strides * scalar(STRIDES, j))));
  }
  return lanes;
}

function returnToRowStart(lanes: v128): void {
  for (let j = 0; j < Arm.dof; j++) put(POSTURE, j, pick(lanes, get(ROW_START, j), get(POSTURE, j)));
}

/** A batch that is recorded has only one posture, which is in lane 0. */
function recordIfArrived(arrived: v128, row: f32): void {
  if (!isRecording || !v128.any_true(arrived)) return;
  const start = recordedEntries * (Arm.dof + 1);
  putScalar(RECORD, start, row);
  for (let j = 0; j < Arm.dof; j++) putScalar(RECORD, start + 1 + j, laneOf(POSTURE, j, 0));
  recordedEntries++;
}
