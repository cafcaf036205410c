// A TF listener, which rclnodejs lacks. It keeps each frame's latest transform and no history.
import { IkLinkError } from "../base/errors.js";
import { IDENTITY, compose, invert, normalise, type Pose } from "../base/pose.js";
import { quote, quoteAll } from "../base/text.js";
import type { RobotModel } from "../robot/model.js";
import { readRobot } from "../robot/readRobot.js";
import { jointsBetween, linkPoses } from "../robot/tree.js";
import { toPose, toSeconds, type HeaderMessage, type PoseMessage } from "./messages/standard.js";
import { hasInterfaces } from "./rcl/load.js";
import type { RosNode } from "./rcl/rosNode.js";
import type { GoalContext } from "./surroundings.js";
import { steadyS, waitUntil } from "./waiting.js";

/** The age, by arrival or by stamp, at which a transform from `/tf` is no longer believed. */
const MAX_AGE_S = 2;

export interface TransformMessage {
  translation: PoseMessage["position"];
  rotation: PoseMessage["orientation"];
}

interface StampedTransform {
  header: HeaderMessage;
  child_frame_id: string;
  transform: TransformMessage;
}

interface Edge {
  message: StampedTransform;
  /** Absent for a static transform. */
  arrivedS?: number;
}

/** A frame above another, with the edges that lead down from it. */
type Ancestors = Map<string, Edge[]>;

/** The pose with a unit quaternion, or `undefined` if it is no pose. */
export function normalised({ positionM, orientation }: Pose): Pose | undefined {
  const size = Math.hypot(...orientation);
  if (!positionM.every(Number.isFinite) || !(size > 1e-6 && size < Infinity)) return undefined;
  return { positionM, orientation: normalise(orientation) };
}

const bare = (frame: string) => frame.replace(/^\//, "");

export class Transforms {
  /** By child frame. */
  readonly #edges = new Map<string, Edge>();

  constructor(readonly node: RosNode) {
    if (!hasInterfaces("tf2_msgs")) return;
    for (const latched of [true, false]) {
      const topic = latched ? "/tf_static" : "/tf";
      node
        .messages<{ transforms: StampedTransform[] }>("tf2_msgs/msg/TFMessage", topic, { depth: 100, latched })
        .subscribe(({ transforms }) => {
          const arrivedS = latched ? undefined : steadyS();
          for (const message of transforms) this.#edges.set(bare(message.child_frame_id), { message, arrivedS });
        });
    }
  }

  /** Waits for the frame to be connected to the base, or to any link that the URDF fixes to the base. */
  async baseFromFrame(baseLink: string, frame: string, { urdf, parameters, signal }: GoalContext): Promise<Pose> {
    const refuse = (cause: string) =>
      new IkLinkError(
        "UNKNOWN_FRAME",
        `The path's frame ${quote(frame)} is no link fixed to ${quote(baseLink)}, and ${cause}`,
      );
    if (!hasInterfaces("tf2_msgs"))
      throw refuse("TF is off, since tf2_msgs is not installed. Install it, or give the path in the base frame.");
    const anchors = linksFixedTo(readRobot({ urdf }), baseLink);
    let found = this.#lookUp(anchors, bare(frame));
    await waitUntil(
      () => typeof (found = this.#lookUp(anchors, bare(frame))) !== "string",
      parameters.input_timeout_s,
      signal,
    );
    if (typeof found === "string") throw refuse(found);
    return found;
  }

  /** The frame's pose in the base, or why it is not known. */
  #lookUp(anchors: Map<string, Pose>, frame: string): Pose | string {
    const aboveFrame = this.#ancestors(frame);
    for (const [anchor, baseFromAnchor] of anchors) {
      const common = [...this.#ancestors(anchor)].find(([name]) => aboveFrame.has(name));
      if (!common) continue;
      const [toAnchor, toFrame] = [common[1], aboveFrame.get(common[0]) ?? []].map((edges) => this.#compose(edges));
      if (typeof toAnchor === "string") return toAnchor;
      return typeof toFrame === "string" ? toFrame : compose(compose(baseFromAnchor, invert(toAnchor)), toFrame);
    }
    return `TF does not connect the two. Publish that transform, or correct the frame. TF has ${quoteAll([...this.#edges.keys()], 40)}.`;
  }

  /** Nearest first, starting with the frame itself. A loop ends the climb. */
  #ancestors(frame: string): Ancestors {
    const ancestors: Ancestors = new Map([[frame, []]]);
    for (const [name, below] of ancestors) {
      const edge = this.#edges.get(name);
      const parent = edge && bare(edge.message.header.frame_id);
      if (edge && parent && !ancestors.has(parent)) ancestors.set(parent, [edge, ...below]);
    }
    return ancestors;
  }

  #compose(edges: Edge[]): Pose | string {
    let pose = IDENTITY;
    for (const { message, arrivedS } of edges) {
      const what = `TF's transform from ${quote(message.header.frame_id)} to ${quote(message.child_frame_id)}`;
      const stampS = toSeconds(message.header.stamp);
      const ageS =
        arrivedS === undefined ? 0 : Math.max(steadyS() - arrivedS, stampS > 0 ? this.node.nowS() - stampS : 0);
      if (ageS > MAX_AGE_S)
        return `${what} is ${ageS.toFixed(1)} s old. Check its publisher, or publish it on /tf_static.`;
      const step = normalised(
        toPose({ position: message.transform.translation, orientation: message.transform.rotation }),
      );
      if (!step) return `${what} is no pose. Check its publisher.`;
      pose = compose(pose, step);
    }
    return pose;
  }
}

/** The base first, with each link's pose in it. */
function linksFixedTo(model: RobotModel, baseLink: string): Map<string, Pose> {
  const poses = linkPoses(model, {});
  const baseFromRoot = invert(poses.get(baseLink) ?? IDENTITY);
  const fixed = [...poses].filter(([link]) =>
    jointsBetween(model, baseLink, link).every(({ joint }) => joint.type === "fixed"),
  );
  return new Map([[baseLink, IDENTITY], ...fixed.map(([link, pose]) => [link, compose(baseFromRoot, pose)] as const)]);
}
