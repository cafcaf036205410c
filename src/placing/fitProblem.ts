// The least-squares problem of fitting a motion and the work's place to each other.
//
// The unknowns are a posture for each row, and then the four numbers of the work's shift. The residuals are the tool's
// error on each row, and how far the joints are past their position and speed limits. A posture is coupled only to the
// one before it and to the shift. So the normal equations are a band with four full rows below it, and a Gauss-Newton
// step takes time linear in the rows.
import { writeMatrix } from "../base/pose.js";
import type { JointSpace } from "../kinematics/jointSpace.js";
import type { Kinematics } from "../kinematics/kinematics.js";
import { kinematicsAt, type WithFreedoms } from "../kinematics/ownFreedom.js";
import type { Shift } from "../plan/plan.js";
import type { Course } from "../program/course.js";
import { BandedSystem } from "../tracking/smooth/banded.js";
import { movePoses, type Region } from "./region.js";

/**
 * The weights of the residuals, as the metres of tool error that one radian counts for: a radian of the tool's own error,
 * of a joint past a limit, and of any joint travel. The last is small, and only keeps the motion clear of singularities.
 */
const M_PER_RAD = { toolError: 0.15, pastLimit: 0.1, travel: 0.002 };

/** A shift is x, y, z and a turn about the vertical. */
const SHIFT_SIZE = 4;

/** A pose error is three shifts and three turns. */
const ERROR_SIZE = 6;

/** This on the diagonal keeps an unknown from changing in a step. */
const HOLDING_STIFFNESS = 1e9;

/** How far inside its limits a motion should stay. */
export interface FitMargins {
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

/** A motion with its sums of squared residuals, in square metres. */
export interface EvaluatedMotion extends Motion {
  /** The sum over the tool's errors and the joints' excess over their limits. It is 0 for a motion that the arm can make. */
  violation: number;
  /** What is minimised: the violation, plus the sum over the joints' travel. */
  cost: number;
}

export class FitProblem {
  readonly rows: number;
  /** The joint limits, less the margin. */
  readonly lower: number[];
  readonly upper: number[];
  /** For each row and joint, how far the joint may move from the row before. It is infinite on the first row of a course. */
  readonly maxSteps: Float64Array;
  /** For each row, the arm within the tolerance of its course. */
  readonly rowKinematics: Kinematics[];
  /** How many postures have been evaluated, as a measure of the work done. */
  evaluations = 0;

  readonly #unmovedPoses: Float64Array;
  readonly #poses: Float64Array;
  readonly #system: BandedSystem;
  readonly #baseFromTarget = new Float64Array(12);
  /** The Jacobian of one row's error. It has a column of `ERROR_SIZE` numbers for each joint and each part of the shift. */
  readonly #jacobian: Float64Array;

  constructor(
    courses: Course[],
    readonly kinematics: Kinematics,
    readonly space: JointSpace,
    readonly region: Region,
    { marginRad, speedShare, stepRad }: FitMargins,
    freedomAt?: WithFreedoms["freedomAt"],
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
    this.maxSteps = Float64Array.from(
      courses.flatMap((course) => [...course.timesS.keys()].flatMap((row) => stepsTo(course, row))),
    );
    this.rows = this.maxSteps.length / dof;
    this.rowKinematics = courses.flatMap(({ waypoints }) =>
      Array.from(waypoints, (waypoint) => kinematicsAt({ kinematics, freedomAt }, waypoint)),
    );
    this.#unmovedPoses = Float64Array.from(courses.flatMap(({ poses }) => [...poses]));
    this.#poses = this.#unmovedPoses.slice();
    this.#system = new BandedSystem(this.rows * dof + SHIFT_SIZE, dof + 1, SHIFT_SIZE);
    this.#jacobian = new Float64Array(ERROR_SIZE * (dof + SHIFT_SIZE));
  }

