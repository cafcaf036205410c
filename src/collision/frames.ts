// Reduces the robot's tree to the frames that one chain moves. Links that are rigid with each other share a frame.
import { IDENTITY, alignZ, compose, invert, type Pose } from "../base/pose.js";
import type { Chain, ChainStep } from "../robot/chain.js";
import type { RobotModel } from "../robot/model.js";
import { isMoving, jointValue, leaderOf, parentFromChild } from "../robot/tree.js";

/** A frame that a joint of the chain moves, itself or through a mimic. Whatever stands still has no frame. */
export interface Frame extends ChainStep {
  parent: Frame | undefined;
}

export interface Placement {
  frame: Frame | undefined;
  frameFromLink: Pose;
}

/** The frames, each after its parent, and where every link lies in them. */
export function placeLinks(
  model: RobotModel,
  chain: Pick<Chain, "heldJoints"> & { joints: readonly { name: string }[] },
): { frames: Frame[]; links: Map<string, Placement> } {
  const frames: Frame[] = [];
  const root: Placement = { frame: undefined, frameFromLink: IDENTITY };
  const links = new Map([[model.rootLink, root]]);
  for (const joint of model.joints) {
    const parent = links.get(joint.parent) ?? root;
    const index = isMoving(joint) ? chain.joints.findIndex(({ name }) => name === leaderOf(joint)) : -1;
    if (index < 0) {
      const held = parentFromChild(joint, jointValue(joint, chain.heldJoints));
      links.set(joint.child, { frame: parent.frame, frameFromLink: compose(parent.frameFromLink, held) });
      continue;
    }
    const linkFromFrame: Pose = { ...IDENTITY, orientation: alignZ(joint.axis) };
    const frame: Frame = {
      parent: parent.frame,
      previousFromJoint: compose(compose(parent.frameFromLink, joint.parentFromJoint), linkFromFrame),
      slides: joint.type === "prismatic",
      joint: index,
      multiplier: joint.mimic?.multiplier ?? 1,
      offset: joint.mimic?.offset ?? 0,
    };
    frames.push(frame);
    links.set(joint.child, { frame, frameFromLink: invert(linkFromFrame) });
  }
  return { frames, links };
}

/** A frame, its parent, and so on. */
export function lineage(frame: Frame | undefined): Frame[] {
  const frames: Frame[] = [];
  for (let next = frame; next; next = next.parent) frames.push(next);
  return frames;
}
