// The entry of the thread that helps with timing. It does its share of one job, sends the results, and ends.
import { parentPort, workerData } from "node:worker_threads";
import { helpWithTiming } from "../motion/timing/timingHelper.js";
import type { TimingWorkerData } from "./timingThread.js";

const { work, unclaimed } = workerData as TimingWorkerData;
const helped = helpWithTiming(work, () => Atomics.sub(unclaimed, 0, 1) > 0);
parentPort?.postMessage(helped, [helped.numbers.buffer]);
