import { IkLinkError } from "../base/errors.js";
import type { PlanRequest } from "../cell/request.js";
import { toolRuns } from "../cell/toolRuns.js";
import { buildJob } from "../job/job.js";
import { inputWaypoint } from "../program/visits.js";
import { breaksStroke } from "../tracking/problem.js";
import type { PlanHooks } from "./hooks.js";
import { withStrokesAndLines } from "./places.js";
import { CourseSearcher } from "./search/courseSearcher.js";
import { searchFewestBreaks } from "./search/fewestBreaks.js";

/**
 * Runs only the first search of a plan, for a quick answer. It gives the count, and the latest waypoint at which each
 * break could fall. A full plan places its breaks earlier, and now and then has one fewer or one more. This throws
 * `UNREACHABLE` where the path cannot be tracked.
 */
export async function countReconfigurations(
  request: PlanRequest,
  hooks: Pick<PlanHooks, "checkpoint" | "mayBeWork"> = {},
): Promise<{ reconfigurations: number; breaks: number[] }> {
  const breaks: number[] = [];
  for (const run of toolRuns(request).runs) {
    const job = await buildJob(run, hooks);
    const courses = searchFewestBreaks(new CourseSearcher(job), job);
    if (courses instanceof IkLinkError) throw courses.saying(withStrokesAndLines(courses, job));
    for (const tracked of courses) {
      const afterBreaks = tracked.tracks.filter(
        (track, index) => index > 0 && breaksStroke(tracked.tracks[index - 1], track),
      );
      breaks.push(...afterBreaks.map((track) => inputWaypoint(tracked, track.waypoints[0])));
    }
  }
  return { reconfigurations: breaks.length, breaks };
}
