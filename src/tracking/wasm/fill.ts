// The last stage of smoothing: interpolates the optimised postures of the nodes, and solves the pose of every row from there.
import { aimAtGoal, measure } from "../../kinematics/wasm/exact/measure";
import { Chain, JOINTS, LEAST, MOST, at, set } from "../../kinematics/wasm/exact/memory";
import { solveExactly } from "../../kinematics/wasm/exact/solve";
import { List } from "../../kinematics/wasm/list";
import { lower, strides, upper } from "./arm";
import { postures, spansS } from "./jointCosts";
import { POLISHED_MISFIT, ROWS_AT_A_TIME, given, maxMoveBetween, setGoal, timesS } from "./track";

const MAX_ITERATIONS = 8;

/** The pose error, in tolerances, that a row may be left with in order to keep a speed limit. */
const ROW_MISFIT = 0.3;

/** Where the given posture misses its pose by more, as at the edge of reach, a row may be this many times worse, up to a cap. */
const WORSE_THAN_GIVEN = 1.1;
const MAX_MISFIT = 0.85;

// The caller fills these, and also the track and the nodes' `postures` and `spansS`.
/** The row of each node. */
export const nodeRows = new List();
/** For each row, the smoothing clock, and 1 if the row keeps its given posture. */
export const clockS = new List();
export const pinned = new List();

/** Packed postures, one for each row. */
export const filled = new List();
/** For each row, 1 if it holds its pose and can be reached from the row before, and otherwise 0. */
export const valid = new List();

/** Cubic Hermite interpolation on the smoothing clock, with the slopes of parabolas through three nodes. */
export function startFilling(): void {
  filled.fill(given.length, 0);
  valid.length = 0;
  const lastNode = nodeRows.length - 1;
  for (let node = 0; node < lastNode; node++) {
    const firstRow = nodeRows[node] as i32;
    const lastRow = nodeRows[node + 1] as i32;
    const lengthS = clockS[lastRow] - clockS[firstRow];
    for (let j = 0; j < Chain.dof; j++) {
      // How much more the curve climbs at each end than the chord does.
      let lead = node > 0 ? bulge(node, node - 1, j) : 0;
      let trail = node + 1 < lastNode ? bulge(node, node + 1, j) : 0;
      if (node == 0) lead = -trail;
      if (node + 1 == lastNode) trail = -lead;
      for (let row = firstRow; row <= lastRow; row++) {
        const u = lengthS > 0 ? (clockS[row] - clockS[firstRow]) / lengthS : 0;
        const rise = u * (riseOver(node, j) + (1 - u) * ((1 - u) * lead - u * trail));
        filled[row * Chain.dof + j] = postures[node * Chain.dof + j] + rise;
      }
    }
  }
}

/** Solves the next rows, and tells whether any are left. */
export function fillSome(): bool {
  const end = min(timesS.length, valid.length + ROWS_AT_A_TIME);
  for (let row = valid.length; row < end; row++) {
    // After a failure the next row starts afresh, so that one hard place is not reported all along the track.
    const followsOn = row > 0 && valid[row - 1] != 0;
    valid.push((pinned[row] != 0 ? keepGiven(row, followsOn) : solveRow(row, followsOn)) ? 1 : 0);
  }
  return end < timesS.length;
}

/** How far a joint moves from a node to the next. */
function riseOver(span: i32, j: i32): f64 {
  return postures[(span + 1) * Chain.dof + j] - postures[span * Chain.dof + j];
}

/**
 * At the node between two spans: the slope of the parabola through their three nodes, less the slope of the first
 * span's chord, times that span.
 */
function bulge(span: i32, other: i32, j: i32): f64 {
  const spanS = spansS[span];
  return (((riseOver(other, j) * spanS) / spansS[other] - riseOver(span, j)) * spanS) / (spanS + spansS[other]);
}

/** How far a joint may move on the step to a row. What the given track does there is always allowed. */
function maxStep(row: i32, j: i32): f64 {
  const givenStep = abs(given[row * Chain.dof + j] - given[(row - 1) * Chain.dof + j]);
  return max(min(maxMoveBetween(j, row - 1, row), strides[j]), givenStep);
}

function keepGiven(row: i32, followsOn: bool): bool {
  let isReached = true;
  for (let j = 0, index = row * Chain.dof; j < Chain.dof; j++, index++) {
    filled[index] = given[index];
    if (followsOn && !(abs(filled[index] - filled[index - Chain.dof]) <= maxStep(row, j))) isReached = false;
  }
  return isReached;
}

/** Each joint stays within its limits and, if the row follows on from a valid one, within the longest step from there. */
function solveRow(row: i32, followsOn: bool): bool {
  for (let j = 0; j < Chain.dof; j++) {
    const step = followsOn ? maxStep(row, j) : Infinity;
    const from = followsOn ? filled[(row - 1) * Chain.dof + j] : 0;
    set(LEAST, j, min(from + step, max(from - step, lower[j])));
    set(MOST, j, max(from - step, min(from + step, upper[j])));
    set(JOINTS, j, filled[row * Chain.dof + j]);
  }
  setGoal(row);
  const misfit = solveExactly(POLISHED_MISFIT, MAX_ITERATIONS);
  for (let j = 0; j < Chain.dof; j++) filled[row * Chain.dof + j] = at(JOINTS, j);
  if (misfit <= ROW_MISFIT) return true;

  for (let j = 0; j < Chain.dof; j++) set(JOINTS, j, given[row * Chain.dof + j]);
  aimAtGoal();
  return misfit <= allowedMisfit(measure());
}

/** The pose error that a row may have if its given posture has that much. */
export function allowedMisfit(givenMisfit: f64): f64 {
  return max(givenMisfit, min(MAX_MISFIT, WORSE_THAN_GIVEN * givenMisfit));
}
