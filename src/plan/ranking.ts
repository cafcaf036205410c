import type { Plan } from "./plan.js";

/** Cycle times this near count as equal. */
const SAME_SECONDS = 1e-3;

/** Fewer reconfigurations first, then less time, then less joint travel. */
export function isBetter(plan: Plan, other: Plan | undefined): boolean {
  if (!other) return true;
  if (plan.reconfigurations !== other.reconfigurations) return plan.reconfigurations < other.reconfigurations;
  const savedS = other.summary.cycleSeconds - plan.summary.cycleSeconds;
  return savedS > SAME_SECONDS || (savedS >= 0 && plan.summary.jointTravel < other.summary.jointTravel);
}
