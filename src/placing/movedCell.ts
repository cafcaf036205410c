// The collision checkers for each place, where some objects of the scene move with the work.
import type { Checkers } from "../collision/checker.js";
import { readArm } from "../cell/arm.js";
import { withTiltBound } from "../cell/tiltBound.js";
import type { PlanRequest } from "../cell/request.js";
import { prepareCheckers, robotBodies } from "../cell/checkers.js";
import { withWorkPlaced } from "../cell/pathFrame.js";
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
  const placedAt = async (shift: Shift) => {
    const { staticContacts } = await import("../collision/staticContacts.js");
    const given = requestAt(shift);
    const arm = readArm(given.robot, given.options);
    const scene = withWorkPlaced(given.scene, arm, given.path.frame);
    const touched = staticContacts(await robotBodies(arm), job.chain, scene ?? { objects: [] }, workObjects);
    return { arm, scene, touched };
  };
  let before: string[] | undefined;
  return async (shift) => {
    const allowed = (before ??= (await placedAt(UNMOVED)).touched);
    const { arm, scene, touched } = await placedAt(shift);
    if (touched.some((name) => !allowed.includes(name))) return undefined;
    return withTiltBound(arm, (await prepareCheckers(arm, scene)).checkers);
  };
}
