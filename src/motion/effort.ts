// The joints' efforts along a quintic. They are not polynomials, so their peaks are found from samples.
import type { Dynamics } from "../dynamics/dynamics.js";
import { QUINTIC_SIZE } from "./bezier.js";
import type { Quintic } from "./spline.js";

// An interval is divided into `MIN_STEPS` steps, and one more for each `STEP_RAD` that the joints travel in total.
// More steps would find narrower peaks, at one evaluation of the dynamics each.
const MIN_STEPS = 12;
const STEP_RAD = 0.1;

/**
 * Raises each of `peaks` to the greatest magnitude of that joint's effort on the interval. Near a sampled maximum, the
 * top of the parabola through three samples is evaluated too.
 */
export function raiseEffortPeaks(quintic: Quintic, dynamics: Dynamics, peaks: number[]): void {
  const [positions, velocities, accelerations] = [0, 1, 2].map(() => new Float64Array(quintic.dof));
  const efforts = new Float64Array(peaks.length);
  const sample = (fraction: number): void => {
    quintic.evaluate(0, fraction, positions);
    quintic.evaluate(1, fraction, velocities);
    quintic.evaluate(2, fraction, accelerations);
    dynamics.moving(positions, velocities, accelerations, efforts);
    for (let k = 0; k < peaks.length; k++) peaks[k] = Math.max(peaks[k], Math.abs(efforts[k]));
  };
  const steps = MIN_STEPS + Math.floor(travelOf(quintic) / STEP_RAD);
  const samples = new Float64Array((steps + 1) * peaks.length);
  for (let step = 0; step <= steps; step++) {
    sample(step / steps);
    samples.set(efforts, step * peaks.length);
  }
  for (let at = peaks.length; at < steps * peaks.length; at++) {
    const [before, here, after] = [samples[at - peaks.length], samples[at], samples[at + peaks.length]];
    const secondDifference = before - 2 * here + after;
    const shift = (before - after) / (2 * secondDifference);
    const isNearPeak = secondDifference * here < 0 && Math.abs(shift) < 1;
    if (isNearPeak) sample((Math.floor(at / peaks.length) + shift) / steps);
  }
}

/** An upper bound on the joints' total travel. No joint travels farther than its Bernstein coefficients do. */
function travelOf({ points: [positions] }: Quintic): number {
  let travel = 0;
  for (let at = 1; at < positions.length; at++) {
    if (at % QUINTIC_SIZE > 0) travel += Math.abs(positions[at] - positions[at - 1]);
  }
  return travel;
}
