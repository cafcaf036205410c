// The option `maxSlopeRad` bounds the angle between the direction in which a stroke runs and the horizontal plane of the room.
// That direction differs along the path, so the bound is added to the checkers that `Checkers.along` gives for a stretch.
import { rotate, type Vector3 } from "../base/pose.js";
import type { Checkers, Stretch } from "../collision/checker.js";
import type { ToolPath } from "../path/toolPath.js";
import { withLeanBound } from "../tracking/leanChecker.js";
import type { Workspace } from "../tracking/problem.js";
import { Skeleton } from "../tracking/skeleton.js";
import { withSlopeBound } from "../tracking/slopeChecker.js";
import type { Arm } from "./arm.js";
import { baseFromPathOf } from "./pathFrame.js";
import { TILT_MARGIN_RAD, downOf } from "./tiltBound.js";

/** A shorter step is a dwell or a turn on the spot, and has no direction. */
const LEAST_STEP_M = 1e-5;

type Bounded = Pick<Workspace, "checkers" | "lean">;

/** Adds the bound to the checkers, and tells the IK of it. Without a path there is nothing to bound. */
export function withSlopeLimited(arm: Arm & { path?: ToolPath }, bounded: Bounded): Bounded {
  const { model, chain, settings, path } = arm;
  const { maxSlopeRad } = settings;
  if (maxSlopeRad === undefined || !path) return bounded;
  const skeleton = new Skeleton(model, chain);
  const steps = stepDirections(arm, path);
  const anyPosture = withLeanBound(undefined, skeleton, Infinity, skeleton.dof);
  const given = bounded.checkers ?? { working: anyPosture, moving: anyPosture };
  const along = (stretch: Stretch): Checkers => {
    const here = given.along?.(stretch) ?? given;
    if (stretch.offPath) return here;
    // On a waypoint, the steps on both of its sides count.
    const { first, last } = stretch;
    const [from, to] =
      first === last ? [Math.ceil(first) - 1, Math.floor(last) + 1] : [Math.floor(first), Math.ceil(last)];
    const directions = steps.slice(Math.max(0, from), to).filter((direction) => direction !== undefined);
    if (directions.length === 0) return here;
    return { ...here, working: withSlopeBound(here.working, skeleton, directions, maxSlopeRad) };
  };
  return {
    checkers: { ...given, along },
    lean: {
      ...(bounded.lean ?? { ...downOf(skeleton, chain), aimRad: Math.PI, checkersWithoutLean: bounded.checkers }),
      slope: {
        aimRad: maxSlopeRad - TILT_MARGIN_RAD,
        directionsAt: (waypoint) => [steps[Math.ceil(waypoint) - 1], steps[Math.floor(waypoint)]],
      },
    },
  };
}

/** The unit direction, in the base frame, of the step from each waypoint to the next. Rapids and travel moves have none. */
function stepDirections(arm: Arm, { waypoints, frame }: ToolPath): (Vector3 | undefined)[] {
  const { orientation } = baseFromPathOf(arm, frame);
  return waypoints.slice(1).map(({ positionM, rapid, travel }, before) => {
    const stepM = positionM.map((part, axis) => part - waypoints[before].positionM[axis]);
    const lengthM = Math.hypot(...stepM);
    if (rapid || travel || lengthM < LEAST_STEP_M) return undefined;
    return rotate(orientation, stepM.map((part) => part / lengthM) as Vector3);
  });
}
