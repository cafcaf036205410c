// From a request to its job, its courses and their first search.
import { invalidOption } from "../options/settings.js";
import { roundCorners } from "../program/corners.js";
import type { Course } from "../program/course.js";
import { retimed, toCourses } from "../program/courses.js";
import { densify } from "../program/densify.js";
import { diagnoseCourses } from "../tracking/diagnosis/diagnoseCourses.js";
import { beyondBallM, reachBall } from "../tracking/diagnosis/reach.js";
import { searchFinerIfNeeded } from "./finerSteps.js";
import { type Job } from "../job/job.js";
import { PathSearch } from "./pathSearch.js";

/** `withinReach` refuses a path that lies far out of reach. */
export function denseCourses(job: Job, withinReach = true): Course[] {
  const { path, settings, baseFromPath, kinematics } = job;
  const outside = settings.noBreak?.find(([, last]) => last >= path.waypoints.length);
  if (outside) {
    throw invalidOption(
      "noBreak",
      `reaches waypoint ${outside[1]}, but the path's last is ${path.waypoints.length - 1}.`,
    );
  }
  const pace = { ...settings, baseFromPath };
  const courses = toCourses(path, pace);
  // A path far out of reach, as one in millimetres is, must not be cut into millions of steps before that is said.
  const ball = reachBall(kinematics);
  const isFar = ({ poses, timesS }: Course): boolean =>
    timesS.some((_, row) => beyondBallM(ball, poses, row) > ball.radiusM);
  const diagnosis = withinReach && courses.some(isFar) && diagnoseCourses(courses, job);
  if (diagnosis) throw diagnosis;
  return densify(courses).map((course) => {
    const rounded = settings.cornerRadiusM ? roundCorners(course, settings.cornerRadiusM) : course;
    return rounded === course ? course : { ...rounded, timesS: retimed(rounded, path, (waypoint) => waypoint, pace) };
  });
}

/** The tuned search for the fewest reconfigurations, which also settles the job's numbering. */
export function searchFewest(courses: Course[], job: Job): PathSearch {
  const inner = { ...job, kinematics: job.withRequiredMargin };
  const search = searchFinerIfNeeded(courses, inner, (steps) => new PathSearch(steps, inner, job.withPreferredMargin));
  job.numbering = search.numbering;
  return search;
}
