import { IDENTITY, fromRollPitchYaw, type Pose } from "../base/pose.js";
import type { Scene } from "../geometry/scene.js";
import type { Kinematics } from "../kinematics/kinematics.js";
import type { MotionLimits } from "../motion/trajectory.js";
import type { TransitionPlanner } from "../motion/transitionPlanner.js";
import type { WorkRules } from "../motion/transitions/workRules.js";
import type { Offset } from "../options/options.js";
import type { Settings } from "../options/settings.js";
import type { Numbering } from "../program/numbering.js";
import type { ToolPath } from "../path/toolPath.js";
import type { Work } from "../program/work.js";
import type { Chain } from "../robot/chain.js";
import type { RobotModel } from "../robot/model.js";
import type { Preferences } from "../tracking/preferences.js";
import type { Workspace } from "../tracking/problem.js";
import type { Origin } from "./origin.js";

/** A checked request: all that the planner's stages work from. The planner adds its `cell`, `lean` and `origin`. */
export interface Job extends Workspace {
  path: ToolPath;
  model: RobotModel;
  chain: Chain;
  limits: MotionLimits;
  baseFromPath: Pose;
  settings: Settings;
  /** What was assumed because the request did not say. */
  warnings: string[];
  scene?: Scene;
  numbering: Numbering;
  work: Work;
  /** Made when the first gap needs them. */
  workRules(): Promise<WorkRules | undefined>;
  preferences: Preferences;
  /** The kinematics within the binding margin from the stops, and within the one that is only preferred. */
  inner: Kinematics;
  roomy: Kinematics;
  origin?: Origin;
  /** Plans free motion in place of the embedded planner. */
  transitionPlanner?: TransitionPlanner;
}

/** The job for an arm with narrower limits. */
export function within(job: Job, kinematics: Kinematics): Job {
  return { ...job, kinematics, checkpoint: (stage, fraction) => job.checkpoint(stage, fraction) };
}

export function offsetPose(offset: Offset | undefined): Pose {
  if (!offset) return IDENTITY;
  const [x, y, z, roll, pitch, yaw] = offset;
  return { positionM: [x, y, z], orientation: fromRollPitchYaw(roll, pitch, yaw) };
}
