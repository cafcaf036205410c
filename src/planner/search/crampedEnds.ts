// Linking only estimates whether the tool can retract from a posture. Here the ends that it has chosen are tried with
// the retract's own lines, so that the search can choose again while that is still cheap. The longer way out of a
// program's work is not tried here: if that is blocked, the attempt fails and the next one avoids the posture.
import type { Job } from "../../job/job.js";
import { onCourse } from "../../kinematics/ownFreedom.js";
import { isCramped } from "../../motion/transitions/retract.js";
import { checkersOn } from "../../tracking/checkersOn.js";
import { postureOf, type Track } from "../../tracking/problem.js";

/** Of the postures in which a course is approached and left, those from which the tool cannot retract. */
export function crampedEnds(
  tracks: readonly Track[],
  { isApproached, isLeft }: { isApproached: boolean; isLeft: boolean },
  job: Job,
): number[][] {
  const { settings, limits, work } = job;
  // Without a scene, little but a joint limit can be in the way, and the estimate knows those.
  if (!job.checkers?.travel) return [];
  const { retractM: distanceM, retractDirection: direction } = settings;
  const request = { distanceM, direction, limits, maySlant: !work.isProgram, mayGrow: true };
  const crampedAt = (track: Track, row: number): number[][] => {
    const posture = postureOf(track, row);
    const workspace = { ...job, kinematics: job.withPreferredMargin, checkers: checkersOn(job.checkers, track, row) };
    return isCramped(posture, request, onCourse(workspace, track)) ? [posture] : [];
  };
  const last = tracks[tracks.length - 1];
  return [...(isApproached ? crampedAt(tracks[0], 0) : []), ...(isLeft ? crampedAt(last, last.timesS.length - 1) : [])];
}
