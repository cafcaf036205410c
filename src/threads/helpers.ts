// Decides whether a plan gets a second thread. The code for that thread is loaded only once a job turns out to need it.
import type { PlanOptions } from "../options/options.js";
import type { PlanHooks } from "../planner/hooks.js";

/** Under a time budget, every thread is busy with a search of its own. */
export function helperHooks({ threads, timeBudgetS }: PlanOptions = {}): Pick<PlanHooks, "startTimingHelper"> {
  return {
    async startTimingHelper(work) {
      const { availableParallelism } = await import("node:os");
      if (timeBudgetS || (threads ?? availableParallelism()) < 2) return undefined;
      return (await import("./timingThread.js")).startTimingThread(work);
    },
  };
}
