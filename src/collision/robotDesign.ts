// Finds the links of a robot that overlap or sit close by design. All the robot's joints are moved for this, so the
// answers do not depend on the chain, the locked joints or the scene.
import type { Checkpoint } from "../base/progress.js";
import { isMoving, jointsBetween } from "../robot/tree.js";
import type { RobotBodies } from "./bodies.js";
import { placeLinks } from "./frames.js";
import { CollisionKernel, MAX_POSED_JOINTS } from "./kernel.js";
import { addBody, mountOf } from "./kernelBody.js";
import type { KernelPair } from "./kernelChecker.js";
import { PairSampler } from "./pairSampler.js";
import { linkParts } from "./parts.js";

/** Links that touch at this share of random postures count as always touching, as in MoveIt's setup assistant. */
export const ALWAYS_TOUCHING_SHARE = 0.95;

/** An overlap is "certain" to be by design if the links always touch across one turning joint. Any other is "presumed". */
type Overlap = "certain" | "presumed" | undefined;

export class RobotDesign {
  readonly #kernel: CollisionKernel;
  readonly #sampler: PairSampler;
  readonly #mount;
  readonly #parts;
  readonly #bodies = new Map<string, number>();
  readonly #overlaps = new Map<string, Overlap>();
  readonly #model;

  constructor(robot: RobotBodies) {
    this.#model = robot.model;
    const joints = robot.model.joints.filter((joint) => isMoving(joint) && !joint.mimic).slice(0, MAX_POSED_JOINTS);
    const { frames, links } = placeLinks(robot.model, { joints, heldJoints: {} });
    this.#kernel = new CollisionKernel(frames);
    this.#mount = mountOf(frames);
    this.#parts = linkParts(robot, links);
    this.#sampler = new PairSampler(this.#kernel, joints, this.#mount);
  }

  /** Two links overlap by design if they nearly always do, or if they do at rest with one turning joint between them. */
  overlap(a: string, b: string, checkpoint?: Checkpoint): Overlap {
    const key = JSON.stringify([a, b]);
    if (!this.#overlaps.has(key)) this.#overlaps.set(key, this.#tryOverlap(a, b, checkpoint));
    return this.#overlaps.get(key);
  }

  medianDistanceM(a: string, b: string, capM: number, checkpoint?: Checkpoint): number {
    return this.#sampler.medianDistanceM(this.#pair(a, b, checkpoint), capM);
  }

  #tryOverlap(a: string, b: string, checkpoint?: Checkpoint): Overlap {
    const pair = this.#pair(a, b, checkpoint);
    const isUsual = this.#sampler.touchesMostly(pair, ALWAYS_TOUCHING_SHARE);
    if (!isUsual && !this.#sampler.touchesAtRest(pair)) return undefined;
    const between = jointsBetween(this.#model, a, b).filter(({ joint }) => isMoving(joint));
    // A slide does not count, because its zero is often a real collision, such as a spindle lowered into the machine's bed.
    const isHinge = between.length === 1 && between[0].joint.type !== "prismatic";
    if (isHinge && this.#sampler.touchesMostly(pair, 1)) return "certain";
    return isUsual || isHinge ? "presumed" : undefined;
  }

  #pair(a: string, b: string, checkpoint?: Checkpoint): KernelPair {
    const [first, second] = [a, b].map((name) => {
      const own = this.#parts.filter((part) => part.name === name);
      const body = this.#bodies.get(name) ?? addBody(this.#kernel, [[0, own[0]]], this.#mount, checkpoint).address;
      this.#bodies.set(name, body);
      return body;
    });
    return this.#kernel.addPairWithoutBounds(first, second);
  }
}

const designs = new WeakMap<RobotBodies, RobotDesign>();

/** It is made on first use, and kept for as long as the robot's shapes are. */
export function designOf(robot: RobotBodies): RobotDesign {
  const design = designs.get(robot) ?? new RobotDesign(robot);
  designs.set(robot, design);
  return design;
}
