import type { PlanRequest } from "../cell/request.js";
import { buildJob } from "../job/job.js";
import { breaksStroke } from "../tracking/problem.js";
import type { PlanHooks } from "./hooks.js";
import { denseCourses, searchFewest } from "./prepare.js";

/**
 * Only the first stage of a plan: the count, and the latest waypoint at which each break could fall. A plan places its
 * breaks earlier, and now and then has one fewer or one more. It fails as `runPlanner` does.
 */
export async function countReconfigurations(
  request: PlanRequest,
  hooks: Pick<PlanHooks, "checkpoint"> = {},
): Promise<{ reconfigurations: number; breaks: number[] }> {
  const job = await buildJob(request, hooks);
  const breaks = searchFewest(denseCourses(job), job).courses.flatMap(({ tracks }) =>
    tracks
      .slice(1)
      .flatMap((track, before) =>
        breaksStroke(tracks[before], track) ? job.numbering.inInput(track.waypoints[0]) : [],
      ),
  );
  return { reconfigurations: breaks.length, breaks };
}
