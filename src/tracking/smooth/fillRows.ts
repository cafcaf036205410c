// Turns the optimised nodes into a posture for every row, and checks each row.
import { CHECK_SLACK_M, SEARCH_MARGIN_M } from "../../collision/checker.js";
import { EXACT_MISFIT, fitsRow, rowView, type SmoothingJob } from "./job.js";
import type { Nodes } from "./nodes.js";
import { checkersOn } from "../checkersOn.js";

/** The pose error, in tolerances, that a row may be left with in order to keep a speed limit. */
const ROW_MISFIT = 0.3;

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

/** Interpolates the nodes' postures, solves each row's pose, and checks limits, speeds and collisions. */
export function fillRows(job: SmoothingJob, nodes: Nodes, postures: Float64Array): Filling {
  const { track, kinematics, pinned, checkers } = job;
  const { dof } = kinematics;
  const positions = interpolate(nodes, postures, dof);
  const failedRows: number[] = [];
  const marginM = job.failures.some((count) => count > 0) ? MARGIN_M.least : MARGIN_M.wished;
  const box = { lower: new Float64Array(dof), upper: new Float64Array(dof) };
  const options = { box, goal: EXACT_MISFIT, maxIterations: 8 };
  for (let row = 0, before: Float64Array | undefined; row < pinned.length; row++) {
    if (row % 256 === 0) job.checkpoint("smoothing", 1);
    const posture = rowView(positions, row, dof);
    writeBox(job, row, before, box);
    let valid: boolean;
    if (pinned[row]) {
      posture.set(rowView(track.positions, row, dof));
      valid = !before || pinned[row - 1] === 1 || isStepAllowed(job, row, before, posture);
    } else valid = fitsRow(job, row, kinematics.solve(posture, track.poses, row, options), ROW_MISFIT);
    // A step between two pinned rows is the input's own, which the search has checked.
    const isGiven = pinned[row] && (row === 0 || pinned[row - 1]);
    valid &&=
      Boolean(isGiven) ||
      !checkersOn(checkers, track, before ? row - 1 : row, row)?.working.contactBetween(
        before ?? posture,
        posture,
        marginM,
      );
    if (!valid) failedRows.push(row);
    // After a failure the next row starts afresh, so that one hard place is not reported all along the track.
    before = valid ? posture : undefined;
  }
  return { positions, failedRows };
}

/** How far a joint may move on the step to a row. What the input does there is always allowed. */
function maxStep({ track, space, kinematics }: SmoothingJob, row: number, j: number): number {
  const { positions, timesS, keepsTime } = track;
  const { maxVelocity } = kinematics.chain.joints[j];
  const timed = keepsTime && maxVelocity < Infinity ? maxVelocity * (timesS[row] - timesS[row - 1]) : Infinity;
  const at = row * kinematics.dof + j;
  return Math.max(Math.min(timed, space.strides[j]), Math.abs(positions[at] - positions[at - kinematics.dof]));
}

function isStepAllowed(job: SmoothingJob, row: number, before: Float64Array, posture: Float64Array): boolean {
  return posture.every((value, j) => Math.abs(value - before[j]) <= maxStep(job, row, j));
}

/** The bounds for IK on a row: the position limits, and the longest step from the posture `before`, if there is one. */
function writeBox(
  job: SmoothingJob,
  row: number,
  before: Float64Array | undefined,
  box: { lower: Float64Array; upper: Float64Array },
): void {
  const { lower, upper } = job.space;
  for (let j = 0; j < lower.length; j++) {
    const step = before ? maxStep(job, row, j) : Infinity;
    const from = before ? before[j] : 0;
    box.lower[j] = Math.min(from + step, Math.max(from - step, lower[j]));
    box.upper[j] = Math.max(from - step, Math.min(from + step, upper[j]));
  }
}

/** Cubic Hermite interpolation on the smoothing clock, with the slopes of parabolas through three nodes. */
function interpolate({ rows, clockS, spansS }: Nodes, postures: Float64Array, dof: number): Float64Array {
  const positions = new Float64Array(clockS.length * dof);
  const last = rows.length - 1;
  for (let node = 0; node < last; node++) {
    const spanS = spansS[node];
    const startS = clockS[rows[node]];
    const lengthS = clockS[rows[node + 1]] - startS;
    for (let j = 0, at = node * dof; j < dof; j++, at++) {
      const step = postures[at + dof] - postures[at];
      // How much more the curve climbs at each end than the chord does.
      let lead = 0;
      let trail = 0;
      if (node > 0) lead = bulge(step, spanS, postures[at] - postures[at - dof], spansS[node - 1]);
      if (node + 1 < last) trail = bulge(step, spanS, postures[at + 2 * dof] - postures[at + dof], spansS[node + 1]);
      if (node === 0) lead = -trail;
      if (node + 1 === last) trail = -lead;
      for (let row = rows[node]; row <= rows[node + 1]; row++) {
        const u = lengthS > 0 ? (clockS[row] - startS) / lengthS : 0;
        positions[row * dof + j] = postures[at] + u * (step + (1 - u) * ((1 - u) * lead - u * trail));
      }
    }
  }
  return positions;
}

/**
 * At the node between two spans: the slope of the parabola through their three nodes, less the slope of the first
 * span's chord, times that span.
 */
function bulge(step: number, spanS: number, otherStep: number, otherSpanS: number): number {
  return (((otherStep * spanS) / otherSpanS - step) * spanS) / (spanS + otherSpanS);
}
