import type { Workspace } from "./problem.js";

/** A workspace whose progress never falls back, for a stage that works in several passes or tries again. */
export function withRisingProgress(workspace: Workspace): Workspace {
  let reached = 0;
  return {
    ...workspace,
    checkpoint: (stage, fraction) => workspace.checkpoint(stage, (reached = Math.max(reached, fraction))),
  };
}
