// How far a motion and a place are from being true to each other, and the step of both that lessens that most.
import { writeMatrix } from "../base/pose.js";
import type { JointSpace } from "../kinematics/jointSpace.js";
import type { Kinematics } from "../kinematics/kinematics.js";
import type { Course } from "../program/course.js";
import type { Shift } from "../plan/plan.js";
import { BorderedSystem } from "./bordered.js";
import { movePoses, type Region } from "./region.js";

/** What a radian counts, in metres: of the tool's error, past a joint's stop or its speed, and of mere travel. */
const M_PER_RAD = { tool: 0.15, excess: 0.1, travel: 0.002 };

/** The numbers of a shift. */
const SHIFT_SIZE = 4;

/** How much room a motion should leave. */
export interface Leeway {
  marginRad: number;
  speedShare: number;
  /** A longer step from one row to the next may hide a change of branch. */
  stepRad: number;
}

/** A place, and a posture for each row of the courses, one after another. They need not hold the poses. */
export interface Motion {
  shift: Shift;
  postures: Float64Array;
}

/** Sums of squares, in square metres. */
export interface Weighed extends Motion {
  /** Of the tool's errors, and of how far the joints are past their stops and speeds. */
  miss: number;
  /** That and a little for the joints' travel, which keeps them away from singularities. */
  strain: number;
}

/** The unknowns are all postures and then the shift, so the normal equations are a band with four full rows below it. */
export class Strain {
  readonly rows: number;
  /** The stops, less the margin. */
  readonly lower: number[];
  readonly upper: number[];
  /** For each row and joint, how far the joint may move to it. Infinite on the first row of a course. */
  readonly mostSteps: Float64Array;
  /** How many postures it has weighed. */
  evaluations = 0;

  readonly #given: Float64Array;
  readonly #poses: Float64Array;
  readonly #system: BorderedSystem;
  readonly #target = new Float64Array(12);
  /** How one row's error changes with each joint and each part of the shift: six numbers for each. */
  readonly #slopes: Float64Array;

  constructor(
    courses: Course[],
    readonly kinematics: Kinematics,
    readonly space: JointSpace,
    readonly region: Region,
    { marginRad, speedShare, stepRad }: Leeway,
  ) {
    const { dof, chain } = kinematics;
    const { lower, upper, metric } = space;
    const margins = metric.map((scale, j) => Math.min(marginRad / scale, (upper[j] - lower[j]) / 10));
    this.lower = lower.map((bound, j) => bound + margins[j]);
    this.upper = upper.map((bound, j) => bound - margins[j]);
    const stepsTo = ({ timesS, keepsTime }: Course, row: number): number[] =>
      chain.joints.map(({ maxVelocity }, j) => {
        const seconds = keepsTime ? Math.max(1e-9, timesS[row] - timesS[row - 1]) : Infinity;
        return row === 0 ? Infinity : Math.min(stepRad / metric[j], speedShare * maxVelocity * seconds);
      });
    this.mostSteps = Float64Array.from(
      courses.flatMap((course) => [...course.timesS.keys()].flatMap((row) => stepsTo(course, row))),
    );
    this.rows = this.mostSteps.length / dof;
    this.#given = Float64Array.from(courses.flatMap(({ poses }) => [...poses]));
    this.#poses = this.#given.slice();
    this.#system = new BorderedSystem(this.rows * dof, dof, SHIFT_SIZE);
    this.#slopes = new Float64Array(6 * (dof + SHIFT_SIZE));
  }

