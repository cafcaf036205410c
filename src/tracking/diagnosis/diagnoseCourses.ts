import { IkLinkError } from "../../base/errors.js";
import { say, waypoint, withPlaces } from "../../base/notice.js";
import type { Course } from "../../program/course.js";
import type { Workspace } from "../problem.js";
import { diagnoseCourse } from "./diagnoseCourse.js";

/**
 * Diagnoses all the courses of a path. The error lists the stretches of them all. Its message explains the first course
 * that fails, and counts the stretches of the others.
 */
export function diagnoseCourses(courses: Course[], workspace: Workspace): IkLinkError | undefined {
  const [first, ...others] = courses.flatMap((course) => diagnoseCourse(course, workspace) ?? []);
  const later = others.flatMap((error) => error.stretches);
  if (later.length === 0) return first;
  const { lastWaypoint } = later[later.length - 1];
  const end = withPlaces(String(lastWaypoint), [{ waypoint: lastWaypoint }]);
  return new IkLinkError(
    first.code,
    say`${first} After the next travel move, ${later.length} more cannot be tracked,
      from ${waypoint(later[0].firstWaypoint)} to ${end}.`,
    [...first.stretches, ...later],
  );
}
