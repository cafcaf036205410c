// The courses that a search works on: cut into short steps, and with their corners rounded if the options ask for that.
import type { IkLinkError } from "../../base/errors.js";
import type { Job } from "../../job/job.js";
import { roundCorners } from "../../program/corners.js";
import type { Course } from "../../program/course.js";
import { retimed } from "../../program/courses.js";
import { densify } from "../../program/densify.js";
import { inPathOrder, type VisitedCourse } from "../../program/visits.js";
import { diagnoseCourses } from "../../tracking/diagnosis/diagnoseCourses.js";
import { beyondBallM, reachBall } from "../../tracking/diagnosis/reach.js";

/** In the path's order. */
export function denseCourses({ program, path, settings, baseFromPath }: Job): Course[] {
  return densify(program.courses.map(({ course }) => course)).map((course) => {
    const rounded = settings.cornerRadiusM ? roundCorners(course, settings.cornerRadiusM) : course;
    return rounded === course ? course : { ...rounded, timesS: retimed(rounded, path, { ...settings, baseFromPath }) };
  });
}

/**
 * The dense courses with their visits, in the path's order. A path that lies far out of reach, as one in millimetres
 * does, gets its diagnosis instead, since cutting it into millions of steps would only delay that.
 */
export function coursesToSearch(job: Job): VisitedCourse[] | IkLinkError {
  const order = inPathOrder(job.program);
  const given = order.map(({ course }) => course);
  const ball = reachBall(job.kinematics);
  const isFar = ({ poses, timesS }: Course): boolean =>
    timesS.some((_, row) => beyondBallM(ball, poses, row) > ball.radiusM);
  const diagnosis = given.some(isFar) ? diagnoseCourses(given, job) : undefined;
  return diagnosis ?? denseCourses(job).map((course, index) => ({ ...order[index], course }));
}
