import { setTimeout as sleep } from "node:timers/promises";
import { firstValueFrom, fromEvent, map, merge, share } from "rxjs";
import { toIkLinkError } from "../base/errors.js";
import { stackTraceOf } from "../files/stackTrace.js";
import { connectSurroundings } from "./connectSurroundings.js";
import { NO_CONTROL_MSGS } from "./execution/controller.js";
import { besideNode } from "./moveit/moveGroup.js";
import { GoalRunner } from "./node/goalRunner.js";
import { GoalServer } from "./node/goalServer.js";
import { startNode } from "./node/startNode.js";
import { hasInterfaces } from "./rcl/load.js";

/** Time for the last results and the heartbeat to leave before the process ends. */
const FLUSH_MS = 200;

/** Resolves on the first signal or crash. The listeners stay, so that a second Ctrl-C cannot cut the arm's stop short. */
function untilEnd(logCrash: (text: string) => void): Promise<{ cause: string; status: number }> {
  const signals = ["SIGINT", "SIGTERM", "SIGHUP"].map((name) =>
    fromEvent(process, name).pipe(map(() => ({ cause: `The node is shutting down on ${name}.`, status: 0 }))),
  );
  const crashes = fromEvent(process, "uncaughtException", (thrown: unknown) => {
    logCrash(thrown instanceof Error ? stackTraceOf(thrown) : String(thrown));
    return { cause: `The node is shutting down on a fault of its own: ${toIkLinkError(thrown).message}`, status: 1 };
  });
  return firstValueFrom(merge(...signals, crashes).pipe(share({ resetOnRefCountZero: false })));
}

/**
 * Runs the node until a signal ends it, and resolves to the exit status, with which the caller must end the process.
 * `argv` is what follows `iklink serve`.
 */
export async function serve(argv: string[]): Promise<number> {
  const { node, parameters } = await startNode(argv);
  const runner = new GoalRunner(node, parameters, connectSurroundings(node, parameters()));
  if (hasInterfaces("control_msgs")) runner.inputs.controllers.candidates(parameters().controller);
  else node.log.warn(NO_CONTROL_MSGS);
  const server = new GoalServer(node, parameters().result_timeout_s, runner);
  // RViz's Stop button and `MoveGroupInterface::stop` publish this.
  const stopTopic = besideNode(parameters().move_group, "trajectory_execution_event");
  node.messages<{ data: string }>("std_msgs/msg/String", stopTopic, { depth: 10 }).subscribe(({ data }) => {
    if (data === "stop") server.stopMotion(`The goal was stopped on ${node.resolveTopic(stopTopic)}.`);
  });
  const ending = untilEnd((text) => node.log.error(text));
  node.spin();
  node.log.info(`Ready for goals on ${node.name}/track_path and ${node.name}/execute_plan.`);
  const { cause, status } = await ending;
  await server.close(cause);
  await sleep(FLUSH_MS);
  node.close();
  return status;
}
