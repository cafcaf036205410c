// One step along a course for four postures: solves for the next pose, within the distance that each joint may move in the
// step, and adds up what the motion costs.
import { evaluate } from "./forward";
import { VECTOR_BYTES, add, broadcast, div, get, maximum, minimum, mul, noLanes, onlyWhere, pick, put } from "./lanes";
import { scalar, splat, sub, timesSignOf, zeroWhere } from "./lanes";
import { measureWithLean } from "./lean";
import { Arm, BOX_LOWER, BOX_UPPER, LOWER_LIMITS, MAX_JOINTS, POSTURE, SPEED_LIMITS, STEP_WEIGHTS } from "./memory";
import { STRIDES, TRAVEL_WEIGHTS, UPPER_LIMITS } from "./memory";
import { PUSH_DIRECTION, addNullSpaceMotion, dampingAtFullStretch, dampingFor, findStep, takeStep } from "./step";
import { ERROR, setTarget } from "./target";

/** Iterating ends at this misfit. A lower one would cost iterations, and the next step cancels what is left anyway. */
const GOAL_MISFIT: f32 = 0.3;

/**
 * A posture holds its pose up to this misfit, where a limit or a singularity allows no better. The rest of the tolerance is
 * left for timing, which rounds the motion's corners.
 */
export const ACCEPTED_MISFIT: f32 = 0.7;

const MAX_ITERATIONS: i32 = 8;

/** See `dampingFor`. Less damping saves iterations, and overshoots more near a singularity. */
const DAMPING_SHARE: f32 = 0.1;

/**
 * A step that skips rows starts with a large error, for which the usual damping would be too strong. Its first iteration is
 * damped as one step of the course would be, up to this many steps. That saves about 6% of the search's iterations.
 */
const MAX_COURSE_STEPS: f32 = 6;

/** A lane is given up when an iteration leaves more than this share of its squared misfit. Patience costs iterations. */
const STALL_RATIO: f32 = 0.8;

/**
 * A lane that stalls below this misfit may be swinging about full stretch. It goes on with `dampingAtFullStretch`, under
 * which it converges slowly, so it gets the more patient ratio.
 */
const MAX_MISFIT_AT_FULL_STRETCH: f32 = 4;
const STALL_RATIO_AT_FULL_STRETCH: f32 = 0.95;

// A motion's cost is in seconds. It is the time lost to the speed limits, plus these prices.

/** For a weighted radian of joint travel. It prefers short motions. */
const SECONDS_PER_TRAVEL: f32 = 0.6;
/** For the time integral of the squared joint speeds. It prefers even motions, which need less slowing down when timed. */
const SECONDS_PER_SQUARED_SPEED: f32 = 0.03;
/** For the squared misfit beyond the goal, in each step of the course. It prefers motions that leave tolerance for timing. */
const SECONDS_PER_SQUARED_MISFIT: f32 = 0.05;

/**
 * The first iteration of a step misses its target, because the kinematics is not linear. The miss changes slowly along a
 * course, so the next step aims off by it. That saves about a tenth of the search's iterations.
 */
const PREDICTED_MISS: usize = memory.data(6 * VECTOR_BYTES, 16);
/** A miss with a larger misfit than this is due to a limit or a singularity, and predicts nothing. */
const MAX_PREDICTED_MISFIT: f32 = 15;

/** The postures before the present step. */
const STEP_START: usize = memory.data(MAX_JOINTS * VECTOR_BYTES, 16);

let pushStrength = splat(0);

/** What `advance` gathers for each lane, from one step to the next. */
export class Totals {
  static costS: v128 = splat(0);
  /** The largest that `addNullSpaceMotion` has returned. */
  static nullSpaceShare: v128 = splat(0);
}

/** Hashes each seed into a direction for the null-space push, in which slower joints have a smaller part. */
export function setPush(seeds: v128, strengths: v128): void {
  pushStrength = f32x4.abs(strengths);
  let bits = seeds;
  for (let j = 0; j < Arm.dof; j++) {
    bits = i32x4.mul(v128.xor(bits, i32x4.shr_u(bits, 15)), i32x4.splat(0x2c1b3c6d));
    const component = mul(f32x4.convert_i32x4_s(bits), splat(sqrt(scalar(STEP_WEIGHTS, j)) / 2147483648.0));
    put(PUSH_DIRECTION, j, timesSignOf(strengths, component));
  }
}

/** How far a joint's speed limit lets it move in a time. A course that does not keep its times slows down instead. */
export function speedBound(j: i32, seconds: f32): f32 {
  return Arm.keepsTime ? scalar(SPEED_LIMITS, j) * seconds : Infinity;
}

/**
 * Moves some lanes to the target that `row` and `remaining` give to `setTarget`, and returns those that arrive. The step takes
 * `seconds`, stands for `courseSteps` steps of the course, and may move each joint by `strides` times its stride.
 * The postures must have been evaluated, and are left so.
 */
export function advance(
  lanes: v128,
  row: i32,
  remaining: f32,
  seconds: f32,
  courseSteps: f32,
  strides: f32,
  withPush: bool,
): v128 {
  const countedSteps = min(courseSteps, MAX_COURSE_STEPS);
  setBox(seconds, strides);
  setTarget(row, remaining);
  const squaredMisfit = iterate(lanes, countedSteps, withPush);
  const arrived = v128.and(lanes, f32x4.le(squaredMisfit, splat(ACCEPTED_MISFIT * ACCEPTED_MISFIT)));
  Totals.costS = add(Totals.costS, onlyWhere(arrived, stepCostS(seconds, countedSteps, squaredMisfit)));
  return arrived;
}

