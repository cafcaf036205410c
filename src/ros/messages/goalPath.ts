import { IkLinkError } from "../../base/errors.js";
import { quote } from "../../base/text.js";
import { checkPath } from "../../path/checkPath.js";
import type { ToolPath, Waypoint } from "../../path/toolPath.js";
import { type PathMessage, toPose, toPoseMessage, toSeconds, toTimeMessage } from "./standard.js";

/** The fields of a goal that make up its path. */
export interface PathFields {
  path: PathMessage;
  waypoint_speeds_mps: number[];
  waypoint_dwells_s: number[];
  travel_waypoints: number[];
}

/** The one frame that the path's header and its poses name, or "" if none does. */
function frameOf({ header, poses }: PathMessage): string {
  let frame = header.frame_id.replace(/^\//, "");
  poses.forEach((pose, index) => {
    const own = pose.header.frame_id.replace(/^\//, "");
    frame ||= own;
    if (own === "" || own === frame) return;
    throw new IkLinkError(
      "INVALID_PATH",
      `Waypoint ${index} is in frame ${quote(own)}, and the path in ${quote(frame)}. Give all poses in one frame.`,
    );
  });
  return frame;
}

/** Seconds from the first stamp, which keeps the nanoseconds that a double would lose of a date. */
function timesOf({ poses }: PathMessage): number[] | undefined {
  const timesS = poses.map(({ header: { stamp } }) => {
    const first = poses[0].header.stamp;
    return toSeconds({ sec: stamp.sec - first.sec, nanosec: stamp.nanosec - first.nanosec });
  });
  return timesS.some((timeS) => timeS !== 0) ? timesS : undefined;
}

function addPacing(waypoints: Waypoint[], goal: PathFields): void {
  for (const field of ["waypoint_speeds_mps", "waypoint_dwells_s"] as const) {
    const values = goal[field];
    if (values.length > 0 && values.length !== waypoints.length) {
      throw new IkLinkError(
        "INVALID_PATH",
        `${field} has ${values.length} values for ${waypoints.length} poses. Give one for each, or none.`,
      );
    }
    values.forEach((value, index) => {
      if (value === 0) return;
      if (waypoints[index].timeS !== undefined) {
        throw new IkLinkError(
          "INVALID_PATH",
          `The path has times and ${field} too. Make its stamps equal to use them.`,
        );
      }
      waypoints[index][field === "waypoint_dwells_s" ? "dwellS" : "speedMps"] = value;
    });
  }
  for (const index of goal.travel_waypoints) {
    if (index >= waypoints.length) {
      throw new IkLinkError("INVALID_PATH", `travel_waypoints has ${index}, past the ${waypoints.length} poses.`);
    }
    waypoints[index].travel = true;
  }
}

/** The checked path of a goal. */
export function readGoalPath(goal: PathFields): ToolPath {
  const timesS = timesOf(goal.path);
  const waypoints = goal.path.poses.map(({ pose }, index) => {
    const waypoint: Waypoint = toPose(pose);
    if (timesS) waypoint.timeS = timesS[index];
    return waypoint;
  });
  addPacing(waypoints, goal);
  const frame = frameOf(goal.path);
  const path = frame === "" ? { waypoints } : { waypoints, frame };
  checkPath(path);
  return path;
}

/** Leaves out what is zero or empty. */
export function toPathFields(path: ToolPath): Record<string, unknown> {
  checkPath(path);
  const { waypoints, frame } = path;
  const startS = waypoints[0].timeS;
  const poses = waypoints.map((waypoint) => ({
    ...(startS !== undefined && { header: { stamp: toTimeMessage((waypoint.timeS ?? startS) - startS) } }),
    pose: toPoseMessage(waypoint),
  }));
  const each = (key: "speedMps" | "dwellS"): number[] =>
    startS === undefined && waypoints.some((waypoint) => waypoint[key])
      ? waypoints.map((waypoint) => waypoint[key] ?? 0)
      : [];
  return {
    waypoint_speeds_mps: each("speedMps"),
    waypoint_dwells_s: each("dwellS"),
    travel_waypoints: waypoints.flatMap(({ travel }, index) => (travel ? [index] : [])),
    path: { ...(frame && { header: { frame_id: frame } }), poses },
  };
}
