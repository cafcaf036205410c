import { IkLinkError } from "../../base/errors.js";
import type { Course } from "../../program/course.js";
import type { Workspace } from "../problem.js";
import { diagnoseCourse } from "./diagnoseCourse.js";

/** One diagnosis for all the runs between a path's travel moves. The message is that of the first run that fails. */
export function diagnoseCourses(courses: Course[], workspace: Workspace): IkLinkError | undefined {
  const [first, ...others] = courses.flatMap((course) => diagnoseCourse(course, workspace) ?? []);
  const later = others.flatMap((error) => error.stretches);
  if (later.length === 0) return first;
  const span = `from waypoint ${later[0].firstWaypoint} to ${later[later.length - 1].lastWaypoint}`;
  return new IkLinkError(
    first.code,
    `${first.message} After the next travel move, ${later.length} more cannot be tracked, ${span}.`,
    [...first.stretches, ...later],
  );
}
