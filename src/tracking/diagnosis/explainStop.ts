// Finds out why a posture cannot follow the path any farther. It follows the path with the joint limits taken away, and
// reports the first constraint that this motion breaks.
import { CHECK_SLACK_M, SEARCH_MARGIN_M, type NearMiss } from "../../collision/checker.js";
import { JointSpace } from "../../kinematics/jointSpace.js";
import type { Kinematics } from "../../kinematics/kinematics.js";
import type { Course } from "../../program/course.js";
import { checkersOn } from "../checkersOn.js";
import type { Workspace } from "../problem.js";
import {
  atLimit,
  colliding,
  leavesReach,
  singular,
  tooNear,
  tooSlow,
  wrongOrientation,
  type Reason,
} from "./reason.js";
import { ANY_ORIENTATION, shortfall, withFreeAxes, withoutJointLimits } from "./relaxed.js";
import { isNearSingularity } from "./singularity.js";

/** A search gives up a little before the exact limit, so the stop is looked for this many rows on. */
const LOOK_AHEAD_ROWS = 64;

/** A search may refuse a step that needs more than this share of a joint's speed limit. */
const SPEED_SHARE = 0.99;

/** A posture holds a pose if its error is within this share of the tolerance. */
const HELD_MISFIT = 0.5;

/** A joint that IK moves farther than this for one row has left its branch of solutions. */
const JUMP_RAD = 0.5;

/** One step to the nearest solution of the next row, with the joint limits taken away. */
interface Step {
  from: Float64Array;
  to: Float64Array;
  row: number;
  /** Whether `to` holds the next row's pose. */
  holds: boolean;
}

/**
 * Why a posture that holds `row` cannot go on. If it can still take the next step, the answer is the first thing that
 * stops it on the rows just after. If nothing does, the answer is the joint limit that it approaches fastest.
 */
export function explainStop(posture: ArrayLike<number>, course: Course, row: number, workspace: Workspace): Reason {
  const { kinematics } = workspace;
  const unlimited = withoutJointLimits(kinematics);
  const { strides } = new JointSpace(kinematics.chain, kinematics.tolerance);
  const endRow = Math.min(course.waypoints.length - 1, row + LOOK_AHEAD_ROWS);
  let from = Float64Array.from(posture);
  for (let at = row; at < endRow; at++) {
    const to = from.slice();
    const step = { from, to, row: at, holds: unlimited.solve(to, course.poses, at + 1, { goal: 0.01 }) <= HELD_MISFIT };
    const reason = step.holds ? explainStep(step, course, workspace, strides) : explainMiss(step, course, kinematics);
    if (reason?.cause.kind === "collision") return measureContact(from, course, at, workspace) ?? reason;
    if (reason) return reason;
    from = to;
  }
  return nextLimit(posture, from, kinematics);
}

/** What forbids a step that does reach its pose: a singularity, a joint limit, a speed limit or a collision. */
function explainStep(step: Step, course: Course, workspace: Workspace, strides: number[]): Reason | undefined {
  const { from, to, row } = step;
  const { kinematics } = workspace;
  const { joints } = kinematics.chain;
  const moves = joints.map((_, j) => Math.abs(to[j] - from[j]));
  const seconds = course.timesS[row + 1] - course.timesS[row];
  const slowest = indexOfGreatest(moves.map((move, j) => move / joints[j].maxVelocity));
  const isTooFast = course.keepsTime && moves[slowest] > SPEED_SHARE * joints[slowest].maxVelocity * seconds + 1e-6;
  const farthest = indexOfGreatest(moves.map((move, j) => move / strides[j]));
  const jumps = moves[farthest] > 2 * strides[farthest];
  const nearSingularity = (isTooFast || jumps) && isNearSingularity(kinematics, from, course.poses, row);
  const limit = passedLimit(to, kinematics);
  // A search can cut a jump into sub-steps if there is time. A joint limit on the way is then what stops the arm.
  if (nearSingularity && (isTooFast || !limit)) return singular(joints[isTooFast ? slowest : farthest]);
  if (limit) return collisionAlongLimit(step, course, workspace) ?? limit;
  if (isTooFast) return tooSlow(joints[slowest], moves[slowest] / seconds);
  return collisionOn(step, course, workspace);
}

