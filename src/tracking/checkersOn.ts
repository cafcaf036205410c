// What the tool may touch depends on where it is on the path. These functions pick the checkers for a place on a course.
import type { Checkers } from "../collision/checker.js";
import type { Course } from "../program/course.js";

type Rows = Pick<Course, "waypoints" | "rapids">;

/** The checkers for one row, or for the motion from one row to another. They allow what any part of that motion needs. */
export function checkersOn<Given extends Checkers | undefined>(
  checkers: Given,
  course: Rows,
  firstRow: number,
  lastRow = firstRow,
): Given | Checkers {
  if (!checkers?.along) return checkers;
  // A course marks each step on the row where it ends. For a single row, the steps on both of its sides count.
  const [firstStep, lastStep] = lastRow > firstRow ? [firstRow + 1, lastRow] : [Math.max(1, firstRow), firstRow + 1];
  const steps = course.rapids?.subarray(firstStep, lastStep + 1);
  const inRapid = steps !== undefined && steps.length > 0 && !steps.includes(0);
  return checkers.along({ ...waypointsOf(course, firstRow, lastRow), inRapid });
}

/** Checkers that allow only what is allowed on every step from one row to another. */
export function checkersThroughout(checkers: Checkers, course: Rows, firstRow: number, lastRow: number): Checkers {
  if (!checkers.along) return checkers;
  const inRapid = course.rapids?.subarray(firstRow + 1, lastRow + 1).includes(1) ?? false;
  return checkers.along({ ...waypointsOf(course, firstRow, lastRow), inRapid, throughout: true });
}

/** The checkers for a motion that leaves the path at a waypoint, or comes back to it there. */
export function checkersOffPath<Given extends Checkers | undefined>(
  checkers: Given,
  waypoint: number,
): Given | Checkers {
  return checkers?.along?.({ first: waypoint, last: waypoint, inRapid: false, offPath: true }) ?? checkers;
}

function waypointsOf({ waypoints }: Rows, firstRow: number, lastRow: number): { first: number; last: number } {
  const ends = [waypoints[firstRow], waypoints[Math.min(lastRow, waypoints.length - 1)]];
  return { first: Math.min(...ends), last: Math.max(...ends) };
}
