import { IkLinkError } from "../base/errors.js";
import type { Text } from "../base/notice.js";
import { IDENTITY, alignZ, compose, invert, type Pose, type Vector3 } from "../base/pose.js";
import { quote, quoteAll } from "../base/text.js";
import { MAX_JOINTS, MAX_STEPS, type Chain, type ChainStep } from "./chain.js";
import { chooseEnds } from "./chainEnds.js";
import { drivenJoint } from "./chainJoints.js";
import { together } from "./elements.js";
import type { Joint, RobotModel } from "./model.js";
import { acrossHeldJoint, isMoving, jointsBetween, leaderOf, type Crossing } from "./tree.js";

export interface ChainChoice {
  baseLink?: string;
  tipLink?: string;
  group?: string;
  lockedJoints?: Record<string, number>;
  tipFromTool?: Pose;
}

/**
 * How far past a limit a joint off the chain may be locked, in radians or metres. Such a joint is often locked where it
 * was measured, which may be a little past a limit. A larger value would also let a wrong number pass.
 */
const OFF_CHAIN_TOLERANCE = 0.05;

/** The kinematics between two links, which are inferred where they are not given. */
export function buildChain(model: RobotModel, choice: ChainChoice = {}): Chain {
  const { chain, faults } = draftChain(model, choice);
  if (faults.length > 0) throw together(faults);
  return chain;
}

/**
 * Builds the chain even if its joints have faults, and returns a message for each. Such a chain can be shown, but not
 * driven.
 */
export function draftChain(model: RobotModel, choice: ChainChoice): { chain: Chain; faults: Text[] } {
  const { lockedJoints = {}, tipFromTool = IDENTITY } = choice;
  const { baseLink, tipLink } = chooseEnds(model, choice);
  const refuse = (cause: string) =>
    new IkLinkError("INVALID_CHAIN", `The chain from ${quote(baseLink)} to ${quote(tipLink)} ${cause}`);
  const crossings = jointsBetween(model, baseLink, tipLink);
  const crossed = crossings.map(({ joint }) => joint);
  const unsupported = crossed.find((joint) => joint.type !== "fixed" && !isMoving(joint));
  if (unsupported) {
    throw refuse(
      `crosses the ${unsupported.type} joint ${quote(unsupported.name)}. Choose a base past it, such as ${quote(unsupported.child)}.`,
    );
  }
  const heldJoints = checkLocks(model, lockedJoints, crossed);
  const drivable = new Map(
    model.joints
      .filter((joint) => isMoving(joint) && !Object.hasOwn(heldJoints, joint.name))
      .map((joint) => [joint.name, joint]),
  );
  const moved = crossed.filter(
    (joint) => isMoving(joint) && drivable.has(leaderOf(joint)) && joint.mimic?.multiplier !== 0,
  );
  // A leader is a joint that mimics no other. One that is on the chain keeps its own place in the order of the joints,
  // even if one of its mimics comes before it.
  const leaders = [
    ...new Set(moved.filter((joint) => !moved.some(({ name }) => name === joint.mimic?.joint)).map(leaderOf)),
  ];
  if (leaders.length === 0)
    throw refuse("has no joint that is free to move. Check the base, the tip and the locked joints.");
  if (leaders.length > MAX_JOINTS || moved.length > MAX_STEPS) {
    throw refuse(
      `has ${moved.length} moving joints. The limit is ${MAX_JOINTS}, or ${MAX_STEPS} with mimics: lock some, or choose a shorter chain.`,
    );
  }
  const driven = leaders.map((name) =>
    drivenJoint(
      model,
      drivable.get(name) as Joint,
      moved.filter((joint) => leaderOf(joint) === name),
    ),
  );
  const { steps, lastFromTip } = foldSteps(crossings, moved, leaders, heldJoints);
  const [joints, lastFromTool] = [driven.map(({ joint }) => joint), compose(lastFromTip, tipFromTool)];
  return {
    chain: { baseLink, tipLink, joints, steps, lastFromTool, tipFromTool, heldJoints },
    faults: driven.flatMap(({ faults }) => faults),
  };
}

function checkLocks(model: RobotModel, lockedJoints: Record<string, number>, crossed: Joint[]): Record<string, number> {
  const lockable = model.joints.filter((joint) => isMoving(joint) && !joint.mimic);
  for (const [name, value] of Object.entries(lockedJoints)) {
    const refuse = (cause: string) =>
      new IkLinkError("INVALID_OPTION", `Joint ${quote(name)} cannot be locked${cause}`);
    const joint = model.joints.find((known) => known.name === name);
    if (joint?.mimic) throw refuse(`: it is a mimic. Lock its leader, ${quote(joint.mimic.joint)}.`);
    if (!joint || !isMoving(joint)) {
      throw refuse(
        `: the URDF has no such moving joint. It has ${quoteAll(
          lockable.map((known) => known.name),
          40,
        )}.`,
      );
    }
    if (joint.fault && value !== 0) throw new IkLinkError("INVALID_ROBOT", joint.fault);
    const tolerance = crossed.some((other) => leaderOf(other) === name) ? 1e-9 : OFF_CHAIN_TOLERANCE;
    const statesNoLimits = joint.lower === 0 && joint.upper === 0;
    if (
      !Number.isFinite(value) ||
      (!statesNoLimits && (value < joint.lower - tolerance || value > joint.upper + tolerance))
    ) {
      const unit = joint.type === "prismatic" ? "m" : "rad";
      throw refuse(` at ${value}: its limits are ${joint.lower} to ${joint.upper} ${unit}.`);
    }
  }
  return Object.fromEntries(Object.entries(lockedJoints));
}

/** Turns each moved joint's axis into z, and folds everything between two such joints into one transform. */
function foldSteps(crossings: Crossing[], moved: Joint[], leaders: string[], heldJoints: Record<string, number>) {
  const steps: ChainStep[] = [];
  let pending = IDENTITY;
  for (const crossing of crossings) {
    const { joint, climbs } = crossing;
    if (!moved.includes(joint)) {
      if (joint.fault && joint.mimic) throw new IkLinkError("INVALID_ROBOT", joint.fault);
      pending = compose(pending, acrossHeldJoint(crossing, heldJoints));
      continue;
    }
    // Crossing a joint from child to parent undoes its motion, which is the same motion about the opposite axis, and
    // then undoes its origin.
    const axis = joint.axis.map((component) => (climbs ? -component : component)) as Vector3;
    const jointFromAxis: Pose = { ...IDENTITY, orientation: alignZ(axis) };
    steps.push({
      previousFromJoint: compose(climbs ? pending : compose(pending, joint.parentFromJoint), jointFromAxis),
      slides: joint.type === "prismatic",
      joint: leaders.indexOf(leaderOf(joint)),
      multiplier: joint.mimic?.multiplier ?? 1,
      offset: joint.mimic?.offset ?? 0,
    });
    pending = invert(climbs ? compose(joint.parentFromJoint, jointFromAxis) : jointFromAxis);
  }
  return { steps, lastFromTip: pending };
}
