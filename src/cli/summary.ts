import type { Plan, Transition } from "../plan/plan.js";
import { counted } from "../base/words.js";
import { figure } from "./terminal.js";

/** The plan's files hold the rest. */
const MOST_LISTED = 8;

const waypoint = (index: number): string => String(Number(index.toFixed(2)));
const secondsOf = ({ trajectory }: Transition): string => `${figure(trajectory.times.at(-1) ?? 0)} s`;

function reconfigurationLines({ transitions, segments }: Plan): string[] {
  const lines = transitions.flatMap((transition, index) => {
    if (transition.kind !== "reconfiguration") return [];
    const place = `At waypoint ${waypoint(segments[index].lastWaypoint)} (${secondsOf(transition)}, ${transition.planner})`;
    const { forcedBy } = transition;
    return [forcedBy ? `${place}, forced at ${waypoint(forcedBy.waypoint)}: ${forcedBy.message}` : place];
  });
  const rest = lines.length > MOST_LISTED ? [`and ${lines.length - MOST_LISTED} more`] : [];
  return [...lines.slice(0, MOST_LISTED), ...rest].map((line) => `  ${line}`);
}

function slowdownLines({ segments }: Plan): string[] {
  const slowdowns = segments.flatMap((segment) => segment.slowdowns);
  if (slowdowns.length === 0) return [];
  const addedS = slowdowns.reduce((sum, { addedSeconds }) => sum + addedSeconds, 0);
  const worst = slowdowns.reduce((most, next) => (next.addedSeconds > most.addedSeconds ? next : most));
  return [
    `Slowed by ${figure(addedS)} s in ${counted(slowdowns.length, "place")}, most (${figure(worst.addedSeconds)} s) ` +
      `at waypoints ${waypoint(worst.firstWaypoint)} to ${waypoint(worst.lastWaypoint)} ` +
      `by the ${worst.limit} limit of ${worst.joint}.`,
  ];
}

function peakUse({ summary }: Plan): string {
  const peaks = (["position", "velocity", "acceleration"] as const).map((limit) => {
    const peak = summary.limitUse.reduce((most, next) => (next[limit] > most[limit] ? next : most));
    return `${limit} ${Math.round(100 * peak[limit])}% (${peak.joint})`;
  });
  return `Peak use of limits: ${peaks.join(", ")}.`;
}

/** What a person wants to know of a plan, in a few lines. */
export function summarise(plan: Plan): string[] {
  const { segments, transitions, reconfigurations, summary, leadIn } = plan;
  const travels = transitions.filter(({ kind }) => kind === "travel").length;
  const parts = [
    counted(reconfigurations, "reconfiguration") +
      (plan.minimal && reconfigurations > 0 ? " (the fewest possible)" : ""),
    counted(segments.length, "segment"),
    ...(travels > 0 ? [counted(travels, "travel move")] : []),
  ];
  const ends = [segments[0].firstWaypoint, segments[segments.length - 1].lastWaypoint].map(waypoint);
  return [
    `${parts.join(", ")}: waypoints ${ends.join(" to ")}, ${plan.baseLink} to ${plan.tipLink}.`,
    ...reconfigurationLines(plan),
    `Cycle time ${figure(summary.cycleSeconds)} s` +
      (reconfigurations > 0 ? `, with ${figure(summary.reconfiguringSeconds)} s of reconfiguring` : "") +
      (leadIn ? `, with a lead-in of ${secondsOf(leadIn)}.` : "."),
    ...slowdownLines(plan),
    `Largest error ${(1000 * summary.positionErrorM).toFixed(3)} mm and ${summary.rotationErrorRad.toFixed(4)} rad. ` +
      (plan.collisionsChecked ? "Free of collisions." : "Collisions were NOT checked."),
    peakUse(plan),
    `Planned in ${figure(plan.stats.totalSeconds)} s, of which the search took ${figure(plan.stats.trackingSeconds)} s.`,
  ];
}
