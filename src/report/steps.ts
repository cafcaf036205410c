// Where on the input path a phase has the tool at a time.
import { intervalAt } from "../base/intervals.js";
import type { Waypoint } from "../path/toolPath.js";
import type { Segment, Transition } from "../plan/plan.js";
import type { Phase } from "../plan/timeline.js";

/** Two places inside one step of the path, and the share of the time between them that has passed. */
export interface Step {
  from: number;
  to: number;
  guess: number;
}

function listedStep(waypoints: number[], timesS: number[], row: number, timeS: number): Step {
  const share = (timeS - timesS[row]) / (timesS[row + 1] - timesS[row]) || 0;
  return { from: waypoints[row], to: waypoints[row + 1] ?? waypoints[row], guess: Math.min(1, Math.max(0, share)) };
}

function segmentStep(segment: Segment, timeS: number, lastWaypoint: number): Step {
  const { waypoints, waypointTimes } = segment;
  const step = listedStep(waypoints, waypointTimes, intervalAt(waypointTimes, timeS), timeS);
  const isForward = segment.lastWaypoint >= segment.firstWaypoint;
  if (step.from === step.to || step.to > step.from === isForward) return step;
  // The seam of a closed path, whose two ends hold one pose.
  const [start, end] = isForward ? [0, lastWaypoint] : [lastWaypoint, 0];
  return step.from === end ? { ...step, from: start } : { ...step, to: end };
}

function rapidStep(transition: Transition, timeS: number, path: Waypoint[]): Step | undefined {
  const { waypoints = [], waypointTimes: timesS = [], postureChanges = [] } = transition;
  if (!(timeS >= timesS[0] && timeS <= timesS[timesS.length - 1])) return undefined;
  const step = listedStep(waypoints, timesS, intervalAt(timesS, timeS), timeS);
  const { from, to } = step;
  const changeS = transition.toolChange && transition.trajectory.times[transition.toolChange.point];
  if (
    changeS !== undefined &&
    intervalAt(timesS, changeS) === intervalAt(timesS, timeS) &&
    changeS > timesS[0] &&
    changeS < timesS[timesS.length - 1]
  )
    return undefined;
  if (from === to) return postureChanges.includes(from) ? undefined : step;
  const end = Math.ceil(Math.max(from, to));
  return end - Math.min(from, to) <= 1 && path[end].rapid ? step : undefined;
}

/** Nothing where the motion is free. `timeS` counts from the phase's start. */
export function stepAt({ segment, transition }: Phase, timeS: number, path: Waypoint[]): Step | undefined {
  const step = segment ? segmentStep(segment, timeS, path.length - 1) : rapidStep(transition, timeS, path);
  // At a waypoint's own time the tool is held to the waypoint, so that a cut corner shows in full.
  return step?.guess === 0 ? { ...step, to: step.from } : step;
}
