// `iklink goal` and `iklink send`.
import { dirname, resolve } from "node:path";
import { IkLinkError } from "../base/errors.js";
import { isMeshFile } from "../geometry/meshFormats.js";
import { reordering } from "../plan/order.js";
import type { PlanRequest } from "../cell/request.js";
import { resolveOptions } from "../options/settings.js";
import type { GoalRequest } from "../ros/goalMessage.js";
import type { Arguments } from "./arguments.js";
import type { ShellOptions } from "./commands.js";
import { hasScene, readPathFile, readRobotFiles, readSceneFiles, readTextFile, required } from "./inputs.js";
import { interruptibly } from "./interrupt.js";
import { checkOutputs, deliverPlan, reportFailure, tell } from "./outputs.js";
import { ProgressBar, warn } from "./terminal.js";
import { WaitPrompt } from "./waitPrompt.js";

/** A `.scene` file that is the whole scene is sent as its text. Any other scene is read here, and sent as objects. */
async function readGoalScene(shell: ShellOptions): Promise<Pick<GoalRequest, "scene" | "objects" | "objectWarnings">> {
  const { scene: file, ...others } = shell;
  if (typeof file === "string" && !isMeshFile(file) && !hasScene(others)) {
    return { scene: await readTextFile(file, "scene") };
  }
  const scene = await readSceneFiles(shell);
  return { objects: scene?.objects, objectWarnings: scene?.warnings };
}

async function readGoal(parsed: Arguments, command: "goal" | "send"): Promise<GoalRequest> {
  const { shell, plan: options } = parsed;
  const pathFile = required(shell, "path", command);
  resolveOptions(options);
  const { path } = await readPathFile(pathFile, parsed);
  const description =
    shell.robot === undefined
      ? {
          srdf: await readTextFile(shell.srdf, "SRDF"),
          jointLimits: await readTextFile(shell.jointLimits, "joint limits"),
        }
      : { ...(await readRobotFiles(shell, "none")), robotFolder: dirname(resolve(shell.robot)) };
  // The node has its own working folder.
  const packages = Object.fromEntries(Object.entries(shell.packages ?? {}).map(([name, dir]) => [name, resolve(dir)]));
  return { ...description, ...(await readGoalScene(shell)), path, options, execute: shell.execute, packages };
}

export async function goal(parsed: Arguments): Promise<void> {
  const request = await readGoal(parsed, "goal");
  const { goalYaml } = await import("../ros/goalYaml.js");
  process.stdout.write(goalYaml(request));
}

/** Reads the robot and the scene for the output files. This comes before sending, so that a bad file stops the arm from moving. */
async function readForOutputs(
  { shell }: Arguments,
  { objects }: GoalRequest,
): Promise<Pick<Partial<PlanRequest>, "robot" | "scene">> {
  if (shell.robot === undefined) {
    if (shell.report !== undefined) warn("Without --robot, the report cannot draw the arm.");
    return {};
  }
  if (shell.report === undefined) return { robot: await readRobotFiles(shell, "none") };
  return { robot: await readRobotFiles(shell, "all"), scene: objects ? { objects } : await readSceneFiles(shell) };
}

export async function send(parsed: Arguments): Promise<void> {
  const { shell } = parsed;
  checkOutputs(shell);
  const request = await readGoal(parsed, "send");
  const inputs = { ...(await readForOutputs(parsed, request)), path: request.path, options: request.options };
  const { sendGoal } = await import("../ros/sendGoal.js");
  const bar = new ProgressBar(!shell.quiet);
  const waits = request.path.waypoints.some(({ events }) => events?.some((event) => event.waits));
  const prompt = shell.execute && waits ? new WaitPrompt(shell.node) : undefined;
  const outcome = await interruptibly((signal) =>
    sendGoal(request, {
      node: shell.node,
      waitS: shell.waitS,
      signal,
      onProgress: ({ phase, stage, progress, waypoint, waitingAt }) => {
        if (waitingAt) bar.clear();
        else bar.show(phase === "planning" ? stage : `${phase}, waypoint ${Math.floor(waypoint)}`, progress);
      },
      onWait: (event, goOn) => prompt?.ask(event, goOn),
    }),
  ).finally(() => {
    bar.clear();
    prompt?.close();
  });

  const { plan, error, moved, lastWaypointReached, stopUnconfirmed } = outcome;
  if (stopUnconfirmed) warn("THE STOP WAS NOT CONFIRMED. The arm may still be moving.");
  if (error && moved && lastWaypointReached >= 0) {
    const waypoint = Math.floor(lastWaypointReached);
    const reordered = plan && reordering(plan, request.path.waypoints.length);
    const remedy = reordered
      ? `The plan ${reordered}, so send the poses that remain.`
      : `--resume-at ${waypoint} goes on from there.`;
    warn(`The last waypoint reached was ${waypoint}. ${remedy}`);
  }
  if (!plan) {
    const failure = error ?? new IkLinkError("INTERNAL_ERROR", "The node's result holds no plan.");
    await reportFailure(shell, inputs, failure);
    throw failure;
  }
  // If the goal has failed too, its error sets the exit status, and a file that cannot be written is only a warning.
  await deliverPlan(shell, inputs, plan).catch((fault: Error) => (error ? warn(fault.message) : Promise.reject(fault)));
  if (error) throw error;
  tell(
    shell,
    shell.execute ? `Executed to waypoint ${lastWaypointReached}.` : "Nothing moved: --execute runs the plan.",
  );
}
