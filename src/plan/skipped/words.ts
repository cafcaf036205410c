// The words for what a plan leaves out, which the warning, the summary and the report share.
import { quote } from "../../base/text.js";
import type { SkippedStretch } from "../plan.js";
import type { StoredPlan } from "../storedPlan.js";

/** Such as `7.2%`. A small share is never shown as none, nor a large one as all. */
export function shareWords(share: number): string {
  const percent = 100 * share;
  return `${percent > 99 ? Math.floor(10 * percent) / 10 : Number(percent.toPrecision(2))}%`;
}

/** Such as `7.2% of the path (640 mm, 33 waypoints) in 5 stretches`. */
export function amountWords({ skipped = [], summary }: Pick<StoredPlan, "skipped" | "summary">): string {
  const { skippedM = 0, skippedShare = 0 } = summary;
  const count = skipped.reduce((sum, one) => sum + (one.between ? 0 : one.lastWaypoint - one.firstWaypoint + 1), 0);
  const length = skippedM < 1 ? `${Number((1000 * skippedM).toPrecision(3))} mm` : `${skippedM.toFixed(2)} m`;
  return (
    `${shareWords(skippedShare)} of the path (${length}, ${count} waypoint${count === 1 ? "" : "s"}) ` +
    `in ${skipped.length} stretch${skipped.length === 1 ? "" : "es"}`
  );
}

/** Such as `waypoints 30 to 38 of stroke "seam"`. */
export function spanWords(stretch: Omit<SkippedStretch, "cause" | "message">): string {
  const { firstWaypoint: first, lastWaypoint: last, between, stroke } = stretch;
  const place = between
    ? `the step from waypoint ${first} to ${last}`
    : first === last
      ? `waypoint ${first}`
      : `waypoints ${first} to ${last}`;
  return stroke === undefined ? place : `${place} of stroke ${quote(stroke)}`;
}
