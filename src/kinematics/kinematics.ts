import { fromMatrix, toMatrix, writeMatrix, type Pose } from "../base/pose.js";
import type { Chain } from "../robot/chain.js";
import { solveInBox, type LinearTask } from "./leastSquares.js";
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

/** No iteration moves a joint farther than this: the linearisation says little beyond it. */
const MAX_ITERATION_STEP = 0.5;

/**
 * Forward and inverse kinematics of one chain, in doubles. Postures are in the order of `chain.joints`, and targets are
 * rows of a packed pose array in the base frame. The public arrays are scratch space that the next call overwrites.
 */
export class Kinematics {
  readonly dof: number;
  readonly limits: { lower: Float64Array; upper: Float64Array };
  /** How readily each joint takes a share of a step: its speed limit squared, relative to the fastest joint's. */
  readonly weights: Float64Array;
  /** The tool's pose from the last evaluation, as a row-major 3 x 4 matrix in the base frame. */
  readonly baseFromTool = new Float64Array(12);
  /**
   * Six numbers per joint: the tool's linear and angular velocity for a unit speed of that joint.
   * `forward` leaves them in the base frame; `misfit` and `solve` leave them in the target's.
   */
  readonly jacobian: Float64Array;
  /** The tool's offset from the last target, on the six axes of `Tolerance`. */
  readonly error = new Float64Array(6);
  /** What is left of `error` beyond each axis's freedom. */
  readonly excess = new Float64Array(6);

  readonly #fixed: Float64Array;
  readonly #axes: Float64Array;
  /** Callers pass lists of every kind. Working on a copy keeps the hot code compiled for one. */
  readonly #posture: Float64Array;
  readonly #freedom: Float64Array;
  readonly #task: LinearTask;
  readonly #target = new Float64Array(12);
  readonly #step: Float64Array;
  readonly #best: Float64Array;
  readonly #box: { lower: Float64Array; upper: Float64Array };
  readonly #room: { lower: Float64Array; upper: Float64Array };

  constructor(
    readonly chain: Chain,
    readonly tolerance: Tolerance,
  ) {
    const { joints, steps } = chain;
    this.dof = joints.length;
    this.limits = {
      lower: Float64Array.from(joints, (joint) => joint.lower),
      upper: Float64Array.from(joints, (joint) => joint.upper),
    };
    const fastest = Math.max(1e-9, ...joints.map((joint) => joint.maxVelocity).filter(Number.isFinite));
    this.weights = Float64Array.from(joints, (joint) => Math.max(0.03, Math.min(1, joint.maxVelocity / fastest)) ** 2);
    this.jacobian = new Float64Array(6 * this.dof);
    this.#fixed = new Float64Array(12 * (steps.length + 1));
    steps.forEach((step, index) => this.#fixed.set(toMatrix(step.previousFromJoint), 12 * index));
    this.#fixed.set(toMatrix(chain.lastFromTool), 12 * steps.length);
    this.#axes = new Float64Array(6 * steps.length);
    this.#posture = new Float64Array(this.dof);
    this.#freedom = Float64Array.from(tolerance.freedom);
    this.#task = {
      jacobian: this.jacobian,
      weights: this.weights,
      scales: new Float64Array(6),
      error: this.excess,
      damping: 0.5,
    };
    this.#step = new Float64Array(this.dof);
    this.#best = new Float64Array(this.dof);
    this.#box = { lower: new Float64Array(this.dof), upper: new Float64Array(this.dof) };
    this.#room = { lower: new Float64Array(this.dof), upper: new Float64Array(this.dof) };
  }

  /** Fills `baseFromTool` and `jacobian`. */
  forward(posture: ArrayLike<number>): void {
    this.#posture.set(posture);
    this.#multiplyAlongChain();
    this.#fillJacobian();
  }

