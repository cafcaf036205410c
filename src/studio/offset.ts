// A pose as the six numbers that a person types and a cell file holds.
import { Euler, Quaternion } from "three";
import type { Pose } from "../base/pose.js";
import type { Offset } from "../options/options.js";

export function offsetOf({ positionM, orientation }: Pose): Offset {
  const { x, y, z } = new Euler().setFromQuaternion(new Quaternion(...orientation), "ZYX");
  return [...positionM, x, y, z];
}
