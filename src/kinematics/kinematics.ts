// Forward and inverse kinematics of one chain, in doubles and for one posture at a time. The work is done in `wasm/exact/`.
import { POSE_SIZE, fromMatrix, type Pose, type Vector3 } from "../base/pose.js";
import type { Chain } from "../robot/chain.js";
import { doubles, packChain, sharedKernel, writeArm, type KernelExports } from "./kernelModule.js";
import { TableOwner } from "./tableOwner.js";
import type { Tolerance } from "./tolerance.js";

/** Bounds on a posture, per joint. */
export interface Box {
  lower: ArrayLike<number>;
  upper: ArrayLike<number>;
}

export interface SolveOptions {
  /** By default, the joint limits. */
  box?: Box;
  /** The misfit at which to stop. */
  goal?: number;
  maxIterations?: number;
}

/** In the joints' weights, no joint counts as slower than this share of the fastest. A lower one could hardly move at all. */
const MIN_SPEED_SHARE = 0.03;

type SharedArray =
  "posture" | "lower" | "upper" | "target" | "baseFromTool" | "jacobian" | "error" | "excess" | "directions";

/**
 * Postures are in the order of `chain.joints`, and targets are rows of an array of packed poses in the base frame.
 *
 * Whatever a method returns is the caller's, and no later call changes it. The fields `baseFromTool`, `jacobian`, `error` and
 * `excess` describe this object's latest call. They are refilled in place, and never by a call on another object.
 */
export class Kinematics {
  static readonly #tables = new TableOwner();

  readonly dof: number;
  readonly limits: { lower: Float64Array; upper: Float64Array };
  /** Each joint's weight in least squares: its squared speed limit, relative to the fastest joint's. */
  readonly weights: Float64Array;
  /** The chain as the kernels take it. */
  readonly chainTable: Float64Array;
  /** The tool's pose, as a row-major 3 x 4 matrix in the base frame. */
  readonly baseFromTool = new Float64Array(12);
  /**
   * Six numbers per joint: the tool's linear and angular velocity for a unit speed of that joint.
   * `forward` gives them in the base frame. `misfit` and `solve` give them in the target's frame.
   */
  readonly jacobian: Float64Array;
  /** The tool's offset from the last target, on the six axes of `Tolerance`. */
  readonly error = new Float64Array(6);
  /** What is left of `error` beyond each axis's freedom. */
  readonly excess = new Float64Array(6);

  readonly #wasm = sharedKernel();
  /** Views of the shared instance's buffers. Other arms write there too, so these hold nothing from one call to the next. */
  readonly #shared: Record<SharedArray, Float64Array>;
  /** The posture that `error` and `excess` were measured for. */
  readonly #measuredPosture: Float64Array;

