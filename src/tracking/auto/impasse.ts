import { IkLinkError } from "../../base/errors.js";
import type { Course } from "../../program/course.js";
import { diagnoseCourses } from "../diagnosis/diagnoseCourses.js";
import { explainStop } from "../diagnosis/explainStop.js";
import type { Workspace } from "../problem.js";

/** A segment that has to start on `firstRow` gets no farther than `row`. `posture` is one that got there. */
export interface Impasse {
  course: Course;
  firstRow: number;
  row: number;
  posture?: Float32Array;
}

/** Says why the courses cannot be tracked: every unreachable stretch or, with none, what ends the segment that is stuck. */
export function explainImpasse(impasse: Impasse, courses: Course[], workspace: Workspace): IkLinkError {
  const { course, firstRow, row, posture } = impasse;
  // Diagnosis samples at random, and would seldom hit a narrow bound on tilt where the search can keep it.
  const bare = workspace.lean ? { ...workspace, checkers: workspace.lean.checkersWithoutLean } : workspace;
  const diagnosis = diagnoseCourses(courses.slice(courses.indexOf(course)), bare);
  if (diagnosis) return diagnosis;
  const firstWaypoint = Math.floor(course.waypoints[row]);
  const retry = "Try more --samples or another --seed, or move the path.";
  if (!posture) {
    const message = `The path cannot be tracked. No free posture was found for waypoint ${firstWaypoint}. ${retry}`;
    return new IkLinkError("UNREACHABLE", message);
  }
  const reason = explainStop(posture, course, row, workspace);
  const remedy =
    row > firstRow
      ? "A break is forbidden there: shorten the --no-break stretch, or give the tool freedom with --free-roll."
      : retry;
  return new IkLinkError(
    "UNREACHABLE",
    `The path cannot be tracked. No unbroken motion from waypoint ${Math.floor(course.waypoints[firstRow])} gets past ` +
      `waypoint ${firstWaypoint}: ${reason.message}. ${remedy}`,
    [{ firstWaypoint, lastWaypoint: firstWaypoint + 1, ...reason }],
  );
}
