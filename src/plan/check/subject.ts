// What every part of the check works from.
import type { Pose } from "../../base/pose.js";
import type { Cell } from "../../cell/cell.js";
import type { Run } from "../../cell/toolRuns.js";
import type { Kinematics } from "../../kinematics/kinematics.js";
import { type WithFreedoms } from "../../kinematics/ownFreedom.js";
import type { ToolPath } from "../../path/toolPath.js";
import type { StoredPlan } from "../storedPlan.js";
import type { Findings } from "./findings.js";

/** The planner adds `stats` after the check, since they include its time. */
export type PlanToCheck = Omit<StoredPlan, "stats">;

export interface Subject extends WithFreedoms {
  plan: PlanToCheck;
  cell: Cell;
  path: ToolPath;
  /** Present if the plan is one tool's run of a program. */
  run?: Run;
  baseFromPath: Pose;
  /** Measures the tool against the path, in the path's narrowest tolerance. `kinematicsAt` gives a waypoint's own. */
  kinematics: Kinematics;
  findings: Findings;
  /** Call it every few milliseconds. It throws if the work is cancelled. */
  checkpoint: () => void;
}
