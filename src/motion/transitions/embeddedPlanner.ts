import { seededRandom } from "../../base/random.js";
import type { Workspace } from "../../tracking/problem.js";
import type { MotionChecker } from "../splineContact.js";
import type { MotionLimits } from "../trajectory.js";
import type { JointRoute, TransitionPlanner } from "../transitionPlanner.js";
import { freeSpaceBetween, type Posture } from "./freeSpace.js";
import { RouteSpace } from "./routeSpace.js";
import { legsOf, ticksOf } from "./leg.js";
import { searchRrtStar } from "./rrtStar.js";
import { shortcut } from "./shortcut.js";

/** Plans the direct motion if it is free, and otherwise by RRT*. A route depends only on its ends and the seed. */
export function embeddedPlanner(
  workspace: Workspace,
  limits: MotionLimits,
  checker: MotionChecker | undefined = workspace.checkers?.moving,
): TransitionPlanner {
  return { plan: (from, to) => new Promise((resolve) => resolve(findRoute(from, to, workspace, limits, checker))) };
}

function findRoute(
  from: Posture,
  to: Posture,
  workspace: Workspace,
  limits: MotionLimits,
  checker: MotionChecker | undefined,
): JointRoute | undefined {
  const free = freeSpaceBetween(from, to, checker);
  if (!free) return undefined;
  if (free.isMotionFree(from, to)) return { planner: "embedded/direct", positions: [[...from], [...to]] };
  const search = {
    space: new RouteSpace(from, to, workspace.kinematics.chain.joints, limits),
    free,
    random: seededRandom(workspace.seed),
    checkpoint: () => workspace.checkpoint("transitions", 0),
  };
  const route = searchRrtStar(search);
  if (!route) return undefined;
  const corners = shortcut(route, search, (part) => ticksOf(legsOf(part, limits)));
  return { planner: "embedded/RRTstar", positions: corners.map((corner) => [...corner]) };
}
