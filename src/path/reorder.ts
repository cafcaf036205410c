// The same course, run in another order.
import { distanceM, resample, turnRad, type Course } from "./course.js";

export function reversed(course: Course): Course {
  const last = course.timesS.length - 1;
  const rows = course.timesS.map((_, row) => last - row);
  return { ...resample(course, rows), timesS: rows.map((row) => course.timesS[last] - course.timesS[row]) };
}

/** Whether the course ends on its first pose, so nearly that either may stand for the other. */
export function isClosed({ poses, timesS }: Course, withinM: number, withinRad: number): boolean {
  const last = timesS.length - 1;
  return last > 1 && distanceM(poses, 0, last) <= withinM && turnRad(poses, 0, last) <= withinRad;
}

/** A closed course, once round from another row. Past the seam, waypoints are numbered on from the last. */
export function startingAt(course: Course, firstRow: number): Course {
  const last = course.timesS.length - 1;
  const rows = course.timesS.map((_, step) => (firstRow + step > last ? firstRow + step - last : firstRow + step));
  const turned = resample(course, rows);
  for (let row = last - firstRow + 1; row <= last; row++) {
    turned.waypoints[row] += course.waypoints[last] - course.waypoints[0];
    turned.timesS[row] += course.timesS[last] - course.timesS[0];
  }
  return turned;
}
