// `iklink plan`.
import { IkLinkError, toIkLinkError } from "../base/errors.js";
import { counted } from "../base/words.js";
import type { Plan } from "../plan/plan.js";
import { runPlanner } from "../entry/runPlanner.js";
import type { PlanRequest } from "../cell/request.js";
import { resolveOptions } from "../options/settings.js";
import { helperHooks } from "../threads/helpers.js";
import type { Arguments } from "./arguments.js";
import { readPathFile, readRobotFiles, readSceneFiles, required } from "./inputs.js";
import { interruptibly } from "./interrupt.js";
import { checkOutputs, deliverPlan, reportFailure } from "./outputs.js";
import { checkRequest } from "../job/checkRequest.js";
import { chainWarnings } from "../robot/chainWarnings.js";
import { ProgressBar, warn } from "./terminal.js";

/** Plans in a worker, which leaves this thread free to hear Ctrl-C and keep the best plan so far. */
async function planInWorker(request: PlanRequest, bar: ProgressBar): Promise<Plan> {
  const { PlannerThread } = await import("../threads/plannerThread.js");
  const thread = new PlannerThread();
  let best: Plan | undefined;
  try {
    await interruptibly((signal) =>
      thread.plan(request, { signal }).forEach((event) => {
        const soFar = best ? `: ${counted(best.reconfigurations, "reconfiguration")} so far, Ctrl-C keeps it` : "";
        if (event.type === "plan") best = event.plan;
        else bar.show(event.stage + soFar, event.fraction);
      }),
    );
  } finally {
    void thread.close();
  }
  if (!best) throw new IkLinkError("CANCELLED", "Planning was stopped before there was a plan.");
  return best;
}

/** Prints the warnings about the robot's limits, since an odd limit may be the reason why there is no plan. */
function warnOfRobot(request: PlanRequest): void {
  const { model, chain } = checkRequest(request);
  chainWarnings(model, chain).forEach(warn);
}

export async function plan(parsed: Arguments): Promise<void> {
  const { shell, plan: options } = parsed;
  required(shell, "robot", "plan");
  const pathFile = required(shell, "path", "plan");
  resolveOptions(options);
  checkOutputs(shell);

  // A failure also gets a report, of whatever could be read. Otherwise an older report would seem to be of this run.
  const read: Partial<PlanRequest> = { options };
  const bar = new ProgressBar(!shell.quiet);
  const planFor = (request: PlanRequest): Promise<Plan> =>
    options.timeBudgetS || options.findPlace
      ? planInWorker(request, bar)
      : runPlanner(request, { checkpoint: (stage, fraction) => bar.show(stage, fraction), ...helperHooks(options) });
  const readAndPlan = async (): Promise<Plan> => {
    const reading = await readPathFile(pathFile, parsed);
    const meshes = shell.report !== undefined ? "all" : options.ignoreCollisions ? "none" : "collision";
    const request = {
      options,
      path: (read.path = reading.path),
      pathLines: (read.pathLines = reading.lines),
      robot: (read.robot = await readRobotFiles(shell, meshes)),
      scene: (read.scene = await readSceneFiles(shell)),
    };
    return planFor(request);
  };
  const found = await readAndPlan()
    .finally(() => bar.clear())
    .catch(async (thrown: unknown) => {
      const error = toIkLinkError(thrown);
      if (error.code === "UNREACHABLE") warnOfRobot(read as PlanRequest);
      await reportFailure(shell, read, error);
      throw error;
    });
  const first = { request: read as PlanRequest, plan: found };
  if (shell.programFile === undefined) return deliverPlan(shell, first.request, found);
  const { withProgram } = await import("./program.js");
  const last = await withProgram(shell.programFile, shell, first, planFor).finally(() => bar.clear());
  return deliverPlan(shell, last.request, last.plan, last.save);
}
