// Forward kinematics and the Jacobian, for four postures at once in f32.
//
// This is the innermost loop of the search, which runs it some hundred thousand times for one plan. That is why it exists
// beside the version in doubles, `exact/measure.ts`. The tests hold the two against each other.
import { PI, VECTOR_BYTES, add, addressOf, dot, get, mul, put, splat, sub } from "./lanes";
import { Arm, ChainStep, JACOBIAN, MAX_STEPS, POSTURE, TOOL, angularPart, columnOf, toolPosition } from "./memory";

const MOTIONS: usize = memory.data((MAX_STEPS + 1) * 3 * VECTOR_BYTES, 16);

/** How a step of the chain has moved: the cosine and sine of its turn, and the length of its slide. */
@unmanaged
export class StepMotion {
  cosine: v128;
  sine: v128;
  slide: v128;

  @inline
  static at(step: i32): StepMotion {
    return changetype<StepMotion>(addressOf(MOTIONS, 3 * step));
  }

  @inline
  set(cosine: v128, sine: v128, slide: v128): void {
    this.cosine = cosine;
    this.sine = sine;
    this.slide = slide;
  }
}

/** For each step, the direction of its axis and a point on that axis, in the base frame. */
const AXES: usize = memory.data(MAX_STEPS * 6 * VECTOR_BYTES, 16);

function axisDirection(step: i32): usize {
  return addressOf(AXES, 6 * step);
}

function axisPoint(step: i32): usize {
  return addressOf(AXES, 6 * step + 3);
}

/** Adding 1.5 x 2^23 rounds an f32 to a whole number, and leaves that number's parity in the lowest bit. */
const ROUNDER: f32 = 12582912;

/** Fills `TOOL`, `JACOBIAN` and each `StepMotion` from `POSTURE`. */
export function evaluate(): void {
  Arm.evaluations += 1;
  fillMotions();
  multiplyAlongChain();
  fillJacobian();
}

function fillMotions(): void {
  for (let s = 0; s < Arm.steps; s++) {
    const step = ChainStep.at(s);
    const position = add(mul(get(POSTURE, step.joint), step.multiplier), step.offset);
    if (step.slides) StepMotion.at(s).set(splat(1), splat(0), position);
    else inline.always(setTurn(StepMotion.at(s), position));
  }
  // The last step only leads to the tool, and does not move.
  StepMotion.at(Arm.steps).set(splat(1), splat(0), splat(0));
}

/** Takes half turns off the angle, and uses Taylor polynomials on [-pi/2, pi/2], which are accurate to 5e-7. */
function setTurn(motion: StepMotion, angle: v128): void {
  const rounded = add(mul(angle, splat(1 / PI)), splat(ROUNDER));
  const halfTurns = sub(rounded, splat(ROUNDER));
  // An odd number of half turns changes the sign of both the sine and the cosine.
  const signBit = i32x4.shl(rounded, 31);
  const x = sub(angle, mul(halfTurns, splat(PI)));
  const x2 = mul(x, x);
  let sine = add(splat(1.0 / 362880), mul(x2, splat(-1.0 / 39916800)));
  let cosine = add(splat(1.0 / 40320), mul(x2, splat(-1.0 / 3628800)));
  sine = add(splat(-1.0 / 5040), mul(x2, sine));
  cosine = add(splat(-1.0 / 720), mul(x2, cosine));
  sine = add(splat(1.0 / 120), mul(x2, sine));
  cosine = add(splat(1.0 / 24), mul(x2, cosine));
  sine = add(splat(-1.0 / 6), mul(x2, sine));
  cosine = add(splat(-0.5), mul(x2, cosine));
  sine = mul(x, add(splat(1), mul(x2, sine)));
  cosine = add(splat(1), mul(x2, cosine));
  motion.set(v128.xor(cosine, signBit), v128.xor(sine, signBit), splat(0));
}

/** Each row of the product of the transforms is independent of the others, and one row at a time fits the registers. */
function multiplyAlongChain(): void {
  for (let row = 0; row < 3; row++) {
    // This row's elements of the present frame's three axes, and of its origin.
    let x = ChainStep.at(0).transform(row, 0);
    let y = ChainStep.at(0).transform(row, 1);
    let z = ChainStep.at(0).transform(row, 2);
    let origin = ChainStep.at(0).transform(row, 3);
    for (let s = 0; s < Arm.steps; s++) {
      const motion = StepMotion.at(s);
      const next = ChainStep.at(s + 1);
      put(axisDirection(s), row, z);
      put(axisPoint(s), row, origin);
      const turnedX = add(mul(x, motion.cosine), mul(y, motion.sine));
      const turnedY = sub(mul(y, motion.cosine), mul(x, motion.sine));
      const alongZ = add(next.transform(2, 3), motion.slide);
      origin = add(origin, dot(turnedX, turnedY, z, next.transform(0, 3), next.transform(1, 3), alongZ));
      x = dot(turnedX, turnedY, z, next.transform(0, 0), next.transform(1, 0), next.transform(2, 0));
      y = dot(turnedX, turnedY, z, next.transform(0, 1), next.transform(1, 1), next.transform(2, 1));
      z = dot(turnedX, turnedY, z, next.transform(0, 2), next.transform(1, 2), next.transform(2, 2));
    }
    put(TOOL, 4 * row, x);
    put(TOOL, 4 * row + 1, y);
    put(TOOL, 4 * row + 2, z);
    put(TOOL, 4 * row + 3, origin);
  }
}

function fillJacobian(): void {
  const scale = splat(Arm.metresPerRad);
  for (let i = 0; i < 6 * Arm.dof; i++) put(JACOBIAN, i, splat(0));
  for (let s = 0; s < Arm.steps; s++) {
    const step = ChainStep.at(s);
    const column = columnOf(JACOBIAN, step.joint);
    const x = mul(get(axisDirection(s), 0), step.multiplier);
    const y = mul(get(axisDirection(s), 1), step.multiplier);
    const z = mul(get(axisDirection(s), 2), step.multiplier);
    if (step.slides) {
      accumulate(column, x, y, z);
      continue;
    }
    // A turn moves the tool by the cross product of the axis and the arm from the axis to the tool.
    const dx = sub(toolPosition(0), get(axisPoint(s), 0));
    const dy = sub(toolPosition(1), get(axisPoint(s), 1));
    const dz = sub(toolPosition(2), get(axisPoint(s), 2));
    accumulate(column, sub(mul(y, dz), mul(z, dy)), sub(mul(z, dx), mul(x, dz)), sub(mul(x, dy), mul(y, dx)));
    accumulate(angularPart(column), mul(x, scale), mul(y, scale), mul(z, scale));
  }
}

/** Adds to three vectors. A joint that has mimics moves several steps, so its column is a sum. */
function accumulate(triple: usize, x: v128, y: v128, z: v128): void {
  put(triple, 0, add(get(triple, 0), x));
  put(triple, 1, add(get(triple, 1), y));
  put(triple, 2, add(get(triple, 2), z));
}
