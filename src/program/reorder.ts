// The same course, run in another order.
import { compose, cross, dot, invert, normalise, readPose, rotate, writePose, type Pose } from "../base/pose.js";
import { distanceM, resample, turnRad, type Course } from "./course.js";

export function reversed(course: Course): Course {
  const last = course.timesS.length - 1;
  const rows = course.timesS.map((_, row) => last - row);
  return { ...resample(course, rows), timesS: rows.map((row) => course.timesS[last] - course.timesS[row]) };
}

/**
 * Whether the course ends on its first pose, so nearly that either may stand for the other. With `anyRoll`, they may
 * differ by a turn about the tool's z axis.
 */
export function isClosed({ poses, timesS }: Course, withinM: number, withinRad: number, anyRoll: boolean): boolean {
  const last = timesS.length - 1;
  if (last <= 1 || distanceM(poses, 0, last) > withinM) return false;
  const [first, end] = [0, last].map((row) => rotate(readPose(poses, row).orientation, [0, 0, 1]));
  const tiltRad = Math.atan2(Math.hypot(...cross(first, end)), dot(first, end));
  return (anyRoll ? tiltRad : turnRad(poses, 0, last)) <= withinRad;
}

/** A closed course, once round from another row. Past the seam, waypoints are numbered on from the last. */
export function startingAt(course: Course, firstRow: number): Course {
  const last = course.timesS.length - 1;
  const rows = course.timesS.map((_, step) => (firstRow + step > last ? firstRow + step - last : firstRow + step));
  const turned = resample(course, rows);
  // Where the roll is free, going round may have changed it, and it must not jump back at the seam.
  const [, , z, w] = compose(invert(readPose(course.poses, 0)), readPose(course.poses, last)).orientation;
  const roll: Pose = { positionM: [0, 0, 0], orientation: normalise([0, 0, z, w]) };
  for (let row = last - firstRow + 1; row <= last; row++) {
    turned.waypoints[row] += course.waypoints[last] - course.waypoints[0];
    turned.timesS[row] += course.timesS[last] - course.timesS[0];
    writePose(turned.poses, row, compose(readPose(turned.poses, row), roll));
  }
  return turned;
}
