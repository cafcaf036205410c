// The preferences choose between motions that need equally many reconfigurations. They come from the options, from the
// robot's build, and from where the path suggests that the floor and the work are.
import { IDENTITY, compose, dot, invert, rotate, type Pose } from "../base/pose.js";
import { quoteAll } from "../base/text.js";
import { JointSpace } from "../kinematics/jointSpace.js";
import { invalidOption } from "../options/settings.js";
import type { Work } from "../program/work.js";
import { jointsBetween, leaderOf, linkPoses } from "../robot/tree.js";
import { Intrusion, type NoGoZones } from "../tracking/intrusion.js";
import type { Preferences } from "../tracking/preferences.js";
import { Skeleton } from "../tracking/skeleton.js";
import { sweepWeights } from "../tracking/sweepWeights.js";
import type { Arm } from "../cell/arm.js";
import { groupState } from "../cell/groupState.js";
import type { Kinematics } from "../kinematics/kinematics.js";
import type { ToolPath } from "../path/toolPath.js";

/** The range of the factors in the option `jointWeights`. */
const FACTORS = { least: 0.01, most: 100 };

interface Given extends Arm {
  kinematics: Kinematics;
  path: ToolPath;
  baseFromPath: Pose;
  work: Work;
}

export function preparePreferences(job: Given): Preferences {
  const { model, chain, kinematics } = job;
  const skeleton = new Skeleton(model, chain);
  const factors = byJoint("jointWeights", job);
  if (factors.some((factor = 1) => !(factor >= FACTORS.least && factor <= FACTORS.most))) {
    throw invalidOption("jointWeights", `has a factor out of range. Give ${FACTORS.least} to ${FACTORS.most}.`);
  }
  const weights = sweepWeights(skeleton, new JointSpace(chain, kinematics.tolerance));
  const state = preferredState(job);
  return {
    weights: weights.map((weight, j) => weight * (factors[j] ?? 1)),
    posture: byJoint("preferredPositions", job).map((value, j) => value ?? state[j]),
    intrusion: new Intrusion(skeleton, zonesOf(job, skeleton)),
  };
}

/** The values of an option in the order of the chain's joints. */
function byJoint(key: "jointWeights" | "preferredPositions", { settings, chain }: Given): (number | undefined)[] {
  const values = new Map(Object.entries(settings[key] ?? {}));
  const names = chain.joints.map(({ name }) => name);
  const unknown = [...values.keys()].filter((name) => !names.includes(name));
  if (unknown.length > 0) throw invalidOption(key, `names ${quoteAll(unknown)}, but the chain is ${quoteAll(names)}.`);
  return names.map((name) => values.get(name));
}

function preferredState({ settings: { preferredState: wanted }, model, chain }: Given): (number | undefined)[] {
  if (wanted === undefined) return [];
  const positions = groupState(wanted, "preferredState", { model, chain });
  return chain.joints.map(({ name }) => positions.get(name));
}

/** Where the arm had better not be: below the plane that it is mounted on, and where the work is likely to stand. */
function zonesOf({ model, chain, baseFromPath, path, work }: Given, skeleton: Skeleton): NoGoZones {
  const driven = new Set(chain.joints.map(({ name }) => name));
  const first = jointsBetween(model, model.rootLink, chain.tipLink).find(({ joint }) => driven.has(leaderOf(joint)));
  const poses = linkPoses(model, chain.heldJoints);
  const rootFromMount = poses.get(first?.joint.parent ?? model.rootLink) ?? IDENTITY;
  const rootFromPath: Pose = compose(poses.get(chain.baseLink) ?? IDENTITY, baseFromPath);
  const mountFromPath = compose(invert(rootFromMount), rootFromPath);
  // Where the work itself lies lower than the mount, there is evidently no table under it.
  const up = rotate(invert(mountFromPath).orientation, [0, 0, 1]);
  const heightM = path.waypoints.reduce(
    (lowM, { positionM }) => Math.min(lowM, dot(up, positionM) + mountFromPath.positionM[2]),
    0,
  );
  const box = work.bulk;
  const mountM = invert(mountFromPath).positionM;
  const holdsMount = box?.low.every((lowM, axis) => mountM[axis] > lowM && mountM[axis] < box.high[axis]);
  // A box round the robot's own mount cannot be solid work, unless the work rides on a positioner.
  const isWork = box && (skeleton.positioner.length > 0 || !holdsMount);
  return { floor: { rootFromMount, heightM }, ...(isWork && { work: { baseFromPath, ...box } }) };
}