  constructor(
    readonly chain: Chain,
    readonly tolerance: Tolerance,
  ) {
    const { joints } = chain;
    const dof = joints.length;
    this.dof = dof;
    this.limits = {
      lower: Float64Array.from(joints, (joint) => joint.lower),
      upper: Float64Array.from(joints, (joint) => joint.upper),
    };
    const fastest = Math.max(1e-9, ...joints.map((joint) => joint.maxVelocity).filter(Number.isFinite));
    const speedShares = joints.map((joint) => Math.max(MIN_SPEED_SHARE, Math.min(1, joint.maxVelocity / fastest)));
    this.weights = Float64Array.from(speedShares, (share) => share ** 2);
    this.chainTable = packChain(chain);
    this.jacobian = new Float64Array(6 * dof);
    this.#measuredPosture = new Float64Array(dof);
    const wasm = this.#wasm;
    this.#shared = {
      posture: doubles(wasm, "JOINTS", dof),
      lower: doubles(wasm, "LEAST", dof),
      upper: doubles(wasm, "MOST", dof),
      target: doubles(wasm, "GOAL_POSE", POSE_SIZE),
      baseFromTool: doubles(wasm, "BASE_FROM_TOOL", 12),
      jacobian: doubles(wasm, "TWISTS", 6 * dof),
      error: doubles(wasm, "OFFSET", 6),
      excess: doubles(wasm, "EXCESS", 6),
      directions: doubles(wasm, "JOINT_DIRECTIONS", dof * dof),
    };
  }

  /** Fills `baseFromTool` and `jacobian`. */
  forward(posture: ArrayLike<number>): void {
    this.#shared.posture.set(posture);
    this.#loadedKernel().poseExactly();
    this.#readPose();
  }

  toolPose(posture: ArrayLike<number>): Pose {
    this.forward(posture);
    return fromMatrix(this.baseFromTool);
  }

  /** The position of `toolPose`, which is much quicker to find. */
  toolPoint(posture: ArrayLike<number>): Vector3 {
    this.forward(posture);
    return [this.baseFromTool[3], this.baseFromTool[7], this.baseFromTool[11]];
  }

  /** How far the tool is from a target, in tolerances, so that up to 1 is within them. Fills all four result arrays. */
  misfit(posture: ArrayLike<number>, poses: ArrayLike<number>, row: number): number {
    this.#shared.posture.set(posture);
    return this.#measure(poses, row);
  }

  /** The `misfit` of a track's row. */
  misfitOfRow({ positions, poses }: { positions: Float64Array; poses: Float64Array }, row: number): number {
    const { posture } = this.#shared;
    for (let j = 0; j < posture.length; j++) posture[j] = positions[row * posture.length + j];
    return this.#measure(poses, row);
  }

  /**
   * Moves `posture`, in place, to the nearest one that holds a target, by damped least squares inside a box. Axes with freedom
   * are left alone while they stay within it. Fills all four result arrays, and returns the misfit that it reached.
   */
  solve(posture: Float64Array, poses: ArrayLike<number>, row: number, options: SolveOptions = {}): number {
    const { box = this.limits, goal = 1e-4, maxIterations = 30 } = options;
    this.#writeBox(box);
    this.#writeTarget(poses, row);
    this.#shared.posture.set(posture);
    const misfit = this.#loadedKernel().solveExactly(goal, maxIterations);
    this.#readMeasurement();
    posture.set(this.#measuredPosture);
    return misfit;
  }

  /** Right after `misfit`, the posture that one damped step towards the target leads to, within the joint limits. */
  stepped(damping: number): Float64Array {
    const shared = this.#shared;
    this.#writeBox(this.limits);
    shared.posture.set(this.#measuredPosture);
    shared.jacobian.set(this.jacobian);
    shared.excess.set(this.excess);
    this.#loadedKernel().stepExactly(damping);
    return shared.posture.slice();
  }

  /**
   * Right after `misfit` or `solve`, this counts the independent constraints that the axes without freedom put on the joints.
   * It also gives a smooth estimate of their least singular value, which is 0 at a singularity. `nullSpace` is filled with
   * orthonormal directions in joint space that leave those axes alone, and then with zeros.
   */
  measureConstraints(nullSpace?: Float64Array): { rank: number; leastSingularValue: number } {
    const wasm = this.#loadedKernel();
    this.#shared.jacobian.set(this.jacobian);
    const leastSingularValue = wasm.spanConstraints();
    const rank = wasm.constraintCount();
    if (nullSpace) {
      wasm.spanNullSpace();
      const first = rank * this.dof;
      nullSpace.fill(0).set(this.#shared.directions.subarray(first, first + nullSpace.length));
    }
    return { rank, leastSingularValue };
  }

  /** The shared instance, with this chain in it. */
  #loadedKernel(): KernelExports {
    if (Kinematics.#tables.changesTo(this)) writeArm(this, this.#wasm);
    return this.#wasm;
  }

  #measure(poses: ArrayLike<number>, row: number): number {
    this.#writeTarget(poses, row);
    const misfit = this.#loadedKernel().measureExactly();
    this.#readMeasurement();
    return misfit;
  }

  #writeTarget(poses: ArrayLike<number>, row: number): void {
    const { target } = this.#shared;
    for (let i = 0; i < POSE_SIZE; i++) target[i] = poses[row * POSE_SIZE + i];
  }

  #writeBox({ lower, upper }: Box): void {
    this.#shared.lower.set(lower);
    this.#shared.upper.set(upper);
  }

  #readPose(): void {
    this.baseFromTool.set(this.#shared.baseFromTool);
    this.jacobian.set(this.#shared.jacobian);
  }

  #readMeasurement(): void {
    this.#readPose();
    this.error.set(this.#shared.error);
    this.excess.set(this.#shared.excess);
    this.#measuredPosture.set(this.#shared.posture);
  }
}
