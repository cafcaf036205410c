import { axesOf, type Body } from "./bodies.js";

const GRAVITY_MPS2 = 9.81;

/** A joint that bears an effort: a torque in N m, or a force in N where it slides. */
export interface LoadedJoint {
  name: string;
  slides: boolean;
  /** Infinity where none is stated. */
  maxEffort: number;
}

/** Where a body's vectors lie in its state. `x`, `y` and `z` are its axes and `origin` its origin, in its parent. */
const [X, Y, Z, ORIGIN, SPIN, SPIN_UP, PUSH, FORCE, TORQUE, STATE_SIZE] = [0, 3, 6, 9, 12, 15, 18, 21, 24, 27];

/**
 * The efforts that a motion needs, by the recursive Newton-Euler method (Luh, Walker and Paul, 1980). The bodies are
 * rigid, gravity pulls along the root link's -z, and there is no friction.
 */
export class Dynamics {
  /** The chain's joints in their order, and then the held joints that carry it. */
  readonly joints: LoadedJoint[];

  readonly #jointOfBody: number[];
  readonly #mounts: Float64Array[];
  readonly #states: Float64Array[];
  readonly #root = new Float64Array(STATE_SIZE);
  readonly #scratch = new Float64Array(6);
  readonly #still: Float64Array;

