// Finds when the tool passes poses for which the plan gives no time: those inside a long step, a rounded corner or a
// retract. The meter of path errors needs a rough time for every pose, and finds the exact one by itself.
import { compose, invert, readPose } from "../../base/pose.js";
import type { Kinematics } from "../../kinematics/kinematics.js";
import type { Trajectory } from "../../motion/trajectory.js";
import type { Playback } from "./playback.js";

/**
 * A time is good enough if the tool is then within this share of a step of its pose. A smaller share costs more samples.
 * Where an axis has a limited freedom, the error has kinks at which the meter's own search can stick, so it needs more help.
 */
const NEAR_STEPS = { usual: 0.1, withFreedom: 0.002 };

/** It is also good enough if a better one would take no more than this share of the tolerance off the error. */
const SLIGHT_ERROR = 0.005;

/** A tool that leaves the path may never come near a pose. The meter then reports it, whatever time it is given. */
const MAX_SAMPLES = 40;

/** Replaces each NaN of `timesS`, which has a time for each of the packed poses. The first and the last must be known. */
export function fillPoseTimes(
  timesS: Float64Array,
  poses: Float64Array,
  trajectory: Trajectory,
  kinematics: Kinematics,
  playback: Playback,
): void {
  const step = new Float64Array(6);
  const hasFreedom = kinematics.tolerance.freedom.some((halfWidth) => halfWidth > 0 && halfWidth < Infinity);
  const nearSteps = hasFreedom ? NEAR_STEPS.withFreedom : NEAR_STEPS.usual;
  for (let row = 1, known = 0; row < timesS.length; row++) {
    if (!Number.isNaN(timesS[row])) continue;
    while (known <= row || Number.isNaN(timesS[known])) known++;
    writeStep(poses, row, step);
    const stepsAheadAt = (timeS: number): number => {
      kinematics.misfit(playback.postureAt(trajectory, timeS), poses, row);
      const steps = stepsAhead(kinematics, step);
      return Math.abs(steps) <= nearSteps ? 0 : steps;
    };
    timesS[row] = findZero(stepsAheadAt, timesS[row - 1], timesS[known], known - row);
  }
}

/** Writes the step that leads to a row, in that row's frame: its shift, and then its rotation vector. */
function writeStep(poses: Float64Array, row: number, step: Float64Array): void {
  const { positionM, orientation } = compose(invert(readPose(poses, row)), readPose(poses, row - 1));
  // A step turns by little, so its rotation vector is twice the vector part of its quaternion.
  const turnScale = orientation[3] < 0 ? -2 : 2;
  for (let axis = 0; axis < 3; axis++) {
    step[axis] = -positionM[axis];
    step[axis + 3] = -turnScale * orientation[axis];
  }
}

/**
 * By how many such steps the tool is ahead of the pose that it was last measured against: the least-squares fit of its
 * error, with each axis in its tolerance. An axis on which the tool is within its freedom tells nothing, and is left out.
 */
function stepsAhead({ tolerance, excess }: Kinematics, step: Float64Array): number {
  let [along, squaredLength] = [0, 0];
  for (let axis = 0; axis < 6; axis++) {
    if (excess[axis] === 0 && tolerance.freedom[axis] > 0) continue;
    const unit = axis < 3 ? tolerance.positionM : tolerance.rotationRad;
    along += (step[axis] * excess[axis]) / unit ** 2;
    squaredLength += (step[axis] / unit) ** 2;
  }
  return Math.abs(along) > SLIGHT_ERROR * Math.sqrt(squaredLength) && squaredLength > 1e-6 ? along / squaredLength : 0;
}

/** The Illinois variant of false position. The tool is one step behind at `earlyS`, and `stepsLeft` ahead at `lateS`. */
function findZero(stepsAheadAt: (timeS: number) => number, earlyS: number, lateS: number, stepsLeft: number): number {
  let [behind, ahead, lastSteps, timeS] = [1, stepsLeft, 0, earlyS];
  for (let sample = 0; sample < MAX_SAMPLES; sample++) {
    timeS = earlyS + ((lateS - earlyS) * behind) / (behind + ahead);
    const steps = stepsAheadAt(timeS);
    if (steps === 0) break;
    if (steps < 0) [earlyS, behind, ahead] = [timeS, -steps, lastSteps < 0 ? ahead / 2 : ahead];
    else [lateS, ahead, behind] = [timeS, steps, lastSteps > 0 ? behind / 2 : behind];
    lastSteps = steps;
  }
  return timeS;
}
