import { onCourse } from "../../kinematics/ownFreedom.js";
import { durationOf } from "../../motion/trajectory.js";
import { peakUse } from "../../motion/verify.js";
import { countPostureChanges } from "../../plan/postureChanges.js";
import type { Phase } from "../../plan/timeline.js";
import { isOnPath, type OnPathPiece, type Piece } from "../assembly/pieces.js";
import type { Job } from "../../job/job.js";
import type { LimitUse, PlanSummary, Segment } from "../../plan/plan.js";

export function summarise(
  phases: readonly Phase[],
  pieces: readonly Piece[],
  job: Job,
): Omit<PlanSummary, "pathErrorM" | "pathErrorRad" | "motionCost"> {
  const reconfigurations = phases.filter(({ transition }) => transition?.kind === "reconfiguration");
  return {
    cycleSeconds: phases[phases.length - 1].endS,
    reconfiguringSeconds: reconfigurations.reduce((sum, { trajectory }) => sum + durationOf(trajectory), 0),
    postureChanges: countPostureChanges(phases.map(({ transition }) => transition)),
    jointTravel: phases.reduce((sum, { segment }) => sum + (segment ? travelOf(segment) : 0), 0),
    ...largestErrors(pieces.filter(isOnPath), job),
    limitUse: limitUse(phases, job),
  };
}

function travelOf({ waypointPositions: rows }: Segment): number {
  let travel = 0;
  for (let row = 1; row < rows.length; row++) {
    let squared = 0;
    for (let j = 0; j < rows[row].length; j++) squared += (rows[row][j] - rows[row - 1][j]) ** 2;
    travel += Math.sqrt(squared);
  }
  return travel;
}

function largestErrors(
  pieces: OnPathPiece[],
  job: Job,
): Pick<PlanSummary, "positionErrorM" | "rotationErrorRad" | "axisErrors"> {
  const axisErrors = [0, 0, 0, 0, 0, 0];
  const largest = [0, 0];
  for (const piece of pieces) {
    const track = piece.track();
    const { kinematics } = onCourse(job, track);
    const { error, tolerance } = kinematics;
    for (let row = 0; row < track.timesS.length; row++) {
      kinematics.misfitOfRow(track, row);
      for (let triple = 0; triple < 2; triple++) {
        let squared = 0;
        for (let axis = 3 * triple; axis < 3 * triple + 3; axis++) {
          axisErrors[axis] = Math.max(axisErrors[axis], Math.abs(error[axis]));
          if (tolerance.freedom[axis] < Infinity) squared += error[axis] ** 2;
        }
        largest[triple] = Math.max(largest[triple], Math.sqrt(squared));
      }
    }
  }
  return { positionErrorM: largest[0], rotationErrorRad: largest[1], axisErrors };
}

function limitUse(phases: readonly Phase[], { chain, limits }: Job): LimitUse[] {
  const peaks = phases
    .slice(1)
    .reduce((before, { trajectory }) => peakUse(trajectory, limits, before), peakUse(phases[0].trajectory, limits));
  return chain.joints.map(({ name, lower, upper }, j) => {
    const [middle, half] = [(lower + upper) / 2, (upper - lower) / 2];
    const isBounded = half > 0 && half < Infinity;
    const [maxJerk, maxEffort] = [limits.maxJerk?.[j] ?? Infinity, limits.dynamics?.joints[j].maxEffort ?? Infinity];
    return {
      joint: name,
      position: isBounded ? Math.max(peaks.highest[j] - middle, middle - peaks.lowest[j]) / half : 0,
      velocity: peaks.velocity[j] / limits.maxVelocity[j],
      acceleration: peaks.acceleration[j] / limits.maxAcceleration[j],
      ...(maxJerk < Infinity && { jerk: peaks.jerk[j] / maxJerk }),
      ...(maxEffort < Infinity && { effort: peaks.effort[j] / maxEffort }),
    };
  });
}
