// One step of damped least squares inside a box of joint bounds, with an optional push through the null space.
import { VECTOR_BYTES, add, broadcast, clamp, div, get, maximum, minimum, mul, pick, put, splat, sub } from "./lanes";
import { onlyWhere, zeroWhere } from "./lanes";
import { leanStep, leansTooFar } from "./lean";
import { Arm, BOX_LOWER, BOX_UPPER, MAX_JOINTS, POSTURE, STEP_WEIGHTS } from "./memory";
import { RIGHT_SIDE, WEIGHTS, factorise, jointStep, substitute, subtractJointMotion } from "./normalEquations";
import { ERROR, targetJacobian } from "./target";

/** A direction in joint space. `addNullSpaceMotion` follows the part of it that leaves the tool still. */
export const PUSH_DIRECTION: usize = memory.data(MAX_JOINTS * VECTOR_BYTES, 16);
/** That part: the direction's projection onto the null space of the Jacobian. */
const NULL_SPACE_PART: usize = memory.data(MAX_JOINTS * VECTOR_BYTES, 16);

const STEP: usize = memory.data(MAX_JOINTS * VECTOR_BYTES, 16);
/** How far each joint's unbounded step would leave the box. */
const OVERSHOOT: usize = memory.data(MAX_JOINTS * VECTOR_BYTES, 16);

/** The most joints that one step pins to the box. Each costs another factorisation, and any further ones are just clamped. */
const MAX_PINNED_JOINTS: i32 = 2;

/** A push uses at most this share of the room in the box, so that the correction after it seldom needs to pin a joint. */
const MAX_PUSH_SHARE: f32 = 0.93;

/** A direction with a smaller null-space share than this is not followed, since that much is only the effect of damping. */
export const MIN_NULL_SPACE_SHARE: f32 = 4e-4;

/** The damping that is left at a solution, in squared tolerances. It keeps the step finite at a singularity. */
const MIN_DAMPING: f32 = 0.02;

/**
 * Finds the step that cancels `ERROR`. If it leaves the box, the joint that overshoots most is pinned to its bound and the
 * step is solved again for the others. With `withNullSpace`, this also prepares for `addNullSpaceMotion`.
 */
export function findStep(active: v128, damping: v128, withNullSpace: bool): void {
  const jacobian = targetJacobian();
  for (let j = 0; j < Arm.dof; j++) put(WEIGHTS, j, broadcast(STEP_WEIGHTS, j));
  // Where the tool leans too far, the joints that turn the work are pinned to the step that puts that right.
  for (let j = 0; j < Arm.leanJoints; j++) {
    pin(j, leansTooFar());
    put(STEP, j, leanStep(j));
  }
  for (let pinned = 0; ; pinned++) {
    factorise(jacobian, damping);
    if (withNullSpace && pinned == 0) projectOntoNullSpace(jacobian);
    for (let row = 0; row < 6; row++) put(RIGHT_SIDE, row, f32x4.neg(get(ERROR, row)));
    const mayBePinned = pinned > 0 ? Arm.dof : Arm.leanJoints;
    for (let j = 0; j < mayBePinned; j++) subtractJointMotion(jacobian, j, onlyWhere(isPinned(j), get(STEP, j)));
    substitute();
    let worst = splat(0);
    for (let j = 0; j < Arm.dof; j++) {
      const wanted = pick(isPinned(j), get(STEP, j), jointStep(jacobian, j));
      const step = clamp(wanted, sub(get(BOX_LOWER, j), get(POSTURE, j)), sub(get(BOX_UPPER, j), get(POSTURE, j)));
      const overshoot = f32x4.abs(sub(wanted, step));
      put(STEP, j, step);
      put(OVERSHOOT, j, overshoot);
      worst = maximum(worst, overshoot);
    }
    const leavesBox = v128.and(active, f32x4.gt(worst, splat(0)));
    if (pinned == MAX_PINNED_JOINTS || !v128.any_true(leavesBox)) return;
    for (let j = 0; j < Arm.dof; j++) pin(j, v128.and(leavesBox, f32x4.eq(get(OVERSHOOT, j), worst)));
  }
}

