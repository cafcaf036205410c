// Says in a few sentences how a goal ended.
import { option, say, sentences, type Text } from "../../base/notice.js";
import { counted } from "../../base/words.js";
import { reordering } from "../../plan/order.js";
import type { Plan } from "../../plan/plan.js";
import type { GoalOutcome } from "../messages/resultMessage.js";

function describePlan({ segments, reconfigurations, summary }: Plan): string {
  const counts = `${counted(segments.length, "segment")} with ${counted(reconfigurations, "reconfiguration")}`;
  return `${counts}, ${summary.cycleSeconds.toFixed(1)} s of motion`;
}

function describeStop(
  { plan, lastWaypointReached: waypoint, switchedOffAt = waypoint }: GoalOutcome,
  waypointCount: number,
): Text {
  if (waypoint < 0) return "No waypoint was reached.";
  const braked = switchedOffAt === waypoint ? "" : `, but the process was switched off at ${switchedOffAt} already`;
  const reached = `The last waypoint reached is ${waypoint}${braked}`;
  const reordered = plan && reordering(plan, waypointCount);
  if (reordered) return `${reached}. The plan ${reordered}, so send the poses that remain.`;
  return say`${reached}. To go on from there, send the goal again with ${option("resumeAt", waypoint)}.`;
}

/** The text of a result. */
export function describeOutcome(outcome: GoalOutcome, waypointCount: number): Text {
  const { plan, error, moved, stopUnconfirmed } = outcome;
  if (!error) return `${moved ? "Executed" : "Planned"} ${plan ? describePlan(plan) : "nothing"}.`;
  return sentences(
    error,
    stopUnconfirmed && "The stop was not confirmed: THE ARM MAY STILL BE MOVING.",
    moved && describeStop(outcome, waypointCount),
  );
}
