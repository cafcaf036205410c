// iklink's own planner of routes through joint space. It tries the cheap ways first, and RRT* last.
import { seededRandom } from "../../base/random.js";
import type { Workspace } from "../../tracking/problem.js";
import type { MotionChecker } from "../splineContact.js";
import type { MotionLimits } from "../trajectory.js";
import type { JointRoute } from "../transitionPlanner.js";
import { freeSpaceBetween, type FreeSpace, type Posture } from "./freeSpace.js";
import { legsOf, ticksOf } from "./leg.js";
import { RouteSpace } from "./routeSpace.js";
import { searchRrtStar } from "./rrtStar.js";
import { shortcut } from "./shortcut.js";

export interface RouteRequest {
  ends: [from: Posture, to: Posture];
  limits: MotionLimits;
  checker: MotionChecker | undefined;
  /** For each end, postures that lead away from it into the open, the nearest first. It is called only if they are needed. */
  backOffs?: () => Posture[][];
}

/**
 * The direct motion if it is free. Otherwise the arm backs off at both ends until the motion between those postures is
 * free, or else RRT* joins them. A route depends only on the request and the seed.
 */
export function findRoute(request: RouteRequest, workspace: Workspace): JointRoute | undefined {
  const { ends, limits, checker, backOffs } = request;
  const free = freeSpaceBetween(...ends, checker);
  if (!free) return undefined;
  if (free.isMotionFree(...ends)) return { planner: "embedded/direct", positions: ends.map((end) => [...end]) };

  const random = seededRandom(workspace.seed);
  const searchBetween = (from: Posture, to: Posture) => ({
    space: new RouteSpace(from, to, workspace.kinematics.chain.joints, limits),
    checkpoint: () => workspace.checkpoint("transitions", 0),
    ...{ free, random },
  });
  const finished = (planner: string, route: Posture[]): JointRoute => {
    const corners = shortcut(route, searchBetween(...ends), (part) => ticksOf(legsOf(part, limits)));
    return { planner, positions: corners.map((corner) => [...corner]) };
  };

  const further = backOffs?.() ?? [[], []];
  const [outward, inward] = ends.map((end, side) => freePart([end, ...further[side]], free));
  for (let count = 2; count <= Math.max(outward.length, inward.length); count++) {
    const [out, back] = [outward.slice(0, count), inward.slice(0, count).reverse()];
    if (free.isMotionFree(out[out.length - 1], back[0])) return finished("embedded/back-off", [...out, ...back]);
  }
  const middle = searchRrtStar(searchBetween(outward[outward.length - 1], inward[inward.length - 1]));
  return middle && finished("embedded/RRTstar", [...outward.slice(0, -1), ...middle, ...inward.slice(0, -1).reverse()]);
}

/** The postures up to the first motion between two of them that is not free. */
export function freePart(postures: Posture[], free: FreeSpace): Posture[] {
  const blocked = postures.findIndex((next, index) => index > 0 && !free.isMotionFree(postures[index - 1], next));
  return blocked < 0 ? postures : postures.slice(0, blocked);
}