  /** The next call overwrites them. */
  posesAt(shift: Shift): Float64Array {
    return movePoses(this.region.inBase(shift), this.#given, this.#poses);
  }

  weigh({ shift, postures }: Motion): Weighed {
    const { entries, starts, values } = this.#system;
    entries.fill(0);
    values.fill(0);
    this.posesAt(shift);
    this.evaluations += this.rows;
    const axes = this.region.axesAt(shift);
    let miss = 0;
    for (let row = 0; row < this.rows; row++) {
      miss += this.#measureRow(postures, row, axes);
      this.#addRow(row);
    }
    const joints = this.#addJoints(postures);
    shift.forEach((part, axis) => {
      const at = postures.length + axis;
      if (this.region.isHeld(axis, part, values[at])) entries[starts[at] + at] += 1e9;
    });
    return { shift, postures, miss: miss + joints.miss, strain: miss + joints.miss + joints.travel };
  }

  /** The damped Gauss-Newton step from the motion that was weighed last: for its postures, and then for its shift. */
  step(damping: number): Float64Array {
    const { entries, starts, values } = this.#system;
    for (let at = 0; at < values.length; at++)
      entries[starts[at] + at] += at < this.mostSteps.length ? damping : damping * this.rows;
    this.#system.solve();
    return values.slice();
  }

  /** Leaves a row's weighted error in the kinematics' `excess`, fills the slopes, and returns the error's square. */
  #measureRow(postures: Float64Array, row: number, axes: Float64Array): number {
    const { dof, jacobian, excess, tolerance } = this.kinematics;
    const slopes = this.#slopes;
    const m = this.#target;
    this.kinematics.misfit(postures.subarray(row * dof, (row + 1) * dof), this.#poses, row);
    writeMatrix(this.#poses, row, m);
    slopes.set(jacobian);
    // The error is in the target's frame, and a move of the target is the opposite of one of the tool.
    const x = m[3] - axes[9];
    const y = m[7] - axes[10];
    const z = m[11] - axes[11];
    const turn = 6 * (dof + 3);
    for (let i = 0; i < 3; i++) {
      for (let axis = 0; axis < 3; axis++) {
        const at = 3 * axis;
        slopes[6 * (dof + axis) + i] = -(m[i] * axes[at] + m[4 + i] * axes[at + 1] + m[8 + i] * axes[at + 2]);
      }
      slopes[turn + i] =
        m[i] * (axes[8] * y - axes[7] * z) +
        m[4 + i] * (axes[6] * z - axes[8] * x) +
        m[8 + i] * (axes[7] * x - axes[6] * y);
      slopes[turn + 3 + i] = slopes[turn - 6 + i];
    }
    let squared = 0;
    for (let i = 0; i < 6; i++) {
      const weight = tolerance.freedom[i] > 0 && excess[i] === 0 ? 0 : i < 3 ? 1 : M_PER_RAD.tool;
      excess[i] *= weight;
      squared += excess[i] * excess[i];
      if (weight !== 1) for (let at = i; at < slopes.length; at += 6) slopes[at] *= weight;
    }
    return squared;
  }

  #addRow(row: number): void {
    const { entries, starts, values } = this.#system;
    const { dof, excess } = this.kinematics;
    const slopes = this.#slopes;
    const firstOfRow = row * dof;
    const beforeShift = this.mostSteps.length - dof;
    for (let a = 0; a < dof + SHIFT_SIZE; a++) {
      const unknown = a + (a < dof ? firstOfRow : beforeShift);
      values[unknown] -= dot6(slopes, 6 * a, excess, 0);
      for (let b = 0; b <= a; b++)
        entries[starts[unknown] + b + (b < dof ? firstOfRow : beforeShift)] += dot6(slopes, 6 * a, slopes, 6 * b);
    }
  }

  /** Springs that pull each joint back inside its stops, and towards its value on the row before. */
  #addJoints(postures: Float64Array): { miss: number; travel: number } {
    const { entries, starts, values } = this.#system;
    const { lower, upper, mostSteps } = this;
    const dof = lower.length;
    let miss = 0;
    let travel = 0;
    for (let j = 0; j < dof; j++) {
      const stiff = (M_PER_RAD.excess * this.space.metric[j]) ** 2;
      const soft = (M_PER_RAD.travel * this.space.metric[j]) ** 2;
      for (let at = j; at < postures.length; at += dof) {
        const past = beyond(postures[at], lower[j], upper[j]);
        if (past !== 0) entries[starts[at] + at] += stiff;
        values[at] -= stiff * past;
        miss += stiff * past * past;
        if (mostSteps[at] === Infinity) continue;
        const before = at - dof;
        const step = postures[at] - postures[before];
        const haste = beyond(step, -mostSteps[at], mostSteps[at]);
        const stiffness = haste === 0 ? soft : soft + stiff;
        entries[starts[at] + at] += stiffness;
        entries[starts[before] + before] += stiffness;
        entries[starts[at] + before] -= stiffness;
        values[at] -= soft * step + stiff * haste;
        values[before] += soft * step + stiff * haste;
        miss += stiff * haste * haste;
        travel += soft * step * step;
      }
    }
    return { miss, travel };
  }
}

function beyond(value: number, least: number, most: number): number {
  return value < least ? value - least : value > most ? value - most : 0;
}

function dot6(a: Float64Array, i: number, b: Float64Array, k: number): number {
  return (
    a[i] * b[k] +
    a[i + 1] * b[k + 1] +
    a[i + 2] * b[k + 2] +
    a[i + 3] * b[k + 3] +
    a[i + 4] * b[k + 4] +
    a[i + 5] * b[k + 5]
  );
}
