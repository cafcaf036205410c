import { POSE_SIZE } from "../base/pose.js";
import type { Course } from "../program/course.js";
import { JointSpace } from "./jointSpace.js";
import { loaderOf, type Steering } from "./kernelMemory.js";
import { floats, integers, sharedKernel, type KernelExports } from "./kernelModule.js";
import type { Kinematics } from "./kinematics.js";

/** Pushes postures along the arm's self-motion while they follow a course. Both lists have an entry per posture. */
export interface Drives {
  /** Any non-zero 32 bits, which stand for a direction in joint space; 0 for none. */
  headings: Int32Array;
  /** The share, from -1 to 1, of the spare joint speed that is spent on it. */
  throttles: Float32Array;
}

export interface Followed {
  /** The last row that each posture reached. */
  rows: Int32Array;
  /** The motion's cost in seconds: time lost to speed limits, with small prices on travel, haste and misfit. */
  costs: Float32Array;
  /** The largest squared share of the heading that was self-motion. It tells when a non-redundant arm is near a singularity. */
  looseness: Float32Array;
}

export interface Thinned {
  centres: Int32Array;
  /** For each posture, its nearest centre, as an index into `centres`. */
  owners: Int32Array;
  /** For each posture, the squared distance to the nearest of the other centres. */
  remoteness: Float32Array;
}

/** What a direct motion between two postures takes. Each list has an entry per joint. */
export interface GapPrices {
  maxVelocity: readonly number[];
  maxAcceleration: readonly number[];
  /** The seconds that a unit of each joint's motion is worth, besides its time. */
  secondsPerUnit: readonly number[];
}

/** Postures with a cost each. Two whose `bits` share one may not be joined. */
export interface Terminals {
  postures: Float32Array;
  costs: Float32Array;
  bits: Int32Array;
}

/** A posture's way along a course, without its start. */
export interface Trace {
  /** Fractional for sub-steps. */
  rows: number[];
  /** Packed postures, one for each entry of `rows`. */
  positions: number[];
}

/** Whose tables the kernel holds. */
let loaded: Kernel | undefined;

/**
 * Batched kinematics in f32 SIMD. A batch is any number of postures one after another, which are changed in place. Each
 * posture's outcome depends on it alone. Joints that wrap (see `JointSpace`) come out within half a turn of zero.
 */
export class Kernel {
  readonly dof: number;
  readonly space: JointSpace;
  /** The most misfit at which a search lets a posture hold a pose. */
  readonly acceptedMisfit: number;
  /** The most postures that `thin` takes. */
  readonly maxBatch: number;

  readonly #wasm: KernelExports = sharedKernel();
  readonly #loadArm: () => void;
  #evaluations = 0;
  readonly #originM: readonly number[];
  readonly #maxRows: number;
  readonly #rows: Float32Array;
  readonly #leaps: Float32Array;
  readonly #postures: Float32Array;
  readonly #keys: Int32Array;
  readonly #throttles: Float32Array;
  readonly #counts: Int32Array;
  readonly #scores: Float32Array;
  readonly #looseness: Float32Array;
  readonly #record: Float32Array;

  constructor(kinematics: Kinematics, steering: Steering = {}) {
    this.dof = kinematics.dof;
    this.space = new JointSpace(kinematics.chain, kinematics.tolerance);
    this.#loadArm = loaderOf(kinematics, this.space, steering);
    const wasm = this.#wasm;
    this.acceptedMisfit = wasm.ACCEPTED_MISFIT.value;
    this.maxBatch = wasm.MAX_BATCH.value;
    this.#originM = kinematics.chain.steps[0].previousFromJoint.positionM;
    this.#maxRows = wasm.MAX_ROWS.value;
    this.#rows = floats(wasm, "ROWS");
    this.#leaps = floats(wasm, "LEAPS");
    this.#postures = floats(wasm, "POSTURES");
    this.#keys = integers(wasm, "KEYS");
    this.#throttles = floats(wasm, "THROTTLES");
    this.#counts = integers(wasm, "COUNTS");
    this.#scores = floats(wasm, "SCORES");
    this.#looseness = floats(wasm, "LOOSENESS");
    this.#record = floats(wasm, "RECORD");
  }

