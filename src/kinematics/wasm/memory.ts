// The memory that all the batched operations use: the arm's tables, the batch of postures, and the four postures in hand.
// Buffers that belong to one operation are declared in its own file. `../kernelMemory.ts` is the TypeScript side.
import { FLOAT_BYTES, LANES, VECTOR_BYTES, addressOf, broadcast, get, laneOf, put, putScalar, scalar } from "./lanes";

export const MAX_JOINTS: i32 = 12;
/** The most moving joints on the chain, mimics included. */
export const MAX_STEPS: i32 = 24;
/** The most postures in one call. */
export const MAX_BATCH: i32 = 1024;
/** The most rows that one call follows, after the row that it starts on. */
export const MAX_ROWS: i32 = 32;

// Tables with one f32 for each joint, which the host fills.

export const LOWER_LIMITS: usize = memory.data(MAX_JOINTS * FLOAT_BYTES, 16);
export const UPPER_LIMITS: usize = memory.data(MAX_JOINTS * FLOAT_BYTES, 16);
export const SPEED_LIMITS: usize = memory.data(MAX_JOINTS * FLOAT_BYTES, 16);
/** The joint's weight in least squares. A joint with a larger one takes a larger share of each step. */
export const STEP_WEIGHTS: usize = memory.data(MAX_JOINTS * FLOAT_BYTES, 16);
/** The most that the joint may move between two checked postures. */
export const STRIDES: usize = memory.data(MAX_JOINTS * FLOAT_BYTES, 16);
/** 2 pi for a joint that is kept within half a turn of zero, and otherwise 0. */
export const PERIODS: usize = memory.data(MAX_JOINTS * FLOAT_BYTES, 16);
/** What a unit of the joint's motion counts for in the distance between two postures. */
export const METRIC: usize = memory.data(MAX_JOINTS * FLOAT_BYTES, 16);
/** What a unit of the joint's motion counts for in the cost of a motion. */
export const TRAVEL_WEIGHTS: usize = memory.data(MAX_JOINTS * FLOAT_BYTES, 16);

/** Six f32: how far the tool may stray on each axis at no cost, as in `../tolerance.ts`. */
export const FREEDOM: usize = memory.data(6 * FLOAT_BYTES, 16);

/** What is fixed for one chain, and the count of work done. */
export class Arm {
  static dof: i32 = 0;
  static steps: i32 = 0;
  static positionToleranceM: f32 = 0;
  /** The ratio of the two tolerances. It puts rotations on the scale of translations. */
  static metresPerRad: f32 = 0;
  /** Whether any axis has a `FREEDOM` above zero. */
  static hasFreedom: bool = false;
  /** Whether the course in hand keeps its times, so that the speed limits bound each step. */
  static keepsTime: bool = false;
  /** Where the tool's lean is bounded, the number of steps and of joints that turn the work. Otherwise 0. */
  static leanSteps: i32 = 0;
  static leanJoints: i32 = 0;
  /** How often forward kinematics has run, each time for four postures. */
  static evaluations: f64 = 0;
}

const STEP_BYTES: i32 = 16 * FLOAT_BYTES;

/** A `ChainStep` for each moving joint, and one more whose transform leads to the tool. */
export const STEPS: usize = memory.data((MAX_STEPS + 1) * STEP_BYTES, 16);

/** A fixed transform, and then a turn about z or a slide along it. `packStep` in `../kernelModule.ts` packs these. */
@unmanaged
export class ChainStep {
  @inline
  static at(index: i32): ChainStep {
    return changetype<ChainStep>(STEPS + ((index * STEP_BYTES) as usize));
  }

  /** An element of the fixed 3 x 4 transform, in every lane. */
  @inline
  transform(row: i32, column: i32): v128 {
    return broadcast(changetype<usize>(this), 4 * row + column);
  }

  /** The step moves by `multiplier` times the position of this joint, plus `offset`. */
  @inline
  get joint(): i32 {
    return scalar(changetype<usize>(this), 12) as i32;
  }

  @inline
  get multiplier(): v128 {
    return broadcast(changetype<usize>(this), 13);
  }

