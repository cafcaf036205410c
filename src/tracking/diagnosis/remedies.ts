import type { Cause } from "../../base/errors.js";
import { quote } from "../../base/text.js";
import { SEARCH_MARGIN_M } from "../../collision/checker.js";
import type { Course } from "../../path/course.js";
import type { Workspace } from "../problem.js";
import type { PoseExaminer } from "./poseExaminer.js";
import { beyondBallM, reachBall } from "./reach.js";
import type { Finding } from "./stretches.js";

/** Free roll is tried on this many stretches. */
const TRIED_STRETCHES = 8;

/** A path that lies this many reaches away was not just placed badly. */
const FAR_REACHES = 10;

/** The sentences that tell what to try: only those that fit what was found. */
export function suggestRemedies(
  findings: Finding[],
  course: Course,
  workspace: Workspace,
  examiner: PoseExaminer,
): string[] {
  if (fitsInMillimetres(course, workspace)) {
    return ["The positions look like millimetres: give them in metres, or read the file with --length-unit mm."];
  }
  const ofKind = (...kinds: Cause["kind"][]): Finding[] =>
    findings.filter(({ stretch }) => kinds.includes(stretch.cause.kind));
  const remedies: string[] = [];
  const turned = ofKind("orientation", "joint-limit").filter(({ between }) => !between);
  const blocked = ofKind("orientation", "joint-limit", "collision").filter(({ between }) => !between);
  const rollHelps = blocked.slice(0, TRIED_STRETCHES).some(({ worstRow }) => examiner.holdsWithFreeRoll(worstRow));
  if (rollHelps) remedies.push("If the tool may spin about its z axis, --free-roll makes such poses reachable.");
  const far = ofKind("reach").filter(({ between }) => !between);
  if (shareOfCourse(rollHelps ? far : [...far, ...turned], course) > 0.5) {
    const { baseLink, tipLink } = workspace.kinematics.chain;
    remedies.push(
      `Check the path's frame: its poses must be those of ${quote(tipLink)} in ${quote(baseLink)}, or be set there with --place and --tcp.`,
    );
  } else if (ofKind("reach").length > 0) remedies.push("Move the path into the arm's reach with --place.");
  else if (!rollHelps && ofKind("orientation", "joint-limit", "singularity").length > 0) {
    remedies.push("Move or turn the path with --place, or let the tool tilt with --axis-tolerance.");
  }
  if (course.keepsTime && ofKind("joint-speed", "singularity").length > 0) {
    remedies.push("Give the path more time, or let the arm fall behind it with --slow-down.");
  }
  if (ofKind("collision").length > 0) {
    remedies.push(
      `Bodies must stay ${1000 * SEARCH_MARGIN_M} mm apart, plus any --padding. ` +
        "Move the path or the obstacle, or permit an intended contact with --allow-contact.",
    );
  }
  return remedies;
}

function fitsInMillimetres({ poses, waypoints }: Course, { kinematics }: Workspace): boolean {
  const ball = reachBall(kinematics);
  const far = waypoints.some((_, row) => beyondBallM(ball, poses, row) > FAR_REACHES * ball.radiusM);
  // A path about an origin of its own may still need placing once it is scaled, hence the second radius.
  return far && waypoints.every((_, row) => beyondBallM(ball, poses, row, 1e-3) <= ball.radiusM);
}

function shareOfCourse(findings: Finding[], { waypoints }: Course): number {
  const count = findings.reduce((sum, { stretch }) => sum + stretch.lastWaypoint - stretch.firstWaypoint + 1, 0);
  return count / waypoints.filter(Number.isInteger).length;
}
