// Linking places a break where it is cheapest, which is often well before the arm has to stop. To find the cause of a
// break, we let the track go on past its end and see what stops it. If nothing does, the break is needless, and is dropped.
import { SEARCH_MARGIN_M } from "../../collision/checker.js";
import type { Kernel } from "../../kinematics/kernel.js";
import type { Course } from "../../program/course.js";
import type { Transition } from "../../plan/plan.js";
import { explainStop } from "../../tracking/diagnosis/explainStop.js";
import { blockedSteps } from "../../tracking/blockedSteps.js";
import { polish } from "../../tracking/polish.js";
import { lastPosture, type Track, type Workspace } from "../../tracking/problem.js";
import { TrackBuilder, joinedTracks, unwoundFrom } from "../../tracking/trackBuilder.js";
import { lastRowOf } from "./trackedCourse.js";
import { checkersOn } from "../../tracking/checkersOn.js";

/** What would stop the track, and at which waypoint. There is no cause if it could go on to the course's end. */
export function causeOfBreak(
  track: Track,
  course: Course,
  kernel: Kernel,
  workspace: Workspace,
): Transition["forcedBy"] {
  const { row, posture } = followOn(track, course, kernel, workspace);
  if (row === course.timesS.length - 1) return undefined;
  return { waypoint: course.waypoints[row], ...explainStop(posture, course, row, workspace) };
}

/** If one of the tracks can go on to the course's end, it does so, in place of all those after it. */
export function withoutNeedlessBreaks(tracks: Track[], course: Course, kernel: Kernel, workspace: Workspace): Track[] {
  for (const [index, track] of tracks.slice(0, -1).entries()) {
    const { row, builder } = followOn(track, course, kernel, workspace);
    if (row < course.timesS.length - 1) continue;
    const whole = polish(
      joinedTracks(track, unwoundFrom(builder.build(), lastPosture(track), kernel.space)),
      workspace,
      true,
    );
    if (blockedSteps(whole, workspace).length === 0) return [...tracks.slice(0, index), whole];
  }
  return tracks;
}

/** Follows the course from the track's last posture for as long as it can. Gives the last row reached, and the motion. */
function followOn(
  track: Track,
  course: Course,
  kernel: Kernel,
  { checkers, checkpoint }: Workspace,
): { row: number; posture: Float32Array; builder: TrackBuilder } {
  // The kernel keeps continuous joints within one turn, whereas a track has them unwound.
  const posture = Float32Array.from(lastPosture(track), (value, j) => kernel.space.difference(j, 0, value));
  let row = lastRowOf(course, track, 0);
  const builder = new TrackBuilder(course, kernel.space, row, posture);
  for (; row < course.timesS.length - 1; row++) {
    if (row % 256 === 0) checkpoint("tracking", 1);
    const next = posture.slice();
    const trace = kernel.trace(next, course, [row, row + 1]);
    const unwound = next.map((value, j) => posture[j] + kernel.space.difference(j, posture[j], value));
    if (
      trace.rows.at(-1) !== row + 1 ||
      checkersOn(checkers, course, row, row + 1)?.working.contactBetween(posture, unwound, SEARCH_MARGIN_M)
    )
      break;
    builder.append(trace);
    posture.set(next);
  }
  return { row, posture, builder };
}
