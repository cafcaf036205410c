// Chooses the "nodes": the rows whose postures smoothing optimises. The rows between them are interpolated, so a dense
// path costs little more than a sparse one.
//
// Speeds and accelerations are measured on a "smoothing clock". It is the path's own time, except that it runs through
// slow parts at `LEAST_SPEED_MPS`, and stands still during a dwell so that the arm rests there.
import { stepLengthM } from "../../program/stepLength.js";
import type { SmoothingJob } from "./job.js";

/**
 * A slower path is smoothed as if the tool ran at this speed. Otherwise its accelerations would be too small to count.
 */
const LEAST_SPEED_MPS = 0.1;

/**
 * The most that lies between two nodes, on the clock and in any joint's motion. Closer nodes follow obstacles and
 * limits better, and take longer. Each failure nearby quarters both.
 */
const SPACING = { clockS: 0.2, jointRad: 0.35 };

/** Nodes closer than this on the clock are treated as this far apart, which keeps the equations well conditioned. */
const MIN_SPAN_S = 0.002;

export interface Nodes {
  rows: number[];
  /** The smoothing clock at every row of the track. */
  clockS: Float64Array;
  /** From each node to the next, the time on the clock. */
  spansS: number[];
  /** From each node to the next, the time that the path allows. The speed limits apply to this one. */
  pathSpansS: number[];
}

export function chooseNodes(job: SmoothingJob): Nodes {
  const { track, space, pinned, failures } = job;
  const { positions, timesS } = track;
  const dof = space.metric.length;
  const clockS = clockOf(job);
  const lastRow = timesS.length - 1;
  const nodes: Nodes = { rows: [0], clockS, spansS: [], pathSpansS: [] };
  // The least ratio of the path's time to the clock's since the last node.
  let slowness = Infinity;
  for (let row = 1, node = 0; row <= lastRow; row++) {
    const tickS = clockS[row] - clockS[row - 1];
    if (tickS > 0) slowness = Math.min(slowness, Math.max(1, (timesS[row] - timesS[row - 1]) / tickS));
    const share = 0.25 ** failures[row];
    const spanS = clockS[row] - clockS[node];
    let due = spanS >= share * SPACING.clockS;
    for (let j = 0; j < dof && !due; j++) {
      due =
        Math.abs(positions[row * dof + j] - positions[node * dof + j]) * space.metric[j] >= share * SPACING.jointRad;
    }
    // A node just before the end would make the last span much shorter than its neighbour.
    due &&= spanS >= MIN_SPAN_S && clockS[lastRow] - clockS[row] >= spanS / 3;
    const endsPinnedRun = pinned[row] === 1 && !(pinned[row - 1] && pinned[row + 1]);
    if (!due && !endsPinnedRun && row < lastRow) continue;
    nodes.rows.push(row);
    nodes.spansS.push(Math.max(MIN_SPAN_S, spanS));
    nodes.pathSpansS.push(Math.max(MIN_SPAN_S, spanS > 0 ? spanS * slowness : 0));
    node = row;
    slowness = Infinity;
  }
  return nodes;
}

function clockOf({ track: { poses, timesS }, failures }: SmoothingJob): Float64Array {
  const clockS = new Float64Array(timesS.length);
  for (let row = 1; row < timesS.length; row++) {
    const askedS = timesS[row] - timesS[row - 1];
    const movingS = stepLengthM(poses, row - 1) / LEAST_SPEED_MPS;
    // Where closer nodes have not helped, the arm may need a dwell to move in.
    const needsDwell = movingS === 0 && failures[row] > 1;
    clockS[row] = clockS[row - 1] + (needsDwell ? askedS : Math.min(askedS || Infinity, movingS));
  }
  return clockS;
}
