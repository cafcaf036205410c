// Measures how far the motion that the controller interpolates takes the tool from its path. See `wasm/pathError.ts`.
import type { Kinematics } from "../kinematics/kinematics.js";
import { MotionKernel } from "./motionKernel.js";
import type { Trajectory } from "./trajectory.js";

/** The packed poses of a path's rows, and the time at which a trajectory is meant to pass each. */
export interface Passage {
  poses: Float64Array;
  rowTimesS: ArrayLike<number>;
}

/** The kernel's `largestErrors` holds these two, in tolerances. */
const POSITION = 0;
const ROTATION = 1;

/**
 * Keeps the largest errors of all that it has measured. It measures how near the tool comes to each pose and to the middle
 * of each step, which shows a corner that is cut. It also measures how far the tool is from the path at and between the
 * trajectory's points. Being early or late along the path is no error, and neither is what a free axis allows.
 */
export class PathErrorMeter {
  readonly #largestErrors = new Float64Array(2);

  constructor(private readonly kinematics: Kinematics) {}

  get positionM(): number {
    return this.#largestErrors[POSITION] * this.kinematics.tolerance.positionM;
  }

  get rotationRad(): number {
    return this.#largestErrors[ROTATION] * this.kinematics.tolerance.rotationRad;
  }

  /**
   * Measures a trajectory from its point `first` to its point `last`. The passage's times count from the first of them.
   * Returns a row near which the tolerance is exceeded, if there is one. `kinematics` may differ from the meter's own
   * only in the freedom of its axes.
   */
  measure(
    trajectory: Trajectory,
    points: [first: number, last: number],
    passage: Passage,
    kinematics = this.kinematics,
  ): number | undefined {
    const kernel = kernelWith(trajectory, points, passage, kinematics);
    const largest = this.#largestErrors;
    kernel.buffer("largestErrors", largest.length).set(largest);
    const row = kernel.wasm.measurePathError();
    largest.set(kernel.buffer("largestErrors", largest.length));
    return rowIfAny(row);
  }
}

/** Postures that are claimed for the first rows of a passage, and how far any joint of them may be from the trajectory. */
export interface ClaimedPostures {
  postures: readonly (readonly number[])[];
  maxOffset: number;
}

/**
 * Looks at a trajectory just at the times of a passage's rows, which count from its point `first`. `offPose` is the first row
 * whose pose the tool does not hold then. `wrongPosture` is the first whose claimed posture misses that pose or the trajectory.
 */
export function checkRows(
  trajectory: Trajectory,
  points: [first: number, last: number],
  passage: Passage,
  { postures, maxOffset }: ClaimedPostures,
  kinematics: Kinematics,
): { offPose?: number; wrongPosture?: number } {
  const kernel = kernelWith(trajectory, points, passage, kinematics);
  const packed = kernel.resized("rowPostures", postures.length * kinematics.dof);
  postures.forEach((posture, row) => packed.set(posture, row * kinematics.dof));
  return {
    offPose: rowIfAny(kernel.wasm.findRowOffPose()),
    wrongPosture: rowIfAny(kernel.wasm.findWrongPosture(maxOffset)),
  };
}

const rowIfAny = (row: number): number | undefined => (row < 0 ? undefined : row);

function kernelWith(
  trajectory: Trajectory,
  points: [first: number, last: number],
  { poses, rowTimesS }: Passage,
  kinematics: Kinematics,
): MotionKernel {
  const kernel = MotionKernel.of(kinematics);
  kernel.put("rowPoses", poses);
  kernel.put("rowTimesS", rowTimesS);
  kernel.writePoints(trajectory, ...points);
  return kernel;
}

/**
 * Finds the place on the straight step between two packed poses that is closest to a posture's tool, starting from a
 * guess. The place is a `share` of the step. The errors are what is left there, beyond any freedom of the tool's axes.
 */
export function closestOnStep(
  kinematics: Kinematics,
  posture: readonly number[],
  twoPoses: Float64Array,
  guess: number,
): { share: number; positionM: number; rotationRad: number } {
  const kernel = MotionKernel.of(kinematics);
  kernel.put("rowPoses", twoPoses);
  kernel.buffer("currentPosture", posture.length).set(posture);
  const share = kernel.wasm.findClosestPlace(guess);
  const [x, y, z, aboutX, aboutY, aboutZ] = kernel.buffer("bestError", 6);
  const { positionM, rotationRad } = kinematics.tolerance;
  return {
    share,
    positionM: positionM * Math.hypot(x, y, z),
    rotationRad: rotationRad * Math.hypot(aboutX, aboutY, aboutZ),
  };
}