  @inline
  get offset(): v128 {
    return broadcast(changetype<usize>(this), 14);
  }

  @inline
  get slides(): bool {
    return scalar(changetype<usize>(this), 15) != 0;
  }
}

/** A target pose, and the way to it from the row before. `BatchBuffers` in `../kernelMemory.ts` packs these. */
@unmanaged
export class Row {
  x: f32;
  y: f32;
  z: f32;
  qx: f32;
  qy: f32;
  qz: f32;
  qw: f32;
  /** The time since the row before. */
  seconds: f32;
  /** How many steps of the course that time stands for. It is 1 unless rows were skipped. */
  courseSteps: f32;

  /** For a bound on slope: the stroke's direction as it comes to the row (0 to 2) and leaves it (3 to 5), or zeros. */
  @inline
  direction(index: i32): f32 {
    return load<f32>(changetype<usize>(this) + (((9 + index) * FLOAT_BYTES) as usize));
  }

  @inline
  static at(index: i32): Row {
    return changetype<Row>(ROWS + ((index * ROW_BYTES) as usize));
  }
}

const ROW_BYTES: i32 = 15 * FLOAT_BYTES;
export const ROWS: usize = memory.data((MAX_ROWS + 1) * ROW_BYTES, 16);

/** The batch: postures of f32, one after another. */
export const POSTURES: usize = memory.data(MAX_BATCH * MAX_JOINTS * FLOAT_BYTES, 16);

// The group in hand, which is four consecutive postures of the batch. These are arrays of vectors.

/** A vector for each joint. */
export const POSTURE: usize = memory.data(MAX_JOINTS * VECTOR_BYTES, 16);
/** For each joint, the bounds within which the present step must stay. */
export const BOX_LOWER: usize = memory.data(MAX_JOINTS * VECTOR_BYTES, 16);
export const BOX_UPPER: usize = memory.data(MAX_JOINTS * VECTOR_BYTES, 16);
/** The tool's row-major 3 x 4 transform in the base frame. */
export const TOOL: usize = memory.data(12 * VECTOR_BYTES, 16);
/** A column of six for each joint, in the base frame: linear velocity, then angular velocity times `Arm.metresPerRad`. */
export const JACOBIAN: usize = memory.data(MAX_JOINTS * 6 * VECTOR_BYTES, 16);

export function toolRotation(row: i32, column: i32): v128 {
  return get(TOOL, 4 * row + column);
}

export function toolPosition(axis: i32): v128 {
  return get(TOOL, 4 * axis + 3);
}

/** The address of a joint's column in a Jacobian. Its first three vectors are the linear part. */
export function columnOf(jacobian: usize, joint: i32): usize {
  return addressOf(jacobian, 6 * joint);
}

/** The address of the last three of six vectors, in a Jacobian's column or in an error. */
export function angularPart(column: usize): usize {
  return addressOf(column, 3);
}

export function groupCount(postures: i32): i32 {
  return (postures + LANES - 1) / LANES;
}

/** The mask of the lanes of a group that hold one of the batch's `count` postures. Only the last group can be short. */
export function lanesInUse(group: i32, count: i32): v128 {
  return i32x4.lt_s(i32x4(0, 1, 2, 3), i32x4.splat(count - LANES * group));
}

/** Copies a group from the batch into `POSTURE`. */
export function loadGroup(group: i32): void {
  const dof = Arm.dof;
  for (let j = 0; j < dof; j++) {
    const at = LANES * group * dof + j;
    const values = f32x4(
      scalar(POSTURES, at),
      scalar(POSTURES, at + dof),
      scalar(POSTURES, at + 2 * dof),
      scalar(POSTURES, at + 3 * dof),
    );
    put(POSTURE, j, values);
  }
}

/** Copies `POSTURE` back into the batch. */
export function storeGroup(group: i32): void {
  for (let lane = 0; lane < LANES; lane++) {
    const start = (LANES * group + lane) * Arm.dof;
    for (let j = 0; j < Arm.dof; j++) putScalar(POSTURES, start + j, laneOf(POSTURE, j, lane));
  }
}
