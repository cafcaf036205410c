// The entry of a planner thread. It takes one request at a time.
import { once } from "node:events";
import { parentPort, type MessagePort } from "node:worker_threads";
import type { Checkpoint, Stage } from "../base/progress.js";
import type { TransitionPlanner } from "../motion/transitionPlanner.js";
import { runPlanner } from "../entry/runPlanner.js";
import { helperHooks } from "./helpers.js";
import { cancelled, fromFailure, toFailure, type FromWorker, type ToWorker } from "./threadMessages.js";

/** The least time between two reports of progress in one stage. Checkpoints come far more often than a host can show. */
const PROGRESS_PERIOD_MS = 50;

async function serve(
  port: MessagePort,
  { request, stop, outsidePlanner }: ToWorker & { type: "start" },
): Promise<void> {
  const send = (message: FromWorker): void => port.postMessage(message);
  let reported: { stage: Stage; atMs: number } | undefined;
  const checkpoint: Checkpoint = (stage, fraction) => {
    if (Atomics.load(stop, 0)) throw cancelled();
    const atMs = performance.now();
    if (stage === reported?.stage && atMs - reported.atMs < PROGRESS_PERIOD_MS) return;
    reported = { stage, atMs };
    send({ type: "progress", stage, fraction });
  };
  const transitionPlanner: TransitionPlanner = {
    ...outsidePlanner,
    async plan(from, to, keepOut, tool, refusals) {
      send({ type: "route-wanted", from, to, keepOut, tool, refusals });
      const [{ route, failure }] = (await once(port, "message")) as [ToWorker & { type: "route" }];
      if (failure) throw fromFailure(failure);
      return route;
    },
  };
  try {
    const hooks = { checkpoint, ...helperHooks(request.options), ...(outsidePlanner && { transitionPlanner }) };
    await runPlanner(request, { ...hooks, onPlan: (plan) => send({ type: "plan", plan }) });
    send({ type: "end" });
  } catch (thrown) {
    send({ type: "end", failure: toFailure(thrown) });
  }
}

const port = parentPort;
port?.on("message", (message: ToWorker) => {
  if (message.type === "start") void serve(port, message);
});
