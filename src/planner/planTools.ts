// Plans a whole program: one run for each of its tools, which are then joined. Most paths have only one run.
import { IkLinkError } from "../base/errors.js";
import { option, say, type Text } from "../base/notice.js";
import { readArm } from "../cell/arm.js";
import type { PlanRequest } from "../cell/request.js";
import { startingFrom, toolRuns } from "../cell/toolRuns.js";
import { inputDigests } from "../plan/digests.js";
import { joinRuns } from "../plan/joinRuns.js";
import type { Plan } from "../plan/plan.js";
import { toProgram } from "../program/program.js";
import { IDENTITY } from "../base/pose.js";
import type { PlanHooks } from "./hooks.js";
import { withStrokesAndLines } from "./places.js";
import { planPath } from "./planPath.js";

/** Gives a plan or the error that says why there is none, as `planPath` does. */
export async function planTools(request: PlanRequest, hooks: PlanHooks): Promise<Plan | IkLinkError> {
  const { runs, warnings } = toolRuns(request);
  if (!runs[0].run) return planPath(runs[0], hooks);

  const planned: { plan: Plan; tool?: number }[] = [];
  for (const [index, run] of runs.entries()) {
    const before = planned.at(-1)?.plan;
    const changePosture = before?.leadOut?.trajectory.positions.at(-1);
    const outcome = await planPath(
      before && changePosture ? startingFrom(run, before.jointNames, changePosture) : run,
      {
        ...hooks,
        onPlan: undefined,
        checkpoint: (stage, fraction) => hooks.checkpoint?.(stage, (index + fraction) / runs.length),
      },
    );
    const tool = run.run?.tool;
    if (outcome instanceof IkLinkError) return outcome.saying(withTool(outcome, tool, index > 0));
    planned.push({ plan: outcome, tool });
  }

  const plan = joinRuns(planned);
  const { model, settings } = readArm(request.robot, request.options);
  const program = toProgram(request.path, { ...settings, baseFromPath: IDENTITY });
  const notices = [
    ...(plan.notices ?? []),
    ...warnings.map((text) => withStrokesAndLines(text, { ...request, program })),
  ];
  const whole = {
    ...plan,
    inputDigests: await inputDigests(request, model),
    notices,
    warnings: notices.map(({ message }) => message),
  };
  hooks.onPlan?.(whole);
  return whole;
}

function withTool(error: IkLinkError, tool: number | undefined, followsChange: boolean): Text {
  if (tool === undefined) return error;
  const isAboutHome = error.remedies.some((remedy) => remedy.option === "home");
  if (error.code !== "INVALID_START" || !followsChange || isAboutHome) return say`With tool ${tool}: ${error}`;
  return say`Tool ${tool} cannot be fitted where the arm waits for it. ${error} Choose another posture with
    ${option("toolChangePositions")}.`;
}
