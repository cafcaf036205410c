// In a job of many courses, the arm mostly starts the next one in much the posture in which it ended the last.
import { SEARCH_MARGIN_M } from "../../collision/checker.js";
import type { JointSpace } from "../../kinematics/jointSpace.js";
import type { Course } from "../../program/course.js";
import type { Workspace } from "../problem.js";
import { checkersOn } from "../checkersOn.js";

/** If a joint has to move farther than this, the arm may have changed branch, and a full search may find something nearer. */
const MAX_MOVE_RAD = 1;

/** A track's first posture is not polished, so it must hold its pose to within this share of the tolerance already. */
const MAX_MISFIT = 0.01;

/** The free posture near to `arm` that holds a course's first pose, if there is one. */
export function nearbyStart(
  arm: readonly number[],
  course: Course,
  { lower, upper, metric }: JointSpace,
  { kinematics, checkers }: Workspace,
): number[] | undefined {
  const box = {
    lower: arm.map((value, j) => Math.max(lower[j], value - MAX_MOVE_RAD / metric[j])),
    upper: arm.map((value, j) => Math.min(upper[j], value + MAX_MOVE_RAD / metric[j])),
  };
  const posture = Float64Array.from(arm);
  const holds = kinematics.solve(posture, course.poses, 0, { box }) <= MAX_MISFIT;
  return holds && !checkersOn(checkers, course, 0)?.working.contactAt(posture, SEARCH_MARGIN_M)
    ? [...posture]
    : undefined;
}
