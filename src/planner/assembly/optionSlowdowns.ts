// Finds where an option holds the tool below the speed that its path asks for.
//
// Timing cannot see these losses, because they are part of the times that a track already has when it is timed.
import type { Slowdown } from "../../motion/trajectory.js";
import { distanceM } from "../../program/course.js";
import { speedsTo, type CourseSettings } from "../../program/courses.js";
import type { ToolPath } from "../../path/toolPath.js";
import type { Track } from "../../tracking/problem.js";

/** A smaller loss on one step is a rounding error. */
const ROUNDING_S = 1e-7;

/** A stretch that loses less than this is counted with the next one, as timing does with its own. */
const MIN_ADDED_S = 1e-3;

interface Rows {
  track: Track;
  firstRow: number;
  lastRow: number;
  /** Gives the input's number for one of the track's waypoint numbers. */
  toInput: (waypoint: number) => number;
}

/** The slowdowns between two rows of a track, with the track's own waypoint numbers. */
export function optionSlowdowns(
  { track, firstRow, lastRow, toInput }: Rows,
  path: ToolPath,
  settings: Pick<CourseSettings, "speedMps" | "rapidSpeedMps">,
): Slowdown[] {
  if (path.waypoints[0].timeS !== undefined) return [];
  const { waypoints, timesS, pacedPoses = track.poses } = track;
  const low = Math.min(waypoints[firstRow], waypoints[lastRow]);
  const high = Math.max(waypoints[firstRow], waypoints[lastRow]);
  const isBackwards = waypoints[lastRow] < waypoints[firstRow];
  const found: Record<"speed" | "turn-speed", Slowdown[]> = { speed: [], "turn-speed": [] };
  const add = (limit: keyof typeof found, row: number, addedSeconds: number): void => {
    const start = Math.max(low, Math.floor(Math.min(waypoints[row - 1], waypoints[row])));
    const end = Math.min(high, Math.ceil(Math.max(waypoints[row - 1], waypoints[row])));
    const [firstWaypoint, lastWaypoint] = isBackwards ? [end, start] : [start, end];
    const previous = found[limit].at(-1);
    const goesOn = previous?.lastWaypoint === firstWaypoint || previous?.lastWaypoint === lastWaypoint;
    if (previous && (goesOn || previous.addedSeconds < MIN_ADDED_S)) {
      previous.lastWaypoint = lastWaypoint;
      previous.addedSeconds += addedSeconds;
    } else found[limit].push({ firstWaypoint, lastWaypoint, addedSeconds, joint: "", limit });
  };

  for (let row = firstRow + 1; row <= lastRow; row++) {
    if (waypoints[row - 1] === waypoints[row]) continue;
    const target = path.waypoints[toInput(Math.ceil(Math.max(waypoints[row - 1], waypoints[row])))];
    const { askedMps, allowedMps } = speedsTo(target, path, settings);
    const lengthM = distanceM(pacedPoses, row - 1, row);
    const stepS = timesS[row] - timesS[row - 1];
    const bySpeedS = Math.min(stepS, lengthM / allowedMps) - lengthM / askedMps;
    if (bySpeedS > ROUNDING_S) add("speed", row, bySpeedS);
    // A step with a turning speed of its own takes the time that the path asks for.
    const byTurningS = target.turnSpeedRadS === undefined ? stepS - lengthM / allowedMps : 0;
    if (byTurningS > ROUNDING_S) add("turn-speed", row, byTurningS);
  }
  return withoutSmallLast(found.speed).concat(withoutSmallLast(found["turn-speed"]));
}

function withoutSmallLast(slowdowns: Slowdown[]): Slowdown[] {
  const last = slowdowns.at(-1);
  if (!last || last.addedSeconds >= MIN_ADDED_S) return slowdowns;
  const before = slowdowns.at(-2);
  if (before) before.addedSeconds += last.addedSeconds;
  return slowdowns.slice(0, -1);
}
