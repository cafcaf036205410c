// What the page shows of the stretches that a plan leaves out.
import { POSE_SIZE } from "../base/pose.js";
import { isFreeTravel, type Waypoint } from "../path/toolPath.js";
import type { Plan } from "../plan/plan.js";
import { amountWords, spanWords } from "../plan/skipped/words.js";
import type { Skipped } from "./content.js";
import { pack } from "./pack.js";

/** `poses` has the whole path packed, in the base frame. */
export function skippedOf(plan: Plan, waypoints: readonly Waypoint[], poses: Float64Array): Skipped | undefined {
  if (!plan.skipped?.length) return undefined;
  const isFollowed = (step: number): boolean => step > 0 && step < waypoints.length && !isFreeTravel(waypoints[step]);
  const pointsM: number[] = [];
  const stretches = plan.skipped.map((stretch) => {
    const { firstWaypoint, lastWaypoint, between, message } = stretch;
    // The steps to the waypoints on both sides are left out too.
    const from = !between && isFollowed(firstWaypoint) ? firstWaypoint - 1 : firstWaypoint;
    const to = !between && isFollowed(lastWaypoint + 1) ? lastWaypoint + 1 : lastWaypoint;
    const first = pointsM.length / 3;
    for (let at = from; at <= to; at++) pointsM.push(...poses.subarray(POSE_SIZE * at, POSE_SIZE * at + 3));
    return { name: spanWords(stretch), message, first, last: pointsM.length / 3 - 1 };
  });
  return { amount: amountWords(plan), stretches, pointsM: pack(Float32Array.from(pointsM)) };
}
