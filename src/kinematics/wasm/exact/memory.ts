// The memory of the kinematics in doubles, which works on one posture at a time. `../../kinematics.ts` is the TypeScript
// side. The tracking and motion kernels compile this folder into themselves too, each with a memory of its own.
import { MAX_JOINTS, MAX_STEPS } from "../memory";

export const DOUBLE_BYTES: i32 = 8;
export const MATRIX_BYTES: i32 = 12 * DOUBLE_BYTES;

/** A row-major 3 x 4 rigid transform. Columns 0 to 2 are the frame's axes, and column 3 is its origin. */
@unmanaged
export class Matrix {
  @inline
  static at(address: usize): Matrix {
    return changetype<Matrix>(address);
  }

  @inline
  element(row: i32, column: i32): f64 {
    return at(changetype<usize>(this), 4 * row + column);
  }

  @inline
  origin(axis: i32): f64 {
    return this.element(axis, 3);
  }

  @inline
  setOrigin(axis: i32, value: f64): void {
    set(changetype<usize>(this), 4 * axis + 3, value);
  }

  /** An element in both lanes of a vector. */
  @inline
  twice(row: i32, column: i32): v128 {
    return v128.load64_splat(changetype<usize>(this) + (((4 * row + column) * DOUBLE_BYTES) as usize));
  }

  /** An element and the one to its right, as a vector. */
  @inline
  pair(row: i32, column: i32): v128 {
    return v128.load(addressOf(changetype<usize>(this), 4 * row + column));
  }

  @inline
  setPair(row: i32, column: i32, pair: v128): void {
    v128.store(addressOf(changetype<usize>(this), 4 * row + column), pair);
  }

  @inline
  setRow(row: i32, x: f64, y: f64, z: f64, origin: f64): void {
    this.setPair(row, 0, f64x2(x, y));
    this.setPair(row, 2, f64x2(z, origin));
  }

  /** The row vector (x, y, z) times a column and the one to its right. Each of x, y and z is in both lanes of a vector. */
  @inline
  leftProduct(column: i32, x: v128, y: v128, z: v128): v128 {
    const firstTwo = f64x2.add(f64x2.mul(x, this.pair(0, column)), f64x2.mul(y, this.pair(1, column)));
    return f64x2.add(firstTwo, f64x2.mul(z, this.pair(2, column)));
  }
}

export const STEP_BYTES: i32 = 16 * DOUBLE_BYTES;

/** A fixed transform, and then a turn about z or a slide along it. `packStep` in `../../kernelModule.ts` packs these. */
@unmanaged
export class ExactStep {
  /** A step of the chain. */
  @inline
  static at(index: i32): ExactStep {
    return changetype<ExactStep>(CHAIN + ((index * STEP_BYTES) as usize));
  }

  @inline
  get transform(): Matrix {
    return changetype<Matrix>(this);
  }

  /** The step moves by `multiplier` times the position of this joint, plus `offset`. */
  @inline
  get joint(): i32 {
    return at(changetype<usize>(this), 12) as i32;
  }

  @inline
  get multiplier(): f64 {
    return at(changetype<usize>(this), 13);
  }

  @inline
  get offset(): f64 {
    return at(changetype<usize>(this), 14);
  }

  @inline
  get slides(): bool {
    return at(changetype<usize>(this), 15) != 0;
  }

  /** How far the step has turned or slid in a posture. */
  @inline
  positionIn(posture: usize): f64 {
    return this.multiplier * at(posture, this.joint) + this.offset;
  }
}

// The arm, which the host fills in.

/** An `ExactStep` for each moving joint, and one more whose transform leads to the tool. */
export const CHAIN: usize = memory.data((MAX_STEPS + 1) * STEP_BYTES, 16);
/** Read through `positionToleranceM`, `rotationToleranceRad` and `freedomOf`. */
export const TOLERANCE: usize = memory.data(8 * DOUBLE_BYTES, 16);
/** Each joint's weight in least squares. A joint with a larger one takes a larger share of each step. */
export const READINESS: usize = memory.data(MAX_JOINTS * DOUBLE_BYTES, 16);

export class Chain {
  static dof: i32 = 0;
  static steps: i32 = 0;
}

export function setChainSize(dof: i32, steps: i32): void {
  Chain.dof = dof;
  Chain.steps = steps;
}

export function positionToleranceM(): f64 {
  return at(TOLERANCE, 0);
}

export function rotationToleranceRad(): f64 {
  return at(TOLERANCE, 1);
}

/** How far the tool may stray at no cost on one of the six axes of `../../tolerance.ts`. */
export function freedomOf(axis: i32): f64 {
  return at(TOLERANCE, 2 + axis);
}

// The arguments of a call.

/** The posture. */
export const JOINTS: usize = memory.data(MAX_JOINTS * DOUBLE_BYTES, 16);
/** The lower and the upper bound of each joint, for solving. */
export const LEAST: usize = memory.data(MAX_JOINTS * DOUBLE_BYTES, 16);
export const MOST: usize = memory.data(MAX_JOINTS * DOUBLE_BYTES, 16);
/** The target: x, y, z, qx, qy, qz, qw. */
export const GOAL_POSE: usize = memory.data(7 * DOUBLE_BYTES, 16);

// The results of a call.

/** A `Matrix`. */
export const BASE_FROM_TOOL: usize = memory.data(MATRIX_BYTES, 16);
/** The Jacobian. For each joint, the tool's linear and angular velocity (its twist) at a unit speed of that joint. */
export const TWISTS: usize = memory.data(MAX_JOINTS * 6 * DOUBLE_BYTES, 16);
/** The tool's error on the six axes, and what is left of that beyond each axis's freedom. */
export const OFFSET: usize = memory.data(6 * DOUBLE_BYTES, 16);
export const EXCESS: usize = memory.data(6 * DOUBLE_BYTES, 16);

/** The address of a joint's column of the Jacobian. */
export function twistOf(joint: i32): usize {
  return addressOf(TWISTS, 6 * joint);
}

/** The address of the last three of six numbers, in a twist or in an error. */
export function angularPart(six: usize): usize {
  return addressOf(six, 3);
}

/** The address of element `index` of an array of doubles. */
export function addressOf(array: usize, index: i32): usize {
  return array + ((index * DOUBLE_BYTES) as usize);
}

/** Element `index` of an array of doubles. */
export function at(array: usize, index: i32): f64 {
  return load<f64>(addressOf(array, index));
}

export function set(array: usize, index: i32, value: f64): void {
  store<f64>(addressOf(array, index), value);
}

/** `lesser` and `greater` are several times as fast as `min` and `max`, which give NaN and the sign of zero special treatment. */
export function lesser(a: f64, b: f64): f64 {
  return f64x2.extract_lane(f64x2.pmin(f64x2.splat(a), f64x2.splat(b)), 0);
}

export function greater(a: f64, b: f64): f64 {
  return f64x2.extract_lane(f64x2.pmax(f64x2.splat(a), f64x2.splat(b)), 0);
}

export function square(value: f64): f64 {
  return value * value;
}

export function lengthOfTriple(triple: usize): f64 {
  return sqrt(square(at(triple, 0)) + square(at(triple, 1)) + square(at(triple, 2)));
}

export function copyPosture(from: usize, to: usize): void {
  for (let j = 0; j < Chain.dof; j++) set(to, j, at(from, j));
}
