import { distanceM, turnRad } from "./course.js";

/** Where shifting and turning the tool must be compared, a radian counts as this far. */
export const TOOL_M_PER_RAD = 0.1;

/** What rounding makes of the step between two equal poses stays below this. */
const SAME_POSE_M = 2e-8;

/** How far the tool moves from one packed pose to the next, turning included: exactly 0 for a repeated pose. */
export function stepLengthM(poses: ArrayLike<number>, row: number): number {
  const lengthM = Math.sqrt(distanceM(poses, row, row + 1) ** 2 + (TOOL_M_PER_RAD * turnRad(poses, row, row + 1)) ** 2);
  return lengthM < SAME_POSE_M ? 0 : lengthM;
}
