// A robot's links, lumped into the rigid bodies that a chain's joints move.
import { IDENTITY, alignZ, compose, invert, rotate, type Pose, type Vector3 } from "../base/pose.js";
import type { Chain } from "../robot/chain.js";
import type { Inertial, Joint, Link, RobotModel } from "../robot/model.js";
import { isMoving, jointValue, jointsBetween, leaderOf, parentFromChild } from "../robot/tree.js";

/** Links that move as one, in a frame whose z is their joint's axis. */
export interface Body {
  /** The index of an earlier body, or -1 for the root link and all that is fixed to it. */
  parent: number;
  parentFromJoint: Pose;
  slides: boolean;
  /** The joint that supplies its effort: its own, or the one that its own mimics. */
  drivingJoint: Joint;
  /** Its position is `multiplier` times that of the chain's `joint`, plus `offset`. If it is locked, `joint` is -1. */
  joint: number;
  multiplier: number;
  offset: number;
  links: Link[];
  massKg: number;
  /** The mass times the position of its centre. */
  momentKgM: Vector3;
  /** The inertia tensor about the frame's origin, row by row. */
  tensorKgM2: number[];
}

/**
 * The bodies from the root link outwards, whichever way the chain runs. A locked joint gets a body only if it carries the
 * base or the tip, because only then does its effort depend on the motion. `payload` is added to the tip link.
 */
export function lumpBodies(model: RobotModel, chain: Chain, payload?: Inertial): Body[] {
  const driven = chain.joints.map(({ name }) => name);
  const jointsToEnds = [chain.baseLink, chain.tipLink].flatMap((link) => jointsBetween(model, model.rootLink, link));
  const carriers = new Set(jointsToEnds.map(({ joint }) => leaderOf(joint)));
  const joints = new Map(model.joints.map((joint) => [joint.name, joint]));
  const links = new Map(model.links.map((link) => [link.name, link]));
  const bodies: Body[] = [];
  const places = new Map<string, { body: number; bodyFromLink: Pose }>();
  for (const joint of model.joints) {
    let { body, bodyFromLink } = places.get(joint.parent) ?? { body: -1, bodyFromLink: IDENTITY };
    const drivingJoint = joints.get(leaderOf(joint)) as Joint;
    const index = driven.indexOf(drivingJoint.name);
    const held = jointValue(joint, chain.heldJoints);
    if (isMoving(joint) && (index >= 0 || carriers.has(drivingJoint.name))) {
      const jointFromAxis: Pose = { ...IDENTITY, orientation: alignZ(joint.axis) };
      bodies.push({
        parent: body,
        parentFromJoint: compose(compose(bodyFromLink, joint.parentFromJoint), jointFromAxis),
        slides: joint.type === "prismatic",
        drivingJoint,
        joint: index,
        multiplier: joint.mimic?.multiplier ?? 1,
        offset: index >= 0 ? (joint.mimic?.offset ?? 0) : held,
        links: [],
        massKg: 0,
        momentKgM: [0, 0, 0],
        tensorKgM2: new Array<number>(9).fill(0),
      });
      [body, bodyFromLink] = [bodies.length - 1, invert(jointFromAxis)];
    } else bodyFromLink = compose(bodyFromLink, parentFromChild(joint, held));
    places.set(joint.child, { body, bodyFromLink });
    if (body < 0) continue;
    const link = links.get(joint.child) as Link;
    bodies[body].links.push(link);
    if (link.inertial) addMass(bodies[body], bodyFromLink, link.inertial);
    if (payload && link.name === chain.tipLink) addMass(bodies[body], bodyFromLink, payload);
  }
  return bodies;
}

/** For a pose `aFromB`, the x, y and z axes of frame B in frame A. */
export function axesOf({ orientation }: Pose): Vector3[] {
  return [rotate(orientation, [1, 0, 0]), rotate(orientation, [0, 1, 0]), rotate(orientation, [0, 0, 1])];
}

/** Adds a mass to a body. Its tensor is turned into the body's axes, and shifted by the parallel-axis theorem. */
function addMass(body: Body, bodyFromLink: Pose, { massKg, linkFromCentre, tensorKgM2 }: Inertial): void {
  const bodyFromCentre = compose(bodyFromLink, linkFromCentre);
  const [axes, centre] = [axesOf(bodyFromCentre), bodyFromCentre.positionM];
  body.massKg += massKg;
  for (let row = 0; row < 3; row++) {
    body.momentKgM[row] += massKg * centre[row];
    for (let column = 0; column < 3; column++) {
      const turned = tensorKgM2.reduce(
        (sum, moment, at) => sum + axes[Math.floor(at / 3)][row] * moment * axes[at % 3][column],
        0,
      );
      const shifted = (row === column ? Math.hypot(...centre) ** 2 : 0) - centre[row] * centre[column];
      body.tensorKgM2[3 * row + column] += turned + massKg * shifted;
    }
  }
}