  /** IK iterations so far, counting all four lanes of a group. */
  get iterations(): number {
    if (loaded) loaded.#evaluations += this.#wasm.evaluations();
    return 4 * this.#evaluations;
  }

  /** Moves each posture to a nearby solution of a packed pose, within the joint limits. Returns their misfits. */
  solve(postures: Float32Array, poses: ArrayLike<number>, row: number, maxIterations = 40): Float32Array {
    const misfits = new Float32Array(postures.length / this.dof);
    this.#setRow(0, poses, row);
    for (let first = 0; first < misfits.length; first += this.maxBatch) {
      const count = this.#load(postures, first);
      this.#wasm.solve(count, maxIterations);
      this.#unload(postures, first, count);
      misfits.set(this.#scores.subarray(0, count), first);
    }
    return misfits;
  }

  /**
   * Carries postures that hold the first of some rising rows through up to 32 more, within the joint limits and, if the
   * course keeps time, the speed limits. One that gets stuck is left on the last row that it reached. Rows that are left
   * out are not checked.
   */
  follow(postures: Float32Array, course: Course, via: readonly number[], drives?: Drives): Followed {
    const total = postures.length / this.dof;
    const rows = new Int32Array(total);
    const costs = new Float32Array(total);
    const looseness = new Float32Array(total);
    this.#setRows(course, via);
    for (let first = 0; first < total; first += this.maxBatch) {
      const count = this.#load(postures, first);
      if (drives) {
        this.#keys.set(drives.headings.subarray(first, first + count));
        this.#throttles.set(drives.throttles.subarray(first, first + count));
      } else this.#keys.fill(0, 0, count);
      this.#wasm.follow(count, via.length - 1, course.keepsTime, false);
      this.#unload(postures, first, count);
      for (let i = 0; i < count; i++) rows[first + i] = via[this.#counts[i]];
      costs.set(this.#scores.subarray(0, count), first);
      looseness.set(this.#looseness.subarray(0, count), first);
    }
    return { rows, costs, looseness };
  }

  /** Does to one posture what `follow` does, and returns its way. On rows that are left out, its joints move evenly. */
  trace(posture: Float32Array, course: Course, via: readonly number[], heading = 0, throttle = 0): Trace {
    this.#setRows(course, via);
    this.#load(posture, 0);
    const last = Array.from(posture);
    this.#keys[0] = heading;
    this.#throttles[0] = throttle;
    const entries = this.#wasm.follow(1, via.length - 1, course.keepsTime, true);
    this.#unload(posture, 0, 1);
    const trace: Trace = { rows: [], positions: [] };
    const { dof, space } = this;
    const { timesS } = course;
    const record = this.#record;
    for (let at = 0, row = via[0] + 1, lastS = timesS[via[0]]; at < entries * (dof + 1); at += dof + 1) {
      const step = Math.ceil(record[at]);
      const shortfall = step - record[at];
      const [from, to] = [via[step - 1], via[step]];
      const timeS = timesS[to] - shortfall * (timesS[to] - timesS[from]);
      for (; row < to && timesS[row] <= timeS; row++) {
        const share = timeS > lastS ? (timesS[row] - lastS) / (timeS - lastS) : 1;
        trace.rows.push(row);
        for (let j = 0; j < dof; j++)
          trace.positions.push(last[j] + share * space.difference(j, last[j], record[at + 1 + j]));
      }
      lastS = timeS;
      for (let j = 0; j < dof; j++) last[j] = record[at + 1 + j];
      if (shortfall > 0 && to > from + 1) continue;
      trace.rows.push(to - shortfall);
      for (let j = 0; j < dof; j++) trace.positions.push(last[j]);
      row = Math.floor(to - shortfall) + 1;
    }
    return trace;
  }

  /** Picks up to `wanted` postures, starting with the first, that spread over the batch and are more than `spacing` apart. */
  thin(postures: Float32Array, wanted: number, spacing: number): Thinned {
    const count = this.#load(postures, 0);
    const found = this.#wasm.thin(count, wanted, spacing);
    return {
      centres: this.#counts.slice(0, found),
      owners: this.#keys.slice(0, count),
      remoteness: this.#scores.slice(0, count),
    };
  }

  /** The price, in seconds, of the direct motion from each posture to the one with its index in another batch. */
  gapSeconds(from: Float32Array, to: Float32Array, prices: GapPrices): Float32Array {
    const seconds = new Float32Array(from.length / this.dof);
    this.#setPrices(prices);
    for (let first = 0; first < seconds.length; first += this.maxBatch) {
      this.#wasm.takeSources(this.#load(from, first));
      const count = this.#load(to, first);
      this.#wasm.timePairs(count);
      seconds.set(this.#scores.subarray(0, count), first);
    }
    return seconds;
  }

  /**
   * Lowers each target's cost, in place, to that of the cheapest source and gap. Gives that source, or -1 where none is
   * cheaper. There are at most `maxBatch` sources, with the cheapest first.
   */
  link(sources: Terminals, targets: Terminals, prices: GapPrices): Int32Array {
    const load = ({ postures, costs, bits }: Terminals, first: number): number => {
      this.#scores.set(costs.subarray(first, first + this.maxBatch));
      this.#keys.set(bits.subarray(first, first + this.maxBatch));
      return this.#load(postures, first);
    };
    const chosen = new Int32Array(targets.costs.length);
    this.#setPrices(prices);
    this.#wasm.takeSources(load(sources, 0));
    for (let first = 0; first < chosen.length; first += this.maxBatch) {
      const count = load(targets, first);
      this.#wasm.linkToSources(count);
      chosen.set(this.#counts.subarray(0, count), first);
      targets.costs.set(this.#scores.subarray(0, count), first);
    }
    return chosen;
  }

  /** One posture's tool matrix and Jacobian, laid out as in `Kinematics` but with the angular rows scaled as tolerances are. */
  forward(posture: Float32Array): { baseFromTool: number[]; jacobian: number[] } {
    this.#load(posture, 0);
    this.#wasm.forward();
    const firstLane = (vectors: Float32Array, length: number): number[] =>
      Array.from({ length }, (_, index) => vectors[4 * index]);
    const baseFromTool = firstLane(floats(this.#wasm, "TOOL"), 12);
    this.#originM.forEach((originM, axis) => (baseFromTool[4 * axis + 3] += originM));
    return { baseFromTool, jacobian: firstLane(floats(this.#wasm, "JACOBIAN"), 6 * this.dof) };
  }

  #setPrices({ maxVelocity, maxAcceleration, secondsPerUnit }: GapPrices): void {
    const table = floats(this.#wasm, "GAP_MODEL");
    maxVelocity.forEach((speed, j) => table.set([1 / speed, speed / maxAcceleration[j], secondsPerUnit[j]], 3 * j));
  }

  #load(postures: Float32Array, first: number): number {
    if (loaded !== this) Kernel.#take(this);
    const part = postures.subarray(first * this.dof, (first + this.maxBatch) * this.dof);
    this.#postures.set(part);
    return part.length / this.dof;
  }

  static #take(kernel: Kernel): void {
    if (loaded) loaded.#evaluations += kernel.#wasm.evaluations();
    (loaded = kernel).#loadArm();
  }

  #unload(postures: Float32Array, first: number, count: number): void {
    postures.set(this.#postures.subarray(0, count * this.dof), first * this.dof);
  }

  #setRow(slot: number, poses: ArrayLike<number>, row: number): void {
    for (let i = 0; i < POSE_SIZE; i++) {
      this.#rows[8 * slot + i] = poses[POSE_SIZE * row + i] - (i < 3 ? this.#originM[i] : 0);
    }
  }

  #setRows({ poses, timesS }: Course, via: readonly number[]): void {
    if (via.length > this.#maxRows + 1) throw new RangeError(`The kernel follows ${this.#maxRows} rows at a time.`);
    this.#setRow(0, poses, via[0]);
    for (let slot = 1; slot < via.length; slot++) {
      const spanS = timesS[via[slot]] - timesS[via[slot - 1]];
      let longestS = 0;
      for (let row = via[slot - 1]; row < via[slot]; row++)
        longestS = Math.max(longestS, timesS[row + 1] - timesS[row]);
      this.#setRow(slot, poses, via[slot]);
      this.#rows[8 * slot + 7] = spanS;
      this.#leaps[slot] = spanS / longestS || 1;
    }
  }
}

/** Every row from one to another. */
export function everyRow(fromRow: number, toRow: number): number[] {
  return Array.from({ length: toRow - fromRow + 1 }, (_, step) => fromRow + step);
}
