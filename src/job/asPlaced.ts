import { IkLinkError } from "../base/errors.js";
import { withWorkPlaced } from "../cell/pathFrame.js";
import type { PlanRequest } from "../cell/request.js";
import type { Plan } from "../plan/plan.js";
import { checkRequest } from "./checkRequest.js";

/**
 * The request with the path and the work's objects where a plan has them, for drawing it. A report is also written for
 * a request that failed, so this takes whatever could be read of one, and leaves as it is what cannot be placed.
 */
export function asPlaced(given: Partial<PlanRequest>, plan?: Pick<Plan, "placement">): Partial<PlanRequest> {
  const options = { ...given.options, placement: plan?.placement ?? given.options?.placement, findPlace: undefined };
  const { robot, path } = given;
  if (!robot || !path || !given.scene) return { ...given, options };
  const request = { ...given, robot, path, options };
  try {
    const scene = withWorkPlaced(request.scene, checkRequest(request), path.frame);
    // The objects must not be moved a second time.
    const objects =
      scene?.objects.map((object) => (object.role === "part" ? { ...object, role: undefined } : object)) ?? [];
    return { ...request, scene: { ...scene, objects }, options: { ...options, workObjects: undefined } };
  } catch (error) {
    if (error instanceof IkLinkError) return request;
    throw error;
  }
}
