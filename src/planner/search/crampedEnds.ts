// Linking only estimates whether the tool can retract from a posture. Here the ends that it has chosen are put to the
// very test that the retract will apply, so that the search can choose again while that is still cheap.
import type { Job } from "../../job/job.js";
import { RETRACT_STEP_M } from "../../motion/transitions/retract.js";
import { linesFrom } from "../../motion/transitions/straightLine.js";
import { checkersOn } from "../../tracking/checkersOn.js";
import { postureOf, type Track } from "../../tracking/problem.js";

/** An end is cramped if it has room for less than this share of the retract. A higher share repeats more searches in vain. */
const LEAST_SHARE = 0.5;

/** Of the postures in which a course is approached and left, those from which the tool cannot retract. */
export function crampedEnds(
  tracks: readonly Track[],
  { isApproached, isLeft }: { isApproached: boolean; isLeft: boolean },
  job: Job,
): number[][] {
  const { settings, limits, work } = job;
  // Without a scene, little but a joint limit can be in the way, and the estimate knows those.
  if (!job.checkers?.travel) return [];
  const request = {
    distanceM: LEAST_SHARE * settings.retractM,
    direction: settings.retractDirection,
    stepM: RETRACT_STEP_M,
    dynamics: limits.dynamics,
    maySlant: !work.isProgram,
  };
  const crampedAt = (track: Track, row: number): number[][] => {
    const posture = postureOf(track, row);
    const workspace = { ...job, kinematics: job.withPreferredMargin, checkers: checkersOn(job.checkers, track, row) };
    for (const { rows } of linesFrom(posture, request, workspace)) {
      if (rows[rows.length - 1].distanceM === request.distanceM) return [];
    }
    return [posture];
  };
  const last = tracks[tracks.length - 1];
  return [...(isApproached ? crampedAt(tracks[0], 0) : []), ...(isLeft ? crampedAt(last, last.timesS.length - 1) : [])];
}
