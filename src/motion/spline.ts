// What a trajectory means between its points: ros2_control joins each two by a polynomial of degree five, a quintic.
import { intervalAt } from "../base/intervals.js";
import { QUINTIC_SIZE, greatest } from "./bezier.js";
import type { Trajectory } from "./trajectory.js";

/** The joints at one instant. */
export interface JointState {
  positions: number[];
  velocities: number[];
  accelerations: number[];
}

/** 0 for position, 1 for velocity, 2 for acceleration, 3 for jerk. */
export type Order = 0 | 1 | 2 | 3;

/** The motion that ros2_control interpolates between two points. One object serves many intervals in turn. */
export class Quintic {
  durationS = 0;
  /**
   * The Bernstein coefficients (see `bezier.ts`) for each `Order`. Those of joint j start at `QUINTIC_SIZE * j`. The position
   * has six, and each derivative has one fewer.
   */
  readonly points: readonly Float64Array[];

  constructor(readonly dof: number) {
    const size = QUINTIC_SIZE * dof;
    const all = new Float64Array(4 * size);
    this.points = [0, 1, 2, 3].map((order) => all.subarray(order * size, (order + 1) * size));
  }

  /** Becomes the motion from one state to the other. */
  join(from: JointState, to: JointState, durationS: number): this {
    this.durationS = durationS;
    const perSecond = 1 / durationS;
    const q = this.points[0];
    const v = this.points[1];
    const a = this.points[2];
    const jerk = this.points[3];
    for (let j = 0, at = 0; j < this.dof; j++, at += QUINTIC_SIZE) {
      // The end states fix four of the velocity's coefficients. The middle one makes their mean the mean velocity.
      const v0 = (v[at] = from.velocities[j]);
      const v1 = (v[at + 1] = v0 + from.accelerations[j] * durationS * 0.25);
      const v4 = (v[at + 4] = to.velocities[j]);
      const v3 = (v[at + 3] = v4 - to.accelerations[j] * durationS * 0.25);
      const v2 = (v[at + 2] = 5 * (to.positions[j] - from.positions[j]) * perSecond - v0 - v1 - v3 - v4);
      const a0 = (a[at] = 4 * (v1 - v0) * perSecond);
      const a1 = (a[at + 1] = 4 * (v2 - v1) * perSecond);
      const a2 = (a[at + 2] = 4 * (v3 - v2) * perSecond);
      const a3 = (a[at + 3] = 4 * (v4 - v3) * perSecond);
      jerk[at] = 3 * (a1 - a0) * perSecond;
      jerk[at + 1] = 3 * (a2 - a1) * perSecond;
      jerk[at + 2] = 3 * (a3 - a2) * perSecond;
      // The position is integrated from both ends, which keeps both exact.
      const q0 = (q[at] = from.positions[j]);
      const q1 = (q[at + 1] = q0 + v0 * durationS * 0.2);
      q[at + 2] = q1 + v1 * durationS * 0.2;
      const q5 = (q[at + 5] = to.positions[j]);
      const q4 = (q[at + 4] = q5 - v4 * durationS * 0.2);
      q[at + 3] = q4 - v3 * durationS * 0.2;
    }
    return this;
  }

  /** Becomes the motion from a trajectory's point to the next. */
  load(trajectory: Trajectory, point: number): this {
    const durationS = trajectory.times[point + 1] - trajectory.times[point];
    return this.join(stateAtPoint(trajectory, point), stateAtPoint(trajectory, point + 1), durationS);
  }

  /** Writes every joint's value at `fraction` of the interval into `values`. */
  evaluate(order: Order, fraction: number, values: Float64Array | number[]): void {
    const points = this.points[order];
    const degree = QUINTIC_SIZE - 1 - order;
    for (let j = 0; j < this.dof; j++) values[j] = points[QUINTIC_SIZE * j];
    for (let i = 1, term = 1; i <= degree; i++) {
      term *= (fraction * (degree - i + 1)) / i;
      for (let j = 0; j < this.dof; j++) values[j] = values[j] * (1 - fraction) + term * points[QUINTIC_SIZE * j + i];
    }
  }

  /** The greatest value of `sign` times one joint's curve, or `floor` if that is greater. */
  greatest(order: Order, joint: number, sign: 1 | -1, floor: number): number {
    return greatest(this.points[order], QUINTIC_SIZE * joint, QUINTIC_SIZE - order, sign, floor);
  }

  /** The greatest magnitude of one joint's curve, or `floor` if that is greater. */
  peak(order: Order, joint: number, floor: number): number {
    return this.greatest(order, joint, -1, this.greatest(order, joint, 1, floor));
  }
}

/**
 * Makes a function that gives the same quintic on every call for one number of joints. A new quintic costs more than
 * most uses of it, and a long job has those by the hundred thousand. Each caller that needs one has a function of its own.
 */
export function reusedQuintic(): (dof: number) => Quintic {
  let quintic: Quintic | undefined;
  return (dof) => (quintic?.dof === dof ? quintic : (quintic = new Quintic(dof)));
}

export function stateAtPoint({ positions, velocities, accelerations }: Trajectory, point: number): JointState {
  return { positions: positions[point], velocities: velocities[point], accelerations: accelerations[point] };
}

/** What the controller commands at a time. Before the start and after the end, the arm stands there. */
export function sampleTrajectory(trajectory: Trajectory, timeS: number): JointState {
  const { times } = trajectory;
  const point = intervalAt(times, timeS);
  const resting = timeS <= times[0] || timeS >= times[times.length - 1];
  const { positions, velocities, accelerations } = stateAtPoint(trajectory, timeS <= times[0] ? 0 : times.length - 1);
  const state = { positions: [...positions], velocities: [...velocities], accelerations: [...accelerations] };
  if (resting) return state;
  const quintic = new Quintic(positions.length).load(trajectory, point);
  const fraction = (timeS - times[point]) / quintic.durationS;
  quintic.evaluate(0, fraction, state.positions);
  quintic.evaluate(1, fraction, state.velocities);
  quintic.evaluate(2, fraction, state.accelerations);
  return state;
}
