import type { Random } from "../../base/random.js";
import type { ChainJoint } from "../../robot/chain.js";
import type { MotionLimits } from "../trajectory.js";
import type { Posture } from "./freeSpace.js";

/** A slow joint's motion counts for at most this many times the fastest joint's. More would make its steps tiny. */
const MAX_WEIGHT = 5;

/** Samples stay this share of a joint's range inside its limits, which leaves room to round the corners. */
const LIMIT_INSET = 0.005;

export function postureBetween(a: Posture, b: Posture, fraction: number): number[] {
  return a.map((value, j) => value + fraction * (b[j] - value));
}

/**
 * The joint space in which one route is sought. Distances are in radians of the fastest joint, so they stand for time.
 * A continuous joint is a line, not a circle: the segments on either side fix its number of turns.
 */
export class RouteSpace {
  readonly #weights: number[];
  readonly #lower: number[];
  readonly #upper: number[];
  /** The distance between the ends. */
  readonly directDistance: number;

  constructor(
    readonly from: Posture,
    readonly to: Posture,
    joints: readonly ChainJoint[],
    { maxVelocity }: MotionLimits,
  ) {
    const fastest = Math.max(...maxVelocity);
    this.#weights = maxVelocity.map((velocity) => Math.min(MAX_WEIGHT, fastest / velocity));
    const insets = joints.map(({ lower, upper }) => LIMIT_INSET * Math.min(2 * Math.PI, upper - lower));
    // A turning joint goes at most half a turn beyond the two ends.
    const reaches = joints.map(({ type }) => (type === "prismatic" ? Infinity : Math.PI));
    this.#lower = joints.map(({ lower }, j) => Math.max(lower + insets[j], Math.min(from[j], to[j]) - reaches[j]));
    this.#upper = joints.map(({ upper }, j) => Math.min(upper - insets[j], Math.max(from[j], to[j]) + reaches[j]));
    this.directDistance = this.distance(from, to);
  }

  distance(a: Posture, b: Posture): number {
    let sum = 0;
    for (let j = 0; j < a.length; j++) sum += (this.#weights[j] * (a[j] - b[j])) ** 2;
    return Math.sqrt(sum);
  }

  clamp(posture: Posture): number[] {
    return posture.map((value, j) => Math.min(this.#upper[j], Math.max(this.#lower[j], value)));
  }

  sampleAnywhere(random: Random): number[] {
    return this.#lower.map((lower, j) => lower + random() * (this.#upper[j] - lower));
  }

  /**
   * A random posture through which a route could be shorter than `length`. Such postures fill a spheroid that has the ends
   * as its foci (Gammell, Srinivasa and Barfoot, 2014). A point of the unit ball is scaled to the spheroid's minor radius,
   * and then stretched along the line between the ends.
   */
  sampleWithin(length: number, random: Random): number[] {
    const { from, to, directDistance } = this;
    const normals = from.map(() => Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random()));
    const toBall = random() ** (1 / from.length) / Math.hypot(...normals);
    const axis = from.map((value, j) => (this.#weights[j] * (to[j] - value)) / directDistance);
    const minorRadius = Math.sqrt(Math.max(0, length ** 2 - directDistance ** 2)) / 2;
    const stretch = (length / 2 - minorRadius) * normals.reduce((sum, normal, j) => sum + normal * axis[j], 0);
    const offsets = normals.map(
      (normal, j) => (toBall * (minorRadius * normal + stretch * axis[j])) / this.#weights[j],
    );
    return this.clamp(offsets.map((offset, j) => (from[j] + to[j]) / 2 + offset));
  }
}
