// The last stage of an attempt: it writes the pieces as a plan, and gives that out only if it passes the final check.
import type { Text } from "../../base/notice.js";
import { quoteAll } from "../../base/text.js";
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
import { stockWarnings } from "./stockWarnings.js";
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
    ...(await stockWarnings(pieces, job)),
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
    work: job.checkers?.contacts?.work ?? [],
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

function checkedAgainst({ settings, scene, checkers }: Job): string {
  if (settings.ignoreCollisions) return "";
  const { work = [], prints } = checkers?.contacts ?? {};
  const count = scene?.objects.filter(({ role }) => role !== "tool").length ?? 0;
  const obstacles = count > 0 ? ` and ${counted(count, "scene object")}` : prints ? "" : " only, with no scene";
  const exception = work.length > 0 ? `, except where the tool works on ${quoteAll(work)}` : "";
  return `the robot itself${prints ? (count > 0 ? ", its print" : " and its print, with no scene") : ""}${obstacles}${exception}`;
}
