// Kinematics for batches of postures, in f32 SIMD. The searches spend most of their time in the calls made here.
import type { Vector3 } from "../base/pose.js";
import type { Course } from "../program/course.js";
import { JointSpace } from "./jointSpace.js";
import { BatchBuffers, armWriter, type Slope, type Steering } from "./kernelMemory.js";
import { floats } from "./kernelModule.js";
import type { Kinematics } from "./kinematics.js";
import { TableOwner } from "./tableOwner.js";
import { traceOf, type Trace } from "./trace.js";

export type { Trace };

/** The kernel works on this many postures with each instruction. */
const LANES = 4;

/**
 * Pushes that move postures through the null space of the Jacobian while they follow a course. Such a motion changes the
 * posture and leaves the tool where it is. Each list has an entry per posture.
 */
export interface Pushes {
  /** Any 32 bits, from which the kernel makes a direction in joint space. With 0 there is no push. */
  pushSeeds: Int32Array;
  /** The share, from -1 to 1, of the spare joint speed that the push takes. A negative one reverses its direction. */
  pushStrengths: Float32Array;
}

/** What came of following some rows. Each list has an entry per posture. */
export interface Followed {
  /** The last row that the posture reached. */
  rows: Int32Array;
  /** The motion's cost in seconds: the time lost to speed limits, plus prices on joint travel, joint speed and misfit. */
  costs: Float32Array;
  /**
   * How much of the push's direction lay in the null space, from 0 to 1, at its greatest on the way. For an arm without
   * redundancy it is above `minNullSpaceShare` only near a singularity. It is measured even for a push of no strength.
   */
  nullSpaceShares: Float32Array;
}

export interface Clusters {
  /** For each cluster, the index of the posture at its centre. */
  centres: Int32Array;
  /** For each posture, the cluster whose centre is nearest. */
  clusterOf: Int32Array;
  /** For each posture, the squared distance to the nearest centre of another cluster. */
  toOtherCentre: Float32Array;
}

/** What it takes to price a straight joint motion from rest to rest. Each list has an entry per joint. */
export interface TransitionPrices {
  maxVelocity: readonly number[];
  maxAcceleration: readonly number[];
  /** The price of a unit of the joint's motion, on top of the time that it takes. */
  secondsPerUnit: readonly number[];
}

/** The postures at one end of some transitions. */
export interface CostedPostures {
  postures: Float32Array;
  /** In seconds, for each posture. */
  costs: Float32Array;
  /** There is no transition between two postures that have one of these bits in common. */
  barredBits: Int32Array;
}

/**
 * The batched kinematics of one arm. A batch is any number of postures, one after another. A posture's outcome never
 * depends on the rest of its batch. Joints that wrap (see `JointSpace`) come out within half a turn of zero.
 */
export class Kernel {
  static readonly #tables = new TableOwner();

  readonly dof: number;
  readonly space: JointSpace;
  /** The largest misfit at which a search lets a posture hold a pose. */
  readonly acceptedMisfit: number;
  /** A push with a smaller null-space share than this moves nothing. */
  readonly minNullSpaceShare: number;
  /** The most postures in one call into WebAssembly. Unless a method says otherwise, it takes larger batches in parts. */
  readonly maxBatch: number;

  readonly #buffers = BatchBuffers.shared();
  readonly #wasm = this.#buffers.wasm;
  readonly #writeArm: () => void;
  readonly #originM: Vector3;
  readonly #maxRows: number;
  readonly #slope?: Slope;
  #evaluations = 0;

  constructor(kinematics: Kinematics, steering: Steering = {}) {
    this.dof = kinematics.dof;
    this.space = new JointSpace(kinematics.chain, kinematics.tolerance);
    this.acceptedMisfit = this.#wasm.ACCEPTED_MISFIT.value;
    this.minNullSpaceShare = this.#wasm.MIN_NULL_SPACE_SHARE.value;
    this.maxBatch = this.#buffers.maxBatch;
    this.#writeArm = armWriter(kinematics, this.space, steering);
    this.#originM = kinematics.chain.steps[0].previousFromJoint.positionM;
    this.#slope = steering.lean?.slope;
    this.#maxRows = this.#wasm.MAX_ROWS.value;
  }

  /** The iterations of inverse kinematics so far, counting idle lanes too. It measures work alike on every machine. */
  get iterations(): number {
    return LANES * this.#evaluations;
  }

