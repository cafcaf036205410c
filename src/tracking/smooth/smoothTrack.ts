// Smooths a track in three stages: it chooses nodes among the rows, optimises their postures, and fills in the rows
// between. Where a row then fails its checks, it tries again with closer nodes there, and at last keeps the input
// there.
import { JointSpace } from "../../kinematics/jointSpace.js";
import type { Track, Workspace } from "../problem.js";
import { withRisingProgress } from "../risingProgress.js";
import { fillRows } from "./fillRows.js";
import type { SmoothOptions, SmoothingJob } from "./job.js";
import { chooseNodes, type Nodes } from "./nodes.js";
import { NodeOptimiser } from "./nodeOptimiser.js";

/** After this many attempts the track stays as it came. Each attempt costs about as much as the first. */
const MAX_ATTEMPTS = 7;

/** After this many failures with ever closer nodes, a place keeps the input's postures. */
const MAX_REFINEMENTS = 2;

/** The Jacobian's rank is the highest on this many rows, since a single row may be singular. */
const RANK_SAMPLES = 9;

/**
 * Uses redundancy and the tool's freedom to take the jitter out of a track, shorten its joint travel, and keep it away
 * from limits, singularities and obstacles. The result is a valid track on the same rows. It is the input itself where
 * the arm has no freedom or nothing better is found.
 */
export function smoothTrack(track: Track, workspace: Workspace, options: SmoothOptions): Track {
  const { kinematics } = workspace;
  const rows = track.timesS.length;
  const nullity = nullityOf(track, workspace);
  if (nullity === 0 || rows < 2) return track;
  const space = new JointSpace(kinematics.chain, kinematics.tolerance);
  const [pinned, failures] = [new Uint8Array(rows), new Uint8Array(rows)];
  pinned[0] = Number(options.pinStart ?? false);
  pinned[rows - 1] = Number(options.pinEnd ?? false);
  const job: SmoothingJob = { ...withRisingProgress(workspace), ...options, track, space, nullity, pinned, failures };
  let start = track.positions;
  for (let attempt = 0; attempt < MAX_ATTEMPTS; attempt++) {
    const nodes = chooseNodes(job);
    const optimiser = new NodeOptimiser(job, nodes, start);
    const { before, after } = optimiser.run();
    if (start === track.positions && !(after <= before)) break;
    const { positions, failedRows } = fillRows(job, nodes, optimiser.postures);
    if (failedRows.length === 0) return { ...track, positions };
    start = prepareRetry(job, nodes, failedRows, positions);
  }
  return track;
}

function nullityOf(track: Track, { kinematics }: Workspace): number {
  let rank = 0;
  for (let sample = 0; sample < RANK_SAMPLES; sample++) {
    const row = Math.floor(((sample + 0.5) / RANK_SAMPLES) * track.timesS.length);
    kinematics.misfitOfRow(track, row);
    rank = Math.max(rank, kinematics.measureConstraints().rank);
  }
  return kinematics.dof - rank;
}

/**
 * Prepares the next attempt around each failed row. The first failures there ask for closer nodes. Later ones pin the
 * rows to the input's postures, over four times as many nodes each time. Returns the postures to start from.
 */
function prepareRetry(job: SmoothingJob, { rows }: Nodes, failedRows: number[], positions: Float64Array): Float64Array {
  const { track, pinned, failures } = job;
  const earlierFailures = failures.slice();
  let hasPinned = false;
  let node = 0;
  let handledNode = -1;
  for (const row of failedRows) {
    while (rows[node + 1] < row) node++;
    if (node === handledNode) continue;
    handledNode = node;
    /** The rows of the failed span and of so many spans on either side, as the start and the end of a slice. */
    const rowsAround = (spans: number): [number, number] => [
      rows[Math.max(0, node - spans)],
      Math.min(failures.length, (rows.at(node + 1 + spans) ?? Infinity) + 1),
    ];
    const earlierPinnings = earlierFailures[row] - MAX_REFINEMENTS;
    const spans = 4 ** Math.max(0, earlierPinnings);
    const [first, end] = rowsAround(2 * spans);
    for (let near = first; near < end; near++) failures[near] = Math.max(failures[near], earlierFailures[row] + 1);
    if (earlierPinnings < 0) continue;
    pinned.fill(1, ...rowsAround(spans));
    hasPinned = true;
  }
  // An obstacle may lie between the smoothed motion and the pinned rows, so start again from the input.
  return hasPinned ? track.positions : positions;
}
