// Chooses the advice at the end of an UNREACHABLE error, from the causes that were found.
import type { Cause } from "../../base/errors.js";
import { option, say, type Text } from "../../base/notice.js";
import { quote } from "../../base/text.js";
import { DEPOSIT, SEARCH_MARGIN_M, TOOL_LINE } from "../../collision/checker.js";
import { onCourse } from "../../kinematics/ownFreedom.js";
import type { Course } from "../../program/course.js";
import type { Workspace } from "../problem.js";
import { beyondBallM, reachBall } from "./reach.js";
import { rounded } from "./reason.js";
import type { Finding } from "./stretches.js";
import { toolOffsetThatHelps } from "./toolTurn.js";

/** Free roll is tried on this many stretches. Each costs an IK search, and one success is enough to suggest it. */
const TRIED_STRETCHES = 8;

/** A pose this many times the arm's reach away points to a wrong unit, and not to a bad placement. */
const FAR_REACHES = 10;

/** The smallest value that the option `clearanceM` accepts. */
const LEAST_CLEARANCE_M = 0.0002;

/** The sentences that tell the user what to try. Only remedies that fit the findings are given. */
export function suggestRemedies(findings: Finding[], courses: Course[], workspace: Workspace): Text[] {
  const [{ course }] = findings;
  if (fitsInMillimetres(course, workspace)) {
    return [
      say`The positions look like millimetres: give them in metres, or read the file with ${option("lengthUnit", "mm")}.`,
    ];
  }
  const remedies = poseRemedies(findings, courses, workspace);
  if (course.keepsTime && ofKind(findings, "joint-speed", "singularity").length > 0) {
    remedies.push(say`Give the path more time, or let the arm fall behind it with ${option("slowDown")}.`);
  }
  const collisions = ofKind(findings, "collision");
  if (collisions.length > 0) remedies.push(...collisionRemedies(collisions, workspace));
  return remedies;
}

function ofKind(findings: Finding[], ...kinds: Cause["kind"][]): Finding[] {
  return findings.filter(({ stretch }) => kinds.includes(stretch.cause.kind));
}

/** The remedies that change the poses which the arm must hold: free roll, the tool's frame and the path's placement. */
function poseRemedies(findings: Finding[], courses: Course[], workspace: Workspace): Text[] {
  const remedies: Text[] = [];
  const atWaypoints = findings.filter(({ stretch }) => !stretch.between);
  const rollHelps = ofKind(atWaypoints, "orientation", "joint-limit", "collision")
    .slice(0, TRIED_STRETCHES)
    .some(({ examiner, worstRow }) => examiner.holdsWithFreeRoll(worstRow));
  if (rollHelps) {
    remedies.push(say`If the tool may spin about its z axis, ${option("freeRoll")} makes such poses reachable.`);
  }

  // Where most of the path fails, a frame is more likely to be wrong than the path is.
  const badlyOriented = rollHelps ? [] : ofKind(atWaypoints, "orientation", "joint-limit");
  const mayTilt = ofKind(findings, "orientation").length > 0;
  const toolOffset =
    shareOfPath(badlyOriented, courses) > 0.5 &&
    toolOffsetThatHelps(badlyOriented[0].course, onCourse(workspace, badlyOriented[0].course), mayTilt);
  if (toolOffset) {
    remedies.push(say`If the tool's frame points the wrong way, ${option("toolOffset", toolOffset)} turns it so that
      these poses are reachable.`);
  } else if (shareOfPath([...ofKind(atWaypoints, "reach"), ...badlyOriented], courses) > 0.5) {
    const { baseLink, tipLink } = workspace.kinematics.chain;
    remedies.push(say`Check the path's frame: its poses must be those of ${quote(tipLink)} in ${quote(baseLink)}, or be
      set there with ${option("placement")} and ${option("toolOffset")}.`);
  } else if (ofKind(findings, "reach").length > 0) {
    remedies.push(say`Move the path into the arm's reach with ${option("placement")}.`);
  } else if (!rollHelps && ofKind(findings, "orientation", "joint-limit", "singularity").length > 0) {
    remedies.push(say`Move or turn the path with ${option("placement")}, or let the tool tilt with
      ${option("axisTolerance")}.`);
  }
  return remedies;
}

function collisionRemedies(findings: Finding[], { checkers }: Workspace): Text[] {
  const clearanceM = checkers?.proximity?.clearanceM ?? SEARCH_MARGIN_M;
  const rule = say`Bodies must stay ${rounded(1000 * clearanceM)} mm apart, plus any ${option("paddingM")}.`;
  const areAllNearMisses = findings.every(({ stretch: { cause } }) => "gapM" in cause);
  if (!areAllNearMisses) {
    const pairs = findings.flatMap(({ stretch: { cause } }) => (cause.kind === "collision" ? [cause.bodies] : []));
    if (pairs.some((pair) => pair.includes(DEPOSIT)))
      return ["Print the lower parts first or farther apart, or use a longer nozzle."];
    // The tool's working end may touch the work everywhere but in a rapid.
    const { work = [], workingEnd = [] } = checkers?.contacts ?? {};
    const isInRapid = (pair: string[]): boolean =>
      pair.some((name) => work.includes(name)) && pair.some((name) => workingEnd.includes(name));
    if (checkers?.along && pairs.some(isInRapid)) {
      return [
        "A rapid may be inside the work only where earlier feed moves have cleared the way. Raise it, or make it a feed move.",
      ];
    }
    if (pairs.length > 0 && pairs.every((pair) => pair.includes(TOOL_LINE))) {
      return [
        rule,
        say`Move the path or the obstacle. If the tool is meant to work on it, name it with ${option("workObjects")}.`,
      ];
    }
    return [rule, say`Move the path or the obstacle, or permit an intended contact with ${option("allowedContacts")}.`];
  }
  const beyondPaddingM = findings.reduce(
    (least, finding) => Math.min(least, finding.beyondPaddingM ?? Infinity),
    Infinity,
  );
  // Propose half of the narrowest gap, in whole tenths of a millimetre. The other half allows for the checker's
  // tolerance, and for rows that the survey skipped.
  const proposedM = Math.floor((1e4 * Math.min(beyondPaddingM, clearanceM)) / 2) / 1e4;
  const less =
    beyondPaddingM < Infinity && proposedM >= LEAST_CLEARANCE_M
      ? option("clearanceM", proposedM)
      : say`a smaller ${option("clearanceM")} or ${option("paddingM")}`;
  return [rule, say`Nothing touches: move the path or the obstacle or, if the shapes are that exact, give ${less}.`];
}

/** Whether the path is far out of reach as it is, and about within reach if its numbers are taken as millimetres. */
function fitsInMillimetres({ poses, waypoints }: Course, { kinematics }: Workspace): boolean {
  const ball = reachBall(kinematics);
  const far = waypoints.some((_, row) => beyondBallM(ball, poses, row) > FAR_REACHES * ball.radiusM);
  // The scaled path may still need placing, so it is allowed to lie one more reach away.
  return far && waypoints.every((_, row) => beyondBallM(ball, poses, row, 1e-3) <= ball.radiusM);
}

/** The share of the courses' input waypoints that the findings cover. */
function shareOfPath(findings: Finding[], courses: Course[]): number {
  const count = findings.reduce((sum, { stretch }) => sum + stretch.lastWaypoint - stretch.firstWaypoint + 1, 0);
  return count / courses.reduce((sum, { waypoints }) => sum + waypoints.filter(Number.isInteger).length, 0);
}
