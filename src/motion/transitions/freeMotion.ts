// The middle of a transition: a route from a planner, checked and timed.
import type { Workspace } from "../../tracking/problem.js";
import type { MotionChecker } from "../splineContact.js";
import type { MotionLimits, Trajectory } from "../trajectory.js";
import type { TransitionPlanner } from "../transitionPlanner.js";
import { verifyTrajectory } from "../verify.js";
import { acceptRoute } from "./acceptRoute.js";
import type { Posture } from "./clearance.js";
import { embeddedPlanner } from "./embeddedPlanner.js";
import { holdingChecker } from "./legLoad.js";
import { timeWithRounding, timeWithStops } from "./timeRoute.js";
import { allOf, type Guards } from "./workRules.js";

/** How often an outside planner is asked for a route that passes the checks. */
const MAX_REQUESTS = 4;

export interface FreeMotion {
  planner: string;
  trajectory: Trajectory;
  /** All that it keeps clear of. */
  checker?: MotionChecker;
  /** It keeps above none of the planes that it should. */
  dips: boolean;
}

interface Request {
  limits: MotionLimits;
  outside?: TransitionPlanner;
  guards: Guards;
}

/** Keeps above as many of the guards' planes as it can. Of routes that do so alike, the outside planner's comes first. */
export async function planFreeMotion(
  ends: [Posture, Posture],
  workspace: Workspace,
  { limits, outside, guards: { stock, planes } }: Request,
): Promise<FreeMotion | undefined> {
  const { chain } = workspace.kinematics;
  const holding = limits.dynamics && holdingChecker(limits.dynamics, chain.joints.length);
  const binding = allOf([stock?.checker, workspace.checkers?.moving, holding]);
  const timeSafely = (corners: Posture[] | undefined, checker: MotionChecker | undefined): Trajectory | undefined => {
    if (!corners) return undefined;
    const ifSafe = (trajectory: Trajectory) =>
      verifyTrajectory(trajectory, { chain, limits, checker }) ? undefined : trajectory;
    const rounded = corners.length > 2 ? ifSafe(timeWithRounding(corners, limits, checker)) : undefined;
    return rounded ?? ifSafe(timeWithStops(corners, limits));
  };
  const timeOutside = (positions: Posture[], checker: MotionChecker | undefined): Trajectory | undefined =>
    timeSafely(acceptRoute(positions, ends, chain.joints, checker), checker);

  // The outside planner knows nothing of the planes, so asking it again would bring no route that keeps above them.
  let given: Awaited<ReturnType<TransitionPlanner["plan"]>>;
  for (let requests = 0; outside && !given && requests < MAX_REQUESTS; requests++) {
    workspace.checkpoint("transitions", 0);
    const route = await outside.plan(...ends, stock?.objects);
    if (!route) break;
    if (timeOutside(route.positions, binding)) given = route;
  }
  for (let kept = planes.length; kept >= 0; kept--) {
    workspace.checkpoint("transitions", 0);
    const checker = allOf([...planes.slice(0, kept), binding]);
    const outcome = { checker, dips: kept === 0 && planes.length > 0 };
    const theirs = given && timeOutside(given.positions, checker);
    if (given && theirs) return { ...outcome, planner: given.planner, trajectory: theirs };
    if (outside && !outside.orEmbedded) continue;
    const route = await embeddedPlanner(workspace, limits, checker).plan(...ends);
    const ours = timeSafely(route?.positions, checker);
    if (route && ours) return { ...outcome, planner: route.planner, trajectory: ours };
  }
  return undefined;
}
