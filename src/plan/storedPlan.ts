// A plan as any release may have stored it. All releases write the format `iklink-plan/1`, but later ones added fields.
import type { Plan, PlanSummary, Segment } from "./plan.js";

type WithOptional<T, Keys extends keyof T> = Omit<T, Keys> & Partial<Pick<T, Keys>>;

export type StoredSegment = WithOptional<Segment, "waypoints">;

/** Every `Plan` is one of these. The fields that are optional only here are absent in plans of the first release. */
export interface StoredPlan extends WithOptional<Omit<Plan, "segments" | "summary">, "events" | "checkedAgainst"> {
  segments: StoredSegment[];
  summary: WithOptional<PlanSummary, "motionCost" | "pathErrorM" | "pathErrorRad">;
}

/** Whether a plan is of the first release, which knew neither events nor rapids, and kept no clearance height. */
export function isOfFirstRelease(plan: Omit<StoredPlan, "stats">): boolean {
  const { events, checkedAgainst, inputDigests, segments } = plan;
  return (events ?? checkedAgainst ?? inputDigests) === undefined && segments.every(({ waypoints }) => !waypoints);
}
