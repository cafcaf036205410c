// Turns the optimised nodes into a posture for every row, and checks each row.
import { CHECK_SLACK_M, SEARCH_MARGIN_M } from "../../collision/checker.js";
import { checkersOn } from "../checkersOn.js";
import { TrackKernel } from "../trackKernel.js";
import { rowView, type SmoothingJob } from "./job.js";
import type { Nodes } from "./nodes.js";

/**
 * What the steps between rows must keep clear, which is as much as is certain of a search's. A first try asks for more,
 * so that an obstacle which passes between two nodes gets closer ones.
 */
const MARGIN_M = { least: SEARCH_MARGIN_M - CHECK_SLACK_M, wished: 2 * SEARCH_MARGIN_M };

/** The result of filling. A row fails if it is not valid, or cannot be reached from the row before. */
export interface Filling {
  positions: Float64Array;
  failedRows: number[];
}

/** The kernel interpolates the nodes' postures, and solves each row within the limits (`../wasm/fill.ts`). This checks for collisions. */
export function fillRows(job: SmoothingJob, nodes: Nodes, postures: Float64Array): Filling {
  const { track, kinematics, pinned, checkers } = job;
  const kernel = TrackKernel.shared().holding(kinematics);
  kernel.putTrack(track);
  kernel.put("postures", postures);
  kernel.put("nodeRows", nodes.rows);
  kernel.put("spansS", nodes.spansS);
  kernel.put("clockS", nodes.clockS);
  kernel.put("pinned", pinned);
  kernel.wasm.startFilling();
  while (kernel.wasm.fillSome()) job.checkpoint("smoothing", 1);
  const positions = kernel.list("filled").slice();
  const valid = new Uint8Array(kernel.list("valid"));

  const marginM = job.failures.some((count) => count > 0) ? MARGIN_M.least : MARGIN_M.wished;
  const collides = (fromRow: number, toRow: number): boolean => {
    const from = rowView(positions, fromRow, kinematics.dof);
    const to = rowView(positions, toRow, kinematics.dof);
    return checkersOn(checkers, track, fromRow, toRow)?.working.contactBetween(from, to, marginM) !== undefined;
  };
  const failedRows: number[] = [];
  for (let row = 0; row < valid.length; row++) {
    if (row % 256 === 0) job.checkpoint("smoothing", 1);
    // A step between two pinned rows is the input's own, which the search has checked.
    const isGiven = pinned[row] && (row === 0 || pinned[row - 1]);
    if (checkers && valid[row] && !isGiven && collides(valid[row - 1] ? row - 1 : row, row)) valid[row] = 0;
    if (!valid[row]) failedRows.push(row);
  }
  return { positions, failedRows };
}
