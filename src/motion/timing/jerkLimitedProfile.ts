// Step 3 of timing where there are jerk limits: the fastest speed profile whose acceleration is continuous.
//
// The squared rate x(s) = (ds/dt)^2 is a quadratic spline (`squaredRateSpline.ts`). The limits become constraints on its
// control values (`splineConstraints.ts`), and an optimiser finds the values that take the least time (`interiorPoint.ts`).
// This file then turns x(s) into s(t).
//
// On a step of the grid, d2s/dt2 = x' / 2 is linear in s: it is a + k (s - s0). That equation has an exact solution, in
// sines for a negative k and in hyperbolic sines for a positive one. Such a step cannot start from rest without a jump in
// acceleration, so the first and last step have a constant jerk instead.
import { intervalAt } from "../../base/intervals.js";
import type { Curve } from "./curve.js";
import { minimiseTime } from "./interiorPoint.js";
import type { AccelerationLimitedProfile, SpeedProfile } from "./speedProfile.js";
import { buildTimeProblem, type ProfileLimits } from "./splineConstraints.js";
import { SquaredRateSpline } from "./squaredRateSpline.js";

// A finer grid gives a slightly faster motion, and the optimiser's work grows with the number of steps.
/** No step of the grid is more than this many times as long as one beside it. */
const MAX_STEP_RATIO = 3.5;
/** The rate changes fastest near rest, so a step is at most this share of its distance from the nearer end of the curve. */
const MAX_SHARE_OF_DISTANCE_FROM_REST = 0.25;
/** That distance counts as at least this many times the length of the end steps, or the halving would never stop. */
const MIN_DISTANCE_IN_END_STEPS = 8;

export class JerkLimitedProfile implements SpeedProfile {
  readonly durationS: number;
  rate = 0;

  // For each node of the grid: s, ds/dt, d2s/dt2, and the time at which it is passed.
  readonly #grid: readonly number[];
  readonly #rates: Float64Array;
  readonly #accelerations: Float64Array;
  readonly #timesS: Float64Array;

