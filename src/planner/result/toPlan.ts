// The last stage of an attempt: it writes the pieces as a plan, and gives that out only if it passes the final check.
import { IkLinkError } from "../../base/errors.js";
import type { Text } from "../../base/notice.js";
import { counted } from "../../base/words.js";
import type { Job } from "../../job/job.js";
import { PLAN_FORMAT, type Plan } from "../../plan/plan.js";
import { phasesOf } from "../../plan/timeline.js";
import { atSpeedScale, type Piece } from "../assembly/pieces.js";
import type { Failure } from "../failures.js";
import { withStrokesAndLines } from "../places.js";
import { timeEvents } from "./events.js";
import { passGate } from "./gate.js";
import { joinPieces } from "./joinPieces.js";
import { motionCost } from "./motionCost.js";
import { postureWarnings } from "./postureWarnings.js";
import { summarise } from "./summary.js";
import { dwellWarnings, orderWarnings, transitionWarnings } from "./warnings.js";

export function toPlan(assembled: readonly Piece[], job: Job, moreWarnings: Text[]): Omit<Plan, "stats"> | Failure {
  const { chain, settings } = job;
  const pieces = assembled.map((piece) => atSpeedScale(piece, settings.speedScale));
  const { motion, startsS } = joinPieces(pieces);
  const phases = phasesOf(motion);
  let pathErrors;
  try {
    pathErrors = passGate(phases, pieces, job);
  } catch (error) {
    if (error instanceof IkLinkError && error.code === "NO_SAFE_MOTION") return { kind: "final-check", text: error };
    throw error;
  }
  const reconfigurations = motion.transitions.filter(({ kind }) => kind === "reconfiguration").length;
  const visits = pieces.flatMap((piece) => (piece.kind === "stroke" ? piece.visit : []));
  const notices = [
    ...job.warnings,
    ...dwellWarnings(job),
    ...orderWarnings(visits, reconfigurations, job),
    ...transitionWarnings(pieces, job),
    ...postureWarnings(pieces, job),
    ...moreWarnings,
  ].map((warning) => withStrokesAndLines(warning, job));
  const { toolOffset = [0, 0, 0, 0, 0, 0], payload } = settings;
  return {
    format: PLAN_FORMAT,
    baseLink: chain.baseLink,
    tipLink: chain.tipLink,
    jointNames: chain.joints.map(({ name }) => name),
    heldJoints: Object.fromEntries(Object.entries(chain.heldJoints).filter(([, value]) => value !== 0)),
    tool: { offset: [...toolOffset], ...(payload && { payload: [...payload] }) },
    reconfigurations,
    minimal: reconfigurations === 0,
    collisionsChecked: !settings.ignoreCollisions,
    checkedAgainst: checkedAgainst(job),
    ...motion,
    events: timeEvents(pieces, startsS, job),
    summary: { ...summarise(phases, pieces, job), ...pathErrors, motionCost: motionCost(pieces, job) },
    warnings: notices.map(({ message }) => message),
    notices,
  };
}

function checkedAgainst({ settings, scene }: Job): string {
  if (settings.ignoreCollisions) return "";
  const count = scene?.objects.length ?? 0;
  return count > 0 ? `the robot itself and ${counted(count, "scene object")}` : "the robot itself only, with no scene";
}
