import type { Scene } from "../geometry/scene.js";
import type { ToolPath } from "../path/toolPath.js";
import type { PlanOptions } from "../options/options.js";

/** A robot as the contents of its files. */
export interface RobotSource {
  /** Expanded URDF. */
  urdf: string;
  srdf?: string;
  /** MoveIt's `joint_limits.yaml`. */
  jointLimits?: string;
  /** Mesh files, keyed by the `filename` that the URDF gives. */
  meshes?: Record<string, Uint8Array>;
}

/** Everything that a plan depends on, as plain data. */
export interface PlanRequest {
  robot: RobotSource;
  path: ToolPath;
  /** The line of the path file that each waypoint comes from, as `readPath` gives them. Errors and warnings then name it. */
  pathLines?: readonly number[];
  scene?: Scene;
  options?: PlanOptions;
}
