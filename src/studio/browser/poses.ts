// Converts between the planner's poses, the numbers that a person types, and the objects of the view.
import type { Object3D } from "three";
import { IDENTITY, compose, fromRollPitchYaw, invert, type Pose } from "../../base/pose.js";
import type { Offset } from "../../options/options.js";
import type { Setup } from "../setup.js";

export const NO_OFFSET: Offset = [0, 0, 0, 0, 0, 0];

export const rounded = (value: number, decimals: number): number => Number(value.toFixed(decimals)) + 0;

export function poseOf([x, y, z, roll, pitch, yaw]: Offset = NO_OFFSET): Pose {
  return { positionM: [x, y, z], orientation: fromRollPitchYaw(roll, pitch, yaw) };
}

/** Rounds an offset, its position to a tenth of a millimetre, which keeps the cell file readable. */
export const tidied = (offset: Offset): Offset => offset.map((part, at) => rounded(part, at < 3 ? 4 : 6)) as Offset;

export function put(object: Object3D, { positionM, orientation }: Pose): void {
  object.position.fromArray(positionM);
  object.quaternion.fromArray(orientation);
}

export function poseOfObject({ position, quaternion: { x, y, z, w } }: Object3D): Pose {
  return { positionM: position.toArray(), orientation: [x, y, z, w] };
}

/** What the placement does to the objects that belong to the work, in the root link. */
export function workMove({ options }: Setup, rootFromFrame = IDENTITY): Pose {
  return compose(compose(rootFromFrame, poseOf(options.placement)), invert(rootFromFrame));
}

export const isOfWork = ({ options }: Setup, name: string): boolean => options.workObjects?.includes(name) ?? false;
