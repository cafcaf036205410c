import { messageOf } from "../base/notice.js";
import { counted } from "../base/words.js";
import type { Job } from "../job/job.js";
import { PLAN_FORMAT, type Plan } from "../plan/plan.js";
import { phasesOf } from "../plan/timeline.js";
import { reordering } from "../plan/order.js";
import { timeEvents } from "./events.js";
import { passGate } from "./gate.js";
import { joinPieces } from "./joinPieces.js";
import { motionCost } from "./motionCost.js";
import { atSpeedScale, type Piece } from "./pieces.js";
import { postureWarnings } from "./postureWarnings.js";
import { summarise } from "./summary.js";
import { gapWarnings, orderWarnings, pathWarnings } from "./warnings.js";

/** Joins the pieces into a plan, which it gives out only once it has passed the gate. */
export function toPlan(assembled: readonly Piece[], job: Job): Omit<Plan, "stats"> {
  const { chain, settings } = job;
  const pieces = assembled.map((piece) => atSpeedScale(piece, settings.speedScale));
  const { motion, startsS } = joinPieces(pieces, job.numbering);
  const phases = phasesOf(motion);
  const pathErrors = passGate(phases, pieces, job);
  const order = reordering(motion, job.path.waypoints.length);
  const reconfigurations = motion.transitions.filter(({ kind }) => kind === "reconfiguration").length;
  return {
    format: PLAN_FORMAT,
    baseLink: chain.baseLink,
    tipLink: chain.tipLink,
    jointNames: chain.joints.map(({ name }) => name),
    heldJoints: Object.fromEntries(Object.entries(chain.heldJoints).filter(([, value]) => value !== 0)),
    reconfigurations,
    minimal: reconfigurations === 0,
    collisionsChecked: !settings.ignoreCollisions,
    checkedAgainst: checkedAgainst(job),
    ...motion,
    events: timeEvents(pieces, startsS, order !== undefined, job),
    summary: { ...summarise(phases, pieces, job), ...pathErrors, motionCost: motionCost(pieces, job) },
    warnings: [
      ...job.warnings.map(messageOf),
      ...pathWarnings(job),
      ...orderWarnings(order, reconfigurations, job),
      ...gapWarnings(pieces, job),
      ...postureWarnings(pieces, job),
    ],
  };
}

function checkedAgainst({ settings, scene }: Job): string {
  if (settings.ignoreCollisions) return "";
  const count = scene?.objects.length ?? 0;
  return count > 0 ? `the robot itself and ${counted(count, "scene object")}` : "the robot itself only, with no scene";
}
