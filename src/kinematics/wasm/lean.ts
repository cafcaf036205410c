// Bounds the tool's lean, which is the angle between its z axis and straight down in the room.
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
  put,
  splat,
  sub,
} from "./lanes";
import { Arm, ChainStep, JACOBIAN, MAX_JOINTS, angularPart, columnOf } from "./memory";
import { measure, targetRotation } from "./target";

/** Three f32: the direction that is down in the room, in the frame that follows the first `Arm.leanSteps` steps. */
export const DOWN: usize = memory.data(3 * FLOAT_BYTES, 16);

/** For each joint of the positioner, how fast its motion lessens the lean. */
const SLOPES: usize = memory.data(MAX_JOINTS * VECTOR_BYTES, 16);

/** This much lean beyond the bound counts as a misfit of 1. */
const RAD_PER_MISFIT: f32 = 0.01;

/** Keeps the step short where the positioner can hardly change the lean. */
const DAMPING: f32 = 0.01;

let maxLeanRad: f32 = 0;

// The results of the last `measureLean`.
let excessRad = splat(0);
let stepPerSlope = splat(0);

/** `steps` and `joints` count those of the positioner. With none, the lean is ignored. */
export function boundLean(steps: i32, joints: i32, maxRad: f32): void {
  Arm.leanSteps = steps;
  Arm.leanJoints = joints;
  maxLeanRad = maxRad;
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
  const toolX = targetRotation(0, 2);
  const toolY = targetRotation(1, 2);
  const toolZ = targetRotation(2, 2);
  // Turning about this cross product brings "down" towards the tool's direction.
  const axisX = sub(mul(y, toolZ), mul(z, toolY));
  const axisY = sub(mul(z, toolX), mul(x, toolZ));
  const axisZ = sub(mul(x, toolY), mul(y, toolX));
  const sine = maximum(f32x4.sqrt(dot(axisX, axisY, axisZ, axisX, axisY, axisZ)), splat(1e-10));
  const leanRad = atan2(sine, dot(x, y, z, toolX, toolY, toolZ));
  excessRad = maximum(sub(leanRad, splat(maxLeanRad)), splat(0));
  let squaredSlopes = splat(DAMPING);
  for (let j = 0; j < Arm.leanJoints; j++) {
    const turn = angularPart(columnOf(JACOBIAN, j));
    const aboutAxis = dot(get(turn, 0), get(turn, 1), get(turn, 2), axisX, axisY, axisZ);
    const slope = div(aboutAxis, mul(sine, splat(Arm.metresPerRad)));
    put(SLOPES, j, slope);
    squaredSlopes = add(squaredSlopes, mul(slope, slope));
  }
  stepPerSlope = div(excessRad, squaredSlopes);
  const misfit = div(excessRad, splat(RAD_PER_MISFIT));
  return mul(misfit, misfit);
}

/** The lanes that leant too far when they were last measured. */
export function leansTooFar(): v128 {
  return f32x4.gt(excessRad, splat(0));
}

/** A joint's part of the least-squares step that takes the last measured lean back to its bound. */
export function leanStep(j: i32): v128 {
  return mul(get(SLOPES, j), stepPerSlope);
}
