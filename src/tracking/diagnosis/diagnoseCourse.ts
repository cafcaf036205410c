import { IkLinkError } from "../../base/errors.js";
import type { Course } from "../../program/course.js";
import { PostureFinder } from "../postureFinder.js";
import type { Workspace } from "../problem.js";
import { PoseExaminer } from "./poseExaminer.js";
import { suggestRemedies } from "./remedies.js";
import { describeRun, type Finding } from "./stretches.js";
import { Survey } from "./survey.js";

/** The message names this many stretches. The error's `stretches` has them all. */
const NAMED_STRETCHES = 5;

/**
 * Lists every stretch of a course on which no valid posture was found, or none that makes the step to the next row,
 * with causes and remedies. Returns nothing if there is no such stretch.
 */
export function diagnoseCourse(course: Course, workspace: Workspace): IkLinkError | undefined {
  const runs = new Survey(new PostureFinder(course, workspace, "diagnosing")).findRuns();
  if (runs.length === 0) return undefined;
  const examiner = new PoseExaminer(course, workspace);
  const described = runs.flatMap((run) => describeRun(run, course, workspace, examiner));
  const findings = withoutRepeats(described.sort((a, b) => a.stretch.firstWaypoint - b.stretch.firstWaypoint));
  const sentences = findings
    .slice(0, NAMED_STRETCHES)
    .map((finding) => `${placeOf(finding)}: ${finding.stretch.message}.`);
  if (findings.length > NAMED_STRETCHES) {
    const { lastWaypoint } = findings[findings.length - 1].stretch;
    sentences.push(
      `That is ${NAMED_STRETCHES} of ${findings.length} stretches; the last ends at waypoint ${lastWaypoint}.`,
    );
  }
  const message = [
    "The path cannot be tracked.",
    ...sentences,
    ...suggestRemedies(findings, course, workspace, examiner),
  ];
  return new IkLinkError(
    "UNREACHABLE",
    message.join(" "),
    findings.map(({ stretch }) => stretch),
  );
}

/** Several runs can lie inside one long step of the input. Those that only repeat a cause there are dropped. */
function withoutRepeats(findings: Finding[]): Finding[] {
  const topicOf = ({ stretch: { cause, message } }: Finding): string =>
    cause.kind === "collision" ? message : cause.kind === "singularity" ? "joint-speed" : cause.kind;
  const coveredTo = new Map<string, number>();
  return findings.filter((finding) => {
    const { lastWaypoint } = finding.stretch;
    if (finding.between && lastWaypoint <= (coveredTo.get(topicOf(finding)) ?? -1)) return false;
    coveredTo.set(topicOf(finding), lastWaypoint);
    return true;
  });
}

function placeOf({ stretch: { firstWaypoint, lastWaypoint }, between }: Finding): string {
  if (between) return `Between waypoints ${firstWaypoint} and ${lastWaypoint}`;
  return firstWaypoint === lastWaypoint ? `Waypoint ${firstWaypoint}` : `Waypoints ${firstWaypoint} to ${lastWaypoint}`;
}
