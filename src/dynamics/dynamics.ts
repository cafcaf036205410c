// Inverse dynamics: the effort that each joint needs for a motion. An effort is a torque, or the force of a sliding joint.
//
// This places the bodies itself instead of using `Kinematics`, because it needs each body's pose in its parent, and
// also handles bodies that are not on the chain.
import { axesOf, type Body } from "./bodies.js";

const GRAVITY_MPS2 = 9.81;

/** A joint whose effort is computed. It is in N m, or in N if the joint slides. */
export interface LoadedJoint {
  name: string;
  slides: boolean;
  /** Infinity where none is stated. */
  maxEffort: number;
}

// The indices of a vector's components. A body's z is the axis of its joint.
const X = 0;
const Y = 1;
const Z = 2;

type Vector = Float64Array;
const vectorOf = (values: readonly number[] = [0, 0, 0]): Vector => Float64Array.from(values);

/** How a frame moves. All three vectors are in that frame's own axes. */
class FrameMotion {
  readonly angularVelocity = vectorOf();
  readonly angularAcceleration = vectorOf();
  /** The acceleration of the frame's origin. */
  readonly linearAcceleration = vectorOf();
}

/**
 * Computes efforts by the recursive Newton-Euler method (Luh, Walker and Paul, 1980). The bodies are rigid, gravity pulls
 * along the root link's -z, and there is no friction.
 */
export class Dynamics {
  /** The chain's joints in their order, and then the locked joints that carry the chain. Efforts come in this order. */
  readonly joints: LoadedJoint[];

  /** For each body, the index in `joints` of the joint that drives it. */
  readonly #drivingJoints: number[];
  readonly #states: BodyState[];
  readonly #root = new FrameMotion();
  readonly #zeros: Float64Array;

  constructor(
    readonly bodies: readonly Body[],
    dof: number,
  ) {
    const rank = ({ joint }: Body): number => (joint < 0 ? dof : joint);
    const joints = [...new Set(bodies.toSorted((a, b) => rank(a) - rank(b)).map((body) => body.drivingJoint))];
    this.joints = joints.map(({ name, type, maxEffort = Infinity }) => ({
      name,
      slides: type === "prismatic",
      maxEffort,
    }));
    this.#drivingJoints = bodies.map(({ drivingJoint }) => joints.indexOf(drivingJoint));
    this.#states = bodies.map((body) => new BodyState(body));
    this.#zeros = new Float64Array(dof);
    // Gravity has the same effect as an upward acceleration of the root.
    this.#root.linearAcceleration[Z] = GRAVITY_MPS2;
  }

