// The order of the stages for a path that stays where it is.
import { IkLinkError } from "../base/errors.js";
import type { PlanRequest } from "../cell/request.js";
import type { Plan } from "../plan/plan.js";
import { isBetter } from "../plan/ranking.js";
import type { PlanHooks } from "./hooks.js";
import { Linker } from "./linker.js";
import { buildJob } from "../job/job.js";
import { denseCourses, searchFewest } from "./prepare.js";

export async function planInStages(request: PlanRequest, hooks: PlanHooks): Promise<Plan> {
  const { checkpoint = () => undefined, onPlan } = hooks;
  const startMs = performance.now();
  let report = checkpoint;
  const job = await buildJob(request, { ...hooks, checkpoint: (stage, fraction) => report(stage, fraction) });
  const { method, timeBudgetS } = job.settings;
  const searchStartMs = performance.now();
  const courses = denseCourses(job);
  const finish = ([plan, foundAtMs]: [Omit<Plan, "stats">, number]): Plan => {
    const totalSeconds = (performance.now() - startMs) / 1000;
    return { ...plan, stats: { trackingSeconds: (foundAtMs - searchStartMs) / 1000, totalSeconds } };
  };
  if (method !== "auto") {
    const { planByPublishedMethod } = await import("./publishedSearch.js");
    const plan = finish(await planByPublishedMethod(courses, method, job));
    onPlan?.(plan);
    return plan;
  }
  const linker = new Linker(searchFewest(courses, job), job);
  const first = await linker.plan(1);
  let best = finish(first);
  onPlan?.(best);
  if (timeBudgetS === 0) return best;

  report = () => {
    const spent = (performance.now() - startMs) / 1000 / timeBudgetS;
    if (spent >= 1) throw new IkLinkError("CANCELLED", "The time budget is used up.");
    checkpoint("improving", spent);
  };
  for (let round = 1; ; round++) {
    try {
      job.checkpoint("improving", 0);
      const plan = finish(await linker.plan(effortInRound(round)));
      if (!isBetter(plan, best)) continue;
      best = plan;
      onPlan?.(plan);
    } catch (error) {
      if (error instanceof IkLinkError && error.code === "CANCELLED") return best;
      if (!(error instanceof IkLinkError && ["NO_TRANSITION", "NO_SAFE_MOTION", "OVERLOAD"].includes(error.code)))
        throw error;
    }
  }
}

/** Quick rounds and thorough ones take turns: 2, 4, 2, 8, 2, 4, 2, 16 times the standard effort, and again. */
function effortInRound(round: number): number {
  return Math.min(16, 2 * (round & -round));
}
