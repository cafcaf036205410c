// Fits one motion: it makes a rough guess, and then bends that and moves the work until the arm can make the motion.
import type { Random } from "../base/random.js";
import { TURN_RAD, type JointSpace } from "../kinematics/jointSpace.js";
import type { Shift } from "../plan/plan.js";
import type { Motion, FitProblem, EvaluatedMotion } from "./fitProblem.js";

/** This violation, a millimetre on one row, is as good as none. */
export const NO_VIOLATION = 1e-6;

const MAX_STEPS = 40;

/** There is hope while so many more steps, each gaining as much as the last, would be enough. */
const HOPED_STEPS = 30;

/** The steps end once one gains less than this share of the violation, or would have to be shorter than this share. */
const LEAST = { gain: 0.02, share: 0.03 };

/** Damping in proportion to the cost keeps steps short while the linear model is poor. */
const DAMPING = { share: 0.25, least: 1e-7 };

/** A motion that is derived from another starts up to this far from it in each joint. Farther finds more new motions, mostly worse. */
const MUTATION_RAD = 0.9;

/** The inverse kinematics gets this many iterations for a pose that is not near the one before it, and one for any other. */
const FRESH_ITERATIONS = 15;

/**
 * Follows the courses both ways from a random row, as nearly as the position and speed limits allow. It starts in a random
 * posture, or in one near that of `parent`.
 */
export function roughMotion(problem: FitProblem, shift: Shift, random: Random, parent?: Motion): Motion {
  const { kinematics, rowKinematics, space, rows, lower, upper, maxSteps } = problem;
  const { dof } = kinematics;
  const poses = problem.posesAt(shift);
  const postures = new Float64Array(rows * dof);
  const first = Math.floor(random() * rows);
  const start = parent
    ? Float64Array.from(
        space.metric,
        (scale, j) => parent.postures[first * dof + j] + (MUTATION_RAD * (2 * random() - 1)) / scale,
      )
    : Float64Array.from(space.randomPostures(1, random));
  const box = { lower: new Float64Array(dof), upper: new Float64Array(dof) };
  const options = { box, goal: 10, maxIterations: 1 };
  rowKinematics[first].solve(start, poses, first, { goal: options.goal, maxIterations: FRESH_ITERATIONS });
  postures.set(start, first * dof);
  for (const way of [-1, 1]) {
    const posture = start.slice();
    for (let row = first + way; row >= 0 && row < rows; row += way) {
      const at = Math.max(row, row - way) * dof;
      for (let j = 0; j < dof; j++) {
        box.lower[j] = Math.max(posture[j] - maxSteps[at + j], Math.min(posture[j], lower[j]));
        box.upper[j] = Math.min(posture[j] + maxSteps[at + j], Math.max(posture[j], upper[j]));
      }
      options.maxIterations = maxSteps[at] === Infinity ? FRESH_ITERATIONS : 1;
      rowKinematics[row].solve(posture, poses, row, options);
      postures.set(posture, row * dof);
    }
  }
  problem.evaluations += rows;
  return { shift, postures: centred(postures, space) };
}

/** Takes whole turns off each joint's motion, so that it lies in the middle of the joint's range. */
function centred(postures: Float64Array, { lower, upper, repeats }: JointSpace): Float64Array {
  const dof = lower.length;
  for (let j = 0; j < dof; j++) {
    if (!repeats[j] || upper[j] - lower[j] === Infinity) continue;
    let [least, most] = [Infinity, -Infinity];
    for (let at = j; at < postures.length; at += dof) {
      least = Math.min(least, postures[at]);
      most = Math.max(most, postures[at]);
    }
    const turns = Math.round((least + most - lower[j] - upper[j]) / 2 / TURN_RAD);
    for (let at = j; at < postures.length; at += dof) postures[at] -= turns * TURN_RAD;
  }
  return postures;
}

/** Minimises the cost by Gauss-Newton steps. It stops early once there is no hope that the violation falls below `wanted`. */
export function fitted(problem: FitProblem, start: Motion, wanted: number, checkpoint: () => void): EvaluatedMotion {
  let best = problem.evaluate(start);
  for (let steps = 1, share = 1; steps < MAX_STEPS && best.violation > NO_VIOLATION / 10; steps++) {
    checkpoint();
    const step = problem.step(DAMPING.share * best.cost + DAMPING.least);
    let trial = problem.evaluate(stepped(problem, best, step, share));
    while (!(trial.cost < best.cost)) {
      if ((share /= 3) < LEAST.share) return best;
      trial = problem.evaluate(stepped(problem, best, step, share));
    }
    const gain = Math.min(1, (best.cost - trial.cost) / best.violation);
    [best, share] = [trial, Math.min(1, 2 * share)];
    if (gain < LEAST.gain || (steps > 1 && best.violation * (1 - gain) ** HOPED_STEPS > wanted)) break;
  }
  return best;
}

function stepped({ region }: FitProblem, from: Motion, step: Float64Array, share: number): Motion {
  const postures = from.postures.slice();
  for (let at = 0; at < postures.length; at++) postures[at] += share * step[at];
  const shift = from.shift.map((part, axis) => part + share * step[postures.length + axis]) as Shift;
  return { shift: region.clamped(shift), postures };
}
