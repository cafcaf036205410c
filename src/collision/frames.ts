// The robot's tree as one chain moves it: links that move as one share a frame.
import { IDENTITY, alignZ, compose, invert, transformPoint, type Pose } from "../base/pose.js";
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

/** Bounds a body in its frame: by its distance from the z axis, and by a sphere about a point on that axis. */
export interface Extent {
  offAxisM: number;
  centreZM: number;
  radiusM: number;
}

/** The frames, each after its parent, and where every link lies in them. */
export function placeLinks(model: RobotModel, chain: Chain): { frames: Frame[]; links: Map<string, Placement> } {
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

/**
 * For each frame that carries a body, the farthest that a point of the body moves for a unit of that frame's joint.
 * It holds at any posture in which the sliding joints are within their limits.
 */
export function leversOf(frame: Frame | undefined, extent: Extent, chain: Chain): Map<Frame, number> {
  const levers = new Map<Frame, number>();
  let { offAxisM, centreZM, radiusM } = extent;
  for (const carrier of lineage(frame)) {
    const { slides, multiplier, offset } = carrier;
    levers.set(carrier, Math.abs(multiplier) * (slides ? 1 : offAxisM));
    if (slides) {
      const { lower, upper } = chain.joints[carrier.joint];
      // A slide that mimics a continuous joint has no limits to go by, and is allowed a generous ten turns.
      const [low, high] = Number.isFinite(upper - lower) ? [lower, upper] : [-20 * Math.PI, 20 * Math.PI];
      centreZM += offset + (multiplier * (low + high)) / 2;
      radiusM += (Math.abs(multiplier) * (high - low)) / 2;
    }
    const [x, y, z] = transformPoint(carrier.previousFromJoint, [0, 0, centreZM]);
    offAxisM = radiusM += Math.hypot(x, y);
    centreZM = z;
  }
  return levers;
}

/** For each joint, the most that a unit of its motion changes the gap between two bodies. */
export function pairLevers(a: Map<Frame, number>, b: Map<Frame, number>, dof: number): number[] {
  const levers = new Array<number>(dof).fill(0);
  for (const [frame, leverM] of a) if (!b.has(frame)) levers[frame.joint] += leverM;
  for (const [frame, leverM] of b) if (!a.has(frame)) levers[frame.joint] += leverM;
  return levers;
}
