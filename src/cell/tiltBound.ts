// The option `maxTiltRad` bounds the angle between the tool's z axis and straight down. The bound is added to the
// collision checker for motion along the path, as if it were an obstacle, so that every stage keeps it.
import { IDENTITY, compose, fromMatrix, invert, rotate, type Pose } from "../base/pose.js";
import type { Checkers } from "../collision/checker.js";
import type { Lean } from "../kinematics/kernelMemory.js";
import type { Chain } from "../robot/chain.js";
import { withLeanBound } from "../tracking/leanChecker.js";
import type { Workspace } from "../tracking/problem.js";
import { Skeleton } from "../tracking/skeleton.js";
import type { Arm } from "./arm.js";

/**
 * The IK aims this far inside the bound, so that its solutions pass the checker with the margin that the search keeps
 * from any obstacle. A larger value gives up more of the tilt that the user allowed.
 */
export const TILT_MARGIN_RAD = 0.022;

/** The checkers with the bound added, and `lean`, which tells the IK where down is. */
export function withTiltBound(
  { model, chain, settings }: Arm,
  checkers: Checkers | undefined,
): Pick<Workspace, "checkers" | "lean"> {
  const { maxTiltRad } = settings;
  if (maxTiltRad === undefined) return { checkers };
  const skeleton = new Skeleton(model, chain);
  const dof = chain.joints.length;
  const withBound = (given: Checkers | undefined): Checkers => {
    const along = given?.along?.bind(given);
    return {
      ...given,
      working: withLeanBound(given?.working, skeleton, maxTiltRad, dof),
      // Free motion may have to give the bound up, so it applies that itself. Where collisions are ignored, it gets a checker that accepts every posture.
      moving: given?.moving ?? withLeanBound(undefined, skeleton, Infinity, dof),
      ...(along && { along: (stretch) => withBound(along(stretch)) }),
    };
  };
  return {
    lean: {
      ...downOf(skeleton, chain),
      aimRad: maxTiltRad - TILT_MARGIN_RAD,
      checkersWithoutLean: checkers,
      checker: withLeanBound(undefined, skeleton, maxTiltRad, dof),
    },
    checkers: withBound(checkers),
  };
}

/** How many of the chain's first steps are a positioner's, and the direction that is down in the frame after them. */
export function downOf(skeleton: Skeleton, chain: Chain): Pick<Lean, "steps" | "down"> {
  // Where the base link rides on a positioner, the chain's first steps lead down it to a link that is fixed in the room.
  const positionerSteps = chain.steps.slice(0, skeleton.positioner.length);
  const baseFromRoom = positionerSteps.reduce((pose, { previousFromJoint, slides, offset }) => {
    const turned: Pose = {
      ...IDENTITY,
      orientation: slides ? IDENTITY.orientation : [0, 0, Math.sin(offset / 2), Math.cos(offset / 2)],
    };
    return compose(compose(pose, previousFromJoint), turned);
  }, IDENTITY);
  const rootFromBase = fromMatrix(skeleton.pose(chain.joints.map(() => 0)).matrixOf(skeleton.base));
  const roomFromRoot = invert(compose(rootFromBase, baseFromRoom));
  return { steps: positionerSteps.length, down: rotate(roomFromRoot.orientation, [0, 0, -1]) };
}
