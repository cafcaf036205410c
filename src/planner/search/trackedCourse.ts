// What every search method hands to the stages after it.
import type { Course } from "../../program/course.js";
import type { VisitedCourse } from "../../program/visits.js";
import { countStrokeBreaks, type Track } from "../../tracking/problem.js";

/** One course and the tracks that cover it. The arm changes posture between each two tracks. */
export interface TrackedCourse extends VisitedCourse {
  readonly tracks: Track[];
  /** The course goes on from the pose where the one before it ends, and only the arm's posture changes between them. */
  readonly followsPostureChange?: boolean;
  /** The first track begins in a posture that the user gave, which smoothing may not move. */
  readonly startsFixed: boolean;
  /** The tracks keep the preferred margin from the joint limits, and not only the required one. */
  readonly keepsPreferredMargin?: boolean;
}

/** The reconfigurations: the changes of posture that fall inside a stroke. */
export function countBreaks(courses: readonly TrackedCourse[]): number {
  return courses.reduce((sum, { tracks }) => sum + countStrokeBreaks(tracks), 0);
}

/**
 * The row of a course on which one of its tracks ends, which is no earlier than `fromRow`. A track has rows of its own
 * between the course's, so its length does not tell. The two rows of a dwell differ only in their times.
 */
export function lastRowOf({ waypoints, timesS }: Course, track: Course, fromRow: number): number {
  let row = fromRow;
  const isEnd = (): boolean => waypoints[row] === track.waypoints.at(-1) && timesS[row] === track.timesS.at(-1);
  while (row < timesS.length - 1 && !isEnd()) row++;
  return row;
}