  #multiplyAlongChain(): void {
    const { steps } = this.chain;
    const posture = this.#posture;
    const frame = this.baseFromTool.fill(0);
    const fixed = this.#fixed;
    const axes = this.#axes;
    frame[0] = frame[5] = frame[10] = 1;
    for (let s = 0; s <= steps.length; s++) {
      let cosine = 1;
      let sine = 0;
      let slide = 0;
      if (s < steps.length) {
        const step = steps[s];
        const value = step.multiplier * posture[step.joint] + step.offset;
        if (step.slides) slide = value;
        else {
          cosine = Math.cos(value);
          sine = Math.sin(value);
        }
      }
      const f = 12 * s;
      for (let row = 0; row < 3; row++) {
        const r = 4 * row;
        const a = frame[r];
        const b = frame[r + 1];
        const c = frame[r + 2];
        const x = a * fixed[f] + b * fixed[f + 4] + c * fixed[f + 8];
        const y = a * fixed[f + 1] + b * fixed[f + 5] + c * fixed[f + 9];
        const z = a * fixed[f + 2] + b * fixed[f + 6] + c * fixed[f + 10];
        frame[r] = x * cosine + y * sine;
        frame[r + 1] = y * cosine - x * sine;
        frame[r + 2] = z;
        frame[r + 3] += a * fixed[f + 3] + b * fixed[f + 7] + c * fixed[f + 11] + z * slide;
        if (s < steps.length) {
          axes[6 * s + row] = z;
          axes[6 * s + 3 + row] = frame[r + 3];
        }
      }
    }
  }

  toolPose(posture: ArrayLike<number>): Pose {
    this.forward(posture);
    return fromMatrix(this.baseFromTool);
  }

  /** How far the posture is from the target, in tolerances: it counts up to 1. Fills every public array. */
  misfit(posture: ArrayLike<number>, poses: ArrayLike<number>, row: number): number {
    writeMatrix(poses, row, this.#target);
    return this.#measure(posture);
  }

  /**
   * Moves `posture`, in place, to the nearest one that holds the target: damped least squares inside a box. Axes with
   * freedom are left alone while they stay within it. Returns the misfit reached, the least that was seen.
   */
  solve(posture: Float64Array, poses: ArrayLike<number>, row: number, options: SolveOptions = {}): number {
    const { box = this.limits, goal = 1e-4, maxIterations = 30 } = options;
    this.#task.scales.fill(0);
    this.#box.lower.set(box.lower);
    this.#box.upper.set(box.upper);
    this.#takeStep(posture, this.#step.fill(0));
    let misfit = this.misfit(posture, poses, row);
    let least = misfit;
    this.#best.set(posture);
    for (let iteration = 0, stalls = 0; iteration < maxIterations && least > goal && stalls < 4; iteration++) {
      // Damping in proportion to the squared error (Sugihara, 2011) keeps steps short at a singularity and vanishes at a solution.
      this.#task.damping = 1e-9 + 0.3 * (misfit * this.tolerance.positionM) ** 2 * 30 ** stalls;
      this.#takeStep(posture, this.#findStep(posture));
      misfit = this.#measure(posture);
      stalls = misfit < 0.99 * least ? 0 : stalls + 1;
      if (misfit < least) {
        least = misfit;
        this.#best.set(posture);
      }
    }
    if (misfit === least) return least;
    posture.set(this.#best);
    return this.#measure(posture);
  }

  /** An axis that has left its freedom is held from then on. */
  #findStep(posture: Float64Array): Float64Array {
    const { positionM, rotationRad } = this.tolerance;
    const { scales } = this.#task;
    const box = this.#box;
    const room = this.#room;
    for (let axis = 0; axis < 6; axis++) {
      if (this.#freedom[axis] === 0 || this.excess[axis] !== 0) scales[axis] = axis < 3 ? 1 : positionM / rotationRad;
    }
    for (let j = 0; j < this.dof; j++) {
      room.lower[j] = Math.max(-MAX_ITERATION_STEP, box.lower[j] - posture[j]);
      room.upper[j] = Math.min(MAX_ITERATION_STEP, box.upper[j] - posture[j]);
    }
    solveInBox(this.#task, room, this.#step);
    return this.#step;
  }

  #takeStep(posture: Float64Array, step: Float64Array): void {
    const { lower, upper } = this.#box;
    for (let j = 0; j < this.dof; j++) posture[j] = Math.min(upper[j], Math.max(lower[j], posture[j] + step[j]));
  }

  #fillJacobian(): void {
    const { steps } = this.chain;
    const axes = this.#axes;
    const tool = this.baseFromTool;
    const jacobian = this.jacobian.fill(0);
    for (let s = 0; s < steps.length; s++) {
      const { joint, multiplier, slides } = steps[s];
      const at = 6 * joint;
      const x = axes[6 * s] * multiplier;
      const y = axes[6 * s + 1] * multiplier;
      const z = axes[6 * s + 2] * multiplier;
      const dx = tool[3] - axes[6 * s + 3];
      const dy = tool[7] - axes[6 * s + 4];
      const dz = tool[11] - axes[6 * s + 5];
      jacobian[at] += slides ? x : y * dz - z * dy;
      jacobian[at + 1] += slides ? y : z * dx - x * dz;
      jacobian[at + 2] += slides ? z : x * dy - y * dx;
      if (slides) continue;
      jacobian[at + 3] += x;
      jacobian[at + 4] += y;
      jacobian[at + 5] += z;
    }
  }

  #measure(posture: ArrayLike<number>): number {
    this.forward(posture);
    const { error, excess, jacobian, baseFromTool: m } = this;
    const { positionM, rotationRad } = this.tolerance;
    const freedom = this.#freedom;
    const t = this.#target;
    for (let axis = 0; axis < 3; axis++) {
      error[axis] = t[axis] * (m[3] - t[3]) + t[4 + axis] * (m[7] - t[7]) + t[8 + axis] * (m[11] - t[11]);
    }
    // With R the tool's rotation in the target's frame, the tilt is the shortest turn that takes z to R's third column,
    // and the roll that remains is atan2(R10 - R01, R00 + R11).
    const zx = columnProduct(t, 0, m, 2);
    const zy = columnProduct(t, 1, m, 2);
    const sine = Math.sqrt(zx * zx + zy * zy);
    const tilt = Math.atan2(sine, columnProduct(t, 2, m, 2));
    error[3] = sine > 1e-12 ? (-zy * tilt) / sine : tilt;
    error[4] = sine > 1e-12 ? (zx * tilt) / sine : 0;
    error[5] = Math.atan2(
      columnProduct(t, 1, m, 0) - columnProduct(t, 0, m, 1),
      columnProduct(t, 0, m, 0) + columnProduct(t, 1, m, 1),
    );
    for (let at = 0; at < jacobian.length; at += 3) {
      const x = jacobian[at];
      const y = jacobian[at + 1];
      const z = jacobian[at + 2];
      for (let axis = 0; axis < 3; axis++) jacobian[at + axis] = t[axis] * x + t[4 + axis] * y + t[8 + axis] * z;
    }
    for (let axis = 0; axis < 6; axis++) {
      excess[axis] = error[axis] - Math.min(freedom[axis], Math.max(-freedom[axis], error[axis]));
    }
    const shift = Math.sqrt(excess[0] * excess[0] + excess[1] * excess[1] + excess[2] * excess[2]);
    const turn = Math.sqrt(excess[3] * excess[3] + excess[4] * excess[4] + excess[5] * excess[5]);
    return Math.max(shift / positionM, turn / rotationRad);
  }
}

/** The dot product of column `i` of one 3 x 4 matrix with column `j` of another. */
function columnProduct(a: Float64Array, i: number, b: Float64Array, j: number): number {
  return a[i] * b[j] + a[4 + i] * b[4 + j] + a[8 + i] * b[8 + j];
}
