import type { Checkpoint } from "../base/progress.js";
import type { StartTimingHelper } from "../motion/timing/timeSpans.js";
import type { TransitionPlanner } from "../motion/transitionPlanner.js";
import type { Plan } from "../plan/plan.js";
import type { Failure } from "./failures.js";

/** How a host takes part in planning. */
export interface PlanHooks {
  checkpoint?: Checkpoint;
  /** Plans free motion in place of the embedded planner. */
  transitionPlanner?: TransitionPlanner;
  /** Starts a second thread, which helps with timing a long job. The plan is the same without one. */
  startTimingHelper?: StartTimingHelper;
  /** Called with the first plan, and with each better one that a time budget or a search for a place brings. */
  onPlan?: (plan: Plan) => void;
  /** Called for each attempt that fails, also where a later one succeeds. */
  onFailure?: (failure: Failure) => void;
  /** Where the work is not named, only these links and objects may count as the work. By default, any may. */
  mayBeWork?: readonly string[];
}
