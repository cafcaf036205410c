import type { Checkers } from "../collision/checker.js";
import { prepareJob } from "../job/prepareJob.js";
import { boundLean } from "../job/preferences.js";
import type { PlanRequest } from "../job/request.js";
import { prepareCheckers, robotBodies } from "../job/surroundings.js";
import { withWorkMoved } from "../job/workObjects.js";
import type { Shift } from "../plan/plan.js";
import type { Job } from "../job/job.js";
import { UNMOVED } from "./region.js";

/**
 * The cell with the work's objects at a place. There is none where they would run into something that stands still, such
 * as the robot's base, and that they did not touch where they stood.
 */
export function cellsAt(
  job: Job,
  requestAt: (shift: Shift) => PlanRequest,
): (shift: Shift) => Promise<{ checkers?: Checkers } | undefined> {
  const { workObjects = [], ignoreCollisions } = job.settings;
  if (workObjects.length === 0 || ignoreCollisions) return () => Promise.resolve(job);
  const standAt = async (shift: Shift) => {
    const { standingContacts } = await import("../collision/standing.js");
    const given = requestAt(shift);
    const placed = prepareJob(given);
    const request = withWorkMoved(given, placed);
    const bodies = await robotBodies(request.robot, placed);
    return {
      placed,
      request,
      touched: standingContacts(bodies, job.chain, request.scene ?? { objects: [] }, workObjects),
    };
  };
  let before: string[] | undefined;
  return async (shift) => {
    const allowed = (before ??= (await standAt(UNMOVED)).touched);
    const { placed, request, touched } = await standAt(shift);
    if (touched.some((name) => !allowed.includes(name))) return undefined;
    return boundLean({ ...placed, checkers: await prepareCheckers(request, placed, placed.checkpoint) });
  };
}
