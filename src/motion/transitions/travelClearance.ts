// Free motion is fast, so it keeps a wider clearance from the scene than the tool does at work. Unless the user has made
// that clearance binding, the arm may come nearer where it must, and then goes slowly.
import type { Workspace } from "../../tracking/problem.js";
import type { MotionChecker } from "../splineContact.js";
import type { JointRoute } from "../transitionPlanner.js";
import { findRoute, freePart, type RouteRequest } from "./embeddedPlanner.js";
import { TIGHT_MARGIN_M, freeSpaceBetween, type Posture } from "./freeSpace.js";
import type { Leg } from "./leg.js";
import { postureBetween } from "./routeSpace.js";
import { allOf } from "./workRules.js";

/** No body moves faster than this while something is within the clearance. It is the reduced speed of ISO 10218. */
const NEAR_SPEED_MPS = 0.25;

/** A leg is examined in pieces of about this length, and in no more than so many. Shorter ones slow down less of it. */
const PIECES = { lengthM: 0.05, most: 32 };

/** A route that keeps the clearance, but for the way out from an end that does not keep it itself. */
export function findClearRoute(
  request: RouteRequest,
  travel: MotionChecker,
  workspace: Workspace,
): JointRoute | undefined {
  const { ends, checker, backOffs } = request;
  const isClear = (posture: Posture): boolean => !travel.contactAt(posture, TIGHT_MARGIN_M);
  const free = freeSpaceBetween(...ends, checker);
  if (!free) return undefined;
  const waysOut = ends.map((end, side) => {
    if (isClear(end)) return [end];
    const postures = freePart([end, ...(backOffs?.()[side] ?? [])], free);
    return postures.slice(0, postures.findIndex(isClear) + 1);
  });
  const [outward, inward] = waysOut;
  if (outward.length === 0 || inward.length === 0) return undefined;
  const middle = findRoute(
    {
      ...request,
      ends: [outward[outward.length - 1], inward[inward.length - 1]],
      checker: allOf([travel, checker]),
      backOffs: backOffs && (() => backOffs().map((postures, side) => postures.slice(waysOut[side].length - 1))),
    },
    workspace,
  );
  if (!middle) return undefined;
  const corners = [...outward.slice(0, -1), ...middle.positions, ...inward.slice(0, -1).reverse()];
  const hasBackedOff = middle.positions.length === 2 && corners.length > 2;
  return { planner: hasBackedOff ? "embedded/back-off" : middle.planner, positions: corners.map((at) => [...at]) };
}

/** The route with a corner added wherever it comes within the clearance or leaves it, and which of its legs are within. */
export function cutAtClearance(
  route: readonly Posture[],
  travel: MotionChecker,
): { corners: Posture[]; isNear: boolean[] } {
  const [corners, isNear] = [[route[0]], [] as boolean[]];
  route.slice(1).forEach((to, index) => {
    const from = route[index];
    const count = travel.contactBetween(from, to, 0)
      ? Math.min(PIECES.most, Math.ceil(farthestMoveM(from, to, travel) / PIECES.lengthM) || 1)
      : 1;
    const at = (piece: number): Posture => (piece === count ? to : postureBetween(from, to, piece / count));
    for (let piece = 0; piece < count; piece++) {
      const near = travel.contactBetween(at(piece), at(piece + 1), 0) !== undefined;
      if (piece === 0 || near !== isNear.at(-1)) isNear.push(near);
      corners[isNear.length] = at(piece + 1);
    }
  });
  return { corners, isNear };
}

/** The leg at the speed that is allowed within the clearance. */
export function slowedNear(leg: Leg, travel: MotionChecker): Leg {
  return { ...leg, maxSpeed: Math.min(leg.maxSpeed, NEAR_SPEED_MPS / farthestMoveM(leg.from, leg.to, travel)) };
}

/** A bound on how far any point of the arm or the tool moves between two postures. */
function farthestMoveM(from: Posture, to: Posture, { motionBoundsM }: MotionChecker): number {
  return motionBoundsM.reduce((sum, boundM, j) => sum + boundM * Math.abs(to[j] - from[j]), 0);
}