/** A redundant arm may slide along the limit, and be stopped by something else. */
function collisionAlongLimit({ from, row }: Step, course: Course, workspace: Workspace): Reason | undefined {
  const to = from.slice();
  return workspace.kinematics.solve(to, course.poses, row + 1) <= HELD_MISFIT
    ? collisionOn({ from, to, row }, course, workspace)
    : undefined;
}

function collisionOn(
  { from, to, row }: Omit<Step, "holds">,
  course: Course,
  { checkers }: Workspace,
): Reason | undefined {
  const contact = checkersOn(checkers, course, row, row + 1)?.working.contactBetween(
    from,
    to,
    SEARCH_MARGIN_M + CHECK_SLACK_M,
  );
  return contact && colliding(contact);
}

/** Every collision starts as a near miss, so this follows the arm on until it touches something or is clear again. */
function measureContact(start: Float64Array, course: Course, row: number, workspace: Workspace): Reason | undefined {
  const endRow = Math.min(course.waypoints.length - 1, row + LOOK_AHEAD_ROWS);
  let nearest: NearMiss | undefined;
  for (let [at, from] = [row, start]; at < endRow; at++) {
    const proximity = checkersOn(workspace.checkers, course, at, at + 1)?.proximity;
    const to = from.slice();
    if (!proximity || workspace.kinematics.solve(to, course.poses, at + 1, { goal: 0.01 }) > HELD_MISFIT)
      return undefined;
    const contact = proximity.touches(from, to);
    if (contact) return colliding(contact);
    const nearMiss = proximity.nearMiss(from, to, SEARCH_MARGIN_M + CHECK_SLACK_M);
    if (!nearMiss) break;
    if (nearMiss.beyondPaddingM < (nearest?.beyondPaddingM ?? Infinity)) nearest = nearMiss;
    from = to;
  }
  return nearest && tooNear(nearest, workspace.checkers?.proximity?.clearanceM ?? 0);
}

/** Explains a step whose pose no posture nearby holds, even without joint limits. */
function explainMiss({ from, to, row }: Step, { poses }: Course, kinematics: Kinematics): Reason {
  kinematics.misfit(to, poses, row + 1);
  const missed = shortfall(kinematics);
  const pointing = withFreeAxes(withoutJointLimits(kinematics), ANY_ORIENTATION);
  const placed = to.slice();
  if (pointing.solve(placed, poses, row + 1) > HELD_MISFIT) return leavesReach(shortfall(pointing).positionM);
  const constrainedAxes = kinematics.tolerance.freedom.filter((halfWidth) => halfWidth === 0).length;
  if (kinematics.dof < constrainedAxes) {
    kinematics.misfit(placed, poses, row + 1);
    return wrongOrientation(shortfall(kinematics).rotationRad);
  }
  // An arm with a joint for every constrained axis loses a solution only at a singularity. That is either its full
  // stretch, or one inside its reach, where a joint jumps.
  const moves = Array.from(to, (value, j) => Math.abs(value - from[j]));
  const farthest = indexOfGreatest(moves);
  return moves[farthest] > JUMP_RAD ? singular(kinematics.chain.joints[farthest]) : leavesReach(missed.positionM);
}

/** The joint limit that a posture is farthest beyond, if it is beyond any. */
export function passedLimit(posture: Float64Array, { chain: { joints } }: Kinematics): Reason | undefined {
  const overshoots = joints.map(({ lower, upper }, j) => Math.max(lower - posture[j], posture[j] - upper));
  const j = indexOfGreatest(overshoots);
  return overshoots[j] > 0 ? atLimit(joints[j], posture[j] > joints[j].upper ? "upper" : "lower") : undefined;
}

/** The limit that the motion from `start` to `end` would reach first if it went on. */
function nextLimit(start: ArrayLike<number>, end: Float64Array, { chain: { joints } }: Kinematics): Reason {
  const side = (j: number): "lower" | "upper" => (end[j] < start[j] ? "lower" : "upper");
  const rates = joints.map((joint, j) => (Math.abs(end[j] - start[j]) + 1e-9) / Math.abs(joint[side(j)] - end[j]));
  const j = indexOfGreatest(rates);
  if (rates[j] > 0) return atLimit(joints[j], side(j));
  return singular(joints[indexOfGreatest(joints.map((_, k) => Math.abs(end[k] - start[k])))]);
}

function indexOfGreatest(values: readonly number[]): number {
  return values.reduce((best, value, index) => (value > values[best] ? index : best), 0);
}
