// Checks what a plan says about itself, on which a person decides whether to run it.
import { intervalAt } from "../../base/intervals.js";
import { quote } from "../../base/text.js";
import { counted } from "../../base/words.js";
import type { Program } from "../../program/program.js";
import type { PathMove } from "./coverage.js";
import { SAME_TIME_S } from "./moves.js";
import type { RequiredPath } from "./requiredPath.js";
import type { Subject } from "./subject.js";

/** A plan may claim less than is checked here, but it must not pass with a claim that was not confirmed. */
export function checkClaims({ plan, cell: { settings, scene }, findings }: Subject, durationS: number): void {
  if (plan.collisionsChecked && settings.ignoreCollisions) {
    findings.ofPlan("claim", "the plan says that it is free of collisions, but the options turn their check off");
  }
  if (!settings.ignoreCollisions && /\d scene object/.test(plan.checkedAgainst ?? "") && !scene?.objects.length) {
    findings.ofPlan("claim", "the plan says that it is clear of a scene, but no scene is given");
  }
  if (plan.tool?.payload && !settings.payload) {
    findings.ofPlan("claim", "the plan says that the arm can carry its payload, but the options give none");
  }
  const claimedS = plan.summary.cycleSeconds;
  if (!(Math.abs(claimedS - durationS) <= SAME_TIME_S * Math.max(1, durationS))) {
    findings.ofPlan(
      "claim",
      `the plan says that its cycle takes ${Number(claimedS.toFixed(6))} s, but it takes ${Number(durationS.toFixed(6))} s`,
    );
  }
}

/** A transition is a reconfiguration if the segment after it begins on the very row where the one before it ends. */
export function checkReconfigurations(subject: Subject, pathMoves: readonly PathMove[], required: RequiredPath): void {
  const { plan, cell, findings } = subject;
  const strokes = pathMoves.filter(({ move }) => move.kind === "stroke");
  let count = 0;
  for (let index = 1; index < strokes.length; index++) {
    const { move, rows } = strokes[index];
    const breaksStroke = rows[0] === strokes[index - 1].rows.at(-1);
    const waypoint = required.waypointAt(rows[0]);
    const kind = breaksStroke ? "reconfiguration" : "travel";
    if (plan.transitions[index - 1].kind !== kind) {
      findings.inPhase(
        "claim",
        move.phase,
        0,
        `the transition before it is a ${kind}, but is not called one`,
        waypoint,
      );
    }
    if (!breaksStroke) continue;
    count++;
    if (cell.settings.noBreak?.some(([first, last]) => waypoint > first && waypoint < last)) {
      findings.inPhase("coverage", move.phase, 0, "the stroke is broken where the options allow no break", waypoint);
    }
  }
  if (count !== plan.reconfigurations) {
    const claimed = counted(plan.reconfigurations, "reconfiguration");
    findings.ofPlan("claim", `the plan says that it has ${claimed}, but it has ${count}`);
  }
}

/** Each segment that names its stroke must give the name that the path has for it. */
export function checkStrokeNames(
  subject: Subject,
  pathMoves: readonly PathMove[],
  required: RequiredPath,
  { strokes }: Program,
): void {
  // The last entry closes the last stroke's interval.
  const firstWaypoints = [...strokes.map(({ firstWaypoint }) => firstWaypoint), Infinity];
  for (const { move, rows } of pathMoves) {
    const claimed = move.phase.segment?.stroke;
    if (claimed === undefined) continue;
    const waypoint = required.waypointAt(rows[0]);
    const { name } = strokes[intervalAt(firstWaypoints, waypoint)];
    if (claimed === name) continue;
    const cause = `the segment is said to be of the stroke ${quote(claimed)}, but it is of ${quote(name)}`;
    subject.findings.inPhase("claim", move.phase, 0, cause, waypoint);
  }
}
