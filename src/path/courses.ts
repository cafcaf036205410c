import { IkLinkError } from "../base/errors.js";
import {
  POSE_SIZE,
  alignZ,
  angleBetween,
  compose,
  invert,
  multiplyQuaternions,
  normalise,
  rotate,
  writePose,
} from "../base/pose.js";
import type { Pose, Quaternion, Vector3 } from "../base/pose.js";
import type { Course } from "./course.js";
import type { ToolPath } from "./toolPath.js";

export interface CourseSettings {
  baseFromPath: Pose;
  resumeAt?: number;
  freeRoll: boolean;
  speedMps: number;
  turnSpeedRadS: number;
  slowDown: boolean;
}

const Z: Vector3 = [0, 0, 1];

/** Cuts a checked path at its travel moves, and gives each run its poses in the base frame and its times. */
export function toCourses(path: ToolPath, settings: CourseSettings): Course[] {
  const { waypoints } = path;
  const { resumeAt = 0 } = settings;
  if (resumeAt >= waypoints.length) {
    throw new IkLinkError(
      "INVALID_OPTION",
      `Cannot resume at waypoint ${resumeAt}: the path's last is ${waypoints.length - 1}. Waypoints count from 0.`,
    );
  }
  const courses: Course[] = [];
  for (let first = resumeAt, last = first; first < waypoints.length; first = ++last) {
    while (last + 1 < waypoints.length && !waypoints[last + 1].travel) last++;
    const isWork = last > first || (waypoints[first].dwellS ?? 0) > 0 || resumeAt === waypoints.length - 1;
    if (isWork) courses.push(toCourse(path, first, last, settings));
  }
  if (courses.length === 0) {
    throw new IkLinkError("INVALID_PATH", "The path has only travel moves. Give at least one move to track.");
  }
  return courses;
}

function toCourse({ waypoints, freeRoll }: ToolPath, first: number, last: number, settings: CourseSettings): Course {
  const startS = waypoints[first].timeS;
  const rows: { pose: Pose; waypoint: number; timeS: number }[] = [];
  for (let waypoint = first; waypoint <= last; waypoint++) {
    const { positionM, orientation, timeS, speedMps = settings.speedMps, dwellS = 0 } = waypoints[waypoint];
    const before = rows.at(-1);
    const pose = compose(settings.baseFromPath, { positionM, orientation: normalise(orientation) });
    // Where only a normal was given, its roll is arbitrary and must not bend the turn between two waypoints.
    if (freeRoll && before) pose.orientation = multiplyQuaternions(before.pose.orientation, tilt(before.pose, pose));
    if (timeS !== undefined && startS !== undefined) {
      rows.push({ pose, waypoint, timeS: timeS - startS });
      continue;
    }
    const arrivalS = before ? before.timeS + stepSeconds(before.pose, pose, speedMps, settings) : 0;
    rows.push({ pose, waypoint, timeS: arrivalS });
    if (dwellS > 0) rows.push({ pose, waypoint, timeS: arrivalS + dwellS });
  }
  const poses = new Float64Array(rows.length * POSE_SIZE);
  rows.forEach(({ pose }, row) => writePose(poses, row, pose));
  return {
    poses,
    waypoints: Float64Array.from(rows, (row) => row.waypoint),
    timesS: Float64Array.from(rows, (row) => row.timeS),
    keepsTime: startS !== undefined && !settings.slowDown,
  };
}

/** The shortest turn, in the first pose's frame, that takes its z axis to the second's. */
function tilt(from: Pose, to: Pose): Quaternion {
  return alignZ(rotate(invert(from).orientation, rotate(to.orientation, Z)));
}

function stepSeconds(from: Pose, to: Pose, speedMps: number, { freeRoll, turnSpeedRadS }: CourseSettings): number {
  const distanceM = Math.hypot(...to.positionM.map((value, axis) => value - from.positionM[axis]));
  const turnRad = freeRoll
    ? angleBetween([0, 0, 0, 1], tilt(from, to))
    : angleBetween(from.orientation, to.orientation);
  return Math.max(distanceM / speedMps, turnRad / turnSpeedRadS);
}
