import { IkLinkError } from "../base/errors.js";
import type { PlanRequest } from "../cell/request.js";
import { resolveOptions } from "../options/settings.js";
import type { Plan } from "../plan/plan.js";
import type { PlanHooks } from "../planner/hooks.js";
import { planInStages } from "../planner/stages.js";

export type { PlanHooks };

/**
 * Plans on the calling thread. Under a time budget it goes on improving, and when the budget ends or `checkpoint` cancels
 * it resolves to the best plan so far. The first plan is finished however short the budget is.
 */
export async function runPlanner(request: PlanRequest, hooks: PlanHooks = {}): Promise<Plan> {
  const { findPlace: reach } = resolveOptions((request as Partial<PlanRequest> | undefined)?.options);
  const placing = () => import("../placing/findPlace.js");
  try {
    return await (reach ? (await placing()).findPlace(request, reach, hooks) : planInStages(request, hooks));
  } catch (error) {
    if (!(error instanceof IkLinkError && error.code === "UNREACHABLE")) throw error;
    const cure = reach ? undefined : await (await placing()).nearbyCure(request, hooks);
    const message = [error.message, ...notesOn(error, request), ...(cure ? [cure] : [])].join(" ");
    throw new IkLinkError(error.code, message, error.stretches);
  }
}

/** The demands that a user would not think of on reading why a path cannot be tracked. */
function notesOn(error: IkLinkError, { path, options = {} }: PlanRequest): string[] {
  const starts = error.stretches.map(({ firstWaypoint }) => Math.floor(firstWaypoint));
  const rapid = starts.find((waypoint) => path.waypoints[waypoint + 1]?.rapid);
  const notes = [
    rapid !== undefined && `The move from waypoint ${rapid} is a rapid, which the tool follows as programmed.`,
    options.limitMarginRad && `The limits are taken in by the --limit-margin of ${options.limitMarginRad} rad.`,
    options.maxTiltRad && `The tool must stay within the --max-tilt of ${options.maxTiltRad} rad from straight down.`,
  ];
  return notes.filter((note) => typeof note === "string");
}
