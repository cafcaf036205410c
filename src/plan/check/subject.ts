// What every part of the check works from.
import type { Pose } from "../../base/pose.js";
import type { Cell } from "../../cell/cell.js";
import type { Kinematics } from "../../kinematics/kinematics.js";
import type { ToolPath } from "../../path/toolPath.js";
import type { StoredPlan } from "../storedPlan.js";
import type { Findings } from "./findings.js";

/** All that the check reads of a plan. The planner can leave out the summary, which needs the check's own results. */
export type PlanToCheck = Omit<StoredPlan, "summary" | "stats" | "minimal"> & {
  summary?: Pick<StoredPlan["summary"], "cycleSeconds">;
};

export interface Subject {
  plan: PlanToCheck;
  cell: Cell;
  path: ToolPath;
  baseFromPath: Pose;
  /** Measures the tool against the path, in the tolerances of the cell and the path. */
  kinematics: Kinematics;
  findings: Findings;
  /** Call it every few milliseconds. It throws if the work is cancelled. */
  checkpoint: () => void;
}