  /** Writes the efforts that the arm needs to stand still in a posture. */
  holding(positions: ArrayLike<number>, efforts: Float64Array): void {
    this.moving(positions, this.#zeros, this.#zeros, efforts);
  }

  /** Writes the efforts that the arm needs at one instant of a motion. A joint's effort includes that of its mimics. */
  moving(
    positions: ArrayLike<number>,
    velocities: ArrayLike<number>,
    accelerations: ArrayLike<number>,
    efforts: Float64Array,
  ): void {
    const states = this.#states;
    // From the root outwards: how each body moves, and the force and torque that this takes.
    for (const state of states) {
      const { parent, joint, multiplier, offset } = state.body;
      const parentMotion = parent < 0 ? this.#root : states[parent].motion;
      state.setPose(joint < 0 ? offset : multiplier * positions[joint] + offset);
      if (joint < 0) state.setMotion(parentMotion, 0, 0);
      else state.setMotion(parentMotion, multiplier * velocities[joint], multiplier * accelerations[joint]);
      state.setOwnLoad();
    }
    // Back to the root: each joint supplies the part of the load that lies along its axis, and the parent carries it all.
    efforts.fill(0);
    for (let index = states.length - 1; index >= 0; index--) {
      const state = states[index];
      const { parent, slides, multiplier } = state.body;
      efforts[this.#drivingJoints[index]] += multiplier * (slides ? state.force : state.torque)[Z];
      if (parent >= 0) state.addLoadTo(states[parent]);
    }
  }
}

/** One body at one instant. Its vectors are reused, because timing asks for thousands of instants. */
class BodyState {
  readonly motion = new FrameMotion();
  // The "load": what the joint must exert on the body, about its origin and in its own axes.
  readonly force = vectorOf();
  readonly torque = vectorOf();

  // The body's axes and origin in its parent, with the joint at 0 and with the joint where it is now.
  readonly #axesAtZero: Vector[];
  readonly #originAtZero: Vector;
  readonly #axes: Vector[];
  readonly #origin = vectorOf();

  readonly #momentKgM: Vector;
  readonly #tensorRows: Vector[];

  constructor(readonly body: Body) {
    const { parentFromJoint, momentKgM, tensorKgM2 } = body;
    this.#axesAtZero = axesOf(parentFromJoint).map((axis) => vectorOf(axis));
    this.#originAtZero = vectorOf(parentFromJoint.positionM);
    this.#axes = this.#axesAtZero.map((axis) => axis.slice());
    this.#momentKgM = vectorOf(momentKgM);
    this.#tensorRows = [X, Y, Z].map((row) => vectorOf(tensorKgM2.slice(3 * row, 3 * row + 3)));
  }

  setPose(jointPosition: number): void {
    const { slides } = this.body;
    const atZero = this.#axesAtZero;
    const cos = slides ? 1 : Math.cos(jointPosition);
    const sin = slides ? 0 : Math.sin(jointPosition);
    for (let i = 0; i < 3; i++) {
      this.#axes[X][i] = cos * atZero[X][i] + sin * atZero[Y][i];
      this.#axes[Y][i] = cos * atZero[Y][i] - sin * atZero[X][i];
      this.#origin[i] = this.#originAtZero[i] + (slides ? jointPosition * atZero[Z][i] : 0);
    }
  }

  /** The body moves as its parent does, plus the motion of its own joint. */
  setMotion(parent: FrameMotion, jointVelocity: number, jointAcceleration: number): void {
    const { slides } = this.body;
    const { angularVelocity, angularAcceleration, linearAcceleration } = this.motion;
    for (let i = 0; i < 3; i++) originAcceleration[i] = parent.linearAcceleration[i];
    addAccelerationFromTurning(parent, this.#origin, originAcceleration);
    for (let i = 0; i < 3; i++) {
      angularVelocity[i] = dot(this.#axes[i], parent.angularVelocity);
      angularAcceleration[i] = dot(this.#axes[i], parent.angularAcceleration);
      linearAcceleration[i] = dot(this.#axes[i], originAcceleration);
    }
    // The joint accelerates along z. Its velocity adds a Coriolis term, because that axis turns with the parent.
    const acceleration = slides ? linearAcceleration : angularAcceleration;
    const coriolis = slides ? 2 * jointVelocity : jointVelocity;
    acceleration[X] += coriolis * angularVelocity[Y];
    acceleration[Y] -= coriolis * angularVelocity[X];
    acceleration[Z] += jointAcceleration;
    if (!slides) angularVelocity[Z] += jointVelocity;
  }

  /** Sets the load to what the body's own mass needs, by Newton's and Euler's equations. */
  setOwnLoad(): void {
    const { motion, force, torque } = this;
    for (let i = 0; i < 3; i++) {
      force[i] = this.body.massKg * motion.linearAcceleration[i];
      torque[i] = dot(this.#tensorRows[i], motion.angularAcceleration);
      angularMomentum[i] = dot(this.#tensorRows[i], motion.angularVelocity);
    }
    addCross(motion.angularVelocity, angularMomentum, torque);
    addCross(this.#momentKgM, motion.linearAcceleration, torque);
    addAccelerationFromTurning(motion, this.#momentKgM, force);
  }

  addLoadTo(parent: BodyState): void {
    const { force, torque } = this;
    const axes = this.#axes;
    for (let i = 0; i < 3; i++) {
      forceInParent[i] = axes[X][i] * force[X] + axes[Y][i] * force[Y] + axes[Z][i] * force[Z];
      parent.force[i] += forceInParent[i];
      parent.torque[i] += axes[X][i] * torque[X] + axes[Y][i] * torque[Y] + axes[Z][i] * torque[Z];
    }
    addCross(this.#origin, forceInParent, parent.torque);
  }
}

// Intermediate results. Each is used within one call of one function.
const originAcceleration = vectorOf();
const angularMomentum = vectorOf();
const forceInParent = vectorOf();
const pointVelocity = vectorOf();

function dot(a: Vector, b: Vector): number {
  return a[X] * b[X] + a[Y] * b[Y] + a[Z] * b[Z];
}

function addCross(a: Vector, b: Vector, sum: Vector): void {
  sum[X] += a[Y] * b[Z] - a[Z] * b[Y];
  sum[Y] += a[Z] * b[X] - a[X] * b[Z];
  sum[Z] += a[X] * b[Y] - a[Y] * b[X];
}

/** Adds the centripetal and the tangential acceleration of a point that is fixed in a turning frame. */
function addAccelerationFromTurning(frame: FrameMotion, point: Vector, sum: Vector): void {
  pointVelocity[X] = pointVelocity[Y] = pointVelocity[Z] = 0;
  addCross(frame.angularVelocity, point, pointVelocity);
  addCross(frame.angularVelocity, pointVelocity, sum);
  addCross(frame.angularAcceleration, point, sum);
}
