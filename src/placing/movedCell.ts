// The collision checkers for each place, where some objects of the scene move with the work.
import type { Checkers } from "../collision/checker.js";
import { readArm } from "../cell/arm.js";
import { withTiltBound } from "../cell/tiltBound.js";
import type { PlanRequest } from "../cell/request.js";
import { prepareCheckers, robotBodies } from "../cell/checkers.js";
import { movingWithPath, withWorkPlaced } from "../cell/pathFrame.js";
import type { Shift } from "../plan/plan.js";
import type { Job } from "../job/job.js";
import { UNMOVED } from "./region.js";

/**
 * Gives the cell with the work at a place. There is none where the work would run into something that stands still, such as
 * the robot's base, or sink into something that it rests on.
 *
 * Where the work is not named, the path may enter an object at its own place. That object stays behind when the path is
 * moved, so at any other place it is an obstacle like the rest.
 */
export function cellsAt(
  job: Job,
  requestAt: (shift: Shift) => PlanRequest,
): (shift: Shift) => Promise<{ checkers?: Checkers } | undefined> {
  if (job.settings.ignoreCollisions) return () => Promise.resolve(job);
  const moving = movingWithPath(job.scene, job.settings);
  // Estimates let rapids touch what feed moves may, and know nothing of a print. The full search that confirms them does.
  const waypoints = job.path.waypoints.map(({ rapid, travel, ...rest }) => ({
    ...rest,
    travel: rapid || travel,
    events: [],
  }));
  const feedsOnly = { ...job.path, waypoints };
  const cellAt = async (shift: Shift, isPathMoved: boolean) => {
    const given = requestAt(shift);
    const arm = readArm(given.robot, given.options);
    const scene = withWorkPlaced(given.scene, arm, given.path.frame);
    const { checkers } = await prepareCheckers(
      { ...arm, path: feedsOnly, mayBeWork: isPathMoved ? [] : undefined },
      scene,
    );
    return withTiltBound(arm, checkers);
  };
  const touchedAt = async (shift: Shift): Promise<string[]> => {
    const { staticContacts } = await import("../collision/staticContacts.js");
    const given = requestAt(shift);
    const arm = readArm(given.robot, given.options);
    const scene = withWorkPlaced(given.scene, arm, given.path.frame) ?? { objects: [] };
    return staticContacts(await robotBodies(arm), job.chain, scene, moving);
  };

  let unmoved: ReturnType<typeof cellAt> | undefined;
  let restsOn: Promise<string[]> | undefined;
  return async (shift) => {
    if (shift === UNMOVED) return cellAt(UNMOVED, false);
    if (moving.length === 0) return (unmoved ??= cellAt(UNMOVED, true));
    const allowed = await (restsOn ??= touchedAt(UNMOVED));
    const touched = await touchedAt(shift);
    if (touched.some((name) => !allowed.includes(name) || shift[2] < 0)) return undefined;
    return cellAt(shift, true);
  };
}
