import type { Workspace } from "../../tracking/problem.js";

/** All that timing needs of a workspace. It is kept small, because timing makes a copy of it for each move. */
export type TimingWorkspace = Pick<Workspace, "kinematics" | "checkers" | "checkpoint">;