  /**
   * Moves each posture, in place, to a nearby solution of a packed pose within the joint limits. Returns their misfits.
   * A bound on slope applies only if the pose's `waypoint` is given.
   */
  solve(
    postures: Float32Array,
    poses: ArrayLike<number>,
    row: number,
    maxIterations = 40,
    waypoint?: number,
  ): Float32Array {
    const misfits = new Float32Array(postures.length / this.dof);
    this.#buffers.writeTarget(0, poses, row, this.#originM);
    if (this.#slope) this.#buffers.writeDirections(0, waypoint === undefined ? [] : this.#slope.directionsAt(waypoint));
    for (let first = 0; first < misfits.length; first += this.maxBatch) {
      const count = this.#writeBatch(postures, first);
      this.#wasm.solve(count, maxIterations);
      this.#readBatch(postures, first, count);
      misfits.set(this.#buffers.misfits.subarray(0, count), first);
    }
    return misfits;
  }

  /** `solve` for a row of a course. */
  solveRow(postures: Float32Array, { poses, waypoints }: Course, row: number): Float32Array {
    return this.solve(postures, poses, row, undefined, waypoints[row]);
  }

  /**
   * Carries postures, in place, from the first of the rising rows `via` through up to 32 more. They keep the joint limits,
   * and the speed limits too if the course keeps time. A posture that gets stuck is left on the last row that it reached.
   * Rows that `via` skips are not checked.
   */
  follow(postures: Float32Array, course: Course, via: readonly number[], pushes?: Pushes): Followed {
    const buffers = this.#buffers;
    const total = postures.length / this.dof;
    const rows = new Int32Array(total);
    const costs = new Float32Array(total);
    const nullSpaceShares = new Float32Array(total);
    this.#writeRows(course, via);
    for (let first = 0; first < total; first += this.maxBatch) {
      const count = this.#writeBatch(postures, first);
      if (pushes) {
        buffers.pushSeeds.set(pushes.pushSeeds.subarray(first, first + count));
        buffers.pushStrengths.set(pushes.pushStrengths.subarray(first, first + count));
      } else {
        buffers.pushSeeds.fill(0, 0, count);
      }
      this.#wasm.follow(count, via.length - 1, course.keepsTime, false);
      this.#readBatch(postures, first, count);
      for (let i = 0; i < count; i++) rows[first + i] = via[buffers.rowsReached[i]];
      costs.set(buffers.motionCosts.subarray(0, count), first);
      nullSpaceShares.set(buffers.nullSpaceShares.subarray(0, count), first);
    }
    return { rows, costs, nullSpaceShares };
  }

  /** Does to one posture exactly what `follow` does, and returns its way. On skipped rows, the joints move evenly. */
  trace(posture: Float32Array, course: Course, via: readonly number[], pushSeed = 0, pushStrength = 0): Trace {
    const start = Array.from(posture);
    this.#writeRows(course, via);
    this.#writeBatch(posture, 0);
    this.#buffers.pushSeeds[0] = pushSeed;
    this.#buffers.pushStrengths[0] = pushStrength;
    const count = this.#wasm.follow(1, via.length - 1, course.keepsTime, true);
    this.#readBatch(posture, 0, 1);
    const entries = this.#buffers.record.subarray(0, count * (this.dof + 1));
    return traceOf({ start, via, entries }, course.timesS, this.space);
  }

  /**
   * Divides at most `maxBatch` postures into up to `wanted` clusters, by farthest-point sampling from the first posture.
   * The centres spread over the batch, and are more than `spacing` apart.
   */
  cluster(postures: Float32Array, wanted: number, spacing: number): Clusters {
    const count = this.#writeBatch(postures, 0);
    const clusters = this.#wasm.cluster(count, wanted, spacing);
    return {
      centres: this.#buffers.centres.slice(0, clusters),
      clusterOf: this.#buffers.clusterOf.slice(0, count),
      toOtherCentre: this.#buffers.toSecondCentre.slice(0, count),
    };
  }

  /** The price, in seconds, of the straight motion from each posture of one batch to the posture with its index in another. */
  transitionSeconds(from: Float32Array, to: Float32Array, prices: TransitionPrices): Float32Array {
    const seconds = new Float32Array(from.length / this.dof);
    this.#writePrices(prices);
    for (let first = 0; first < seconds.length; first += this.maxBatch) {
      this.#wasm.setSources(this.#writeBatch(from, first));
      const count = this.#writeBatch(to, first);
      this.#wasm.pricePairs(count);
      seconds.set(this.#buffers.transitionCosts.subarray(0, count), first);
    }
    return seconds;
  }

  /**
   * For each target, the index of the source whose cost plus the transition's price is least. That sum replaces the target's
   * cost, in place. If it does not beat that cost, the index is -1. There are at most `maxBatch` sources, sorted by cost.
   */
  cheapestSources(sources: CostedPostures, targets: CostedPostures, prices: TransitionPrices): Int32Array {
    const buffers = this.#buffers;
    const write = ({ postures, costs, barredBits }: CostedPostures, first: number): number => {
      buffers.transitionCosts.set(costs.subarray(first, first + this.maxBatch));
      buffers.barredBits.set(barredBits.subarray(first, first + this.maxBatch));
      return this.#writeBatch(postures, first);
    };
    const chosen = new Int32Array(targets.costs.length);
    this.#writePrices(prices);
    this.#wasm.setSources(write(sources, 0));
    for (let first = 0; first < chosen.length; first += this.maxBatch) {
      const count = write(targets, first);
      this.#wasm.findCheapestSources(count);
      chosen.set(buffers.cheapestSources.subarray(0, count), first);
      targets.costs.set(buffers.transitionCosts.subarray(0, count), first);
    }
    return chosen;
  }

  /**
   * One posture's tool matrix and Jacobian, for holding this kernel against `Kinematics`. They are laid out as they are there,
   * but the Jacobian's angular rows are scaled by the ratio of the position tolerance to the rotation tolerance.
   */
  forward(posture: Float32Array): { baseFromTool: number[]; jacobian: number[] } {
    this.#writeBatch(posture, 0);
    this.#wasm.forward();
    this.#evaluations += this.#wasm.takeEvaluationCount();
    const firstLane = (vectors: Float32Array, length: number): number[] =>
      Array.from({ length }, (_, index) => vectors[LANES * index]);
    const baseFromTool = firstLane(floats(this.#wasm, "TOOL"), 12);
    this.#originM.forEach((originM, axis) => (baseFromTool[4 * axis + 3] += originM));
    return { baseFromTool, jacobian: firstLane(floats(this.#wasm, "JACOBIAN"), 6 * this.dof) };
  }

  /** Writes as many postures as fit, from index `first` on, and returns their number. It also loads this arm if need be. */
  #writeBatch(postures: Float32Array, first: number): number {
    if (Kernel.#tables.changesTo(this)) this.#writeArm();
    const part = postures.subarray(first * this.dof, (first + this.maxBatch) * this.dof);
    this.#buffers.postures.set(part);
    return part.length / this.dof;
  }

  /** Reads back the postures that a call has moved, and counts that call's work. */
  #readBatch(postures: Float32Array, first: number, count: number): void {
    this.#evaluations += this.#wasm.takeEvaluationCount();
    postures.set(this.#buffers.postures.subarray(0, count * this.dof), first * this.dof);
  }

  #writeRows({ poses, timesS, waypoints }: Course, via: readonly number[]): void {
    if (via.length > this.#maxRows + 1) throw new RangeError(`The kernel follows ${this.#maxRows} rows at a time.`);
    this.#buffers.writeTarget(0, poses, via[0], this.#originM);
    const slope = this.#slope;
    if (slope) via.forEach((row, slot) => this.#buffers.writeDirections(slot, slope.directionsAt(waypoints[row])));
    for (let slot = 1; slot < via.length; slot++) {
      const seconds = timesS[via[slot]] - timesS[via[slot - 1]];
      // Skipped steps may differ in length. Counting them by the longest keeps the joints' motion in that one within bounds.
      let longestStepS = 0;
      for (let row = via[slot - 1]; row < via[slot]; row++) {
        longestStepS = Math.max(longestStepS, timesS[row + 1] - timesS[row]);
      }
      this.#buffers.writeTarget(slot, poses, via[slot], this.#originM);
      this.#buffers.writeSpan(slot, seconds, longestStepS > 0 ? seconds / longestStepS : 1);
    }
  }

  #writePrices({ maxVelocity, maxAcceleration, secondsPerUnit }: TransitionPrices): void {
    for (let j = 0; j < this.dof; j++) {
      this.#buffers.cruiseSPerUnit[j] = 1 / maxVelocity[j];
      this.#buffers.rampS[j] = maxVelocity[j] / maxAcceleration[j];
      this.#buffers.priceSPerUnit[j] = secondsPerUnit[j];
    }
  }
}

/** Every row from one to another, both included. */
export function everyRow(fromRow: number, toRow: number): number[] {
  return Array.from({ length: toRow - fromRow + 1 }, (_, step) => fromRow + step);
}