  constructor(
    private readonly bodies: readonly Body[],
    dof: number,
  ) {
    const rank = ({ joint }: Body): number => (joint < 0 ? dof : joint);
    const joints = [...new Set(bodies.toSorted((a, b) => rank(a) - rank(b)).map(({ bearer }) => bearer))];
    this.joints = joints.map(({ name, type, maxEffort = Infinity }) => ({
      name,
      slides: type === "prismatic",
      maxEffort,
    }));
    this.#jointOfBody = bodies.map(({ bearer }) => joints.indexOf(bearer));
    this.#mounts = bodies.map(({ parentFromJoint: pose }) =>
      Float64Array.from([...axesOf(pose), pose.positionM].flat()),
    );
    this.#states = bodies.map(() => new Float64Array(STATE_SIZE));
    this.#still = new Float64Array(dof);
    // Gravity acts as an upward acceleration of the root would.
    this.#root[PUSH + 2] = GRAVITY_MPS2;
  }

  /** Writes each bearer's effort for standing still. */
  holding(positions: ArrayLike<number>, efforts: Float64Array): void {
    this.moving(positions, this.#still, this.#still, efforts);
  }

  /** Writes each bearer's effort. A leader bears its mimics' too. */
  moving(
    positions: ArrayLike<number>,
    velocities: ArrayLike<number>,
    accelerations: ArrayLike<number>,
    efforts: Float64Array,
  ): void {
    const { bodies } = this;
    for (let index = 0; index < bodies.length; index++) {
      const { joint, multiplier, offset } = bodies[index];
      this.#place(index, joint < 0 ? offset : multiplier * positions[joint] + offset);
      if (joint < 0) this.#carry(index, 0, 0);
      else this.#carry(index, multiplier * velocities[joint], multiplier * accelerations[joint]);
      this.#resist(index);
    }
    efforts.fill(0);
    for (let index = bodies.length - 1; index >= 0; index--) {
      const { parent, slides, multiplier } = bodies[index];
      const state = this.#states[index];
      efforts[this.#jointOfBody[index]] += multiplier * state[(slides ? FORCE : TORQUE) + 2];
      if (parent >= 0) this.#bearOn(this.#states[parent], state);
    }
  }

  #place(index: number, value: number): void {
    const [mount, state] = [this.#mounts[index], this.#states[index]];
    const { slides } = this.bodies[index];
    const cos = slides ? 1 : Math.cos(value);
    const sin = slides ? 0 : Math.sin(value);
    for (let i = 0; i < 3; i++) {
      state[X + i] = cos * mount[X + i] + sin * mount[Y + i];
      state[Y + i] = cos * mount[Y + i] - sin * mount[X + i];
      state[Z + i] = mount[Z + i];
      state[ORIGIN + i] = mount[ORIGIN + i] + (slides ? value * mount[Z + i] : 0);
    }
  }

  /** The body's spin and accelerations in its own frame, from its parent's and its joint's. */
  #carry(index: number, velocity: number, acceleration: number): void {
    const { parent, slides } = this.bodies[index];
    const state = this.#states[index];
    const before = parent < 0 ? this.#root : this.#states[parent];
    const scratch = this.#scratch;
    for (let i = 0; i < 3; i++) scratch[i] = before[PUSH + i];
    addWhirl(before, state, ORIGIN, scratch, 0, scratch);
    for (let i = 0; i < 3; i++) {
      state[SPIN + i] = dot(state, 3 * i, before, SPIN);
      state[SPIN_UP + i] = dot(state, 3 * i, before, SPIN_UP);
      state[PUSH + i] = dot(state, 3 * i, scratch, 0);
    }
    const target = slides ? PUSH : SPIN_UP;
    const coriolis = slides ? 2 * velocity : velocity;
    state[target] += coriolis * state[SPIN + 1];
    state[target + 1] -= coriolis * state[SPIN];
    state[target + 2] += acceleration;
    if (!slides) state[SPIN + 2] += velocity;
  }

  /** The force and the torque that the body itself needs. */
  #resist(index: number): void {
    const { massKg, momentKgM, tensorKgM2 } = this.bodies[index];
    const state = this.#states[index];
    const scratch = this.#scratch;
    for (let i = 0; i < 3; i++) {
      state[FORCE + i] = massKg * state[PUSH + i];
      state[TORQUE + i] = dot(tensorKgM2, 3 * i, state, SPIN_UP);
      scratch[i] = dot(tensorKgM2, 3 * i, state, SPIN);
    }
    addCross(state, SPIN, scratch, 0, state, TORQUE);
    addCross(momentKgM, 0, state, PUSH, state, TORQUE);
    addWhirl(state, momentKgM, 0, state, FORCE, scratch);
  }

  #bearOn(parent: Float64Array, state: Float64Array): void {
    const force = this.#scratch;
    for (let i = 0; i < 3; i++) {
      force[i] = state[X + i] * state[FORCE] + state[Y + i] * state[FORCE + 1] + state[Z + i] * state[FORCE + 2];
      parent[FORCE + i] += force[i];
      parent[TORQUE + i] +=
        state[X + i] * state[TORQUE] + state[Y + i] * state[TORQUE + 1] + state[Z + i] * state[TORQUE + 2];
    }
    addCross(state, ORIGIN, force, 0, parent, TORQUE);
  }
}

type Vectors = ArrayLike<number>;

function dot(a: Vectors, i: number, b: Vectors, k: number): number {
  return a[i] * b[k] + a[i + 1] * b[k + 1] + a[i + 2] * b[k + 2];
}

function addCross(a: Vectors, i: number, b: Vectors, k: number, sum: Float64Array, at: number): void {
  sum[at] += a[i + 1] * b[k + 2] - a[i + 2] * b[k + 1];
  sum[at + 1] += a[i + 2] * b[k] - a[i] * b[k + 2];
  sum[at + 2] += a[i] * b[k + 1] - a[i + 1] * b[k];
}

/** Adds the acceleration that a body's turning gives the end of a lever. Overwrites the second half of `scratch`. */
function addWhirl(
  state: Vectors,
  lever: Vectors,
  k: number,
  sum: Float64Array,
  at: number,
  scratch: Float64Array,
): void {
  scratch[3] = scratch[4] = scratch[5] = 0;
  addCross(state, SPIN, lever, k, scratch, 3);
  addCross(state, SPIN, scratch, 3, sum, at);
  addCross(state, SPIN_UP, lever, k, sum, at);
}
