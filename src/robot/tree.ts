import { IDENTITY, compose, fromAxisAngle, invert, type Pose } from "../base/pose.js";
import type { Chain } from "./chain.js";
import type { Joint, RobotModel } from "./model.js";

/** A joint on the way from one link to another. It `climbs` when it is crossed from its child to its parent. */
export interface Crossing {
  joint: Joint;
  climbs: boolean;
}

export function isMoving({ type }: Pick<Joint, "type">): boolean {
  return type === "revolute" || type === "continuous" || type === "prismatic";
}

/** The name of a joint's leader, which is the joint that it mimics, or itself if it mimics none. */
export const leaderOf = (joint: Joint): string => joint.mimic?.joint ?? joint.name;

/** A joint's position, given those of the joints that mimic none. One that is not listed stands at zero. */
export function jointValue(joint: Joint, jointValues: Record<string, number>): number {
  const value = Object.hasOwn(jointValues, leaderOf(joint)) ? jointValues[leaderOf(joint)] : 0;
  return joint.mimic ? joint.mimic.multiplier * value + joint.mimic.offset : value;
}

export function parentFromChild(joint: Joint, value: number): Pose {
  if (value === 0 || !isMoving(joint)) return joint.parentFromJoint;
  const [x, y, z] = joint.axis;
  const motion: Pose =
    joint.type === "prismatic"
      ? { ...IDENTITY, positionM: [x * value, y * value, z * value] }
      : { ...IDENTITY, orientation: fromAxisAngle(joint.axis, value) };
  return compose(joint.parentFromJoint, motion);
}

/**
 * Every link's pose in the root link's frame. This forward kinematics works on the URDF's own tree, so it serves before
 * there is a chain, and the tests hold the kernels against it.
 */
export function linkPoses(model: RobotModel, jointValues: Record<string, number>): Map<string, Pose> {
  const poses = new Map([[model.rootLink, IDENTITY]]);
  for (const joint of model.joints) {
    const rootFromParent = poses.get(joint.parent) ?? IDENTITY;
    poses.set(joint.child, compose(rootFromParent, parentFromChild(joint, jointValue(joint, jointValues))));
  }
  return poses;
}

/** The joints between two links of the model, in order: up to their common ancestor, then down. */
export function jointsBetween(model: RobotModel, fromLink: string, toLink: string): Crossing[] {
  const [up, down] = [fromLink, toLink].map((link) => {
    const toRoot: Joint[] = [];
    for (const joint of model.joints.toReversed())
      if (joint.child === (toRoot.at(-1)?.parent ?? link)) toRoot.push(joint);
    return toRoot;
  });
  while (up.length > 0 && up.at(-1) === down.at(-1)) {
    up.pop();
    down.pop();
  }
  return [
    ...up.map((joint) => ({ joint, climbs: true })),
    ...down.reverse().map((joint) => ({ joint, climbs: false })),
  ];
}

/** The transform across a joint that stands still, in the direction of the crossing. */
export function acrossHeldJoint({ joint, climbs }: Crossing, heldJoints: Record<string, number>): Pose {
  const pose = parentFromChild(joint, jointValue(joint, heldJoints));
  return climbs ? invert(pose) : pose;
}

/** A link's pose in the base frame, if only fixed and locked joints lie between the two. Otherwise undefined. */
export function baseFromFrame(model: RobotModel, chain: Chain, frame: string): Pose | undefined {
  // ROS 1 wrote frames with a leading slash.
  const link = [frame, frame.replace(/^\//, "")].find((name) => model.links.some((known) => known.name === name));
  if (link === undefined) return undefined;
  const crossings = jointsBetween(model, chain.baseLink, link);
  const isStill = ({ joint }: Crossing) => joint.type === "fixed" || Object.hasOwn(chain.heldJoints, leaderOf(joint));
  if (!crossings.every(isStill)) return undefined;
  return crossings.reduce((pose, crossing) => compose(pose, acrossHeldJoint(crossing, chain.heldJoints)), IDENTITY);
}
