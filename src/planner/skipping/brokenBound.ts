// Tells whether it is the bound on tilt or slope that leaves the arm no posture at a place.
import type { Job } from "../../job/job.js";
import { onCourse } from "../../kinematics/ownFreedom.js";
import type { Course } from "../../program/course.js";
import { checkersOn } from "../../tracking/checkersOn.js";
import { colliding, type Reason } from "../../tracking/diagnosis/reason.js";
import { PostureFinder } from "../../tracking/postureFinder.js";
import { postureAt } from "../../tracking/postures.js";

/** How many random starts IK gets. */
const SEEDS = 64;

/** Gives the bound as a reason if the row has free postures, and all that were found break it. */
export function brokenBound(course: Course, row: number, job: Job): Reason | undefined {
  if (!job.lean) return undefined;
  const unbounded = onCourse({ ...job, checkers: job.lean.checkersWithoutLean }, course);
  const finder = new PostureFinder(course, unbounded, "diagnosing");
  const { valid } = finder.sample(row, SEEDS);
  const checker = checkersOn(job.checkers, course, row)?.working;
  const contacts = Array.from({ length: valid.length / finder.dof }, (_, i) =>
    checker?.contactAt(postureAt(valid, i, finder.dof), 0),
  );
  return contacts[0] && contacts.every(Boolean) ? colliding(contacts[0]) : undefined;
}
