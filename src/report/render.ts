// Writes the HTML report of a plan or of a failure. This is the entry of the folder.
import type { IkLinkError } from "../base/errors.js";
import { noticeOf } from "../base/notice.js";
import { POSE_SIZE } from "../base/pose.js";
import type { Plan } from "../plan/plan.js";
import type { PlanRequest } from "../cell/request.js";
import type { Content } from "./content.js";
import { drawingOf } from "./drawing.js";
import { factsOf } from "./facts.js";
import { failureOf } from "./failure.js";
import { motionOf } from "./motion.js";
import { pageOf } from "./page.js";
import { subjectOf } from "./subject.js";
import { counted } from "../base/words.js";

/** A request with its plan, or with the error that it ended in. */
export interface ReportInput {
  /** With an error, this may hold only the inputs that were read before it. */
  request: Partial<PlanRequest>;
  plan?: Plan;
  error?: IkLinkError;
  /** Such as the name of the path's file. */
  title?: string;
}

/** One HTML file that shows the motion, or why there is none. It needs no other file and no network. */
export async function renderReport(input: ReportInput): Promise<string> {
  return pageOf("report", await contentOf(input));
}

async function contentOf({ request, plan, error, title }: ReportInput): Promise<Content> {
  const { placement, placing, reconfigurations = 0 } = plan ?? {};
  const subject = subjectOf(placement ? { ...request, options: { ...request.options, placement } } : request);
  const { model, kinematics, limits, poses, byTool } = subject;
  const { path } = request;
  const chain = kinematics && `${kinematics.chain.baseLink} to ${kinematics.chain.tipLink}`;
  const waypoints = poses.length > 0 && counted(poses.length / POSE_SIZE, "waypoint");
  return {
    title: title ?? (plan ? "Plan" : "No plan"),
    subtitle: [model?.name, chain, waypoints].filter(Boolean).join(" · "),
    facts: plan ? factsOf(plan) : [],
    checkedAgainst: plan?.checkedAgainst,
    warnings: (plan?.notices ?? plan?.warnings ?? []).map(noticeOf),
    ...(await drawingOf(subject)),
    motion:
      plan && kinematics && limits && path && poses.length > 0
        ? motionOf(plan, { kinematics, freedomAt: subject.freedomAt, limits, byTool }, { ...path, poses })
        : undefined,
    placed: placement && placing && { placement, placing, reconfigurations },
    failure: error && failureOf(error, subject),
  };
}
