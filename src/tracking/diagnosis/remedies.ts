import type { Cause } from "../../base/errors.js";
import { quote } from "../../base/text.js";
import { SEARCH_MARGIN_M } from "../../collision/checker.js";
import type { Course } from "../../program/course.js";
import type { Workspace } from "../problem.js";
import type { PoseExaminer } from "./poseExaminer.js";
import { beyondBallM, reachBall } from "./reach.js";
import { rounded } from "./reason.js";
import type { Finding } from "./stretches.js";
import { curingTcp } from "./toolTurn.js";

/** Free roll is tried on this many stretches. */
const TRIED_STRETCHES = 8;

/** A path that lies this many reaches away was not just placed badly. */
const FAR_REACHES = 10;

/** The least that --clearance takes. */
const LEAST_CLEARANCE_M = 0.0002;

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
  const tcp =
    !rollHelps && shareOfCourse(turned, course) > 0.5 && curingTcp(course, workspace, ofKind("orientation").length > 0);
  if (tcp)
    remedies.push(`If the tool's frame points the wrong way, --tcp ${tcp} turns it so that these poses are reachable.`);
  else if (shareOfCourse(rollHelps ? far : [...far, ...turned], course) > 0.5) {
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
  if (ofKind("collision").length > 0) remedies.push(...collisionRemedies(ofKind("collision"), workspace));
  return remedies;
}

function collisionRemedies(findings: Finding[], { checkers }: Workspace): string[] {
  const clearanceM = checkers?.gauge?.clearanceM ?? SEARCH_MARGIN_M;
  const rule = `Bodies must stay ${rounded(1000 * clearanceM)} mm apart, plus any --padding.`;
  if (!findings.every(({ stretch: { cause } }) => "gapM" in cause)) {
    return [rule, "Move the path or the obstacle, or permit an intended contact with --allow-contact."];
  }
  const spareM = findings.reduce((least, finding) => Math.min(least, finding.spareM ?? Infinity), Infinity);
  // Half of the room is left for the checker's slack, and for the rows that were not probed.
  const fitsM = Math.floor((1e4 * Math.min(spareM, clearanceM)) / 2) / 1e4;
  const less =
    spareM < Infinity && fitsM >= LEAST_CLEARANCE_M ? `--clearance ${fitsM}` : "a smaller --clearance or --padding";
  return [rule, `Nothing touches: move the path or the obstacle or, if the shapes are that exact, give ${less}.`];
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
