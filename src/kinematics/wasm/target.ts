// The target pose, the tool's error against it, and the Jacobian that corrects it. `../tolerance.ts` defines the error.
import { FLOAT_BYTES, VECTOR_BYTES, add, addressOf, atan2, broadcast, clamp, div, dot, get, maximum } from "./lanes";
import { allLanes, mul, onlyWhere, pick, put, splat, sub } from "./lanes";
import { Arm, FREEDOM, JACOBIAN, MAX_JOINTS, Row, angularPart, toolPosition, toolRotation } from "./memory";

/**
 * What the next step should cancel: three translations, then three rotations times `Arm.metresPerRad`. It is in the
 * target's frame if any axis has freedom, and otherwise in the base frame, which saves turning the Jacobian.
 */
export const ERROR: usize = memory.data(6 * VECTOR_BYTES, 16);

/** A row-major 3 x 4 matrix of f32, the same for all lanes. */
const TARGET: usize = memory.data(12 * FLOAT_BYTES, 16);
/**
 * A mask for each of the six axes: whether steps must control it. An axis with freedom is left alone until it goes beyond
 * that freedom. From then on it is held, until the next target is set.
 */
const IS_HELD: usize = memory.data(6 * VECTOR_BYTES, 16);
const JACOBIAN_IN_TARGET: usize = memory.data(MAX_JOINTS * 6 * VECTOR_BYTES, 16);

/** Six f32: the directions in which the stroke comes to the target and leaves it. */
export const DIRECTIONS: usize = memory.data(6 * FLOAT_BYTES, 16);

export function targetRotation(row: i32, column: i32): v128 {
  return broadcast(TARGET, 4 * row + column);
}

function targetPosition(axis: i32): v128 {
  return broadcast(TARGET, 4 * axis + 3);
}

/**
 * Sets the target to a pose between a row and the one before. `remaining` is the share of that way which is still to go, so
 * 0 gives the row itself. Rows are close together, so a normalised blend of the quaternions is as good as a slerp, and it
 * needs no trigonometry in this inner loop.
 */
export function setTarget(row: i32, remaining: f32): void {
  const to = Row.at(row);
  const from = remaining == 0 ? to : Row.at(row - 1);
  const done: f32 = 1 - remaining;
  // A quaternion and its negative are the same rotation, so take the one that is nearer.
  const fromWeight = copysign<f32>(remaining, from.qx * to.qx + from.qy * to.qy + from.qz * to.qz + from.qw * to.qw);
  const x = done * to.qx + fromWeight * from.qx;
  const y = done * to.qy + fromWeight * from.qy;
  const z = done * to.qz + fromWeight * from.qz;
  const w = done * to.qw + fromWeight * from.qw;
  const s: f32 = 2 / (x * x + y * y + z * z + w * w);
  const px = done * to.x + remaining * from.x;
  const py = done * to.y + remaining * from.y;
  const pz = done * to.z + remaining * from.z;
  put(TARGET, 0, f32x4(1 - s * (y * y + z * z), s * (x * y - z * w), s * (x * z + y * w), px));
  put(TARGET, 1, f32x4(s * (x * y + z * w), 1 - s * (x * x + z * z), s * (y * z - x * w), py));
  put(TARGET, 2, f32x4(s * (x * z - y * w), s * (y * z + x * w), 1 - s * (x * x + y * y), pz));
  // The directions change gradually, so that a positioner gets ready for a corner during the step before it.
  for (let i = 0; Arm.leanSteps > 0 && i < 6; i++) {
    store<f32>(
      DIRECTIONS + ((i * FLOAT_BYTES) as usize),
      done * to.direction(i) + remaining * from.direction(3 + (i % 3)),
    );
  }
  releaseFreeAxes(allLanes());
}

/** In some lanes, holds only the axes that have no freedom. */
export function releaseFreeAxes(lanes: v128): void {
  for (let axis = 0; axis < 6; axis++) {
    put(IS_HELD, axis, pick(lanes, f32x4.eq(broadcast(FREEDOM, axis), splat(0)), get(IS_HELD, axis)));
  }
}

/** Fills `ERROR` for the posture that was last evaluated, and returns the squared misfit. */
export function measure(): v128 {
  for (let axis = 0; axis < 3; axis++) put(ERROR, axis, sub(toolPosition(axis), targetPosition(axis)));
  if (Arm.hasFreedom) measureBeyondFreedom();
  else measureRotation();
  const perSquaredTolerance = splat(1 / (Arm.positionToleranceM * Arm.positionToleranceM));
  return mul(maximum(squaredLength(ERROR), squaredLength(angularPart(ERROR))), perSquaredTolerance);
}

