// Which of a program's tools is in use where. A tool change is the event M6, whose value is the new tool's number.
import type { Settings } from "../options/settings.js";
import type { ToolPath } from "../path/toolPath.js";

export const TOOL_CHANGE = "M6";

/** Without a posture for changing tools, the longer tool is this much farther from the work than a retract would take it. */
export const TOOL_CHANGE_ROOM_M = 0.05;

/** The waypoints that one tool works on, from its own change up to the next one. Both ends are included. */
export interface ToolShare {
  /** Absent where the program does not say which tool it is. */
  number?: number;
  firstWaypoint: number;
  lastWaypoint: number;
}

/** One share for each tool that the program starts with or changes to, in order. */
export function toolShares({ waypoints }: ToolPath): ToolShare[] {
  const lastWaypoint = waypoints.length - 1;
  const shares: ToolShare[] = [{ firstWaypoint: 0, lastWaypoint }];
  for (const [waypoint, { events = [] }] of waypoints.entries()) {
    for (const { name, value, waits } of events) {
      if (name !== TOOL_CHANGE) continue;
      const current = shares[shares.length - 1];
      // A change that the arm does not wait for names the tool that is fitted. Of two changes in one place, the last counts.
      if (!waits || current.firstWaypoint === waypoint) current.number = value;
      else {
        current.lastWaypoint = waypoint;
        shares.push({ number: value, firstWaypoint: waypoint, lastWaypoint });
      }
    }
  }
  return shares;
}

/** The number and the radius of the tool that moves to each waypoint. */
export function toolLookup(
  path: ToolPath,
  settings: Settings,
): (waypoint: number) => { number?: number; radiusM?: number } {
  const tools = toolShares(path).map(({ number, lastWaypoint }) => {
    const radiusM = (number === undefined ? undefined : settings.tools?.[number]?.toolRadiusM) ?? settings.toolRadiusM;
    return { number, lastWaypoint, radiusM };
  });
  return (waypoint) => tools.find(({ lastWaypoint }) => waypoint <= lastWaypoint) ?? {};
}
