// Bends a motion and moves the work until the two fit, with the place as four more joints that stand still.
import type { Random } from "../base/random.js";
import { TURN_RAD, type JointSpace } from "../kinematics/jointSpace.js";
import type { Shift } from "../plan/plan.js";
import type { Motion, Strain, Weighed } from "./strain.js";

/** A miss that is as good as none: a millimetre on one row. */
export const NO_MISS = 1e-6;

const MAX_STEPS = 40;

/** There is hope while so many more steps, each gaining as much as the last, would be enough. */
const HOPED_STEPS = 30;

/** A descent ends once a step gains less than this share of the miss, or would have to be shorter than this share. */
const LEAST = { gain: 0.02, share: 0.03 };

/** Damping in proportion to the strain keeps steps short while the linear model is poor. */
const DAMPING = { share: 0.25, least: 1e-7 };

/** A motion that takes after another starts this far from it in each joint, at the most. */
const KICK_RAD = 0.9;

/** Iterations for a pose that is not near the one before it. */
const FRESH_ITERATIONS = 15;

/**
 * Follows the courses both ways from a random row, as well as the stops and the speeds allow. It starts in a random
 * posture, or in one near that of `like`.
 */
export function roughMotion(strain: Strain, shift: Shift, random: Random, like?: Motion): Motion {
  const { kinematics, space, rows, lower, upper, mostSteps } = strain;
  const { dof } = kinematics;
  const poses = strain.posesAt(shift);
  const postures = new Float64Array(rows * dof);
  const first = Math.floor(random() * rows);
  const start = like
    ? Float64Array.from(
        space.metric,
        (scale, j) => like.postures[first * dof + j] + (KICK_RAD * (2 * random() - 1)) / scale,
      )
    : Float64Array.from(space.randomPostures(1, random));
  const box = { lower: new Float64Array(dof), upper: new Float64Array(dof) };
  const options = { box, goal: 10, maxIterations: 1 };
  kinematics.solve(start, poses, first, { goal: options.goal, maxIterations: FRESH_ITERATIONS });
  postures.set(start, first * dof);
  for (const way of [-1, 1]) {
    const posture = start.slice();
    for (let row = first + way; row >= 0 && row < rows; row += way) {
      const at = Math.max(row, row - way) * dof;
      for (let j = 0; j < dof; j++) {
        box.lower[j] = Math.max(posture[j] - mostSteps[at + j], Math.min(posture[j], lower[j]));
        box.upper[j] = Math.min(posture[j] + mostSteps[at + j], Math.max(posture[j], upper[j]));
      }
      options.maxIterations = mostSteps[at] === Infinity ? FRESH_ITERATIONS : 1;
      kinematics.solve(posture, poses, row, options);
      postures.set(posture, row * dof);
    }
  }
  strain.evaluations += rows;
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

/** Lessens the strain, for as long as there is hope that the miss falls below `wanted`. */
export function fitted(strain: Strain, start: Motion, wanted: number, checkpoint: () => void): Weighed {
  let best = strain.weigh(start);
  for (let steps = 1, share = 1; steps < MAX_STEPS && best.miss > NO_MISS / 10; steps++) {
    checkpoint();
    const step = strain.step(DAMPING.share * best.strain + DAMPING.least);
    let trial = strain.weigh(stepped(strain, best, step, share));
    while (!(trial.strain < best.strain)) {
      if ((share /= 3) < LEAST.share) return best;
      trial = strain.weigh(stepped(strain, best, step, share));
    }
    const gain = Math.min(1, (best.strain - trial.strain) / best.miss);
    [best, share] = [trial, Math.min(1, 2 * share)];
    if (gain < LEAST.gain || (steps > 1 && best.miss * (1 - gain) ** HOPED_STEPS > wanted)) break;
  }
  return best;
}

function stepped({ region }: Strain, from: Motion, step: Float64Array, share: number): Motion {
  const postures = from.postures.slice();
  for (let at = 0; at < postures.length; at++) postures[at] += share * step[at];
  const shift = from.shift.map((part, axis) => part + share * step[postures.length + axis]) as Shift;
  return { shift: region.clamped(shift), postures };
}
