// Starts the thread that helps with timing a long job. `timingWorker.ts` is its entry.
import { setTimeout as sleep } from "node:timers/promises";
import { Worker } from "node:worker_threads";
import type { HelpedSpans, TimingHelper, TimingWork } from "../motion/timing/timingHelper.js";

/** `unclaimed[0]` counts the spans that neither thread has taken yet. */
export interface TimingWorkerData {
  work: TimingWork;
  unclaimed: Int32Array;
}

/** While the planner waits for the helper's last span, it looks for a cancel this often. */
const WAIT_MS = 5;

export function startTimingThread(work: TimingWork): TimingHelper {
  const unclaimed = new Int32Array(new SharedArrayBuffer(4)).fill(work.spans.length);
  const workerData: TimingWorkerData = { work, unclaimed };
  // A worker would inherit the flags that Node was started with, such as those of its test runner.
  const worker = new Worker(new URL("../threads/timingWorker.js", import.meta.url), { workerData, execArgv: [] });
  const finished = new Promise<HelpedSpans>((resolve) => {
    worker.once("message", resolve);
    // If the helper fails, the planner's thread times its spans too. A fault that lies in them then shows there.
    worker
      .on("error", () => undefined)
      .once("exit", () => resolve({ numbers: new Float64Array(), byIndex: new Map() }));
  });
  return {
    claimNext: () => Atomics.sub(unclaimed, 0, 1) > 0,
    async results(checkpoint) {
      for (;;) {
        const results = await Promise.race([finished, sleep(WAIT_MS)]);
        if (results) return results;
        checkpoint();
      }
    },
    stop: () => void worker.terminate(),
  };
}