/** A joint that starts beyond a limit, as a given start posture may, can stay there but goes no farther out. */
function setBox(seconds: f32, strides: f32): void {
  for (let j = 0; j < Arm.dof; j++) {
    const allowed = splat(min(strides * scalar(STRIDES, j), speedBound(j, seconds)));
    const position = get(POSTURE, j);
    put(STEP_START, j, position);
    put(BOX_LOWER, j, maximum(sub(position, allowed), minimum(position, broadcast(LOWER_LIMITS, j))));
    put(BOX_UPPER, j, minimum(add(position, allowed), maximum(position, broadcast(UPPER_LIMITS, j))));
  }
}

/** Iterates until each lane reaches the goal or stalls, and returns the squared misfits. Only the first iteration pushes. */
function iterate(lanes: v128, courseSteps: f32, withPush: bool): v128 {
  // With freedom, the misfit may rise for a few iterations while one axis after another reaches the edge of its own.
  const iterationsBeforeStalls = Arm.hasFreedom ? 4 : 1;
  let squaredMisfit = measureWithLean();
  let active = lanes;
  let atFullStretch = noLanes();
  for (let axis = 0; axis < 6; axis++) put(ERROR, axis, add(get(ERROR, axis), get(PREDICTED_MISS, axis)));
  for (let iteration = 0; iteration < MAX_ITERATIONS && v128.any_true(active); iteration++) {
    const isFirst = iteration == 0;
    const pushes = withPush && isFirst;
    let damping = dampingFor(squaredMisfit, isFirst ? DAMPING_SHARE / (courseSteps * courseSteps) : DAMPING_SHARE);
    if (v128.any_true(atFullStretch)) damping = pick(atFullStretch, dampingAtFullStretch(squaredMisfit), damping);
    findStep(active, damping, pushes);
    if (pushes) {
      Totals.nullSpaceShare = maximum(Totals.nullSpaceShare, onlyWhere(active, addNullSpaceMotion(pushStrength)));
    }
    takeStep(active);
    evaluate();
    const squaredBefore = squaredMisfit;
    squaredMisfit = measureWithLean();
    if (isFirst) updatePredictedMiss(lanes, squaredMisfit);
    active = v128.and(active, f32x4.gt(squaredMisfit, splat(GOAL_MISFIT * GOAL_MISFIT)));
    if (iteration < iterationsBeforeStalls) continue;

    const stallRatio = pick(atFullStretch, splat(STALL_RATIO_AT_FULL_STRETCH), splat(STALL_RATIO));
    const isGaining = f32x4.lt(squaredMisfit, mul(squaredBefore, stallRatio));
    const isNearMiss = v128.and(
      f32x4.gt(squaredMisfit, splat(ACCEPTED_MISFIT * ACCEPTED_MISFIT)),
      f32x4.lt(squaredMisfit, splat(MAX_MISFIT_AT_FULL_STRETCH * MAX_MISFIT_AT_FULL_STRETCH)),
    );
    const changesDamping = v128.andnot(isNearMiss, v128.or(isGaining, atFullStretch));
    active = v128.and(active, v128.or(isGaining, changesDamping));
    atFullStretch = v128.or(atFullStretch, changesDamping);
  }
  return squaredMisfit;
}

/** Adds the error that is left after a first iteration to the prediction that it started from. */
function updatePredictedMiss(lanes: v128, squaredMisfit: v128): void {
  const isSmall = f32x4.lt(squaredMisfit, splat(MAX_PREDICTED_MISFIT * MAX_PREDICTED_MISFIT));
  for (let axis = 0; axis < 6; axis++) {
    const miss = onlyWhere(isSmall, add(get(PREDICTED_MISS, axis), get(ERROR, axis)));
    put(PREDICTED_MISS, axis, pick(lanes, miss, get(PREDICTED_MISS, axis)));
  }
}

export function forgetPredictedMiss(lanes: v128): void {
  for (let axis = 0; axis < 6; axis++) put(PREDICTED_MISS, axis, zeroWhere(lanes, get(PREDICTED_MISS, axis)));
}

/** The cost of the step from `STEP_START` to `POSTURE`. */
function stepCostS(seconds: f32, courseSteps: f32, squaredMisfit: v128): v128 {
  let squaredMove = splat(0);
  let squaredTravel = splat(0);
  let neededS = splat(max<f32>(seconds, 1e-9));
  for (let j = 0; j < Arm.dof; j++) {
    const moved = sub(get(POSTURE, j), get(STEP_START, j));
    const weighted = mul(moved, broadcast(TRAVEL_WEIGHTS, j));
    squaredMove = add(squaredMove, mul(moved, moved));
    squaredTravel = add(squaredTravel, mul(weighted, weighted));
    neededS = maximum(neededS, mul(f32x4.abs(moved), splat(1 / scalar(SPEED_LIMITS, j))));
  }
  const lostS = sub(neededS, splat(seconds));
  const travelS = mul(f32x4.sqrt(squaredTravel), splat(SECONDS_PER_TRAVEL));
  const speedS = mul(div(squaredMove, neededS), splat(SECONDS_PER_SQUARED_SPEED));
  const beyondGoal = maximum(sub(squaredMisfit, splat(GOAL_MISFIT * GOAL_MISFIT)), splat(0));
  const misfitS = mul(beyondGoal, splat(SECONDS_PER_SQUARED_MISFIT * courseSteps));
  return add(add(lostS, travelS), add(speedS, misfitS));
}