/** The address of the Jacobian whose rows match `ERROR`. The rows of axes that are not held are zero. */
export function targetJacobian(): usize {
  if (!Arm.hasFreedom) return JACOBIAN;
  // Each joint has two triples: a linear one and an angular one.
  for (let triple = 0; triple < 2 * Arm.dof; triple++) {
    const inBase = addressOf(JACOBIAN, 3 * triple);
    const firstAxis = 3 * (triple & 1);
    for (let axis = 0; axis < 3; axis++) {
      const inTarget = alongTargetAxis(axis, get(inBase, 0), get(inBase, 1), get(inBase, 2));
      put(JACOBIAN_IN_TARGET, 3 * triple + axis, onlyWhere(get(IS_HELD, firstAxis + axis), inTarget));
    }
  }
  return JACOBIAN_IN_TARGET;
}

function squaredLength(triple: usize): v128 {
  const x = get(triple, 0);
  const y = get(triple, 1);
  const z = get(triple, 2);
  return dot(x, y, z, x, y, z);
}

/** The component of a vector in the base frame along one of the target's axes. */
function alongTargetAxis(axis: i32, x: v128, y: v128, z: v128): v128 {
  return dot(x, y, z, targetRotation(0, axis), targetRotation(1, axis), targetRotation(2, axis));
}

/** An element of the tool's rotation in the target's frame. */
function targetFromTool(row: i32, column: i32): v128 {
  return alongTargetAxis(row, toolRotation(0, column), toolRotation(1, column), toolRotation(2, column));
}

/**
 * Fills the angular part of `ERROR`, in the base frame. Half the sum of the cross products of the two frames' axes is the
 * axis of the rotation between them, times the sine of its angle. That is a good error up to a quarter turn.
 */
function measureRotation(): void {
  let x = splat(0);
  let y = splat(0);
  let z = splat(0);
  let trace = splat(0);
  for (let column = 0; column < 3; column++) {
    const ax = targetRotation(0, column);
    const ay = targetRotation(1, column);
    const az = targetRotation(2, column);
    const bx = toolRotation(0, column);
    const by = toolRotation(1, column);
    const bz = toolRotation(2, column);
    x = add(x, sub(mul(ay, bz), mul(az, by)));
    y = add(y, sub(mul(az, bx), mul(ax, bz)));
    z = add(z, sub(mul(ax, by), mul(ay, bx)));
    trace = add(trace, dot(ax, ay, az, bx, by, bz));
  }
  let scale = splat(0.5 * Arm.metresPerRad);
  const isPastQuarterTurn = f32x4.lt(trace, splat(1));
  if (v128.any_true(isPastQuarterTurn)) {
    // Past a quarter turn the sine falls again, so the error's length is 1 - cosine instead, which grows on from 1 to 2.
    // At exactly half a turn the cross products vanish, and any axis is better than none.
    const hasNoAxis = v128.and(isPastQuarterTurn, f32x4.lt(dot(x, y, z, x, y, z), splat(1e-12)));
    x = pick(hasNoAxis, splat(1), x);
    const length = sub(splat(1.5), mul(splat(0.5), trace));
    scale = pick(
      isPastQuarterTurn,
      div(mul(length, splat(Arm.metresPerRad)), f32x4.sqrt(dot(x, y, z, x, y, z))),
      scale,
    );
  }
  put(ERROR, 3, mul(x, scale));
  put(ERROR, 4, mul(y, scale));
  put(ERROR, 5, mul(z, scale));
}

/** Turns the translation in `ERROR` into the target's frame, adds the tilts and the roll, and takes off each axis's freedom. */
function measureBeyondFreedom(): void {
  const dx = get(ERROR, 0);
  const dy = get(ERROR, 1);
  const dz = get(ERROR, 2);
  for (let axis = 0; axis < 3; axis++) putExcess(axis, alongTargetAxis(axis, dx, dy, dz), 1);
  // The tilt is the shortest turn from the target's z axis to the tool's. The tiny offset gives it a direction when the
  // two are exactly opposite.
  const zx = targetFromTool(0, 2);
  const zy = sub(targetFromTool(1, 2), splat(1e-12));
  const sine = maximum(f32x4.sqrt(add(mul(zx, zx), mul(zy, zy))), splat(1e-20));
  const tiltPerSine = div(atan2(sine, targetFromTool(2, 2)), sine);
  const roll = atan2(sub(targetFromTool(1, 0), targetFromTool(0, 1)), add(targetFromTool(0, 0), targetFromTool(1, 1)));
  putExcess(3, f32x4.neg(mul(zy, tiltPerSine)), Arm.metresPerRad);
  putExcess(4, mul(zx, tiltPerSine), Arm.metresPerRad);
  putExcess(5, roll, Arm.metresPerRad);
}

/** Stores what is left of an axis's error beyond its freedom, and holds the axis if anything is. */
function putExcess(axis: i32, error: v128, scale: f32): void {
  const freedom = broadcast(FREEDOM, axis);
  const excess = sub(error, clamp(error, f32x4.neg(freedom), freedom));
  put(IS_HELD, axis, v128.or(get(IS_HELD, axis), f32x4.ne(excess, splat(0))));
  put(ERROR, axis, mul(excess, splat(scale)));
}
