// Bounds the tool's lean, which is the angle between its z axis and straight down in the room. It also bounds
// the slope of a stroke, which counts as lean here.
//
// With a positioner, the chain starts at the work, and its first joints turn the work in the room. The tool's direction
// on the work is set by the path, so only those joints can change the lean.
import { StepMotion } from "./forward";
import {
  FLOAT_BYTES,
  VECTOR_BYTES,
  add,
  atan2,
  broadcast,
  div,
  dot,
  get,
  maximum,
  mul,
  pick,
  put,
  splat,
  sub,
} from "./lanes";
import { Arm, ChainStep, JACOBIAN, MAX_JOINTS, angularPart, columnOf } from "./memory";
import { DIRECTIONS, measure, targetRotation } from "./target";

/** Three f32: the direction that is down in the room, in the frame that follows the first `Arm.leanSteps` steps. */
export const DOWN: usize = memory.data(3 * FLOAT_BYTES, 16);

/** For each joint of the positioner, how fast its motion lessens the angle in hand. */
const RATES: usize = memory.data(MAX_JOINTS * VECTOR_BYTES, 16);

/** For each joint of the positioner, its part of the step that puts the lean and the slope right. */
const CORRECTION: usize = memory.data(MAX_JOINTS * VECTOR_BYTES, 16);

/** This much lean beyond the bound counts as a misfit of 1. */
const RAD_PER_MISFIT: f32 = 0.01;

/** Keeps the step short where the positioner can hardly change the lean. */
const DAMPING: f32 = 0.01;

let maxLeanRad: f32 = 0;
let maxSlopeRad: f32 = 0;

// The results of the last `measureLean`.
let excessRad = splat(0);

/** `steps` and `joints` count those of the positioner. With none, the lean is ignored. A `slopeRad` of 0 is no bound. */
export function boundLean(steps: i32, joints: i32, maxRad: f32, slopeRad: f32): void {
  Arm.leanSteps = steps;
  Arm.leanJoints = joints;
  maxLeanRad = maxRad;
  maxSlopeRad = slopeRad;
}

/** Does what `measure` does, and also counts too much lean as a misfit. Returns the squared misfit. */
export function measureWithLean(): v128 {
  return Arm.leanSteps > 0 ? maximum(measure(), measureLean()) : measure();
}

/** The squared misfit of the lean for the posture that was last evaluated, supposing that the tool is on its target. */
function measureLean(): v128 {
  // Carry "down" back through the positioner's steps into the base frame.
  let x = broadcast(DOWN, 0);
  let y = broadcast(DOWN, 1);
  let z = broadcast(DOWN, 2);
  for (let s = Arm.leanSteps - 1; s >= 0; s--) {
    const motion = StepMotion.at(s);
    const step = ChainStep.at(s);
    const turnedX = sub(mul(x, motion.cosine), mul(y, motion.sine));
    const turnedY = add(mul(x, motion.sine), mul(y, motion.cosine));
    x = dot(turnedX, turnedY, z, step.transform(0, 0), step.transform(0, 1), step.transform(0, 2));
    y = dot(turnedX, turnedY, z, step.transform(1, 0), step.transform(1, 1), step.transform(1, 2));
    z = dot(turnedX, turnedY, z, step.transform(2, 0), step.transform(2, 1), step.transform(2, 2));
  }
  excessRad = splat(0);
  for (let j = 0; j < Arm.leanJoints; j++) put(CORRECTION, j, splat(0));
  correct(x, y, z, targetRotation(0, 2), targetRotation(1, 2), targetRotation(2, 2), maxLeanRad);
  if (maxSlopeRad > 0) correctSlope(x, y, z);
  const misfit = div(excessRad, splat(RAD_PER_MISFIT));
  return mul(misfit, misfit);
}

/** Takes the steeper of the stroke's two directions, pointed uphill. That may be a right angle plus the bound from down. */
function correctSlope(x: v128, y: v128, z: v128): void {
  const coming = dot(x, y, z, broadcast(DIRECTIONS, 0), broadcast(DIRECTIONS, 1), broadcast(DIRECTIONS, 2));
  const leaving = dot(x, y, z, broadcast(DIRECTIONS, 3), broadcast(DIRECTIONS, 4), broadcast(DIRECTIONS, 5));
  const isComing = f32x4.gt(f32x4.abs(coming), f32x4.abs(leaving));
  const sign = pick(f32x4.gt(pick(isComing, coming, leaving), splat(0)), splat(-1), splat(1));
  const uphillX = mul(sign, pick(isComing, broadcast(DIRECTIONS, 0), broadcast(DIRECTIONS, 3)));
  const uphillY = mul(sign, pick(isComing, broadcast(DIRECTIONS, 1), broadcast(DIRECTIONS, 4)));
  const uphillZ = mul(sign, pick(isComing, broadcast(DIRECTIONS, 2), broadcast(DIRECTIONS, 5)));
  correct(x, y, z, uphillX, uphillY, uphillZ, Mathf.PI / 2 + maxSlopeRad);
}

/** Adds the least-squares step that brings down, which is (x, y, z), to within `maxRad` of a direction on the work. */
function correct(x: v128, y: v128, z: v128, toX: v128, toY: v128, toZ: v128, maxRad: f32): void {
  // Turning about this cross product brings "down" towards the direction.
  const axisX = sub(mul(y, toZ), mul(z, toY));
  const axisY = sub(mul(z, toX), mul(x, toZ));
  const axisZ = sub(mul(x, toY), mul(y, toX));
  const sine = maximum(f32x4.sqrt(dot(axisX, axisY, axisZ, axisX, axisY, axisZ)), splat(1e-10));
  const beyondRad = maximum(sub(atan2(sine, dot(x, y, z, toX, toY, toZ)), splat(maxRad)), splat(0));
  excessRad = maximum(excessRad, beyondRad);
  let squaredRates = splat(DAMPING);
  for (let j = 0; j < Arm.leanJoints; j++) {
    const turn = angularPart(columnOf(JACOBIAN, j));
    const aboutAxis = dot(get(turn, 0), get(turn, 1), get(turn, 2), axisX, axisY, axisZ);
    const rate = div(aboutAxis, mul(sine, splat(Arm.metresPerRad)));
    put(RATES, j, rate);
    squaredRates = add(squaredRates, mul(rate, rate));
  }
  const stepPerRate = div(beyondRad, squaredRates);
  for (let j = 0; j < Arm.leanJoints; j++) put(CORRECTION, j, add(get(CORRECTION, j), mul(get(RATES, j), stepPerRate)));
}

/** The lanes that leant too far when they were last measured. */
export function leansTooFar(): v128 {
  return f32x4.gt(excessRad, splat(0));
}

/** A joint's part of the least-squares step that takes the last measured lean back to its bound. */
export function leanStep(j: i32): v128 {
  return get(CORRECTION, j);
}
