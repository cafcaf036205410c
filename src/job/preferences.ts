// What the options, the robot's build and the path tell of how the arm had better move.
import { IDENTITY, compose, dot, fromMatrix, invert, rotate, type Pose } from "../base/pose.js";
import { quote, quoteAll } from "../base/text.js";
import { JointSpace } from "../kinematics/jointSpace.js";
import { invalidOption } from "../options/settings.js";
import type { Work } from "../program/work.js";
import { jointsBetween, leaderOf, linkPoses } from "../robot/tree.js";
import { Intrusion, type NoGoZones } from "../tracking/intrusion.js";
import { withLeanBound } from "../tracking/leanChecker.js";
import type { Preferences } from "../tracking/preferences.js";
import type { Workspace } from "../tracking/problem.js";
import { Skeleton } from "../tracking/skeleton.js";
import { sweepWeights } from "../tracking/sweepWeights.js";
import type { Job } from "./job.js";

const FACTORS = { least: 0.01, most: 100 };

/** The search aims this far inside the bound on tilt, which leaves it the margin that it keeps from any obstacle. */
const LEAN_ROOM_RAD = 0.022;

type Given = Pick<Job, "model" | "chain" | "kinematics" | "settings" | "path" | "baseFromPath">;

export function preparePreferences(job: Given, work: Work): Preferences {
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
    intrusion: new Intrusion(skeleton, zonesOf(job, work, skeleton)),
  };
}

function byJoint(key: "jointWeights" | "preferredPositions", { settings, chain }: Given): (number | undefined)[] {
  const values = new Map(Object.entries(settings[key] ?? {}));
  const names = chain.joints.map(({ name }) => name);
  const strangers = [...values.keys()].filter((name) => !names.includes(name));
  if (strangers.length > 0)
    throw invalidOption(key, `names ${quoteAll(strangers)}, but the chain is ${quoteAll(names)}.`);
  return names.map((name) => values.get(name));
}

function preferredState({ settings: { preferredState: wanted }, model, chain }: Given): (number | undefined)[] {
  if (wanted === undefined) return [];
  const states = (model.semantics?.states ?? []).filter(({ positions }) =>
    positions.some(([joint]) => chain.joints.some(({ name }) => name === joint)),
  );
  const positions = new Map(states.flatMap((state) => (state.name === wanted ? state.positions : [])));
  if (positions.size > 0) return chain.joints.map(({ name }) => positions.get(name));
  const names = [...new Set(states.map(({ name }) => name))];
  const known = names.length > 0 ? `Those of this chain are ${quoteAll(names)}.` : "Give one that has it with --srdf.";
  throw invalidOption("preferredState", `is ${quote(wanted)}, which is no group state of the SRDF. ${known}`);
}

function zonesOf({ model, chain, baseFromPath, path }: Given, work: Work, skeleton: Skeleton): NoGoZones {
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
  const isWork = box && (skeleton.positioner.length > 0 || !holdsMount);
  return { floor: { rootFromMount, heightM }, ...(isWork && { work: { baseFromPath, ...box } }) };
}

/** What makes a workspace keep `--max-tilt`. */
export function boundLean({ model, chain, settings, checkers }: Job): Pick<Workspace, "checkers" | "lean"> {
  const { maxTiltRad } = settings;
  if (maxTiltRad === undefined) return { checkers };
  const skeleton = new Skeleton(model, chain).pose(chain.joints.map(() => 0));
  const steps = chain.steps.slice(0, skeleton.positioner.length);
  const baseFromRoom = steps.reduce((pose, { previousFromJoint, slides, offset }) => {
    const turned: Pose = {
      ...IDENTITY,
      orientation: slides ? IDENTITY.orientation : [0, 0, Math.sin(offset / 2), Math.cos(offset / 2)],
    };
    return compose(compose(pose, previousFromJoint), turned);
  }, IDENTITY);
  const roomFromRoot = invert(compose(fromMatrix(skeleton.matrixOf(skeleton.base)), baseFromRoom));
  const dof = chain.joints.length;
  return {
    lean: {
      steps: steps.length,
      down: rotate(roomFromRoot.orientation, [0, 0, -1]),
      aimRad: maxTiltRad - LEAN_ROOM_RAD,
      checkersWithoutLean: checkers,
    },
    checkers: {
      ...checkers,
      working: withLeanBound(checkers?.working, skeleton, maxTiltRad, dof),
      moving: checkers?.moving ?? withLeanBound(undefined, skeleton, Infinity, dof),
    },
  };
}