  /** The profile `withoutJerk` supplies the grid and the first guess. */
  constructor(curve: Curve, withoutJerk: AccelerationLimitedProfile, limits: ProfileLimits, checkpoint: () => void) {
    const grid = withGradualSteps(withoutJerk.grid);
    const spline = new SquaredRateSpline(grid);
    const controls = minimiseTime(buildTimeProblem(spline, curve, withoutJerk, limits), checkpoint);
    this.#grid = grid;
    this.#rates = new Float64Array(grid.length);
    this.#accelerations = new Float64Array(grid.length);
    this.#timesS = new Float64Array(grid.length);
    for (let node = 1; node < grid.length - 1; node++) {
      const { x, slope } = spline.atNode(node, controls);
      this.#rates[node] = Math.sqrt(x);
      this.#accelerations[node] = slope / 2;
    }
    for (let step = 0; step < grid.length - 1; step++) {
      const length = grid[step + 1] - grid[step];
      const sumOfRates = this.#rates[step] + this.#rates[step + 1];
      // At a constant jerk from rest, the mean rate is a third of the final one.
      const stepS = this.#isEndStep(step)
        ? (3 * length) / sumOfRates
        : secondsToCover(length, sumOfRates, this.#accelerationSlope(step));
      this.#timesS[step + 1] = this.#timesS[step] + stepS;
    }
    this.durationS = this.#timesS[grid.length - 1];
  }

  parameterAt(timeS: number): number {
    const step = intervalAt(this.#timesS, timeS);
    const stepS = this.#timesS[step + 1] - this.#timesS[step];
    const elapsedS = Math.min(stepS, Math.max(0, timeS - this.#timesS[step]));
    if (this.#isEndStep(step)) {
      const [restingNode, movingNode] = step === 0 ? [0, 1] : [step + 1, step];
      const shareFromRest = step === 0 ? elapsedS / stepS : 1 - elapsedS / stepS;
      this.rate = this.#rates[movingNode] * shareFromRest ** 2;
      return this.#grid[restingNode] + (this.#grid[movingNode] - this.#grid[restingNode]) * shareFromRest ** 3;
    }
    // The distances covered per unit of the step's first rate and of its first acceleration. For k = 0: t and t^2 / 2.
    const k = this.#accelerationSlope(step);
    const perRate = distanceAtUnitRate(elapsedS, k);
    const perAcceleration = 2 * distanceAtUnitRate(elapsedS / 2, k) ** 2;
    this.rate = this.#rates[step] * (1 + k * perAcceleration) + this.#accelerations[step] * perRate;
    return this.#grid[step] + this.#rates[step] * perRate + this.#accelerations[step] * perAcceleration;
  }

  timeAtS(s: number): number {
    const step = intervalAt(this.#grid, s);
    const length = this.#grid[step + 1] - this.#grid[step];
    const covered = Math.min(length, Math.max(0, s - this.#grid[step]));
    if (this.#isEndStep(step)) {
      const shareOfTime = step === 0 ? Math.cbrt(covered / length) : 1 - Math.cbrt(1 - covered / length);
      return this.#timesS[step] + shareOfTime * (this.#timesS[step + 1] - this.#timesS[step]);
    }
    const k = this.#accelerationSlope(step);
    const rate = Math.sqrt(this.#rates[step] ** 2 + covered * (2 * this.#accelerations[step] + k * covered));
    return this.#timesS[step] + secondsToCover(covered, this.#rates[step] + rate, k);
  }

  #isEndStep(step: number): boolean {
    return step === 0 || step === this.#grid.length - 2;
  }

  /** The k of a step: how much d2s/dt2 changes per unit of s. */
  #accelerationSlope(step: number): number {
    return (this.#accelerations[step + 1] - this.#accelerations[step]) / (this.#grid[step + 1] - this.#grid[step]);
  }
}

/** The solution of d2s/dt2 = k s that starts from s = 0 at a rate of 1. */
function distanceAtUnitRate(timeS: number, k: number): number {
  if (k === 0) return timeS;
  const root = Math.sqrt(Math.abs(k));
  return (k > 0 ? Math.sinh(root * timeS) : Math.sin(root * timeS)) / root;
}

/** The time in which d2s/dt2 = a + k s covers a length, given the sum of the rates at both ends of that length. */
function secondsToCover(length: number, sumOfRates: number, k: number): number {
  if (k === 0) return (2 * length) / sumOfRates;
  const root = Math.sqrt(Math.abs(k));
  const tangent = (root * length) / sumOfRates;
  return (2 * (k > 0 ? Math.atanh(tangent) : Math.atan(tangent))) / root;
}

/**
 * Halves steps of a grid until their lengths change gradually. A jerk limit spreads each change of the rate over a longer
 * stretch, which needs nodes too.
 */
function withGradualSteps(given: readonly number[]): readonly number[] {
  const end = given[given.length - 1];
  const minDistance = MIN_DISTANCE_IN_END_STEPS * Math.max(given[1], end - given[given.length - 2]);
  const isTooLong = (grid: readonly number[], step: number): boolean => {
    const length = grid[step + 1] - grid[step];
    const distanceFromRest = Math.max(minDistance, Math.min(grid[step], end - grid[step + 1]));
    const lengthBefore = step > 0 ? grid[step] - grid[step - 1] : Infinity;
    const lengthAfter = step + 2 < grid.length ? grid[step + 2] - grid[step + 1] : Infinity;
    return (
      length > MAX_SHARE_OF_DISTANCE_FROM_REST * distanceFromRest ||
      Math.min(lengthBefore, lengthAfter) < length / MAX_STEP_RATIO
    );
  };
  for (let grid = given; ;) {
    const finer = [grid[0]];
    for (let step = 0; step < grid.length - 1; step++) {
      if (isTooLong(grid, step)) finer.push((grid[step] + grid[step + 1]) / 2);
      finer.push(grid[step + 1]);
    }
    if (finer.length === grid.length) return grid;
    grid = finer;
  }
}
