import type { Tolerance } from "../kinematics/tolerance.js";
import type { Settings } from "../options/settings.js";

const TOOL_Z_ROTATION = 5;

/**
 * How closely the tool must follow a path. Its roll is free if the options say so, or if the path gives only normals.
 * The tolerance of a single axis includes the general tolerance, so only what lies beyond that counts as freedom.
 */
export function toleranceOf(
  settings: Pick<Settings, "positionToleranceM" | "rotationToleranceRad" | "axisTolerance" | "freeRoll">,
  path: { freeRoll?: boolean },
): Tolerance {
  const { positionToleranceM, rotationToleranceRad, axisTolerance = [0, 0, 0, 0, 0, 0] } = settings;
  const freedom = axisTolerance.map((tolerance, axis) => {
    if (axis < 3) return Math.max(0, tolerance - positionToleranceM);
    const isFree = tolerance >= Math.PI || (axis === TOOL_Z_ROTATION && (settings.freeRoll || path.freeRoll));
    return isFree ? Infinity : Math.max(0, tolerance - rotationToleranceRad);
  });
  return { positionM: positionToleranceM, rotationRad: rotationToleranceRad, freedom };
}