/** A pinned joint has no weight, so it keeps the step that it has. */
function pin(j: i32, lanes: v128): void {
  put(WEIGHTS, j, zeroWhere(lanes, get(WEIGHTS, j)));
}

function isPinned(j: i32): v128 {
  return f32x4.eq(get(WEIGHTS, j), splat(0));
}

/** The null-space part of a direction is the direction, plus the step that cancels its effect on the tool. */
function projectOntoNullSpace(jacobian: usize): void {
  for (let row = 0; row < 6; row++) put(RIGHT_SIDE, row, splat(0));
  for (let j = 0; j < Arm.dof; j++) subtractJointMotion(jacobian, j, get(PUSH_DIRECTION, j));
  substitute();
  for (let j = 0; j < Arm.dof; j++) put(NULL_SPACE_PART, j, add(get(PUSH_DIRECTION, j), jointStep(jacobian, j)));
}

/**
 * Adds null-space motion to the step. `strength`, from 0 to 1, is the share that it takes of the room that is left in the
 * box. Returns the null-space share: the squared length of the direction's null-space part, over that of the direction.
 */
export function addNullSpaceMotion(strength: v128): v128 {
  // The largest multiple of the null-space part that keeps every joint in the box.
  let room = splat(1e6);
  let squaredPart = splat(0);
  let squaredWhole = splat(1e-20);
  for (let j = 0; j < Arm.dof; j++) {
    const motion = get(NULL_SPACE_PART, j);
    const bound = pick(f32x4.gt(motion, splat(0)), get(BOX_UPPER, j), get(BOX_LOWER, j));
    const toBound = f32x4.abs(sub(bound, add(get(POSTURE, j), get(STEP, j))));
    room = minimum(room, div(add(toBound, splat(1e-9)), f32x4.abs(motion)));
    squaredPart = add(squaredPart, mul(motion, motion));
    squaredWhole = add(squaredWhole, mul(get(PUSH_DIRECTION, j), get(PUSH_DIRECTION, j)));
  }
  const share = div(squaredPart, squaredWhole);
  const hasNullSpace = f32x4.gt(share, splat(MIN_NULL_SPACE_SHARE));
  const amount = onlyWhere(hasNullSpace, mul(room, mul(strength, splat(MAX_PUSH_SHARE))));
  const toUnitLength = div(splat(1), f32x4.sqrt(add(squaredPart, splat(1e-20))));
  for (let j = 0; j < Arm.dof; j++) {
    put(STEP, j, add(get(STEP, j), mul(amount, get(NULL_SPACE_PART, j))));
    // The null space is curved. A fixed direction would stall where it is square to it, so the direction turns with it.
    put(PUSH_DIRECTION, j, mul(toUnitLength, get(NULL_SPACE_PART, j)));
  }
  return share;
}

export function takeStep(active: v128): void {
  for (let j = 0; j < Arm.dof; j++) {
    const moved = clamp(add(get(POSTURE, j), get(STEP, j)), get(BOX_LOWER, j), get(BOX_UPPER, j));
    put(POSTURE, j, pick(active, moved, get(POSTURE, j)));
  }
}

/** Levenberg-Marquardt damping of `share` times the squared error. It keeps steps short while the target is far off. */
export function dampingFor(squaredMisfit: v128, share: f32): v128 {
  const squaredToleranceM = Arm.positionToleranceM * Arm.positionToleranceM;
  return mul(add(mul(squaredMisfit, splat(share)), splat(MIN_DAMPING)), splat(squaredToleranceM));
}

/** Roughly the radius of curvature of the edge of an arm's reach. */
const REACH_CURVATURE_M: f32 = 0.3;

/**
 * Damping for a target just outside the arm's reach. There the error never vanishes, and with the usual damping the elbow
 * swings from one side of straight to the other. Damping in proportion to the error itself settles it on the nearest pose.
 */
export function dampingAtFullStretch(squaredMisfit: v128): v128 {
  return mul(f32x4.sqrt(squaredMisfit), splat(REACH_CURVATURE_M * Arm.positionToleranceM));
}
