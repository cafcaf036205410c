import type { Origin } from "../../cell/origin.js";
import { SEARCH_MARGIN_M } from "../../collision/checker.js";
import type { Course } from "../../program/course.js";
import type { Workspace } from "../../tracking/problem.js";
import { checkersOn } from "../../tracking/checkersOn.js";

/** If the arm misses the first pose by no more than this share of the tolerance, tracking starts in its very posture. */
const EXACT_MISFIT = 0.5;

/**
 * A posture whose joints are all this near to one that holds the pose is taken to mean that one. This must cover a
 * posture that was typed with rounded figures, and must not take an arm that stands elsewhere to be on the path.
 */
const SNAP_DISTANCE = 0.02;

export function isNextTo(posture: ArrayLike<number>, other: readonly number[]): boolean {
  return other.every((value, j) => Math.abs(value - posture[j]) <= SNAP_DISTANCE);
}

/** The posture at or next to the arm's own that holds a course's first pose, if there is one. */
export function snapToCourse(
  { posture }: Origin,
  course: Course,
  { kinematics, checkers }: Workspace,
): number[] | undefined {
  const snapped = Float64Array.from(posture);
  if (kinematics.solve(snapped, course.poses, 0, { goal: EXACT_MISFIT }) > EXACT_MISFIT) return undefined;
  return isNextTo(snapped, posture) && !checkersOn(checkers, course, 0)?.working.contactAt(snapped, SEARCH_MARGIN_M)
    ? [...snapped]
    : undefined;
}
