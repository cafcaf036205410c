// The job is all that the planner's stages work from. Nothing changes it: a stage that needs a variant makes a copy.
import type { Text } from "../base/notice.js";
import type { Checkpoint } from "../base/progress.js";
import { cellOf, type Cell } from "../cell/cell.js";
import { withWorkPlaced } from "../cell/pathFrame.js";
import type { RunRequest } from "../cell/toolRuns.js";
import type { StartTimingHelper } from "../motion/timing/timeSpans.js";
import { invalidOption } from "../options/settings.js";
import type { TransitionPlanner } from "../motion/transitionPlanner.js";
import type { WorkRules } from "../motion/transitions/workRules.js";
import { inputDigests } from "../plan/digests.js";
import type { Concession, InputDigests } from "../plan/plan.js";
import { toProgram, type Program } from "../program/program.js";
import { checkRequest, type CheckedRequest } from "./checkRequest.js";
import { prepareWorkRules } from "./workRules.js";

export interface Job extends CheckedRequest, Cell {
  /** The path as strokes with their events, in the base frame. */
  readonly program: Program;
  /** The rules that keep free motion out of the work. They are made on the first call, as many plans need none. */
  readonly workRules: () => Promise<WorkRules | undefined>;
  /** The digests of the request, which its plans carry. They too are made on the first call. */
  readonly inputDigests: () => Promise<InputDigests | undefined>;
  /** Present if the program has been ended early. It has the warning that says so. */
  readonly concessions?: Partial<Record<Concession, Text>>;
  /** Plans free motion in place of the embedded planner. */
  readonly transitionPlanner?: TransitionPlanner;
  readonly startTimingHelper?: StartTimingHelper;
}

interface JobHooks {
  checkpoint?: Checkpoint;
  transitionPlanner?: TransitionPlanner;
  startTimingHelper?: StartTimingHelper;
  /** Where the work is not named, only these links and objects may count as the work. By default, any may. */
  mayBeWork?: readonly string[];
  /** Called when the robot and the scene have been read, and the work on the path begins. */
  onCellReady?: () => void;
}

export async function buildJob(request: RunRequest, hooks: JobHooks = {}): Promise<Job> {
  const { checkpoint, transitionPlanner, startTimingHelper } = hooks;
  checkpoint?.("preparing", 0);
  const checked = checkRequest(request, checkpoint);
  const cell = await cellOf(
    { ...checked, mayBeWork: hooks.mayBeWork },
    withWorkPlaced(request.scene, checked, checked.path.frame),
    checkpoint,
  );
  hooks.onCellReady?.();
  const { path, settings, baseFromPath } = checked;
  const pastEnd = settings.noBreak?.find(([, last]) => last >= path.waypoints.length);
  if (pastEnd) {
    throw invalidOption(
      "noBreak",
      `reaches waypoint ${pastEnd[1]}, but the path's last is ${path.waypoints.length - 1}.`,
    );
  }
  let rules: Promise<WorkRules | undefined> | undefined;
  let digests: Promise<InputDigests | undefined> | undefined;
  const program = toProgram(path, { ...settings, baseFromPath });
  return {
    ...checked,
    ...cell,
    program: cell.checkers?.contacts?.dependsOnOrder ? { ...program, mayBeReordered: false } : program,
    workRules: () => (rules ??= prepareWorkRules(checked, cell.scene)),
    inputDigests: () => (digests ??= inputDigests(request, cell.model)),
    transitionPlanner,
    startTimingHelper,
  };
}
