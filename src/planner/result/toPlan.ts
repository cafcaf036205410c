// The last stage of an attempt: it writes the pieces as a plan, and gives that out only if it passes the final check.
import type { Text } from "../../base/notice.js";
import { counted } from "../../base/words.js";
import type { Job } from "../../job/job.js";
import { checkPlan } from "../../plan/check/checkPlan.js";
import { describeFault } from "../../plan/check/faults.js";
import { PLAN_FORMAT, type Plan } from "../../plan/plan.js";
import { phasesOf } from "../../plan/timeline.js";
import { atSpeedScale, type Piece } from "../assembly/pieces.js";
import type { Failure } from "../failures.js";
import { withStrokesAndLines } from "../places.js";
import { timeEvents } from "./events.js";
import { joinPieces } from "./joinPieces.js";
import { motionCost } from "./motionCost.js";
import { postureWarnings } from "./postureWarnings.js";
import { summarise } from "./summary.js";
import { dwellWarnings, orderWarnings, transitionWarnings } from "./warnings.js";

export async function toPlan(
  assembled: readonly Piece[],
  job: Job,
  moreWarnings: Text[],
): Promise<Omit<Plan, "stats"> | Failure> {
  const { chain, settings } = job;
  const pieces = assembled.map((piece) => atSpeedScale(piece, settings.speedScale));
  const { motion, startsS } = joinPieces(pieces);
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
  const plan: Omit<Plan, "stats"> = {
    format: PLAN_FORMAT,
    baseLink: chain.baseLink,
    tipLink: chain.tipLink,
    jointNames: chain.joints.map(({ name }) => name),
    heldJoints: Object.fromEntries(Object.entries(chain.heldJoints).filter(([, value]) => value !== 0)),
    tool: { offset: [...toolOffset], ...(payload && { payload: [...payload] }) },
    inputDigests: await job.inputDigests(),
    reconfigurations,
    minimal: reconfigurations === 0,
    collisionsChecked: !settings.ignoreCollisions,
    checkedAgainst: checkedAgainst(job),
    ...motion,
    events: timeEvents(pieces, startsS, job),
    // The final check measures the path errors.
    summary: {
      ...summarise(phasesOf(motion), pieces, job),
      pathErrorM: 0,
      pathErrorRad: 0,
      motionCost: motionCost(pieces, job),
    },
    warnings: notices.map(({ message }) => message),
    notices,
  };

  const { faults, pathErrorM, pathErrorRad } = await checkPlan(plan, job, job.path, () => job.checkpoint("timing", 1));
  if (faults.length > 0) return { kind: "final-check", text: describeFault(faults[0]) };
  return { ...plan, summary: { ...plan.summary, pathErrorM, pathErrorRad } };
}

function checkedAgainst({ settings, scene }: Job): string {
  if (settings.ignoreCollisions) return "";
  const count = scene?.objects.length ?? 0;
  return count > 0 ? `the robot itself and ${counted(count, "scene object")}` : "the robot itself only, with no scene";
}
