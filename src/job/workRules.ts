// Turns what a path tells of its work into rules for free motion.
import { dot, rotate, type Vector3 } from "../base/pose.js";
import type { Scene } from "../geometry/scene.js";
import type { Posture } from "../motion/transitions/freeSpace.js";
import type { WorkRules } from "../motion/transitions/workRules.js";
import { WORK_MARGIN_M, stockObject, type Work } from "../program/work.js";
import type { CheckedRequest } from "./checkRequest.js";
import { robotBodies } from "../cell/checkers.js";

const Z: Vector3 = [0, 0, 1];

/**
 * The heights of the planes are rounded down to a multiple of this, so that many transitions can share one plane and
 * its checker. A larger step saves memory, and lets the tool dip that much lower.
 */
const HEIGHT_STEP_M = 0.0005;

/** There are no rules for a path without rapids that comes with obstacles: the scene is trusted to describe the work. */
export async function prepareWorkRules(
  request: CheckedRequest,
  scene: Scene | undefined,
): Promise<WorkRules | undefined> {
  const { model, chain, kinematics, settings, work, checkpoint } = request;
  const isChecked = !settings.ignoreCollisions;
  const objects = isChecked ? (scene?.objects ?? []) : [];
  if (!work.isProgram && objects.some(({ attachedTo }) => attachedTo === undefined)) return undefined;
  const { WorkChecks } = await import("../collision/workChecks.js");
  const stock = work.stock && stockObject(work.stock, work.baseFromPath, chain.baseLink);
  const bodies = isChecked && stock ? await robotBodies(request, checkpoint) : { model, links: [], warnings: [] };
  const carried = objects.filter(({ attachedTo }) => attachedTo !== undefined);
  const checks = new WorkChecks(bodies, chain, carried, stock, settings);
  const pointOf = (posture: Posture): Vector3 => kinematics.toolPose(posture).positionM;
  const lowest = (up: Vector3, points: Vector3[]): number => Math.min(...points.map((point) => dot(up, point)));
  return {
    wayOut: (posture) => work.wayOut(kinematics.toolPose(posture)),
    keepOutFor(onPath, retracted) {
      const ends = retracted.map(pointOf);
      // Where an end of the free motion is not above a plane, the plane is lowered until it is.
      const planes = planesOf(work, (up) => lowest(up, onPath.map(pointOf))).map(([up, heightM]) => {
        const steps = Math.floor(Math.min(heightM, lowest(up, ends) - WORK_MARGIN_M) / HEIGHT_STEP_M);
        return checks.above(up, steps * HEIGHT_STEP_M, ends[1]);
      });
      return {
        planes: [...new Set(planes)],
        ...(stock && { stock: { checker: checks.outOfStock(retracted), objects: [stock] } }),
      };
    },
  };
}

/**
 * What the tool should stay above, the most important first: a program's clearance height, or else the lowest point of
 * the work and the side of it that the transition's own ends are on.
 */
function planesOf(work: Work, lowestEnd: (up: Vector3) => number): [up: Vector3, heightM: number][] {
  const { stock, side, floorM, baseFromPath } = work;
  if (stock?.top) {
    const up = rotate(baseFromPath.orientation, stock.top.up);
    return [[up, stock.top.wantedM + dot(up, baseFromPath.positionM) - WORK_MARGIN_M]];
  }
  const floor: [Vector3, number] = [Z, floorM];
  return side ? [floor, [side, lowestEnd(side)]] : [floor];
}
