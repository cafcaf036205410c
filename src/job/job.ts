// The job is all that the planner's stages work from. Nothing changes it: a stage that needs a variant makes a copy.
import type { Checkpoint } from "../base/progress.js";
import { cellOf, type Cell } from "../cell/cell.js";
import { withWorkPlaced } from "../cell/pathFrame.js";
import type { PlanRequest } from "../cell/request.js";
import type { TransitionPlanner } from "../motion/transitionPlanner.js";
import type { WorkRules } from "../motion/transitions/workRules.js";
import { Numbering } from "../program/numbering.js";
import { checkRequest, type CheckedRequest } from "./checkRequest.js";
import { prepareWorkRules } from "./workRules.js";

export interface Job extends CheckedRequest, Cell {
  numbering: Numbering;
  /** The rules that keep free motion out of the work. They are made on the first call, as many plans need none. */
  readonly workRules: () => Promise<WorkRules | undefined>;
  /** Plans free motion in place of the embedded planner. */
  readonly transitionPlanner?: TransitionPlanner;
}

export async function buildJob(
  request: PlanRequest,
  { checkpoint, transitionPlanner }: { checkpoint?: Checkpoint; transitionPlanner?: TransitionPlanner } = {},
): Promise<Job> {
  checkpoint?.("preparing", 0);
  const checked = checkRequest(request, checkpoint);
  const cell = await cellOf(checked, withWorkPlaced(request.scene, checked, checked.path.frame), checkpoint);
  let rules: Promise<WorkRules | undefined> | undefined;
  return {
    ...checked,
    ...cell,
    numbering: new Numbering(checked.path.waypoints.length),
    workRules: () => (rules ??= prepareWorkRules(checked, cell.scene)),
    transitionPlanner,
  };
}
