/*!
 * This script holds three.js, ml-matrix, density-clustering and gcode-parser (MIT licences), saxes and yaml (ISC
 * licences), and urdf-loader (Apache 2.0 licence).
 */
import { plainFailureOf } from "../../../report/plainFailure.js";
import type { Order } from "../../messages.js";
import { builtFiles } from "./node.js";
import { Tasks } from "./tasks.js";

let tasks: Tasks;

/** The page sends the next order only when this one is done. */
async function obey({ task, assets, start }: Order): Promise<void> {
  if (start) {
    Object.assign(builtFiles, start.kernels);
    tasks = new Tasks(start.robot, (answer) => postMessage(answer));
  }
  for (const [id, asset] of assets) tasks.assets.set(id, asset);
  try {
    await tasks.run(task);
  } catch (thrown) {
    tasks.answer({ kind: "failure", failure: plainFailureOf(thrown) });
  }
  tasks.answer({ kind: "done" });
}

onmessage = ({ data }: MessageEvent<Order>) => obey(data);
