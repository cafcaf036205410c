// What every method hands to the stages after it.
import type { Course } from "../program/course.js";
import { countStrokeBreaks, type Track } from "../tracking/problem.js";

/** One course and the tracks that cover it, with a change of posture between each two. */
export interface TrackedCourse {
  course: Course;
  tracks: Track[];
  /** The first track begins in a posture that was given, and that may not be moved. */
  startsFixed: boolean;
  /** The tracks keep the preferred margin from the stops. */
  isRoomy?: boolean;
}

/** The reconfigurations. */
export function countBreaks(courses: readonly TrackedCourse[]): number {
  return courses.reduce((sum, { tracks }) => sum + countStrokeBreaks(tracks), 0);
}

/** The row of a course on which one of its tracks ends, which is no earlier than `fromRow`. */
export function lastRowOf({ waypoints, timesS }: Course, track: Course, fromRow: number): number {
  let row = fromRow;
  const isEnd = (): boolean => waypoints[row] === track.waypoints.at(-1) && timesS[row] === track.timesS.at(-1);
  while (row < timesS.length - 1 && !isEnd()) row++;
  return row;
}
