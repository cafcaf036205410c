import type { Plan } from "./plan.js";

/** A plan's cost must be this much lower to count as better. A smaller value would report gains that nobody can see. */
const SAME_SECONDS = 1e-3;

/**
 * Less left out comes first, then fewer reconfigurations, then fewer changes of posture between strokes, then more room
 * for error in a place that was sought, and then the lower cost of the motion.
 */
export function isBetter(plan: Plan, other: Plan | undefined): boolean {
  if (!other) return true;
  const lead =
    (other.summary.skippedShare ?? 0) - (plan.summary.skippedShare ?? 0) ||
    other.reconfigurations - plan.reconfigurations ||
    (other.summary.postureChanges ?? 0) - (plan.summary.postureChanges ?? 0) ||
    (plan.placing?.roomM ?? 0) - (other.placing?.roomM ?? 0);
  return lead === 0 ? other.summary.motionCost - plan.summary.motionCost > SAME_SECONDS : lead > 0;
}
