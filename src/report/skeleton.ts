// Draws a link that has no shapes of its own as rods and hubs.
import { IDENTITY, alignZ, type Vector3 } from "../base/pose.js";
import type { Link, RobotModel } from "../robot/model.js";
import { isMoving } from "../robot/tree.js";
import type { DrawnShape } from "./content.js";

/** The thickness of the skeleton's rods, which suits the size of the robot. */
export function rodRadiusM({ joints }: RobotModel): number {
  const lengths = joints.filter(isMoving).map(({ parentFromJoint }) => Math.hypot(...parentFromJoint.positionM));
  const longestM = lengths.reduce((a, b) => Math.max(a, b), 0.05);
  return 0.06 * longestM;
}

/** A rod from a link's origin to a point in its frame. */
export function rodTo(endM: Vector3, radiusM: number): DrawnShape[] {
  const lengthM = Math.hypot(...endM);
  if (lengthM < 1e-6) return [];
  const scaled = (factor: number) => endM.map((part) => part * factor) as Vector3;
  const pose = { positionM: scaled(0.5), orientation: alignZ(scaled(1 / lengthM)) };
  return [
    { pose, shape: { kind: "cylinder", radiusM, lengthM } },
    { pose: { ...IDENTITY, positionM: endM }, shape: { kind: "sphere", radiusM } },
  ];
}

/**
 * Stands in for a link that has no shapes to draw: a hub on its joint's axis, and a rod to each joint that it carries.
 * In a robot that has other shapes, a bare frame between fixed joints is no body and gets nothing.
 */
export function skeletonOf(link: Link, model: RobotModel, radiusM: number, robotHasShapes: boolean): DrawnShape[] {
  const carrier = model.joints.find(({ child }) => child === link.name);
  const moves = carrier !== undefined && isMoving(carrier);
  const isBody = !robotHasShapes || moves || link.visual.length + link.collision.length > 0;
  const rods = model.joints
    .filter((joint) => joint.parent === link.name && (isBody || isMoving(joint)))
    .flatMap(({ parentFromJoint }) => rodTo(parentFromJoint.positionM, radiusM));
  if (!moves) return rods;
  const hub: DrawnShape = {
    pose: { ...IDENTITY, orientation: alignZ(carrier.axis) },
    shape: { kind: "cylinder", radiusM: 1.6 * radiusM, lengthM: 3.4 * radiusM },
  };
  return [hub, ...rods];
}
