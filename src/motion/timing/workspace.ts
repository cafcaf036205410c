import type { Workspace } from "../../tracking/problem.js";

/** All that timing needs of a workspace. A long job makes one of these for each of its moves. */
export type TimingWorkspace = Pick<Workspace, "kinematics" | "checkers" | "checkpoint">;
