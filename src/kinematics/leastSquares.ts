import { MAX_JOINTS } from "../robot/chain.js";

/** The linearised task: find the least weighted step for which `jacobian` times the step cancels `error`. */
export interface LinearTask {
  /** Six numbers per joint. */
  jacobian: Float64Array;
  weights: Float64Array;
  /** Each row's importance; 0 drops it. */
  scales: Float64Array;
  error: Float64Array;
  damping: number;
}

const normal = new Float64Array(36);
const multipliers = new Float64Array(6);
const freeWeights = new Float64Array(MAX_JOINTS);

/**
 * Writes the damped least-squares step W J' (J W J' + damping)^-1 (-error) into `step`, within `room`. The joint that
 * oversteps its room most is pinned to that bound and the others make up for it, until all fit.
 */
export function solveInBox(
  task: LinearTask,
  room: { lower: Float64Array; upper: Float64Array },
  step: Float64Array,
): void {
  const { jacobian, scales } = task;
  freeWeights.set(task.weights);
  for (;;) {
    solveMultipliers(task, step);
    let worst = -1;
    let worstOverstep = 0;
    for (let j = 0; j < step.length; j++) {
      if (freeWeights[j] === 0) continue;
      let sum = 0;
      for (let row = 0; row < 6; row++) sum += jacobian[6 * j + row] * scales[row] * multipliers[row];
      step[j] = freeWeights[j] * sum;
      const overstep = Math.max(step[j] - room.upper[j], room.lower[j] - step[j]);
      if (overstep > worstOverstep) {
        worst = j;
        worstOverstep = overstep;
      }
    }
    if (worst < 0) return;
    step[worst] = Math.min(room.upper[worst], Math.max(room.lower[worst], step[worst]));
    freeWeights[worst] = 0;
  }
}

/** Builds the 6 x 6 normal equations over the free joints and solves them by Cholesky factorisation. */
function solveMultipliers({ jacobian, scales, error, damping }: LinearTask, step: Float64Array): void {
  for (let row = 0; row < 6; row++) {
    let wanted = -error[row];
    for (let j = 0; j < step.length; j++) if (freeWeights[j] === 0) wanted -= jacobian[6 * j + row] * step[j];
    wanted *= scales[row];
    for (let column = 0; column <= row; column++) {
      let sum = 0;
      for (let j = 0; j < step.length; j++) sum += freeWeights[j] * jacobian[6 * j + row] * jacobian[6 * j + column];
      sum *= scales[row] * scales[column];
      for (let k = 0; k < column; k++) sum -= normal[6 * row + k] * normal[6 * column + k];
      if (column < row) {
        normal[6 * row + column] = sum / normal[7 * column];
        wanted -= normal[6 * row + column] * multipliers[column];
      } else normal[7 * row] = Math.sqrt(Math.max(sum, 0) + damping);
    }
    multipliers[row] = wanted / normal[7 * row];
  }
  for (let row = 5; row >= 0; row--) {
    for (let k = row + 1; k < 6; k++) multipliers[row] -= normal[6 * k + row] * multipliers[k];
    multipliers[row] /= normal[7 * row];
  }
}