  /** The poses of all rows with the work at a place. The next call overwrites them. */
  posesAt(shift: Shift): Float64Array {
    return movePoses(this.region.inBase(shift), this.#unmovedPoses, this.#poses);
  }

  /** Evaluates a motion, and sets up the normal equations there for `step`. */
  evaluate({ shift, postures }: Motion): EvaluatedMotion {
    const system = this.#system;
    system.clear();
    this.posesAt(shift);
    this.evaluations += this.rows;
    const axes = this.region.axesAt(shift);
    let poseErrors = 0;
    for (let row = 0; row < this.rows; row++) {
      poseErrors += this.#linearisePoseError(postures, row, axes);
      this.#addPoseError(row);
    }
    const { pastLimits, travel } = this.#addJointTerms(postures);
    shift.forEach((part, axis) => {
      const unknown = postures.length + axis;
      if (this.region.isHeld(axis, part, system.values[unknown])) system.add(unknown, unknown, HOLDING_STIFFNESS);
    });
    return { shift, postures, violation: poseErrors + pastLimits, cost: poseErrors + pastLimits + travel };
  }

  /** The damped Gauss-Newton step from the motion that was evaluated last: for its postures, and then for its shift. */
  step(damping: number): Float64Array {
    const system = this.#system;
    // The shift moves every row at once, so it is damped as much as all of them together.
    for (let unknown = 0; unknown < system.values.length; unknown++)
      system.add(unknown, unknown, unknown < this.maxSteps.length ? damping : damping * this.rows);
    system.solve();
    return system.values.slice();
  }

  /** Fills `#jacobian` for a row, and leaves its weighted error in its arm's `excess`. Returns that error's square. */
  #linearisePoseError(postures: Float64Array, row: number, axes: Float64Array): number {
    const kinematics = this.rowKinematics[row];
    const { dof, excess, tolerance } = kinematics;
    const jacobian = this.#jacobian;
    kinematics.misfit(postures.subarray(row * dof, (row + 1) * dof), this.#poses, row);
    jacobian.set(kinematics.jacobian);
    this.#writeShiftColumns(row, axes);
    let squared = 0;
    for (let i = 0; i < ERROR_SIZE; i++) {
      const isWithinFreedom = tolerance.freedom[i] > 0 && excess[i] === 0;
      const weight = isWithinFreedom ? 0 : i < 3 ? 1 : M_PER_RAD.toolError;
      excess[i] *= weight;
      squared += excess[i] * excess[i];
      if (weight !== 1) for (let at = i; at < jacobian.length; at += ERROR_SIZE) jacobian[at] *= weight;
    }
    return squared;
  }

  /**
   * The error is measured in the target's frame, and a move of the target changes it as the opposite move of the tool
   * would. `axes` has the directions of the shift's x, y and z, and then a point on the axis of its turn, which is z.
   */
  #writeShiftColumns(row: number, axes: Float64Array): void {
    const jacobian = this.#jacobian;
    const target = this.#baseFromTarget;
    writeMatrix(this.#poses, row, target);
    const writeOpposite = (at: number, x: number, y: number, z: number): void => {
      for (let i = 0; i < 3; i++) jacobian[at + i] = -(target[i] * x + target[4 + i] * y + target[8 + i] * z);
    };
    const firstColumn = ERROR_SIZE * this.kinematics.dof;
    for (let axis = 0; axis < 3; axis++)
      writeOpposite(firstColumn + ERROR_SIZE * axis, axes[3 * axis], axes[3 * axis + 1], axes[3 * axis + 2]);

    // The turn moves the target by the cross product of its axis and the lever, and turns it about that axis.
    const turnColumn = firstColumn + ERROR_SIZE * 3;
    const [upX, upY, upZ] = [axes[6], axes[7], axes[8]];
    const [x, y, z] = [target[3] - axes[9], target[7] - axes[10], target[11] - axes[11]];
    writeOpposite(turnColumn, upY * z - upZ * y, upZ * x - upX * z, upX * y - upY * x);
    writeOpposite(turnColumn + 3, upX, upY, upZ);
  }

  /** Adds the row that was linearised last to the normal equations. */
  #addPoseError(row: number): void {
    const system = this.#system;
    const { dof, excess } = this.rowKinematics[row];
    const jacobian = this.#jacobian;
    const unknownOf = (column: number): number =>
      column < dof ? row * dof + column : this.maxSteps.length + column - dof;
    for (let a = 0; a < dof + SHIFT_SIZE; a++) {
      system.values[unknownOf(a)] -= dotColumns(jacobian, a, excess, 0);
      for (let b = 0; b <= a; b++) system.add(unknownOf(a), unknownOf(b), dotColumns(jacobian, a, jacobian, b));
    }
  }

  /** Adds springs that pull each joint back inside its limits, and towards its value on the row before. */
  #addJointTerms(postures: Float64Array): { pastLimits: number; travel: number } {
    const system = this.#system;
    const { values } = system;
    const { lower, upper, maxSteps } = this;
    const dof = lower.length;
    let pastLimits = 0;
    let travel = 0;
    for (let j = 0; j < dof; j++) {
      const stiff = (M_PER_RAD.pastLimit * this.space.metric[j]) ** 2;
      const soft = (M_PER_RAD.travel * this.space.metric[j]) ** 2;
      for (let at = j; at < postures.length; at += dof) {
        const pastRange = beyond(postures[at], lower[j], upper[j]);
        if (pastRange !== 0) system.add(at, at, stiff);
        values[at] -= stiff * pastRange;
        pastLimits += stiff * pastRange * pastRange;
        if (maxSteps[at] === Infinity) continue;

        const before = at - dof;
        const step = postures[at] - postures[before];
        const pastMaxStep = beyond(step, -maxSteps[at], maxSteps[at]);
        const stiffness = pastMaxStep === 0 ? soft : soft + stiff;
        system.add(at, at, stiffness);
        system.add(before, before, stiffness);
        system.add(at, before, -stiffness);
        values[at] -= soft * step + stiff * pastMaxStep;
        values[before] += soft * step + stiff * pastMaxStep;
        pastLimits += stiff * pastMaxStep * pastMaxStep;
        travel += soft * step * step;
      }
    }
    return { pastLimits, travel };
  }
}

/** How far a value is outside a range, with its sign. */
function beyond(value: number, least: number, most: number): number {
  return value < least ? value - least : value > most ? value - most : 0;
}

function dotColumns(a: Float64Array, columnOfA: number, b: Float64Array, columnOfB: number): number {
  let sum = 0;
  for (let i = 0; i < ERROR_SIZE; i++) sum += a[ERROR_SIZE * columnOfA + i] * b[ERROR_SIZE * columnOfB + i];
  return sum;
}
